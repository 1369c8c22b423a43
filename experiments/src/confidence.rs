//! Fits the weights of the learned front end's confidence, and writes them into its source.
//!
//! It takes every word that a listener finds, right or wrong, for the tuning speakers alone: in each
//! scene, with vocabularies large and small, and in other people's talk. One logistic regression
//! gives the odds of a word said alone, and a second what its neighbours in a phrase add.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use rayon::prelude::*;
use warpline_speech::Vocabulary;
use warpline_speech::tuning::{Candidates, TERM_NAMES, Weights};

use crate::corpus::{COMMANDS, CROWD, Corpus, DIGITS, Recording, enrol, every_nth_word};
use crate::phrases;
use crate::regression::{Example, logistic_regression};
use crate::stage::{
    LIVING_ROOM, NOISE, QUIET, ROOM, Scene, Stage, Staged, TELEVISION, TUNING_READERS, WHITE_NOISE,
    training_talk,
};

const SOURCE: &str = "sw/speech/src/model/confidence/learned/weights.rs";
/// The bias is set so that the commands' speakers, with every other word enrolled, have at most
/// this many wrong words for each 100 said in the worst scene. Other speakers have a few more.
const MOST_WRONG: f64 = 1.8;

/// Each scene, and how much a wrong word and a right one count in it. One threshold serves them
/// all, so these draw the scenes towards equally many wrong words.
const SCENES: [(Scene, [f64; 2]); 6] = [
    (QUIET, [0.6, 1.0]),
    (ROOM, [1.0, 1.0]),
    (NOISE, [0.9, 1.0]),
    (LIVING_ROOM, [6.0, 1.0]),
    (TELEVISION, [0.5, 3.0]),
    (WHITE_NOISE, [0.5, 1.0]),
];
/// The same for a word that is heard in other people's talk.
const WRONG_IN_TALK: f64 = 12.0;

/// A word in talk has neighbours as one in a phrase has, so it counts this much more again when
/// the allowance is fitted.
const TALK_AGAINST_PHRASES: f64 = 4.0;
/// A word with lower log odds than these is left out of that fit, as it would only steepen it.
const PAST_SAVING: f64 = -14.0;
/// The terms that differ between vocabularies more than between words. The phrases are of one
/// vocabulary, and the allowance must not learn to know it.
const NOT_IN_ALLOWANCE: [&str; 6] =
    ["margin", "spread", "one take", "takes' doubt", "takes' noise", "clearer"];

/// Voices of espeak-ng.
const SYNTHETIC_VOICES: [&str; 3] = ["en-gb", "en-us+f3", "en-gb-scotland+m3"];

/// One stream, heard with one vocabulary.
struct Trial {
    /// The speakers, the kind of vocabulary and the scene.
    group: String,
    candidates: Candidates,
    is_right: Vec<bool>,
    said: usize,
    enrolled: usize,
    /// How much each wrong candidate counts in the fit, and each right one.
    weights: [f64; 2],
}

fn trials(
    group: &str,
    vocabulary: &Vocabulary,
    streams: &[Staged],
    [wrong_weight, right_weight]: [f64; 2],
) -> Result<Vec<Trial>> {
    let audio: Vec<_> = streams.iter().map(|stream| &stream.audio).collect();
    let all_said = streams.iter().flat_map(|stream| &stream.said).flat_map(|(_, words)| words);
    let (known, unknown): (Vec<_>, Vec<_>) = all_said.partition(|word| vocabulary.can_say(word));
    // A command is no less likely for having few others beside it, though a trial that enrols few
    // words has few right ones.
    let right_weight = right_weight * (unknown.len() as f64 / known.len().max(1) as f64).max(1.0);
    let trial = |(candidates, stream): (Candidates, &Staged)| {
        let said = stream.said.iter().flat_map(|(_, words)| words);
        Trial {
            group: group.into(),
            is_right: candidates.words().map(|word| stream.source_of(word).is_some()).collect(),
            candidates,
            said: said.clone().count(),
            enrolled: said.filter(|word| vocabulary.can_say(word)).count(),
            weights: [wrong_weight, right_weight],
        }
    };
    Ok(Candidates::find(vocabulary, &audio)?.into_iter().zip(streams).map(trial).collect())
}

/// `number` gives each speaker other words, rooms and noises.
fn one_speaker(corpus: &Corpus, stage: &Stage, name: &str, number: usize) -> Result<Vec<Trial>> {
    let list = |kind: &str| corpus.list(&format!("{name}-{kind}"));
    let (takes, mut test) = (list("enroll-3")?, list("test")?);
    let (set, words) = (name.split('/').next().unwrap_or(name), takes.len() / 3);
    // Each word is said seven times at most.
    test = test.iter().step_by(test.len().div_ceil(7 * words)).cloned().collect();
    let vocabularies = [
        ("half", every_nth_word(&takes, 0, 2)),
        ("half", every_nth_word(&takes, 1, 2)),
        ("one-take", every_nth_word(&list("enroll-1")?, number % 2, 2)),
        ("taught-in-noise", stage.play_each(LIVING_ROOM, &every_nth_word(&takes, 1, 2))?),
        ("taught-in-noise", stage.play_each(NOISE, &every_nth_word(&takes, 0, 2))?),
        ("few", every_nth_word(&takes, number + 1, words.min(20))),
        ("few", every_nth_word(&takes, number % 4, words.min(16) / 2)),
    ];
    let enrolled = |(kind, takes): &(&'static str, Vec<_>)| Ok((*kind, enrol(takes)?));
    let vocabularies = vocabularies.iter().map(enrolled).collect::<Result<Vec<_>>>()?;
    let mut all = Vec::new();
    for (scene, [wrong_weight, right_weight]) in SCENES {
        let streams = stage.play_all(scene, &test, 14 * number)?;
        for (kind, vocabulary) in &vocabularies {
            let weight = match (set, *kind) {
                (_, "taught-in-noise") => 0.7,
                ("commands", "half") => 3.0,
                ("commands", _) => 1.0,
                _ => 2.0,
            };
            all.extend(trials(
                &format!("{set} {kind} {}", scene.name),
                vocabulary,
                &streams,
                [weight * wrong_weight, weight * right_weight],
            )?);
        }
    }
    let mut talk = vec![stage.talk()?];
    // That talk is English, and has the other sets' words in it.
    if set == "commands" {
        talk.push(training_talk(corpus, 160 + 10 * number..170 + 10 * number)?);
    }
    let talk = Vec::from_iter(talk.into_iter().map(|audio| Staged { audio, said: Vec::new() }));
    let known =
        Vec::from_iter(test.iter().filter(|row| vocabularies[0].1.can_say(&row.words[0])).cloned());
    all.extend(in_phrases(
        ("joined", 3.0),
        stage,
        &vocabularies[0].1,
        &phrases::joined(&known, 24)?,
    )?);
    for (kind, vocabulary) in &vocabularies {
        let weight = if *kind == "taught-in-noise" { 1.0 } else { WRONG_IN_TALK };
        all.extend(trials(&format!("{set} {kind} talk"), vocabulary, &talk, [weight, 0.0])?);
    }
    Ok(all)
}

/// Phrases in each scene. They count only in fitting the allowance.
fn in_phrases(
    (kind, right_weight): (&str, f64),
    stage: &Stage,
    vocabulary: &Vocabulary,
    phrases: &[Recording],
) -> Result<Vec<Trial>> {
    let talk = [Staged { audio: stage.talk()?, said: Vec::new() }];
    let mut all = trials(&format!("phrases {kind} talk"), vocabulary, &talk, [1.0, 0.0])?;
    for (scene, _) in SCENES {
        let play = |(phrase, number)| stage.play(scene, phrase, number);
        let streams = phrases.chunks(1).zip(0..).map(play).collect::<Result<Vec<_>>>()?;
        let group = format!("phrases {kind} {}", scene.name);
        all.extend(trials(&group, vocabulary, &streams, [0.5, right_weight])?);
    }
    Ok(all)
}

#[derive(Default)]
struct Tally {
    said: usize,
    enrolled: usize,
    right: usize,
    wrong: usize,
}

/// What each group would accept.
fn tallies(trials: &mut [Trial], weights: &Weights) -> BTreeMap<String, Tally> {
    let mut groups = BTreeMap::<_, Tally>::new();
    for trial in trials {
        let tally = groups.entry(trial.group.clone()).or_default();
        (tally.said, tally.enrolled) = (tally.said + trial.said, tally.enrolled + trial.enrolled);
        for (word, &is_right) in trial.candidates.terms(weights).iter().zip(&trial.is_right) {
            let is_accepted = weights.log_odds(word) >= 0;
            tally.right += usize::from(is_accepted && is_right);
            tally.wrong += usize::from(is_accepted && !is_right);
        }
    }
    groups
}

fn regression(examples: &[Example]) -> [i32; TERM_NAMES.len()] {
    let weights = logistic_regression(examples);
    std::array::from_fn(|term| (256.0 * weights[term]).round() as i32)
}

/// The weights for words said alone, with no help from their neighbours.
fn weights_alone(trials: &mut [Trial]) -> Weights {
    let mut weights = Weights { alone: [0; TERM_NAMES.len()], allowance: [0; TERM_NAMES.len()] };
    // With this bias no neighbour is believed.
    weights.alone[0] = -40 * 256;
    let mut examples = Vec::new();
    for trial in trials.iter_mut().filter(|trial| !trial.group.starts_with("phrases")) {
        for (word, &outcome) in trial.candidates.terms(&weights).iter().zip(&trial.is_right) {
            let inputs = word.terms.iter().map(|&term| f64::from(term) / 16.0).collect();
            let weight = trial.weights[usize::from(outcome)];
            examples.push(Example { inputs, known_log_odds: 0.0, outcome, weight });
        }
    }
    Weights { alone: regression(&examples), ..weights }
}

/// The weights for what a neighbour adds to those.
fn allowance(trials: &mut [Trial], weights: &Weights) -> [i32; TERM_NAMES.len()] {
    let mut examples = Vec::new();
    for trial in trials {
        let stress = if trial.group.ends_with("talk") { TALK_AGAINST_PHRASES } else { 1.0 };
        for (word, &outcome) in trial.candidates.terms(weights).iter().zip(&trial.is_right) {
            let known_log_odds = weights.log_odds_alone(&word.terms).into();
            if word.joined == 0 || known_log_odds < PAST_SAVING {
                continue;
            }
            let input = |(&term, name): (&i32, &str)| match NOT_IN_ALLOWANCE.contains(&name) {
                true => 0.0,
                false => f64::from(term * word.joined) / (16.0 * 256.0),
            };
            let inputs = word.terms.iter().zip(TERM_NAMES).map(input).collect();
            let weight = stress * trial.weights[usize::from(outcome)];
            examples.push(Example { inputs, known_log_odds, outcome, weight });
        }
    }
    regression(&examples)
}

/// Lowers the bias until no scene has more than [`MOST_WRONG`].
fn make_strict_enough(trials: &mut [Trial], weights: &mut Weights) {
    let is_too_lax = |(group, tally): (String, Tally)| {
        group.starts_with("commands half")
            && tally.said > 0
            && 100.0 * tally.wrong as f64 > MOST_WRONG * tally.said as f64
    };
    while tallies(trials, weights).into_iter().any(is_too_lax) {
        weights.alone[0] -= 16;
    }
}

fn fitted(trials: &mut [Trial]) -> Weights {
    let mut weights = weights_alone(trials);
    // Which words are neighbours depends on the allowance, so it starts at 2 and is fitted twice.
    weights.allowance[0] = 2 * 256;
    for _ in 0..2 {
        make_strict_enough(trials, &mut weights);
        weights.allowance = allowance(trials, &weights);
    }
    make_strict_enough(trials, &mut weights);
    weights
}

/// Fits and writes the weights, and prints what they accept of the trials that they were fitted to.
pub fn fit(corpus: &Corpus) -> Result<()> {
    let stage = Stage::open(corpus, TUNING_READERS)?;
    let speakers = [&COMMANDS[..2], &CROWD[..4], &DIGITS[..2]].concat();
    let each =
        speakers.par_iter().enumerate().map(|(k, name)| one_speaker(corpus, &stage, name, k));
    let (digits, strings) = (corpus.vocabulary("strings/enroll")?, corpus.list("strings/dev")?);
    let mut trials = in_phrases(("real", 12.0), &stage, &digits, &strings)?;
    for voice in SYNTHETIC_VOICES {
        let [takes, phrases] = phrases::synthetic(voice, 24)?;
        trials.extend(in_phrases(("synthetic", 6.0), &stage, &enrol(&takes)?, &phrases)?);
    }
    trials.extend(each.collect::<Result<Vec<_>>>()?.into_iter().flatten());

    let weights = fitted(&mut trials);
    for (group, Tally { said, enrolled, right, wrong }) in tallies(&mut trials, &weights) {
        eprintln!("{group}: {right} of {enrolled} heard, and {wrong} wrong in {said} said");
    }
    let line = |(term, name): (usize, &str)| {
        format!("    (\"{name}\", {}, {}),\n", weights.alone[term], weights.allowance[term])
    };
    let lines: String = TERM_NAMES.into_iter().enumerate().map(line).collect();
    let source = format!(
        "//! `make train` writes this file.\n\n\
         /// Each term's name, and its weights in 256ths: for the log odds, and for the allowance.\n\
         pub const NAMED_WEIGHTS: [(&str, i32, i32); {}] = [\n{lines}];\n",
        TERM_NAMES.len()
    );
    std::fs::write(SOURCE, source).context(SOURCE)
}
