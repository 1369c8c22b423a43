//! The MFCC front end: mel-frequency cepstral coefficients, packed into 16 lanes of 4 bits.
//!
//! ```text
//! samples -> spectrum  -> tracker   -> compensator  -> cepstrum   -> quantiser -> frames
//!            mel bands    level and    undoes noise    cepstra       16 lanes
//!                         noise        and channel     and slopes    of 4 bits
//! ```
//!
//! Every stage runs every 10 ms on bounded state, so files and live audio take the same path.
//! A 20 ms hop keeps every other frame.
//!
//! Takes skip the compensator, because they define the conditions that it restores. Each is
//! averaged with similar takes of its word before it is quantised.

mod averaging;
mod background;
mod cepstrum;
mod codebook;
mod compensator;
mod end_points;
mod quantiser;
mod scale;
mod stream;
mod takes;
#[cfg(test)]
mod tests;
mod tracker;

use std::ops::Range;

use self::codebook::Codebook;
use self::scale::SCALE;
use self::stream::MfccEncoder;
use self::takes::Analysis;
pub(crate) use self::takes::levels;
use super::compact::{CompactTemplate, nearest_takes, spread};
use super::hop::{BASE_HOP_MS, Hop};
use super::interface::{Encoder, Fit, FrontEnd, TakeQuality};
use super::scale::Scale;
use crate::audio::Clip;

pub struct Mfcc;

impl FrontEnd for Mfcc {
    fn scale(&self) -> &'static Scale {
        &SCALE
    }

    fn speech_stretches_ms(&self, clip: Clip) -> Vec<Range<usize>> {
        let in_ms = |frames: Range<usize>| frames.start * BASE_HOP_MS..frames.end * BASE_HOP_MS;
        takes::speech_stretches(clip).into_iter().map(in_ms).collect()
    }

    fn fit(&self, takes: &[Clip], words: &[&str], input_rate_hz: u32, hop: Hop) -> Fit {
        let analysis = Analysis::new(takes, input_rate_hz);
        let separate = analysis.separate_templates();
        let template_and_quality = |take| {
            let similar = nearest_takes(take, words, &separate, &SCALE);
            let quality = TakeQuality {
                spread: spread(&similar),
                doubt: 0,
                noisiness: 0,
                drifts: Vec::new(),
            };
            let averaged = averaging::average(take, &similar, &analysis.vectors, &separate);
            (analysis.quantise(&averaged).into_iter().step_by(hop.stride()).collect(), quality)
        };
        let (templates, qualities) = (0..takes.len()).map(template_and_quality).unzip();
        let Analysis { top_hz, spectra, quantiser, .. } = analysis;
        let codebook = Codebook::fit(&spectra);
        let stride = hop.stride();
        let encoder = Box::new(MfccEncoder { input_rate_hz, stride, top_hz, codebook, quantiser });
        Fit { templates, engine_templates: None, qualities, encoder }
    }

    fn encoder_from(&self, bytes: &[u8]) -> Option<Box<dyn Encoder>> {
        Some(Box::new(postcard::from_bytes::<MfccEncoder>(bytes).ok()?))
    }

    fn separate_templates(&self, takes: &[Clip], input_rate_hz: u32) -> Vec<CompactTemplate> {
        Analysis::new(takes, input_rate_hz).separate_templates()
    }
}
