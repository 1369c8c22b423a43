//! The local distance d(i, j) between two frames, for what the host computes without an engine.

use warpline_spec::{Config, Metric};

use crate::Frames;
use crate::cpu::NearestBytes;
use crate::itakura::{Predictor, Signal};

/// The distance between input frame `a` and template frame `b`, under `config`'s metric.
#[inline]
pub fn distance(config: &Config, a: &[u16], b: &[u16]) -> u64 {
    let differences = a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b)));
    match config.metric {
        Metric::L1 => differences.fold(0, u32::wrapping_add).into(),
        Metric::Chebyshev => differences.max().unwrap_or(0).into(),
        _ => Signal::of(config, a).distance(&Predictor::of(config, b)),
    }
}

/// Finds a frame's distance to the nearest frame of some templates, in any order.
///
/// No match can cost less than that for the frame, which makes it a yardstick for rejection
/// and spotting.
pub struct Nearest {
    config: Config,
    frames: Frames,
    /// The same frames in the form that is quickest for the metric, if there is one.
    bytes: Option<NearestBytes>,
    predictors: Vec<Predictor>,
}

impl Nearest {
    /// Prepares to search the frames of `templates`, under `config`'s metric.
    pub fn new(config: &Config, templates: &[Frames]) -> Nearest {
        let frames =
            Frames::new(config.lanes, templates.iter().flat_map(Frames::values).copied().collect());
        let bytes = NearestBytes::new(config, &frames);
        let predictors = frames
            .iter()
            .filter(|_| config.metric == Metric::Itakura)
            .map(|frame| Predictor::of(config, frame))
            .collect();
        Nearest { config: *config, frames, bytes, predictors }
    }

    /// The distance from `frame` to the nearest template frame. With no templates, it is the
    /// largest distance that the configuration allows.
    pub fn distance(&self, frame: &[u16]) -> u64 {
        let least = if let Some(d) = self.in_bytes(frame, frame.len()) {
            d.first().map(|&d| d.into())
        } else if !self.predictors.is_empty() {
            let signal = Signal::of(&self.config, frame);
            self.predictors.iter().map(|predictor| signal.distance(predictor)).min()
        } else {
            self.frames.iter().map(|b| distance(&self.config, frame, b)).min()
        };
        least.unwrap_or(self.config.max_distance())
    }

    /// The [`distance`](Self::distance) of each frame. That is faster than one at a time.
    pub fn distances(&self, frames: &Frames) -> Vec<u64> {
        match self.in_bytes(frames.values(), frames.lanes()) {
            Some(distances) => distances.into_iter().map(u64::from).collect(),
            None => frames.iter().map(|frame| self.distance(frame)).collect(),
        }
    }

    fn in_bytes(&self, frames: &[u16], lanes: usize) -> Option<Vec<u8>> {
        self.bytes.as_ref()?.distances(frames, lanes)
    }
}

#[cfg(test)]
mod tests {
    use warpline_spec::Step;

    use super::*;

    #[test]
    fn the_nearest_frame_is_found_whatever_the_sizes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (lanes, feature_bits) in [(16, 4), (17, 4), (18, 4), (3, 4), (1, 8), (16, 8)] {
            let mut config = Config::new(Step::Bridle);
            (config.lanes, config.feature_bits) = (lanes, feature_bits);
            let mut frames = |count| {
                Frames::new(
                    lanes,
                    (0..count * lanes).map(|_| rng.u16(..1 << feature_bits)).collect(),
                )
            };
            for count in [0, 1, 63, 64, 65, 200] {
                let templates = [frames(count)];
                let nearest = Nearest::new(&config, &templates);
                let input = frames(23);
                for (a, together) in input.iter().zip(nearest.distances(&input)) {
                    let least = templates[0].iter().map(|b| distance(&config, a, b)).min();
                    let least = least.unwrap_or(config.max_distance());
                    assert_eq!([nearest.distance(a), together], [least; 2]);
                }
            }
        }
    }
}
