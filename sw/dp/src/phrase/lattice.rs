//! Sakoe's phrase-level table: T_x(m), the best way to explain m frames with x words.
//!
//! ```text
//! T_x(m) = min  T_x(m-1) + pause(m)
//!               T_{x-1}(l) + D(l,m)      eq. 20
//! ```
//!
//! When any number of words will do, one row that feeds itself stands for all x.
//! Of equal scores the one offered first stays, and a pause is offered last.

use warpline_spec::Config;

use super::{Phrase, Task, Word};
use crate::{End, Error};

/// What the best path to an entry of the table ends with. The traceback follows these.
#[derive(Clone, Copy)]
enum Last {
    Nothing,
    Pause,
    Word {
        from: usize,
        template: usize,
        score: u64,
    },
    /// A word whose score is known only to be too large. The total is a lower bound.
    Saturated,
}

/// The table T: a row for each number of words x, and a column for each number of frames m.
pub struct Lattice<'a> {
    task: &'a Task<'a>,
    config: Config,
    rows: Vec<Vec<Option<(u64, Last)>>>,
    /// Whether one row stands for any number of words.
    looped: bool,
}

impl<'a> Lattice<'a> {
    /// A lattice with only the row for no words.
    pub fn new(task: &'a Task, config: &Config) -> Lattice<'a> {
        let mut lattice = Lattice { task, config: *config, rows: Vec::new(), looped: false };
        lattice.add_row();
        lattice.rows[0][0] = Some((0, Last::Nothing));
        (1..=task.input.len()).for_each(|m| lattice.pause(0, m));
        lattice
    }

    /// A lattice with all the rows that the task's word counts need.
    pub fn for_counts(task: &'a Task, config: &Config) -> Lattice<'a> {
        let mut lattice = Lattice::new(task, config);
        lattice.looped = task.counts.is_empty();
        if !lattice.looped {
            (0..lattice.most_words()).for_each(|_| lattice.add_row());
        }
        lattice
    }

    /// The most words that are allowed and could fit.
    pub fn most_words(&self) -> usize {
        let fit = self.task.words_that_fit(&self.config);
        match self.task.counts.is_empty() {
            true => fit,
            false => self.task.counts.range(..=fit).last().copied().unwrap_or(0),
        }
    }

    pub fn add_row(&mut self) {
        self.rows.push(vec![None; self.task.input.len() + 1]);
    }

    /// T_x(m).
    pub fn total(&self, x: usize, m: usize) -> Option<u64> {
        self.rows[x][m].map(|(total, _)| total)
    }

    /// Replaces T_x(m) if `total` is better.
    fn relax(&mut self, x: usize, m: usize, total: u64, last: Last) {
        if self.total(x, m).is_none_or(|best| total < best) {
            self.rows[x][m] = Some((total, last));
        }
    }

    /// Lets frame m − 1 be a pause after x words.
    pub fn pause(&mut self, x: usize, m: usize) {
        if let Some(before) = self.total(x, m - 1) {
            self.relax(
                x,
                m,
                before + self.task.pause[m - 1] * self.config.step.scale(),
                Last::Pause,
            );
        }
    }

    /// The same for every x. Call it once every word that ends at m has been offered.
    pub fn pause_in_every_row(&mut self, m: usize) {
        (0..self.rows.len()).for_each(|x| self.pause(x, m));
    }

    fn row_before(&self, x: usize) -> usize {
        if self.looped { x } else { x - 1 }
    }

    /// Offers `end`, a match of frames `from..m` by itself, as word x.
    pub fn offer_as(&mut self, x: usize, from: usize, m: usize, end: End) {
        let (score, last) = match end {
            End::Exact { score, template, .. } => (score, Last::Word { from, template, score }),
            End::Saturated => (self.config.max_score() + 1, Last::Saturated),
            End::NoPath => return,
        };
        if let Some(before) = self.total(self.row_before(x), from) {
            self.relax(x, m, before + score + self.task.word_cost * self.config.step.scale(), last);
        }
    }

    /// Offers a match of frames `from..m` at every position in the phrase. Its score and template
    /// are the paper's D̂(l, m) and N̂(l, m).
    pub fn offer(&mut self, from: usize, m: usize, end: End) {
        (usize::from(!self.looped)..self.rows.len()).for_each(|x| self.offer_as(x, from, m, end));
    }

    /// The best allowed phrase (eqs. 22 and 23). Fewer words win a tie.
    pub fn best(&self) -> Result<Phrase, Error> {
        let (counts, mut m) = (&self.task.counts, self.task.input.len());
        let allowed = (0..self.rows.len()).filter(|x| counts.is_empty() || counts.contains(x));
        let Some((score, mut x)) = allowed.filter_map(|x| Some((self.total(x, m)?, x))).min()
        else {
            return Err(self.task.count_error(&self.config));
        };
        let mut words = Vec::new();
        while let Some((_, last)) = self.rows[x][m] {
            match last {
                Last::Nothing => break,
                Last::Pause => m -= 1,
                Last::Word { from, template, score } => {
                    words.push(Word { template, frames: from..m, score });
                    (x, m) = (self.row_before(x), from);
                }
                Last::Saturated => {
                    return Err(Error::Saturated { score_bits: self.config.score_bits });
                }
            }
        }
        words.reverse();
        Ok(Phrase { words, tags: Vec::new(), score })
    }
}
