//! Sound and pictures in the form that the page takes.

use std::f32::consts::PI;
use std::io::Cursor;

use base64::prelude::{BASE64_STANDARD, Engine};
use realfft::RealFftPlanner;
use serde::Serialize;
use warpline_dp::Frames;

use crate::audio::Audio;

/// Every browser plays it, and it holds all that the front end hears.
const RATE_HZ: u32 = 16_000;
/// The spectrogram ends where the front end does.
const TOP_HZ: usize = 6000;
const WINDOW: usize = 256;
const HOP: usize = 80;
const RANGE_DB: f32 = 65.0;
/// Browsers refuse a canvas much wider.
const MOST_COLUMNS: usize = 16_000;

#[derive(Serialize)]
pub struct Picture {
    width: usize,
    height: usize,
    /// A byte for each point, in Base64: column by column, each from the bottom.
    levels: String,
}

impl Picture {
    pub fn new(height: usize, levels: &[u8]) -> Picture {
        Picture { width: levels.len() / height, height, levels: BASE64_STANDARD.encode(levels) }
    }
}

/// A recording or a matrix, with time running to the right.
#[derive(Serialize)]
pub struct Track {
    label: String,
    picture: Picture,
    sound: Option<Sound>,
}

#[derive(Serialize)]
struct Sound {
    seconds: f64,
    top_hz: usize,
    /// In Base64.
    wav: String,
}

impl Track {
    pub fn of_audio(label: &str, audio: &Audio) -> Track {
        let top_hz = TOP_HZ.min(audio.rate_hz() as usize / 2);
        let samples = levelled(audio);
        let wav = BASE64_STANDARD.encode(wav(&samples).expect("it is written to memory"));
        let sound = Some(Sound { seconds: audio.seconds(), top_hz, wav });
        Track { label: label.into(), picture: spectrogram(&samples, top_hz), sound }
    }

    /// One row for each lane, on a scale that the two share.
    pub fn of_matrices(labels: [String; 2], matrices: [&Frames; 2]) -> Vec<Track> {
        let values = matrices.iter().flat_map(|frames| frames.iter().flatten());
        let most = values.max().map_or(1, |&most| u32::from(most).max(1));
        let track = |(label, frames): (String, &Frames)| {
            let shown = frames.stretched(frames.len().min(MOST_COLUMNS));
            let level = |&value: &u16| (255 * u32::from(value) / most) as u8;
            let levels: Vec<_> = shown.iter().flatten().map(level).collect();
            Track { label, picture: Picture::new(frames.lanes(), &levels), sound: None }
        };
        labels.into_iter().zip(matrices).map(track).collect()
    }
}

/// At `RATE_HZ`, with no offset and its peak near full scale, so that a quiet take is heard.
fn levelled(audio: &Audio) -> Vec<f32> {
    let sum: f64 = audio.samples().iter().copied().map(f64::from).sum();
    let offset = (sum / audio.samples().len().max(1) as f64) as f32;
    let peak = audio.samples().iter().fold(1e-3, |peak: f32, x| peak.max((x - offset).abs()));
    let samples = audio.samples().iter().map(|x| 0.8 * (x - offset) / peak).collect();
    let audio = Audio::new(samples, audio.rate_hz()).expect("it is within full scale");
    if audio.rate_hz() == RATE_HZ { audio } else { audio.resampled(RATE_HZ) }.samples().to_vec()
}

fn wav(samples: &[f32]) -> hound::Result<Vec<u8>> {
    let (mut bytes, sample_format) = (Cursor::new(Vec::new()), hound::SampleFormat::Int);
    let spec =
        hound::WavSpec { channels: 1, sample_rate: RATE_HZ, bits_per_sample: 16, sample_format };
    let mut writer = hound::WavWriter::new(&mut bytes, spec)?;
    samples.iter().try_for_each(|sample| writer.write_sample((sample * 32768.0) as i16))?;
    writer.finalize()?;
    Ok(bytes.into_inner())
}

fn spectrogram(samples: &[f32], top_hz: usize) -> Picture {
    let fft = RealFftPlanner::new().plan_fft_forward(WINDOW);
    let (mut window, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    let taper: Vec<_> =
        (0..WINDOW).map(|n| (PI * (n as f32 + 0.5) / WINDOW as f32).sin().powi(2)).collect();
    let (height, mut decibels) = (top_hz * WINDOW / RATE_HZ as usize, Vec::new());
    let hop = HOP.max(samples.len().div_ceil(MOST_COLUMNS));
    for centre in (0..samples.len().max(1)).step_by(hop) {
        // Pre-emphasis, as in the front end, lets the upper formants show.
        let at = |n: usize| *samples.get((centre + n).wrapping_sub(WINDOW / 2 + 1)).unwrap_or(&0.0);
        for (n, input) in window.iter_mut().enumerate() {
            *input = taper[n] * (at(n + 1) - 0.9 * at(n));
        }
        fft.process(&mut window, &mut bins).expect("the plan made these buffers");
        decibels.extend(bins[..height].iter().map(|bin| 10.0 * bin.norm_sqr().log10()));
    }
    let top = decibels.iter().copied().fold(-20.0, f32::max);
    let level = |decibels: &f32| (255.0 * (1.0 + (decibels - top) / RANGE_DB)) as u8;
    Picture::new(height, &decibels.iter().map(level).collect::<Vec<_>>())
}
