//! A countdown, to keep two events a fixed number of clocks apart.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;

use super::wires::{Param, Reg};

/// If `restart` was last high at clock t, `done` is low from t + 1 and high from
/// t + `clocks`. It powers up done.
#[derive(LogicBlock)]
pub struct Timer {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    left: Reg,
    busy: DFF<Bit>,
    span: Param,
}

impl Timer {
    /// `clocks` is at least 2.
    pub fn new(clocks: usize) -> Timer {
        Timer {
            clock: Signal::default(),
            restart: Signal::default(),
            done: Signal::default(),
            left: Reg::new(bits_to_count(clocks as u64 - 2)),
            busy: DFF::default(),
            span: Param::new(clocks - 2),
        }
    }
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, busy);
        self.done.next = !self.busy.q.val();
        if self.restart.val() {
            self.left.d.next = self.span.val().into();
            self.busy.d.next = true;
        } else if self.left.q.val().any() {
            self.left.d.next = self.left.q.val() - 1;
        } else {
            self.busy.d.next = false;
        }
    }
}
