//! The host's copy of what the device holds, so that nothing is sent twice.
//!
//! Templates fill the frame RAM from address 0. What is left is a ring of input frames,
//! which lets the overlapping sweeps of two-level matching send each frame once.

use warpline_dp::{Frames, Sweep};
use warpline_spec::command::Encoder;
use warpline_spec::{Config, Penalties};

/// The most input frames kept on the device, unless two passes need more. No word is this long.
const MAX_INPUT_FRAMES: usize = 1024;

/// What the device holds. Each `set_*` appends only the commands that change something.
pub struct Mirror {
    /// Where each template starts, and then where the input starts.
    addresses: Vec<usize>,
    templates_sent: Vec<bool>,
    /// The frame in each slot of the ring, if one has been written.
    input: Vec<Option<Box<[u16]>>>,
    /// The slots at which a pass's frames may start. They must be consecutive and cannot wrap, so
    /// `input` has one slot more than this for each cell after the first.
    ring_starts: usize,
    /// Each cell's entry: `None` if it was never set, and `Some(None)` if it is closed.
    entries: Vec<Option<Option<u64>>>,
    penalties: Option<Penalties>,
}

impl Mirror {
    /// For a device that is to hold `templates`, and is known to hold nothing yet.
    pub fn new(config: &Config, templates: &[Frames]) -> Mirror {
        let mut addresses = vec![0];
        for template in templates {
            addresses.push(addresses[addresses.len() - 1] + template.len());
        }
        let most = MAX_INPUT_FRAMES.max(2 * config.all_cells());
        let slots = (config.depth - addresses[templates.len()]).min(most);
        Mirror {
            addresses,
            templates_sent: vec![false; templates.len()],
            input: vec![None; slots],
            ring_starts: slots + 1 - config.all_cells(),
            entries: vec![None; config.all_cells()],
            penalties: None,
        }
    }

    /// Where a template starts in the frame RAM.
    pub fn address(&self, template: usize) -> usize {
        self.addresses[template]
    }

    /// Sends a template, unless the device has it. One that no sweep uses is never sent.
    pub fn set_template(&mut self, commands: &mut Encoder, template: usize, frames: &Frames) {
        if !std::mem::replace(&mut self.templates_sent[template], true) {
            for (address, frame) in (self.addresses[template]..).zip(frames.iter()) {
                commands.write(address, frame);
            }
        }
    }

    /// Makes sure that `count` frames of a sweep, from its frame `first`, lie at consecutive
    /// addresses. Returns the first address. A frame's slot follows from its index in the input, so
    /// sweeps that overlap find it already there. Where the input is only the latest strips of a
    /// long run, its place in the run serves instead, so a strip that was tried is there to be kept.
    pub fn set_input(
        &mut self,
        commands: &mut Encoder,
        input: &Frames,
        sweep: &Sweep,
        first: usize,
        count: usize,
    ) -> usize {
        let base = self.addresses[self.addresses.len() - 1];
        let in_run = if sweep.backwards { 0 } else { sweep.position + first as u64 };
        let index =
            (in_run.max(sweep.input_index(first) as u64) % self.ring_starts as u64) as usize;
        let start = if sweep.backwards { self.ring_starts - 1 - index } else { index };
        for n in 0..count {
            let frame = input.frame(sweep.input_index(first + n));
            if self.input[start + n].as_deref() != Some(frame) {
                self.input[start + n] = Some(frame.into());
                commands.write(base + start + n, frame);
            }
        }
        base + start
    }

    pub fn set_entries(&mut self, commands: &mut Encoder, scores: &[Option<u64>]) {
        for (cell, (held, &score)) in self.entries.iter_mut().zip(scores).enumerate() {
            if held.replace(score) != Some(score) {
                commands.entry(cell, score);
            }
        }
    }

    pub fn set_penalties(&mut self, commands: &mut Encoder, penalties: Penalties) {
        if self.penalties.replace(penalties) != Some(penalties) {
            commands.penalties(penalties);
        }
    }
}
