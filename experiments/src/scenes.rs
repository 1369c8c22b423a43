//! Accuracy in rooms, in noise, and over other people's talk.

use std::collections::BTreeSet;

use anyhow::Result;
use rayon::prelude::*;
use warpline_speech::{Algorithm, Features, Options, Vocabulary};
use warpline_standalone::Contents;

use crate::corpus::{COMMANDS, CROWD, Corpus, Recording, enrol_with, every_nth_word};
use crate::measure::{accuracy, listen, listen_on_board, mean, with_algorithm};
use crate::page::{Table, one_decimal};
use crate::stage::{LIVING_ROOM, NOISE, OTHER_READERS, QUIET, ROOM, SCENES, Scene, Stage};

const COMPARED: [Features; 2] = [Features::Learned, Features::Mfcc];

/// What listens.
#[derive(Clone, Copy, PartialEq)]
enum Listener {
    Computer,
    Board,
}

/// The percentage of the enrolled words that `listen` prints in the right place, and how many
/// other words it prints for each 100 said.
fn heard_and_wrong(
    stage: &Stage,
    scene: Scene,
    (vocabulary, listener): (&Vocabulary, Listener),
    test: &[Recording],
    first: usize,
) -> Result<[f64; 2]> {
    let (mut right, mut printed) = (0, 0);
    let board = (listener == Listener::Board)
        .then(|| Contents::fit(vocabulary, &Options::default()))
        .transpose()?;
    for stream in stage.play_all(scene, test, first)? {
        let words = match &board {
            Some(contents) => listen_on_board(contents, &stream.audio),
            None => listen(vocabulary, true, &stream.audio)?,
        };
        right +=
            BTreeSet::from_iter(words.iter().filter_map(|(word, _)| stream.source_of(word))).len();
        printed += words.len();
    }
    let enrolled = test.iter().filter(|row| vocabulary.can_say(&row.words[0])).count();
    Ok([right as f64 / enrolled as f64, (printed - right) as f64 / test.len() as f64]
        .map(|share| 100.0 * share))
}

/// Heard and wrong for each speaker, with every other command enrolled in the scene `taught_in`.
fn commands(
    corpus: &Corpus,
    stage: &Stage,
    (features, listener): (Features, Listener),
    taught_in: Option<Scene>,
    scene: Scene,
) -> Result<[String; 2]> {
    let speaker = |(number, name): (usize, &&str)| {
        let mut takes = every_nth_word(&corpus.list(&format!("{name}-enroll-3"))?, 0, 2);
        if let Some(scene) = taught_in {
            takes = stage.play_each(scene, &takes)?;
        }
        let test = corpus.list(&format!("{name}-test"))?;
        heard_and_wrong(
            stage,
            scene,
            (&enrol_with(features, &takes)?, listener),
            &test,
            14 * number,
        )
    };
    let each = COMMANDS.par_iter().enumerate().map(speaker).collect::<Result<Vec<_>>>()?;
    let of = |speakers: &[[f64; 2]], k: usize| mean(speakers.iter().map(|figures| figures[k]));
    Ok([0, 1].map(|k| format!("{:.1} ({:.1})", of(&each, k), of(&each[2..], k))))
}

pub fn scenes(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Scene", "`--front-end`", "Heard", "Wrong", "Strings"]);
    let stage = Stage::open(corpus, OTHER_READERS)?;
    let (digits, strings) = (corpus.list("strings/enroll")?, corpus.list("strings/test")?);
    for scene in SCENES {
        let strings = stage.play_each(scene, &strings)?;
        for features in COMPARED {
            let [heard, wrong] =
                commands(corpus, &stage, (features, Listener::Computer), None, scene)?;
            let connected =
                accuracy(&enrol_with(features, &digits)?, &Options::default(), &strings)?;
            table.row(scene.name, [format!("`{features}`"), heard, wrong, one_decimal(connected)]);
        }
    }
    Ok(table)
}

pub fn on_the_board(corpus: &Corpus) -> Result<Table> {
    let (mut table, stage) =
        (Table::new(&["Scene", "Heard", "Wrong"]), Stage::open(corpus, OTHER_READERS)?);
    for scene in SCENES {
        table.row(
            scene.name,
            commands(corpus, &stage, (Features::Learned, Listener::Board), None, scene)?,
        );
    }
    Ok(table)
}

pub fn taught_in_a_scene(corpus: &Corpus) -> Result<Table> {
    let mut table = Table::new(&["Taught in", "Heard in", "Heard", "Wrong"]);
    let stage = Stage::open(corpus, OTHER_READERS)?;
    for (taught_in, scene) in
        [(ROOM, ROOM), (NOISE, NOISE), (LIVING_ROOM, LIVING_ROOM), (LIVING_ROOM, QUIET)]
    {
        let cells = commands(
            corpus,
            &stage,
            (Features::Learned, Listener::Computer),
            Some(taught_in),
            scene,
        )?;
        table.row(taught_in.name, [scene.name.into()].into_iter().chain(cells));
    }
    Ok(table)
}

pub fn talk_and_crowd(corpus: &Corpus) -> Result<Table> {
    let headings =
        ["`--front-end`", "False words an hour", "Crowd: the teacher", "Crowd: strangers"];
    let mut table = Table::new(&headings);
    let talk = Stage::open(corpus, OTHER_READERS)?.talk()?;
    let (strangers, isolated) =
        (corpus.list("crowd/strangers")?, with_algorithm(Algorithm::Isolated));
    for features in COMPARED {
        let false_words = corpus.each_speaker(&COMMANDS, 3, |takes, _| {
            let words = listen(&enrol_with(features, &every_nth_word(takes, 0, 8))?, true, &talk)?;
            Ok(words.len() as f64 * 3600.0 / talk.seconds())
        })?;
        let crowd = corpus.each_speaker(&CROWD, 3, |takes, test| {
            let vocabulary = enrol_with(features, takes)?;
            Ok((
                accuracy(&vocabulary, &isolated, test)?,
                accuracy(&vocabulary, &isolated, &strangers)?,
            ))
        })?;
        let (own, others): (Vec<_>, Vec<_>) = crowd.into_iter().unzip();
        table.row(format!("`{features}`"), [false_words, own, others].map(mean).map(one_decimal));
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::corpus::enrol;
    use crate::stage::TELEVISION;

    /// A small part of each table, with limits a little under what is measured. Only 94 words
    /// are said, so each wrong one is over a point.
    #[test]
    fn commands_and_strings_are_heard_in_each_scene_and_talk_is_not() -> Result<()> {
        let Ok(corpus) = Corpus::open() else {
            // The harness hides what a passing test prints with `eprintln!`.
            return Ok(
                std::io::stderr().write_all(b"SKIPPED the scenes: WARPLINE_SHARED is not set\n")?
            );
        };
        let stage = Stage::open(&corpus, 60..85)?;
        let takes = corpus.list("commands/s09-enroll-3")?;
        let commands = enrol(&every_nth_word(&takes, 0, 2))?;
        let said = Vec::from_iter(corpus.list("commands/s09-test")?.into_iter().step_by(3));
        let digits = corpus.vocabulary("strings/enroll")?;
        let strings = &corpus.list("strings/test")?[..16];
        let mut failures = Vec::new();
        for (scene, least_heard, least_strings) in [
            (QUIET, 90.0, 95.0),
            (ROOM, 44.0, 85.0),
            (NOISE, 80.0, 85.0),
            (LIVING_ROOM, 36.0, 80.0),
            (TELEVISION, 56.0, 90.0),
        ] {
            let [heard, wrong] =
                heard_and_wrong(&stage, scene, (&commands, Listener::Computer), &said, 0)?;
            let connected =
                accuracy(&digits, &Options::default(), &stage.play_each(scene, strings)?)?;
            let figures =
                format!("{}: {heard} heard, {wrong} wrong, strings {connected}", scene.name);
            let holds = heard >= least_heard && wrong <= 5.0 && connected >= least_strings;
            failures.extend((!holds).then_some(figures));
        }
        assert_eq!(failures, [""; 0]);
        let few = enrol(&every_nth_word(&takes, 0, 8))?;
        assert!(listen(&few, true, &stage.talk()?)?.len() <= 1);

        let noisy_takes = stage.play_each(LIVING_ROOM, &every_nth_word(&takes, 0, 2))?;
        let is_cut = |take: &&Recording| {
            let parts = Features::Learned.split_at_pauses(&take.audio);
            parts.len() > 1 && Features::Learned.sound_alike(&parts)
        };
        assert_eq!(noisy_takes.iter().filter(is_cut).count(), 0, "noise was taken for a take");
        let taught = (&enrol(&noisy_takes)?, Listener::Computer);
        let [heard, wrong] = heard_and_wrong(&stage, QUIET, taught, &said, 0)?;
        assert!(heard >= 70.0 && wrong <= 5.0, "taught in a living room: {heard}, {wrong}");
        Ok(())
    }
}
