//! Cuts a spoken phrase into takes, by aligning it with its transcript.

use std::ops::Range;

use warpline_dp::Engine;
use warpline_dp::one_pass::{Syntax, one_pass};
use warpline_dp::phrase::{Phrase, Task};

use crate::audio::Audio;
use crate::error::{Error, ErrorKind};
use crate::front_end::{Hop, samples_under};
use crate::model::{InputFrame, Model, gap_costs, lanes_of};
use crate::recognize::Options;
use crate::vocabulary::Vocabulary;

/// Two cuts whose ends are this near are the same take.
const SAME_CUT_MS: usize = 150;

/// Cuts phrases into takes of their words.
///
/// A word sounds different in a phrase than alone, so such takes remove most errors in
/// connected speech. Give each to [`Vocabulary::add`].
pub struct PhraseCutter {
    vocabulary: Vocabulary,
    /// For the rate of the last phrase.
    model: Option<Model>,
}

impl PhraseCutter {
    /// A cutter that aligns phrases by the takes that `vocabulary` has now.
    pub fn new(vocabulary: &Vocabulary) -> PhraseCutter {
        PhraseCutter { vocabulary: vocabulary.for_analysis(), model: None }
    }

    /// The words of the phrase, each with its audio. One that is too brief or unclear to
    /// be a take is left out.
    ///
    /// # Errors
    ///
    /// If one of the words has no take yet, or the audio does not say these words.
    pub fn cut(&mut self, words: &[String], audio: &Audio) -> Result<Vec<(String, Audio)>, Error> {
        let vocabulary = &self.vocabulary;
        let words: Vec<_> =
            words.iter().map(|word| enrolled(vocabulary, word)).collect::<Result<_, _>>()?;
        self.model.take_if(|model| model.rate_hz != audio.rate_hz());
        let model = self.model.get_or_insert_with(|| Model::new(vocabulary, audio.rate_hz(), None));
        let spans = align(model, vocabulary, &words, audio)?;
        let clear = words.into_iter().zip(spans).filter_map(|(word, span)| Some((word, span?)));
        let cuts = clear.map(|(word, frames)| {
            let samples = earlier_cut(vocabulary, word, audio, &frames)
                .unwrap_or_else(|| samples_of(audio, frames, vocabulary.hop()));
            Ok((word.to_string(), Audio::new(samples.to_vec(), audio.rate_hz())?))
        });
        let mut cuts = cuts.collect::<Result<Vec<_>, Error>>()?;
        cuts.retain(|(_, cut)| vocabulary.front_end().speech_ms(cut.clip()).is_some());
        Ok(cuts)
    }
}

fn enrolled<'a>(vocabulary: &'a Vocabulary, word: &str) -> Result<&'a str, Error> {
    vocabulary.find(word).map_err(|_| {
        let cause = format!("`{word}` has no take to align the phrase by");
        let help = format!(
            "enrol `{word}` on its own as well; or, to make the phrase one word, join it: lights-on"
        );
        Error::new(ErrorKind::PhraseWordNotEnrolled, cause, help)
    })
}

/// Aligns the audio with its transcript. Returns the frames of each word, or `None` for one
/// with too little confidence. If half the words are such, the transcript is wrong.
fn align(
    model: &Model,
    vocabulary: &Vocabulary,
    words: &[&str],
    audio: &Audio,
) -> Result<Vec<Option<Range<usize>>>, Error> {
    let misfit = |how: String| {
        Error::new(
            ErrorKind::TranscriptMismatch,
            format!("the audio does not fit its transcript: {how}"),
            "correct the words, or leave the row out",
        )
    };
    let (inputs, speech) = model.recording(audio);
    speech.ok_or_else(|| misfit("it holds no speech".into()))?;

    let (mut transcript, mut node) = (Syntax::default(), Syntax::START);
    for word in words {
        let next = transcript.add_node();
        let takes = vocabulary.labels().enumerate().filter(|(_, label)| label == word);
        transcript.add_word(std::mem::replace(&mut node, next), next, takes.map(|take| take.0));
    }
    transcript.add_null(node, Syntax::END, 0, None);
    let mut engine = vocabulary.cpu_engine(Options::default().algorithm.default_step())?;
    let forced = match search(&mut engine, model, &inputs, Some(&transcript)) {
        Err(warpline_dp::Error::NoSentence { .. }) => {
            let seconds = audio.seconds();
            return Err(misfit(format!("{seconds:.1} s is too short for {} words", words.len())));
        }
        forced => forced?,
    };

    let spoken = |phrase: &Phrase| {
        phrase.words.iter().map(|word| model.phrase_word(word, 1)).collect::<Vec<_>>()
    };
    let free = search(&mut engine, model, &inputs, None)?;
    let scale = model.scale.phrases;
    let allowed = model.hop.path_cost(scale.excess + scale.excess_per_word * words.len() as u64);
    if forced.score > free.score + allowed {
        let heard: Vec<_> = spoken(&free).into_iter().map(|word| word.word).collect();
        return Err(misfit(match heard.is_empty() {
            true => "no enrolled word is heard in it".into(),
            false => format!("it sounds more like `{}`", heard.join(" ")),
        }));
    }
    let rated = model.confidence.rate_all(spoken(&forced), &inputs);
    let unclear: Vec<_> =
        rated.iter().filter(|word| word.confidence < scale.least_confidence).collect();
    if let Some(word) = unclear.first().filter(|_| 2 * unclear.len() >= words.len()) {
        return Err(misfit(format!("the sound at {:.1} s is not `{}`", word.start, word.word)));
    }
    let words = forced.words.into_iter().zip(&rated);
    Ok(words
        .map(|(word, rated)| (rated.confidence >= scale.least_confidence).then_some(word.frames))
        .collect())
}

fn search(
    engine: &mut dyn Engine,
    model: &Model,
    inputs: &[InputFrame],
    syntax: Option<&Syntax>,
) -> Result<Phrase, warpline_dp::Error> {
    let (input, pause) = (lanes_of(inputs), gap_costs(inputs));
    let mut task = Task::new(&model.templates, &input, &pause);
    (task.penalties, task.word_cost) = (Options::default().penalties, model.word_cost());
    one_pass(engine, &task, syntax, None)
}

/// The samples that these frames were made from.
fn samples_of(audio: &Audio, frames: Range<usize>, hop: Hop) -> &[f32] {
    samples_under(audio, hop.range_ms(frames))
}

/// The take that an earlier enrolment cut from this place, if any. Its boundaries may differ
/// from today's, and enrolling a list twice must not double the vocabulary.
fn earlier_cut<'a>(
    vocabulary: &Vocabulary,
    word: &str,
    audio: &'a Audio,
    frames: &Range<usize>,
) -> Option<&'a [f32]> {
    let reach = SAME_CUT_MS / vocabulary.hop().ms();
    let near = |frame: usize| frame.saturating_sub(reach)..=frame + reach;
    let spans = near(frames.start).flat_map(|start| near(frames.end).map(move |end| start..end));
    let takes: Vec<_> = vocabulary.takes_of(word).map(Audio::samples).collect();
    let cuts =
        spans.filter(|span| !span.is_empty()).map(|span| samples_of(audio, span, vocabulary.hop()));
    cuts.into_iter().find(|cut| takes.contains(cut))
}
