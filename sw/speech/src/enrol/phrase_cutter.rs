//! Cuts a spoken phrase into takes, by aligning it with its transcript.

use std::ops::Range;

use warpline_dp::one_pass::{Syntax, one_pass};
use warpline_dp::phrase::{Phrase, Task};
use warpline_dp::{Engine, Frames};

use crate::front_end::{self, HOP_MS, LANES, WINDOW_MS};
use crate::matcher::{Input, Matcher};
use crate::{Audio, Error, Features, Hop, Options, Vocabulary};

/// How much worse than the best string of any words the transcript may explain the audio.
/// It may be somewhat worse: the phrases worth enrolling are those that are misheard.
const EXCESS: u64 = 200;
const EXCESS_PER_WORD: u64 = 12;
/// A word under this makes no take. If half are, the phrase is of words that are not enrolled.
const LEAST_CONFIDENCE: f64 = 0.002;
/// Two cuts whose ends are this near are the same take.
const SAME_CUT_FRAMES: usize = 15;

/// Cuts phrases into takes of their words.
///
/// A word sounds different in a phrase than alone, so such takes remove most errors in
/// connected speech. Give each to [`Vocabulary::add`].
pub struct PhraseCutter {
    vocabulary: Vocabulary,
    /// For the rate of the last phrase.
    matcher: Option<Matcher>,
}

impl PhraseCutter {
    /// Aligns phrases by the takes that `vocabulary` has now.
    pub fn new(vocabulary: &Vocabulary) -> PhraseCutter {
        let mut vocabulary = vocabulary.clone();
        vocabulary.set_hop(Hop::Ms10);
        vocabulary.set_features(Features::Mfcc);
        PhraseCutter { vocabulary, matcher: None }
    }

    /// The words of the phrase, each with its audio. One that is too brief or unclear to
    /// be a take is left out. Fails if a word has no take yet, or the audio says something else.
    pub fn cut(&mut self, words: &[String], audio: &Audio) -> Result<Vec<(String, Audio)>, Error> {
        let vocabulary = &self.vocabulary;
        let words: Vec<_> =
            words.iter().map(|word| enrolled(vocabulary, word)).collect::<Result<_, _>>()?;
        self.matcher.take_if(|matcher| matcher.rate_hz != audio.rate_hz());
        let matcher =
            self.matcher.get_or_insert_with(|| Matcher::new(vocabulary, audio.rate_hz(), None));
        let spans = align(matcher, vocabulary, &words, audio)?;
        let clear = words.into_iter().zip(spans).filter_map(|(word, span)| Some((word, span?)));
        let cuts = clear.map(|(word, frames)| {
            let samples = earlier_cut(vocabulary, word, audio, &frames)
                .unwrap_or_else(|| samples_of(audio, frames));
            Ok((word.to_string(), Audio::new(samples.to_vec(), audio.rate_hz())?))
        });
        let mut cuts = cuts.collect::<Result<Vec<_>, Error>>()?;
        cuts.retain(|(_, cut)| {
            let take = front_end::Take { samples: cut.samples(), rate_hz: cut.rate_hz() };
            front_end::take_span(&take).is_some()
        });
        Ok(cuts)
    }
}

fn enrolled<'a>(vocabulary: &'a Vocabulary, word: &str) -> Result<&'a str, Error> {
    vocabulary.find(word).map_err(|_| {
        Error::new(
            format!("`{word}` has no take to align the phrase by"),
            format!(
                "enrol `{word}` on its own as well; or, to make the phrase one word, join it: lights-on"
            ),
        )
    })
}

/// The frames of each word that is clear enough.
fn align(
    matcher: &Matcher,
    vocabulary: &Vocabulary,
    words: &[&str],
    audio: &Audio,
) -> Result<Vec<Option<Range<usize>>>, Error> {
    let misfit = |how: String| {
        Error::new(
            format!("the audio does not fit its transcript: {how}"),
            "correct the words, or leave the row out",
        )
    };
    let (inputs, speech) = matcher.recording(audio);
    speech.ok_or_else(|| misfit("it holds no speech".into()))?;

    let (mut transcript, mut node) = (Syntax::default(), Syntax::START);
    for word in words {
        let next = transcript.add_node();
        let takes = vocabulary.labels().enumerate().filter(|(_, label)| label == word);
        transcript.add_word(std::mem::replace(&mut node, next), next, takes.map(|take| take.0));
    }
    transcript.add_null(node, Syntax::END, 0, None);
    let mut engine = vocabulary.cpu_engine(Options::default().algorithm.default_step())?;
    let forced = match search(engine.as_mut(), matcher, &inputs, Some(&transcript)) {
        Err(warpline_dp::Error::NoSentence { .. }) => {
            let seconds = audio.seconds();
            return Err(misfit(format!("{seconds:.1} s is too short for {} words", words.len())));
        }
        forced => forced?,
    };

    let spoken = |phrase: &Phrase| {
        phrase.words.iter().map(|word| matcher.phrase_word(word, 1)).collect::<Vec<_>>()
    };
    let free = search(engine.as_mut(), matcher, &inputs, None)?;
    if forced.score > free.score + EXCESS + EXCESS_PER_WORD * words.len() as u64 {
        let heard: Vec<_> = spoken(&free).into_iter().map(|word| word.word).collect();
        return Err(misfit(match heard.is_empty() {
            true => "no enrolled word is heard in it".into(),
            false => format!("it sounds more like `{}`", heard.join(" ")),
        }));
    }
    let rated = matcher.judge.rate(spoken(&forced), &inputs);
    let unclear: Vec<_> = rated.iter().filter(|word| word.confidence < LEAST_CONFIDENCE).collect();
    if let Some(word) = unclear.first().filter(|_| 2 * unclear.len() >= words.len()) {
        return Err(misfit(format!("the sound at {:.1} s is not `{}`", word.start, word.word)));
    }
    let words = forced.words.into_iter().zip(&rated);
    Ok(words
        .map(|(word, rated)| (rated.confidence >= LEAST_CONFIDENCE).then_some(word.frames))
        .collect())
}

fn search(
    engine: &mut dyn Engine,
    matcher: &Matcher,
    inputs: &[Input],
    syntax: Option<&Syntax>,
) -> Result<Phrase, warpline_dp::Error> {
    let input = Frames::new(LANES, inputs.iter().flat_map(|input| input.lanes).collect());
    let pause: Vec<_> = inputs.iter().map(|input| input.gap.cost).collect();
    let mut task = Task::new(&matcher.templates, &input, &pause);
    (task.penalties, task.word_cost) = (Options::default().penalties, matcher.word_cost());
    one_pass(engine, &task, syntax, None)
}

/// The samples under the windows of these frames, as far as the audio goes.
fn samples_of(audio: &Audio, frames: Range<usize>) -> &[f32] {
    let sample = |ms: usize| {
        ((ms as u64 * u64::from(audio.rate_hz()) / 1000) as usize).min(audio.samples().len())
    };
    let hop_ms = HOP_MS as usize;
    &audio.samples()[sample(frames.start * hop_ms)..sample((frames.end - 1) * hop_ms + WINDOW_MS)]
}

/// The take that an earlier enrolment cut from this place, if any. Its boundaries may differ
/// from today's, and enrolling a list twice must not double the vocabulary.
fn earlier_cut<'a>(
    vocabulary: &Vocabulary,
    word: &str,
    audio: &'a Audio,
    frames: &Range<usize>,
) -> Option<&'a [f32]> {
    let near = |frame: usize| frame.saturating_sub(SAME_CUT_FRAMES)..=frame + SAME_CUT_FRAMES;
    let spans = near(frames.start).flat_map(|start| near(frames.end).map(move |end| start..end));
    let takes: Vec<_> = vocabulary.takes_of(word).map(Audio::samples).collect();
    let cuts = spans.filter(|span| !span.is_empty()).map(|span| samples_of(audio, span));
    cuts.into_iter().find(|cut| takes.contains(cut))
}
