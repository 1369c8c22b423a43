//! The template frames that can hold a path at each input frame. The CPU engine and the
//! driver skip the rest, which changes no result.

use std::ops::Range;

use warpline_spec::Step;

use crate::{Finish, Sweep};

/// The part of the (i, j) plane that a sweep's paths can reach, given its window and the
/// slopes that the step allows.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    step: Step,
    window: Option<(u64, u64)>,
    /// No word begins after this frame of the run. Known only in a run's last sweep.
    last_entry: Option<u64>,
}

impl Band {
    /// Works out the band of `sweep` under `step`.
    pub fn of(step: Step, sweep: &Sweep) -> Band {
        let last = sweep.entries.iter().map(|entry| entry.frame as u64).max().unwrap_or(0);
        Band {
            step,
            window: sweep.plan.window_edges(),
            last_entry: (sweep.finish == Finish::Close).then_some(sweep.position + last),
        }
    }

    /// The template frames j that may hold a path at frame `i` of the run. Neither end of the range
    /// ever falls as `i` grows. The range is not cut to any template's length.
    pub fn rows(&self, i: u64) -> Range<usize> {
        let mut low =
            self.last_entry.map_or(0, |entry| self.step.least_rise(i.saturating_sub(entry)));
        let mut high = self.step.most_rise(i);
        if let Some((below, above)) = self.window {
            low = low.max(i.saturating_sub(below));
            high = high.min(i.saturating_add(above));
        }
        let row = |j: u64| usize::try_from(j).unwrap_or(usize::MAX);
        row(low)..row(high + 1)
    }
}
