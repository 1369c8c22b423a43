//! The front end's shapes, tables and weights, for the standalone board. It does the same
//! arithmetic with the weights of its image. This is no part of the stable interface.

pub use crate::fft::FFT;
pub use crate::level::{
    AHEAD as LEVEL_AHEAD, BEHIND, HIGHEST, LEAST_LEVEL, LEVEL_BANDS, LOWEST, MIDDLE,
};
pub use crate::network::{AHEAD as NETWORK_AHEAD, BLOCKS, CHANNELS, INPUTS, OUTPUTS};
pub use crate::spectrum::{BANDS, EIGHTHS, LEAD, SPAN, TABLES, WINDOW};
pub use crate::stream::{SILENT_FRAMES, after_silence};
pub use crate::weights::{BYTES as WEIGHT_BYTES, FILE as WEIGHTS};
