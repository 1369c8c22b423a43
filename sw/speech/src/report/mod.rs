//! One self-contained HTML page that shows how results came about.
//!
//! The page is fixed, and everything of the user's goes into it as JSON, which its scripts
//! show as text. The types here are that JSON; the scripts declare them again.

mod picture;
mod plane;
mod rivals;

use serde::Serialize;
use warpline_dp::{Cpu, Engine};
use warpline_spec::Config;

use self::picture::Track;
use self::plane::Plane;
use self::rivals::{Match, Rivals};
use crate::audio::Audio;
use crate::error::Error;
use crate::model::Word;
use crate::recognize::{Recognition, Recognizer, Spotter, Spotting, Stats};
use crate::series::SeriesPair;

/// Sound and pictures take about 4 MB a minute, and browsers struggle with much more.
const MOST_MINUTES: f64 = 20.0;
/// A spotter's near misses are the hits that it would have at this many times its sensitivity.
const NEAR_MISS: f64 = 1.5;

/// A page with a section for each result: its sound, spectrogram, words and warping paths.
#[derive(Default)]
pub struct Report {
    sections: Vec<Section>,
    seconds: f64,
}

/// The part of the page for one file.
#[derive(Default, Serialize)]
struct Section {
    name: String,
    summary: String,
    /// Why a part is missing.
    note: Option<String>,
    stats: Option<Stats>,
    cells: usize,
    tracks: Vec<Track>,
    words: Vec<ShownWord>,
    /// The plane of an alignment. A recognised word has its planes in its matches.
    plane: Option<Plane>,
}

/// A word on the page, with its best matches.
#[derive(Serialize)]
struct ShownWord {
    #[serde(flatten)]
    word: Word,
    /// False if it was rejected.
    kept: bool,
    matches: Vec<Match>,
}

impl Section {
    fn new(name: &str, summary: &str, stats: &Stats, config: &Config) -> Section {
        let (name, summary, stats) = (name.into(), summary.into(), Some(stats.clone()));
        Section { name, summary, stats, cells: config.cells, ..Section::default() }
    }

    /// Adds the words that were `kept`, and as rejected words those `guesses` that hardly
    /// overlap any of them.
    fn explain(
        &mut self,
        audio: &Audio,
        kept: &[Word],
        guesses: Vec<Word>,
        mut rivals: Rivals,
    ) -> Result<(), Error> {
        let is_apart = |guess: &Word| {
            let shared = |word: &Word| word.end.min(guess.end) - word.start.max(guess.start);
            kept.iter().all(|word| 4.0 * shared(word) < guess.end - guess.start)
        };
        let rejected = guesses.into_iter().filter(is_apart).map(|word| (word, false));
        for (word, kept) in kept.iter().map(|word| (word.clone(), true)).chain(rejected) {
            self.words.push(ShownWord { matches: rivals.of(&word)?, word, kept });
        }
        self.words.sort_by(|a, b| a.word.start.total_cmp(&b.word.start));
        self.tracks.push(Track::of_audio("", audio));
        Ok(())
    }
}

impl Report {
    /// Counts `seconds` against the page's limit, or else notes that they do not fit.
    fn has_room(&mut self, seconds: f64, section: &mut Section) -> bool {
        let fits = self.seconds + seconds <= 60.0 * MOST_MINUTES;
        if fits {
            self.seconds += seconds;
        } else {
            section.note = Some(format!(
                "Its sound is left out, because a report holds {MOST_MINUTES} minutes in all. \
                 Make a report of fewer files, or of a part of this one."
            ));
        }
        fits
    }

    /// Adds what `recognizer` found in `audio`. The work is done again on the CPU.
    ///
    /// # Errors
    ///
    /// If the matching fails when it is repeated, which it does not for a `result` that this
    /// recogniser gave for this audio.
    pub fn add_recognition(
        &mut self,
        name: &str,
        audio: &Audio,
        recognizer: &mut Recognizer<impl Engine>,
        result: &Recognition,
    ) -> Result<(), Error> {
        let config = *recognizer.engine.config();
        let mut section = Section::new(name, &result.text, &result.stats, &config);
        if self.has_room(audio.seconds(), &mut section) {
            recognizer.expect_rate(audio.rate_hz());
            let Recognizer { vocabulary, options, model, .. } = &*recognizer;
            let mut guesses = Vec::new();
            if options.reject {
                let (mut options, engine) = (options.clone(), Box::new(Cpu::new(config)?));
                options.reject = false;
                let mut without_rejection = Recognizer::with_engine(vocabulary, options, engine)?;
                // It has no guess if the audio is too short for any sentence.
                guesses = without_rejection.recognize(audio).map_or(guesses, |guess| guess.words);
            }
            let (window, penalties) = (result.stats.window, options.penalties);
            let rivals = Rivals::new(vocabulary, model, audio, config, window, penalties)?;
            section.explain(audio, &result.words, guesses, rivals)?;
        }
        self.sections.push(section);
        Ok(())
    }

    /// Adds what `spotter` found in `audio`, and its near misses.
    ///
    /// # Errors
    ///
    /// If the matching fails when it is repeated, which it does not for a `result` that this
    /// spotter gave for this audio.
    pub fn add_spotting(
        &mut self,
        name: &str,
        audio: &Audio,
        spotter: &Spotter<impl Engine>,
        result: &Spotting,
    ) -> Result<(), Error> {
        let config = *spotter.engine.config();
        let hits: Vec<_> = result.hits.iter().map(|hit| hit.word.as_str()).collect();
        let mut section = Section::new(name, &hits.join(", "), &result.stats, &config);
        if self.has_room(audio.seconds(), &mut section) {
            let (vocabulary, mut options) = (&spotter.vocabulary, spotter.options.clone());
            options.sensitivity *= NEAR_MISS;
            let penalties = options.penalties;
            let mut more_sensitive =
                Spotter::with_engine(vocabulary, options, Box::new(Cpu::new(config)?))?;
            let guesses = more_sensitive.spot(audio.clone().into())?.hits;
            let rivals =
                Rivals::new(vocabulary, more_sensitive.model(), audio, config, None, penalties)?;
            section.explain(audio, &result.hits, guesses, rivals)?;
        }
        self.sections.push(section);
        Ok(())
    }

    /// Adds the alignment of two series on the array `config`. The `path` may be empty.
    pub fn add_alignment(
        &mut self,
        names: [&str; 2],
        series: &SeriesPair,
        config: &Config,
        summary: &str,
        path: &[[usize; 2]],
        stats: &Stats,
    ) {
        let mut section = Section::new(&names.join(" onto "), summary, stats, config);
        let labels = [format!("A: {}", names[0]), format!("B: {}", names[1])];
        section.tracks = match &series.recordings {
            Some([a, b]) if self.has_room(a.seconds() + b.seconds(), &mut section) => {
                vec![Track::of_audio(&labels[0], a), Track::of_audio(&labels[1], b)]
            }
            Some(_) => Vec::new(),
            None => Track::of_matrices(labels, [&series.a, &series.b]),
        };
        let factor = series.scaling.map_or(1.0, |scaling| scaling.factor);
        section.plane = Some(Plane::new(config, &series.a, &series.b, path.to_vec(), factor));
        self.sections.push(section);
    }

    /// Adds a file that gave no result.
    pub fn add_error(&mut self, name: &str, error: &Error) {
        let (name, summary, note) = (name.into(), "Failed".into(), Some(error.to_string()));
        self.sections.push(Section { name, summary, note, ..Section::default() });
    }

    /// The page. It loads nothing, and its security policy forbids it to.
    pub fn html(&self) -> String {
        let json = serde_json::to_string(&self.sections).expect("sections have only text keys");
        // Only `<` can end the element or start a comment in it, and JSON has it only in strings.
        let json = json.replace('<', "\\u003c");
        let scripts =
            [include_str!("elements.js"), include_str!("plane.js"), include_str!("page.js")];
        // The modules become one, so their imports go.
        let parts = scripts.iter().flat_map(|script| script.split_inclusive(';'));
        let is_import = |part: &&str| part.lines().any(|line| line.starts_with("import "));
        let script: String = parts.filter(|part| !is_import(part)).collect();
        include_str!("page.html")
            .replacen("/* page.css */", include_str!("page.css"), 1)
            .replacen("/* page.js */", &script, 1)
            .replacen("[\"sections\"]", &json, 1)
    }
}
