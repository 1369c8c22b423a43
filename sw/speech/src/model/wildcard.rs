//! Bridle's wildcard, or filler: a way for the search to pass over sound that is no enrolled word.
//!
//! The wildcard matches any frame at a modest cost, and competes with the words. In the paper
//! that cost is a constant. Here it follows the frame's distance to the nearest frame of any
//! template, up to a limit. So a word wins only if its frames match *in their order* nearly as
//! well as they could in any order.

use crate::front_end::scale::WildcardCost;
use crate::front_end::{CompactTemplate, Frame, NearestFrame, widen};

pub struct Wildcard {
    /// The frames of every template.
    frames: NearestFrame,
    cost: WildcardCost,
}

impl Wildcard {
    pub fn new(templates: &[CompactTemplate], cost: WildcardCost) -> Wildcard {
        Wildcard { frames: NearestFrame::new(templates.concat()), cost }
    }

    /// The cost of putting each frame down to sound that is no enrolled word.
    pub fn costs(&self, frames: &[Frame]) -> Vec<u16> {
        let WildcardCost { margin, limit } = self.cost;
        let frames = widen(&Vec::from_iter(frames.iter().map(|frame| frame.compact)));
        let cost = |distance: u64| (distance as u32).saturating_add(margin).min(limit) as u16;
        self.frames.distances(&frames).into_iter().map(cost).collect()
    }
}
