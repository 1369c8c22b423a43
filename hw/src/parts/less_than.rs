//! a < b, as the borrow of a − b.
//!
//! For `<`, yosys builds a test of equality beside the carry chain, which doubles the
//! logic and lengthens the path.

use rust_hdl::prelude::*;

use super::wires::{Bus, Param};

/// An unsigned comparison with no register: `holds` is a < b in the same clock.
#[derive(LogicBlock)]
pub struct LessThan {
    pub a: Bus<In>,
    pub b: Bus<In>,
    pub holds: Signal<Out, Bit>,
    difference: Bus<Local>,
    borrow_at: Param,
}

impl LessThan {
    /// Compares numbers of `width` bits. With 0 bits, `holds` is always low.
    pub fn new(width: usize) -> LessThan {
        LessThan {
            a: Bus::new(width),
            b: Bus::new(width),
            holds: Signal::default(),
            difference: Bus::new(width + width.min(1)),
            borrow_at: Param::new(width),
        }
    }
}

impl Logic for LessThan {
    #[hdl_gen]
    fn update(&mut self) {
        self.difference.next = self.a.val() - self.b.val();
        self.holds.next = self.difference.val().get_bit(self.borrow_at.index());
    }
}
