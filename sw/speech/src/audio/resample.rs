//! rubato's FFT resampler, for blocks of any size and with its delay taken out.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler as _, WindowFunction};

/// The filter is as long as a chunk. This keeps it flat to 0.47 of the lower rate.
const CHUNK_MS: usize = 100;

pub struct Resampler {
    fft: Fft<f32>,
    /// Less than a chunk.
    pending: Vec<f32>,
    delay_left: usize,
    taken: u64,
    given: u64,
    from_hz: u32,
    pub to_hz: u32,
}

impl Resampler {
    pub fn new(from_hz: u32, to_hz: u32) -> Resampler {
        let (from, to, window) =
            (from_hz as usize, to_hz as usize, WindowFunction::BlackmanHarris2);
        let fft = Fft::new_custom(from, to, from * CHUNK_MS / 1000, 1, 1, window, FixedSync::Both)
            .expect("the rates have been checked");
        let delay_left = fft.output_delay();
        Resampler { fft, pending: Vec::new(), delay_left, taken: 0, given: 0, from_hz, to_hz }
    }

    /// Appends to `out` the samples that are ready.
    pub fn push(&mut self, mut samples: &[f32], out: &mut Vec<f32>) {
        self.taken += samples.len() as u64;
        let chunk = self.fft.input_frames_next();
        while let Some(rest_of_chunk) = samples.split_off(..chunk - self.pending.len()) {
            self.pending.extend(rest_of_chunk);
            self.convert(usize::MAX, out);
        }
        self.pending.extend(samples);
    }

    /// Appends the rest, so that the output lasts as long as the input.
    pub fn finish(&mut self, out: &mut Vec<f32>) {
        let total = self.taken * u64::from(self.to_hz) / u64::from(self.from_hz);
        while self.given < total {
            self.pending.resize(self.fft.input_frames_next(), 0.0);
            self.convert((total - self.given) as usize, out);
        }
    }

    fn convert(&mut self, most: usize, out: &mut Vec<f32>) {
        let chunk = InterleavedSlice::new(&self.pending[..], 1, self.pending.len());
        let converted = self.fft.process(&chunk.expect("it is its own length"), None);
        let converted = converted.expect("the chunk is whole").take_data();
        let (delay, before) = (self.delay_left.min(converted.len()), out.len());
        out.extend(converted[delay..].iter().take(most));
        self.delay_left -= delay;
        self.given += (out.len() - before) as u64;
        self.pending.clear();
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use crate::audio::Audio;

    fn tone(hz: f32, rate_hz: u32) -> Audio {
        let sample = |n| (TAU * (hz * n as f32 / rate_hz as f32).fract()).sin();
        Audio::new((0..rate_hz / 2).map(sample).collect(), rate_hz).unwrap()
    }

    #[test]
    fn the_band_keeps_its_level_and_timing_and_nothing_folds_into_it() {
        for rate_hz in [16_000, 22_050, 44_100, 96_000] {
            let worst = |hz: f32, gain: f32| {
                let (got, ideal) = (tone(hz, rate_hz).resampled(8000), tone(hz, 8000));
                assert_eq!(got.samples().len(), 4000);
                let error = |n: usize| (got.samples()[n] - gain * ideal.samples()[n]).abs();
                (500..3500).map(error).fold(0.0, f32::max)
            };
            // An error of 0.04 is a quarter of a sample in time.
            assert!(worst(200.0, 1.0) < 0.04, "{rate_hz} Hz: {}", worst(200.0, 1.0));
            assert!(worst(4100.0, 0.0) < 0.001, "{rate_hz} Hz: {}", worst(4100.0, 0.0));
            let top = tone(3700.0, rate_hz).resampled(8000);
            assert!(top.samples()[500..3500].iter().any(|&sample| sample > 0.98), "{rate_hz} Hz");
        }
    }
}
