//! Bridle's wildcard: a template of one state that takes any sound at a modest cost.
//!
//! The paper's cost is a constant. Here it follows the frame's distance to the nearest
//! frame of any template, up to that constant. So a word wins only if its frames match
//! *in their order* nearly as well as they could in any order.

use crate::front_end::{LANES, NearestFrame};

/// What the wildcard pays above the nearest template frame, and at most.
#[derive(Clone, Copy)]
pub struct Price {
    margin: u32,
    greatest: u32,
}

impl Price {
    /// Leaves close calls to the words' confidence. A cheaper wildcard would also take the
    /// edges of real words, and let shorter words win.
    pub const DEAR: Price = Price { margin: 24, greatest: 40 };
    /// For sentences, which are lost whole if other speech is let in as one of their words.
    pub const CHEAP: Price = Price { margin: 13, greatest: 36 };
}

pub struct Wildcard {
    frames: NearestFrame,
    price: Price,
}

impl Wildcard {
    pub fn new(templates: &[Vec<[u8; LANES]>], price: Price) -> Wildcard {
        Wildcard { frames: NearestFrame::new(templates.concat()), price }
    }

    pub fn cost(&self, lanes: &[u8; LANES]) -> u16 {
        let Price { margin, greatest } = self.price;
        self.frames.distance(lanes).saturating_add(margin).min(greatest) as u16
    }
}
