//! Frames of input, in the form that a search takes.

use warpline_dp::Frames;
use warpline_dp::one_pass::Gap;

use crate::front_end::{CompactFrame, Cues, LANES};

/// A front end's frame, with the cost of leaving it outside every word.
#[derive(Clone, Copy)]
pub struct InputFrame {
    /// What the engine matches.
    pub lanes: [u16; LANES],
    /// What the host works on, for confidence and sound classes.
    pub compact: CompactFrame,
    /// The cost of calling it a pause.
    pub silence_cost: u16,
    pub cues: Cues,
    /// The lesser of that and the wildcard's cost, and whether the frame is plainly quiet.
    pub gap: Gap,
}

/// The frames as an engine takes them.
pub fn lanes_of(inputs: &[InputFrame]) -> Frames {
    Frames::new(LANES, inputs.iter().flat_map(|input| input.lanes).collect())
}

/// For each frame, the cost of leaving it outside every word.
pub fn gap_costs(inputs: &[InputFrame]) -> Vec<u64> {
    inputs.iter().map(|input| input.gap.cost).collect()
}

/// Their compact frames, in the same form as [`lanes_of`] gives.
pub fn compact_of(inputs: &[InputFrame]) -> Frames {
    Frames::new(LANES, inputs.iter().flat_map(|input| input.compact.map(u16::from)).collect())
}
