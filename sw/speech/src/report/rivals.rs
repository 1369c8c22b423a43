//! A word's match and its runners-up: every template against the frames that it covers.

use serde::Serialize;
use warpline_dp::align::align;
use warpline_dp::phrase::{self, Task};
use warpline_dp::{Cpu, Engine};
use warpline_spec::{Config, Penalties};

use super::plane::Plane;
use crate::audio::Audio;
use crate::error::Error;
use crate::model::Word;
use crate::model::{InputFrame, Model, lanes_of};
use crate::vocabulary::Vocabulary;

const RUNNERS_UP: usize = 4;

/// One template against the frames of one recognised word.
#[derive(Serialize)]
pub struct Match {
    word: String,
    /// Which of the word's takes, from 1.
    take: usize,
    /// Time-normalised. `None` if the step or the window leaves no path.
    distance: Option<f64>,
    plane: Plane,
}

/// Matches parts of one recording again, to show how near the other words came.
pub struct Rivals<'a> {
    model: &'a Model,
    labels: Vec<&'a str>,
    inputs: Vec<InputFrame>,
    engine: Cpu,
    window: Option<usize>,
    penalties: Penalties,
}

impl<'a> Rivals<'a> {
    /// `model` must be for the rate of `audio`.
    pub fn new(
        vocabulary: &'a Vocabulary,
        model: &'a Model,
        audio: &Audio,
        mut config: Config,
        window: Option<usize>,
        penalties: Penalties,
    ) -> Result<Rivals<'a>, Error> {
        // The array may be too small for words that it was never asked to match.
        (config.depth, config.column_depth) = (Config::MAX_DEPTH, Config::MAX_DEPTH);
        (config.score_bits, config.link_bits) = (Config::MAX_SCORE_BITS, 0);
        let (labels, inputs) = (vocabulary.labels().collect(), model.recording(audio).0);
        Ok(Rivals { model, labels, inputs, engine: Cpu::new(config)?, window, penalties })
    }

    /// The best take of `word`, and then of the nearest other words.
    pub fn of(&mut self, word: &Word) -> Result<Vec<Match>, Error> {
        let (templates, labels) = (&self.model.templates, &self.labels);
        let frame = |seconds| self.model.hop.frame(seconds).min(self.inputs.len());
        let inputs = &self.inputs[frame(word.start)..frame(word.end)];
        let input = lanes_of(inputs);
        if input.is_empty() {
            return Ok(Vec::new());
        }
        let mut task = Task::new(templates, &input, &[]);
        (task.window, task.penalties) = (self.window, self.penalties);
        let ranked = phrase::isolated(&mut self.engine, &task)?;
        let ranked = ranked.iter().map(|found| (found.template, Some(found.normalized)));

        let pathless = (0..labels.len()).map(|template| (template, None));
        let own = ranked.clone().chain(pathless).find(|&(t, _)| labels[t] == word.word);
        let mut best = Vec::from_iter(own);
        for (template, distance) in ranked {
            if best.len() <= RUNNERS_UP && best.iter().all(|&(t, _)| labels[t] != labels[template])
            {
                best.push((template, distance));
            }
        }
        let matched = |(template, distance): (usize, _)| {
            let (label, frames) = (labels[template], &templates[template]);
            let found = align(&mut self.engine, &input, frames, self.window, self.penalties)?;
            let path = found.map_or(Vec::new(), |found| found.path);
            Ok(Match {
                word: label.into(),
                take: labels[..=template].iter().filter(|&&other| other == label).count(),
                distance,
                plane: Plane::new(self.engine.config(), &input, frames, path, 1.0),
            })
        };
        best.into_iter().map(matched).collect()
    }
}
