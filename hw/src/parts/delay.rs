//! A shift register: a value, a fixed number of clocks later.

use rust_hdl::prelude::*;

use super::wires::{Bus, Reg, Value, Wide};

/// `later` is what `now` was that many clocks before, and 0 until then.
#[derive(LogicBlock)]
pub struct Delay<T: Value = Wide> {
    pub clock: Signal<In, Clock>,
    pub now: Bus<In, T>,
    pub later: Bus<Out, T>,
    at: Vec<Reg<T>>,
}

impl<T: Value> Delay<T> {
    /// Delays `width` bits by `clocks`. With 0 clocks it is a wire.
    pub fn new(width: usize, clocks: usize) -> Self {
        Delay {
            clock: Signal::default(),
            now: Bus::new(width),
            later: Bus::new(width),
            at: (0..clocks).map(|_| Reg::new(width)).collect(),
        }
    }
}

impl Delay<Bit> {
    /// Delays one bit.
    pub fn flag(clocks: usize) -> Self {
        Delay::new(1, clocks)
    }
}

impl<T: Value> Logic for Delay<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.later.next = self.now.val();
        for n in 0..self.at.len() {
            self.at[n].clock.next = self.clock.val();
            self.at[n].d.next = self.now.val();
            self.later.next = self.at[n].q.val();
        }
        for n in 1..self.at.len() {
            self.at[n].d.next = self.at[n - 1].q.val();
        }
    }
}
