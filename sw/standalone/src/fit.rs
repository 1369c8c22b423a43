//! From a vocabulary and a grammar to the contents of an image.

use std::collections::BTreeSet;

use warpline_features::RATE;
use warpline_features::chip::{FFT, WEIGHTS};
use warpline_speech::export::{Export, Route, Take, weighing};
use warpline_speech::{Options, Vocabulary};

use crate::contents::{
    Contents, Edge, Group, SETTINGS, Setting, State, TERM_NAMES, Template, Word,
};
use crate::error::Error;
use crate::pins::{self, Order};
use crate::rules::{GREATEST_COST, LONGEST_WORD, taught};

/// The terms that depend only on a word's takes, and so are summed when it is packed.
const PRIOR_NAMES: [&str; 5] = ["bias", "spread", "one take", "takes' noise", "takes' doubt"];
/// In 16ths: what is assumed of takes that cannot be measured.
const USUAL_SPREAD: i32 = 16 * 26;
const USUAL_DOUBT: i32 = 16 * 20;
/// A pause of this many frames ends a sentence that is complete but could go on.
const CLOSING_FRAMES: i32 = 30;
const MOST_STATES: usize = 128;

/// The computer's weights for a term, in the log odds and in the allowance. They are 0 if it has no
/// such term.
fn weights(name: &str) -> [i32; 2] {
    let known = weighing::NAMED_WEIGHTS.into_iter().find(|(known, ..)| *known == name);
    known.map_or([0; 2], |(_, alone, allowance)| [alone, allowance])
}

fn mean(values: impl Iterator<Item = i32>) -> Option<i32> {
    let (sum, count) = values.fold((0, 0), |(sum, count), value| (sum + value, count + 1));
    i32::checked_div(sum, count)
}

/// A word's terms of [`PRIOR_NAMES`], in 16ths.
fn prior_terms(takes: &[Take], word: &str) -> [i32; 5] {
    let own = || takes.iter().filter(|take| take.word == word);
    let spread_of = |take: &Take| take.spread.map(|spread| (16.0 * spread) as i32);
    // A few takes are weak evidence, so the word's spread is averaged with the usual.
    let spread = mean(own().filter_map(spread_of)).zip(mean(takes.iter().filter_map(spread_of)));
    [
        16,
        spread.map_or(USUAL_SPREAD, |(own, usual)| own.midpoint(usual)).clamp(16 * 16, 16 * 36),
        16 * i32::from(spread.is_none()),
        mean(own().map(|take| take.noisiness.into())).unwrap_or(0),
        mean(own().map(|take| 16 * i32::from(take.doubt))).unwrap_or(0),
    ]
}

fn word(text: &str, terms: [i32; 5], sensitivity: f64, toggles: u8) -> Word {
    let [prior, allowance] = [0, 1].map(|set| {
        let products = terms.iter().zip(PRIOR_NAMES).map(|(term, name)| term * weights(name)[set]);
        (products.sum::<i32>() / 16) as i16
    });
    let [.., doubt] = terms;
    // A sensitivity S asks for odds of 1 to S⁴.
    let needed = (-64.0 * sensitivity.ln()).round() as i16;
    Word { text: one_line(text), prior, allowance, needed, doubt: doubt as i16, toggles }
}

/// The text with a space for each control character, which would break the UART's lines.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A word for each command that can be taught. They take the pins that no tag names first.
fn taught_words(tags: &[String], sensitivity: f64) -> Vec<Word> {
    let is_named =
        |pin| tags.iter().flat_map(|tag| pins::orders(tag)).any(|o| o == Order::Pin(pin));
    let mut pins = Vec::from_iter(1..=taught::COMMANDS as u8);
    pins.sort_by_key(|&pin| is_named(pin));
    let terms = [16, USUAL_SPREAD, 0, 0, USUAL_DOUBT];
    pins.iter()
        .map(|pin| word(&format!("command {pin}"), terms, sensitivity, 1 << (pin - 1)))
        .collect()
}

/// The states and the groups. `places` gives each take's template, and a sentence that is not
/// complete waits for `wait` frames.
fn search(export: &Export, places: &[usize], wait: i32) -> (Vec<State>, Vec<Group>) {
    let cost = |cost: u64| cost.min(GREATEST_COST as u64) as i32;
    let tags = |route: &Route| route.tags.iter().map(|&tag| one_line(&export.tags[tag])).collect();
    let group = |(takes, &to): (&Vec<usize>, _)| Group {
        edges: Vec::new(),
        templates: takes.iter().map(|&take| places[take]).collect(),
        to,
    };
    let syntax = &export.syntax;
    let mut groups: Vec<_> = syntax.groups.iter().zip(&syntax.leads_to).map(group).collect();
    let mut states = Vec::new();
    for (from, state) in syntax.states.iter().enumerate() {
        for (group, route) in &state.next {
            let cost = cost(route.cost + export.word_cost);
            groups[*group].edges.push(Edge { from, cost, tags: tags(route) });
        }
        states.push(match &state.end {
            // Ending costs 1 extra, so that in a tie the sentence goes on.
            Some(route) => State {
                closing_cost: cost(route.cost + 1),
                wait: if state.next.is_empty() { 0 } else { CLOSING_FRAMES },
                ending: Some(tags(route)),
            },
            None => State { closing_cost: cost(export.abandon_cost), wait, ending: None },
        });
    }
    // A word that the grammar leaves out cannot be entered, but the wildcard still measures it.
    let used: BTreeSet<_> = groups.iter().flat_map(|group| group.templates.clone()).collect();
    let unused = (0..places.len()).filter(|template| !used.contains(template)).collect();
    groups.push(Group { edges: Vec::new(), templates: unused, to: 0 });
    let edge = Edge { from: 0, cost: cost(export.word_cost), tags: Vec::new() };
    groups.push(Group { edges: vec![edge], templates: Vec::new(), to: 0 });
    (states, groups)
}

fn settings(export: &Export, options: &Options, states: usize) -> [i32; SETTINGS] {
    // Each frame can make a link for every state, and one more for a sentence's end.
    let each_frame = states as i32 + 1;
    let period = (128 / each_frame).clamp(1, 8);
    let mut settings = [0; SETTINGS];
    for (setting, value) in [
        (Setting::Bins, (export.band_hz * FFT as u32 / RATE) as i32),
        (Setting::RepeatPenalty, options.penalties.repeat.into()),
        (Setting::SkipPenalty, options.penalties.skip.into()),
        (Setting::WildcardMargin, export.wildcard_margin as i32),
        (Setting::WildcardLimit, export.wildcard_limit as i32),
        (Setting::QuietCost, export.quiet_cost.into()),
        (Setting::Far, weighing::FAR),
        (Setting::Hopeless, weighing::HOPELESS),
        (Setting::BeliefSlope, 16 * 4096 / (weighing::BELIEVABLE - weighing::HOPELESS) + 1),
        (Setting::GreatestAllowance, weighing::GREATEST_ALLOWANCE),
        (Setting::Links, (48 + (period + 16) * each_frame).min(511)),
        (Setting::CollectionPeriod, period),
    ] {
        settings[setting as usize] = value;
    }
    settings
}

impl Contents {
    /// The contents for a vocabulary, with the grammar, sensitivity and penalties of `options`.
    ///
    /// # Errors
    ///
    /// If the grammar does not suit the vocabulary or is too large, a tag names a pin that is not
    /// there, or a take is too long.
    pub fn fit(vocabulary: &Vocabulary, options: &Options) -> Result<Contents, Error> {
        Contents::of(&Export::new(vocabulary, options)?, options)
    }

    /// The same for a vocabulary that has been exported with these options.
    ///
    /// # Errors
    ///
    /// As for [`Contents::fit`].
    pub fn of(export: &Export, options: &Options) -> Result<Contents, Error> {
        let takes = &export.takes;
        if let Some(take) = takes.iter().find(|take| take.frames.len() > LONGEST_WORD as usize) {
            let seconds = take.frames.len() as f64 / 50.0;
            return Err(Error::LongWord { word: take.word.clone(), seconds });
        }
        if let Some(tag) = export.tags.iter().find(|tag| pins::names_missing_pin(tag)) {
            return Err(Error::NoSuchPin(tag.clone()));
        }
        let needed = export.syntax.states.len();
        if needed > MOST_STATES {
            return Err(Error::Tables { what: "states", needed, available: MOST_STATES });
        }

        let mut order = Vec::from_iter(0..takes.len());
        order.sort_by_key(|&take| &takes[take].word);
        let mut words = taught_words(&export.tags, options.sensitivity);
        let (mut templates, mut places) = (Vec::new(), vec![0; takes.len()]);
        for same_word in order.chunk_by(|&a, &b| takes[a].word == takes[b].word) {
            for &take in same_word {
                places[take] = templates.len();
                let Take { frames, harmed, .. } = takes[take].clone();
                templates.push(Template { word: words.len(), frames, harmed });
            }
            let first = &takes[same_word[0]];
            words.push(word(&first.word, prior_terms(takes, &first.word), first.sensitivity, 0));
        }
        let (states, groups) = search(export, &places, options.wait_ms as i32 / 20);
        Ok(Contents {
            weights: Box::new(*WEIGHTS),
            settings: settings(export, options, states.len()),
            silence_costs: std::array::from_fn(|odds| export.silence_costs[odds].min(127) as u8),
            term_weights: TERM_NAMES.map(|name| weights(name)[0] as i16),
            allowance_weights: TERM_NAMES.map(|name| weights(name)[1] as i16),
            words,
            templates,
            states,
            groups,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The board takes the computer's weights, which are right only if it has all the same terms.
    #[test]
    fn the_board_has_every_term_of_the_computers_confidence() {
        for (name, ..) in weighing::NAMED_WEIGHTS {
            assert!(PRIOR_NAMES.contains(&name) || TERM_NAMES.contains(&name), "{name}");
        }
        assert_eq!(crate::rules::terms::RUN_HANDICAP, weighing::RUN_HANDICAP);
    }
}
