//! Drives the engine through an endless run, a strip at a time.
//!
//! A *strip* is as many input frames as the array has cells. One word may end inside a strip and
//! the next begin there, so a strip's entries depend on its own ends. A *trial* sweep finds
//! those ends: it needs only each template's last rows, and changes nothing in the engine. Once
//! the entries are settled, the strip is swept in full and *kept*. That sweep is sent together
//! with the next strip's trial, so a device needs one exchange for each strip.
//!
//! The host's scores are *totals* since the first frame, and grow without bound. The engine's
//! are narrow, so they count from `base`, which follows the best live path. An entry too far
//! above `base` to fit is dropped, as a path that saturates is.

use crate::{End, Engine, Entry, Error, Finish, Frames, Plan, Summary, Sweep};

/// A strip whose entries are settled, and which the engine has yet to keep.
pub struct SettledStrip {
    pub frames: Vec<u16>,
    /// Scores are totals since the first frame.
    pub entries: Vec<Entry>,
    /// The best total at any node after it.
    pub best_node: u64,
}

/// How far the engine's run has got.
pub struct Strips {
    plan: Plan,
    beam: Option<u64>,
    /// Frames that the engine has kept.
    position: u64,
    /// The total that the engine's kept scores count from.
    base: u64,
    /// The most that `base` can rise to for the next strip.
    next_base: u64,
    summary: Option<Summary>,
    settled: Option<SettledStrip>,
}

impl Strips {
    pub fn new(plan: Plan, beam: Option<u64>) -> Strips {
        Strips { plan, beam, position: 0, base: 0, next_base: 0, summary: None, settled: None }
    }

    /// No word that is still in progress began before this frame.
    pub fn oldest_start(&self) -> usize {
        self.summary.and_then(|summary| summary.oldest_start).unwrap_or(self.position) as usize
    }

    /// Queues a strip, to be kept in the same exchange as the next trial.
    pub fn settle(&mut self, strip: SettledStrip) {
        self.settled = Some(strip);
    }

    /// The ends of each group over `frames`, given these entries, all in totals.
    pub fn trial(
        &mut self,
        engine: &mut dyn Engine,
        frames: &[u16],
        entries: &[Entry],
    ) -> Result<Vec<Vec<End>>, Error> {
        // A beam is measured from the best kept score, so the trial has to wait for it.
        if self.beam.is_some() && self.settled.is_some() {
            self.exchange(engine, &[], &[])?;
        }
        let base = self.next_base;
        let mut ends = self.exchange(engine, frames, entries)?;
        for end in ends.iter_mut().flatten() {
            if let End::Exact { score, .. } = end {
                *score += base;
            }
        }
        Ok(ends)
    }

    /// Keeps the settled strip, if there is one, and tries `frames`, if there are any.
    fn exchange(
        &mut self,
        engine: &mut dyn Engine,
        frames: &[u16],
        entries: &[Entry],
    ) -> Result<Vec<Vec<End>>, Error> {
        let (config, settled) = (*engine.config(), self.settled.take());
        let kept = settled.as_ref().map_or(&[][..], |strip| &strip.frames);
        let input = Frames::new(config.lanes, [kept, frames].concat());
        let kept = kept.len() / config.lanes;
        let sweep = |frames: std::ops::Range<usize>, entries: &[Entry], finish| {
            let rebased =
                entries.iter().map(|entry| Entry { score: entry.score - self.next_base, ..*entry });
            Sweep {
                position: self.position + frames.start as u64,
                // With no exact path alive, the base may have jumped by more than a score.
                offset: if frames.start == 0 {
                    (self.next_base - self.base).min(config.max_score())
                } else {
                    0
                },
                beam: self.beam,
                entries: rebased.filter(|entry| entry.score <= config.max_score()).collect(),
                finish,
                // Its trial has given its ends.
                quiet: finish == Finish::Keep,
                ..Sweep::new(&self.plan, frames)
            }
        };
        let mut sweeps: Vec<_> =
            settled.iter().map(|strip| sweep(0..kept, &strip.entries, Finish::Keep)).collect();
        sweeps
            .extend((!frames.is_empty()).then(|| sweep(kept..input.len(), entries, Finish::Trial)));
        let mut outcomes = engine.sweep(&input, &sweeps)?;
        if let Some(strip) = settled {
            (self.position, self.base, self.summary) =
                (self.position + kept as u64, self.next_base, outcomes[0].summary);
            // Every later path extends one that is now in a word or at a node.
            self.next_base = strip
                .best_node
                .min(self.summary.map_or(u64::MAX, |summary| self.base + summary.best));
        }
        Ok(outcomes.pop().map_or(Vec::new(), |outcome| outcome.ends))
    }
}
