//! Matches a word that was heard with the whole vocabulary again.
//!
//! A pause is allowed on either side. The step is always Bridle's, on the host, so that the
//! confidence's weights hold whichever step and engine found the word.

use std::sync::{Mutex, PoisonError};

use warpline_dp::{Cpu, End, Engine, Entry, Error, Frames, Plan, Sweep};
use warpline_spec::{Config, Penalties, Step};

use super::path::STEP_PENALTY;
use crate::model::input::{InputFrame, lanes_of};

/// No distance counts for more, which is also that of a template with no path.
pub const FARTHEST: i32 = 16 * 70;

/// An engine that keeps its layout of the templates from one word to the next.
pub struct Matcher {
    plan: Plan,
    /// `None` if a template is too long for any engine, which no take is.
    engine: Mutex<Option<Cpu>>,
}

impl Matcher {
    /// Each of the `groups` lists some of the `templates`.
    pub fn new(templates: &[Frames], groups: Vec<Vec<usize>>) -> Matcher {
        let mut config = Config::new(Step::Bridle);
        (config.depth, config.column_depth) = (Config::MAX_DEPTH, Config::MAX_DEPTH);
        // Where a match begins does not matter, and the link's bits serve the score instead.
        (config.score_bits, config.link_bits) = (28, 0);
        let loaded =
            Cpu::new(config).and_then(|mut engine| engine.load(templates).map(|()| engine));
        let penalties = Penalties { repeat: STEP_PENALTY as u8, skip: STEP_PENALTY as u8 };
        Matcher {
            plan: Plan { groups, penalties, ..Plan::default() },
            engine: Mutex::new(loaded.ok()),
        }
    }

    /// For each group, its best template's mean distance from the frames, in 16ths.
    pub fn distances(&self, frames: &[InputFrame]) -> Vec<i32> {
        let mut engine = self.engine.lock().unwrap_or_else(PoisonError::into_inner);
        // A sweep fails only if there are no frames or hours of them, and then nothing is near.
        let totals = engine.as_mut().and_then(|engine| self.totals(engine, frames).ok());
        let mean = |total: u64| (16 * total / frames.len() as u64).min(FARTHEST as u64) as i32;
        let totals = totals.unwrap_or_else(|| vec![None; self.plan.groups.len()]);
        totals.into_iter().map(|total| total.map_or(FARTHEST, mean)).collect()
    }

    fn totals(&self, engine: &mut Cpu, frames: &[InputFrame]) -> Result<Vec<Option<u64>>, Error> {
        // The cost of a pause up to each frame.
        let mut paused = vec![0];
        for frame in frames {
            paused.push(paused[paused.len() - 1] + u64::from(frame.silence_cost));
        }
        let mut sweep = Sweep::new(&self.plan, 0..frames.len());
        for group in 0..self.plan.groups.len() {
            let entry = |frame: usize| Entry { group, frame, score: paused[frame] };
            sweep.entries.extend((0..frames.len()).map(entry));
        }
        let with_pause_after = |(end, up_to_end): (&End, &u64)| match end {
            End::Exact { score, .. } => Some(score + paused[frames.len()] - up_to_end),
            _ => None,
        };
        let least =
            |ends: &Vec<End>| ends.iter().zip(&paused[1..]).filter_map(with_pause_after).min();
        Ok(engine.sweep(&lanes_of(frames), &[sweep])?[0].ends.iter().map(least).collect())
    }
}
