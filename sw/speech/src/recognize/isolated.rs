//! Takes a recording for one word: `isolated` and `segments`, with pre-matching or without.

use std::ops::Range;

use warpline_dp::phrase::{self, Match, Task};
use warpline_dp::{Engine, Frames};

use super::options::Algorithm;
use super::pre_match::{Comparison, Energy, shortlist};
use super::recognizer::Recognizer;
use super::results::Candidate;
use crate::audio::Audio;
use crate::error::Error;
use crate::model::{InputFrame, Word};

/// How far outside the loud part of a recording an isolated word may reach.
const MARGIN_MS: usize = 500;

/// The word that was chosen for one recording.
#[derive(Default)]
pub struct Choice {
    /// The word, and the distance of the whole recording. `None` if no template has a path.
    pub word: Option<(Word, f64)>,
    pub candidates: Vec<Candidate>,
    /// Points of the DP on strings, which the engine does not count.
    pub host_updates: u64,
}

type Search = fn(&mut dyn Engine, &Task) -> Result<Vec<Match>, warpline_dp::Error>;

impl<E: Engine> Recognizer<E> {
    /// Chooses the word. `span` is the part of `inputs` that holds the speech.
    pub(super) fn one_word(
        &mut self,
        audio: &Audio,
        inputs: &[InputFrame],
        span: Range<usize>,
    ) -> Result<Choice, Error> {
        let mut choice = Choice::default();
        let mut kept: Vec<_> = (0..self.model.templates.len()).collect();
        let mut bits = vec![0; kept.len()];
        let mut by_strings = Vec::new();
        if let Some(dictionary) = &self.dictionary {
            let speech: Vec<_> = inputs[span.clone()].iter().map(|input| input.compact).collect();
            let energy = Energy::new(audio, self.model.hop.range_ms(span.clone()));
            let input = dictionary.describe(&speech, &energy);
            if self.options.pre_match {
                let templates = dictionary.compare(&input);
                kept = shortlist(&templates);
                bits = templates.iter().map(Comparison::bits).collect();
            }
            if self.options.algorithm == Algorithm::Segments {
                (by_strings, choice.host_updates) = dictionary.distances(&input, &kept);
            }
        }
        let weight = self.options.bit_weight(self.model.scale);
        let total =
            |&(template, distance): &(usize, f64)| distance + weight * f64::from(bits[template]);
        let rank = |mut distances: Vec<(usize, f64)>| {
            distances.sort_by(|a, b| total(a).total_cmp(&total(b)));
            distances
        };

        // The strings choose the template, and the engine then finds its ends and its score.
        // If no string can be paired, the engine chooses too.
        let mut ranked = rank(by_strings);
        let chosen = ranked.first().map_or(kept.clone(), |&(template, _)| vec![template]);
        let matches = self.frame_matches(inputs, span, &chosen)?;
        if ranked.is_empty() {
            ranked = rank(matches.iter().map(|found| (found.template, found.overall)).collect());
        }
        choice.word = ranked.first().and_then(|&(template, distance)| {
            let best = matches.iter().find(|found| found.template == template)?;
            Some((self.model.word(template, best.frames.clone(), best.normalized), distance))
        });
        if self.options.pre_match {
            let scored = ranked.iter().map(|found| (found.0, Some(total(found))));
            for (template, score) in scored.chain(kept.iter().map(|&template| (template, None))) {
                let (word, bits) = (self.model.label(template), bits[template]);
                match choice.candidates.iter_mut().find(|candidate| candidate.word == word) {
                    Some(candidate) => candidate.bits = candidate.bits.min(bits),
                    None => choice.candidates.push(Candidate { word: word.into(), bits, score }),
                }
            }
        }
        Ok(choice)
    }

    /// The matches of those `templates` that have a path, with frames counted in `inputs`.
    fn frame_matches(
        &mut self,
        inputs: &[InputFrame],
        span: Range<usize>,
        templates: &[usize],
    ) -> Result<Vec<Match>, Error> {
        let config = *self.engine.config();
        let finds_its_own_ends = config.step.splits_phrases()
            && config.link_bits > 0
            && self.options.window_frames().is_none();
        if finds_its_own_ends {
            let margin = MARGIN_MS / self.model.hop.ms();
            let first = span.start.saturating_sub(margin);
            let around = &inputs[first..inputs.len().min(span.end + margin)];
            let mut matches =
                self.search_some(around, templates, phrase::isolated_between_pauses)?;
            for Match { frames, .. } in &mut matches {
                *frames = first + frames.start..first + frames.end;
            }
            if !matches.is_empty() {
                return Ok(matches);
            }
        }
        // If the slopes or the window leave no path at all, the speech is stretched evenly
        // to the nearest template's length, which has one.
        let speech = &inputs[span.clone()];
        let lengths = templates.iter().map(|&template| self.model.templates[template].len());
        let nearest = lengths.min_by_key(|length| length.abs_diff(speech.len()));
        for length in [Some(speech.len()), nearest].into_iter().flatten() {
            let stretched: Vec<_> =
                (0..length).map(|n| speech[n * speech.len() / length]).collect();
            let mut matches = self.search_some(&stretched, templates, phrase::isolated)?;
            if !matches.is_empty() {
                matches.iter_mut().for_each(|found| found.frames = span.clone());
                return Ok(matches);
            }
        }
        Ok(Vec::new())
    }

    /// If the engine cannot hold the whole vocabulary, it is sent these templates alone, as
    /// many at a time as fit. Either way, the one listed first wins a tie.
    fn search_some(
        &mut self,
        inputs: &[InputFrame],
        templates: &[usize],
        search: Search,
    ) -> Result<Vec<Match>, warpline_dp::Error> {
        let config = self.engine.config();
        let capacity = config.template_frames().min(config.column_depth);
        self.search(inputs, |engine, task, _| {
            let frames = |template: &usize| task.templates[*template].len();
            if task.templates.iter().map(Frames::len).sum::<usize>() <= capacity {
                let mut task = task.clone();
                task.shortlist = Some(templates);
                return search(engine, &task);
            }
            let (mut rest, mut matches) = (templates, Vec::new());
            while !rest.is_empty() {
                let totals = rest.iter().scan(0, |total, t| {
                    *total += frames(t);
                    Some(*total)
                });
                let batch;
                (batch, rest) =
                    rest.split_at(totals.take_while(|&total| total <= capacity).count().max(1));
                let loaded: Vec<_> = batch.iter().map(|&t| task.templates[t].clone()).collect();
                let mut task = task.clone();
                task.templates = &loaded;
                for mut found in search(engine, &task)? {
                    found.template = batch[found.template];
                    matches.push(found);
                }
            }
            Ok(matches)
        })
    }
}
