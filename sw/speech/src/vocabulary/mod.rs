//! The words that a user has taught, kept as the audio that they recorded.

mod corrections;
mod engines;
mod examples;
mod format;
mod store;

use std::collections::BTreeMap;

use serde::Serialize;

pub(crate) use self::corrections::check_sensitivity;
use crate::audio::Audio;
use crate::error::{Error, ErrorKind};
use crate::front_end::{Features, Fit, Fitting, FrontEnd, Hop, Scale};
use crate::text;

/// The most speech that a take may hold. The default array can trace a word back for about
/// 10 s, and a word may be said at half the speed of its take.
const LONGEST_TAKE_MS: usize = 5000;

/// The words that can be recognised, each with one or more *takes*: recordings of it.
///
/// It keeps the audio itself. Templates are computed from that whenever a recogniser is made,
/// so the front end and the hop can be changed with no new recording.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vocabulary {
    takes: Vec<Take>,
    /// Recordings of a new voice, with the words that adaptation took them for, the oldest
    /// first. They move the templates, and are never templates themselves.
    examples: Vec<Take>,
    /// How many takes it had when it was adapted. Later ones are assumed to be in the new voice.
    adapted_takes: usize,
    /// Recordings of what must not be taken for a word.
    non_commands: Vec<Audio>,
    /// Of the words whose own sensitivity is not 1, by their enrolled spelling.
    sensitivities: BTreeMap<String, f64>,
    hop: Hop,
    features: Features,
}

#[derive(Clone, Debug, PartialEq)]
struct Take {
    word: String,
    audio: Audio,
}

/// One word of a vocabulary.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WordInfo {
    /// The word as it was first enrolled.
    pub word: String,
    /// The number of its takes, each of which makes one template.
    pub templates: usize,
    /// The number of frames in all those templates.
    pub frames: usize,
}

impl Vocabulary {
    /// An empty vocabulary with this front end. [`Features::Learned`] is the one to choose for
    /// speech; [`Vocabulary::default`] has [`Features::Mfcc`].
    pub fn with_features(features: Features) -> Vocabulary {
        Vocabulary { features, ..Vocabulary::default() }
    }

    /// Adds a take of `word`. Returns false, and adds nothing, if it has that very take.
    ///
    /// Spellings that differ only in case or Unicode form are one word.
    ///
    /// # Errors
    ///
    /// If the word is empty or has control characters, or the audio holds no speech or more than
    /// 5 s of it.
    pub fn add(&mut self, word: &str, audio: Audio) -> Result<bool, Error> {
        let word = self.spelling(word).map_or_else(|| text::tidy(word), String::from);
        if word.is_empty() || word.contains(char::is_control) {
            return Err(Error::new(
                ErrorKind::InvalidWord,
                format!("{word:?} cannot be a word"),
                "give it a name that can be printed",
            ));
        }
        let Some(speech) = self.front_end().speech_ms(audio.clip()) else {
            return Err(Error::new(
                ErrorKind::NoSpeech,
                "it holds no speech",
                match self.features {
                    Features::Learned => {
                        "check the microphone, and record the word again; for a whistle or other sound that is not speech, use the `mfcc` front end"
                    }
                    _ => "check the microphone, and record the word again",
                },
            ));
        };
        let speech_ms = speech.len();
        if speech_ms > LONGEST_TAKE_MS {
            return Err(Error::new(
                ErrorKind::TakeTooLong,
                format!(
                    "its speech lasts {:.1} s, too long for a template; the array takes up to {} s",
                    speech_ms as f64 / 1000.0,
                    LONGEST_TAKE_MS / 1000
                ),
                "cut it down to one word or short phrase",
            ));
        }
        let take = Take { word, audio };
        let is_new = !self.takes.contains(&take);
        self.takes.extend(is_new.then_some(take));
        Ok(is_new)
    }

    /// Removes a word, and returns how many takes it had.
    ///
    /// # Errors
    ///
    /// If the word is not enrolled.
    pub fn remove(&mut self, word: &str) -> Result<usize, Error> {
        let word = self.find(word)?.to_string();
        let before = self.takes.len();
        self.remove_examples(&word);
        self.sensitivities.remove(&word);
        self.takes.retain(|take| take.word != word);
        Ok(before - self.takes.len())
    }

    /// Each word, in the order of enrolment.
    pub fn words(&self) -> Vec<WordInfo> {
        let mut words: Vec<WordInfo> = Vec::new();
        let lengths = if self.is_empty() { Vec::new() } else { self.template_lengths() };
        for (word, frames) in self.labels().zip(lengths) {
            match words.iter_mut().find(|info| info.word == word) {
                Some(info) => {
                    (info.templates, info.frames) = (info.templates + 1, info.frames + frames)
                }
                None => words.push(WordInfo { word: word.into(), templates: 1, frames }),
            }
        }
        words
    }

    /// The time between its frames: the hop that was set, unless the front end needs a longer one.
    pub fn hop(&self) -> Hop {
        std::cmp::max_by_key(self.hop, self.front_end().shortest_hop(), |hop| hop.ms())
    }

    /// Changes the hop of every word. The takes are kept whole, so it can be changed back.
    pub fn set_hop(&mut self, hop: Hop) {
        self.hop = hop;
    }

    /// The front end that turns its takes, and the input, into frames.
    pub fn features(&self) -> Features {
        self.features
    }

    /// Changes the front end of every word. It can be changed back.
    pub fn set_features(&mut self, features: Features) {
        self.features = features;
    }

    /// How many takes it has, of all its words.
    pub fn take_count(&self) -> usize {
        self.takes.len()
    }

    /// Whether it has no words.
    pub fn is_empty(&self) -> bool {
        self.takes.is_empty()
    }

    /// Whether a result's text can hold `word`: it is enrolled, or is part of a name with spaces.
    pub fn can_say(&self, word: &str) -> bool {
        let key = text::key(word);
        self.labels().any(|label| text::key(label).split(' ').any(|part| part == key))
    }

    /// The highest sample rate among the takes, which is the one that input is likeliest to have.
    pub(crate) fn highest_rate_hz(&self) -> u32 {
        self.takes.iter().map(|take| take.audio.rate_hz()).max().unwrap_or(16_000)
    }

    /// The word of each template.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.takes.iter().map(|take| take.word.as_str())
    }

    /// The recordings of a word, given its enrolled spelling.
    pub(crate) fn takes_of(&self, word: &str) -> impl Iterator<Item = &Audio> {
        self.takes.iter().filter(move |take| take.word == word).map(|take| &take.audio)
    }

    /// The audio of each template.
    pub(crate) fn take_audio(&self) -> impl Iterator<Item = &Audio> {
        self.takes.iter().map(|take| &take.audio)
    }

    /// The takes and then the examples.
    fn recordings(&self) -> impl Iterator<Item = &Audio> {
        self.takes.iter().chain(&self.examples).map(|take| &take.audio)
    }

    pub(crate) fn front_end(&self) -> &'static dyn FrontEnd {
        self.features.front_end()
    }

    /// The costs and thresholds that suit its front end.
    pub(crate) fn scale(&self) -> &'static Scale {
        self.front_end().scale()
    }

    /// A copy with the front end and the hop that are best for cutting and labelling
    /// recordings, where accuracy matters and the size of a board does not.
    pub(crate) fn for_analysis(&self) -> Vocabulary {
        Vocabulary { features: self.features.for_analysis(), hop: Hop::Ms10, ..self.clone() }
    }

    /// Fits the front end for input at this rate. The result has a template for each take, and
    /// then one for each example. None has yet been moved to a learned voice.
    pub(crate) fn fit(&self, rate_hz: u32) -> Fit {
        let takes: Vec<_> = self.recordings().map(Audio::clip).collect();
        // An example's word may be wrong, so each has a name that no word can have, and is
        // averaged with nothing.
        let names: Vec<_> = (0..self.examples.len()).map(|k| format!("\0{k}")).collect();
        let words: Vec<_> = self.labels().chain(names.iter().map(String::as_str)).collect();
        let (features, hop) = (self.features, self.hop());
        Fitting { features, takes: &takes, words: &words, input_rate_hz: rate_hz, hop }.fit()
    }

    /// The number of frames in each take's template.
    pub(crate) fn template_lengths(&self) -> Vec<usize> {
        let templates = self.fit(self.highest_rate_hz()).templates;
        templates.iter().take(self.takes.len()).map(Vec::len).collect()
    }

    fn spelling(&self, word: &str) -> Option<&str> {
        let key = text::key(word);
        self.labels().find(|label| text::key(label) == key)
    }

    /// The enrolled spelling of `word`.
    ///
    /// # Errors
    ///
    /// If it is not enrolled. The message offers the nearest word that is.
    pub fn find(&self, word: &str) -> Result<&str, Error> {
        self.spelling(word).ok_or_else(|| {
            let (kind, help) = match text::nearest(word, self.labels()) {
                Some(nearest) => (
                    ErrorKind::UnknownWord,
                    format!("the nearest word that is enrolled is `{nearest}`"),
                ),
                None => {
                    (ErrorKind::EmptyVocabulary, "the vocabulary has no words; add some".into())
                }
            };
            Error::new(kind, format!("`{word}` is not enrolled"), help)
        })
    }
}
