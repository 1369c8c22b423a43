//! The stream against the training code's integers, and what it promises of any audio.

use warpline_features::{FULL_SCALE, Frame, HOP, Resampler, Stream};

/// `make train` writes both files.
fn samples() -> Vec<i32> {
    let (words, _) = include_bytes!("samples.i32").as_chunks();
    words.iter().map(|&word| i32::from_le_bytes(word)).collect()
}
const FRAMES: &str = include_str!("frames.txt");

fn frames_of(samples: &[i32], piece: usize) -> Vec<Frame> {
    let (mut stream, mut frames) = (Stream::default(), Vec::new());
    samples.chunks(piece).for_each(|piece| stream.push(piece, &mut frames));
    stream.finish(&mut frames);
    frames
}

#[test]
fn frames_are_those_of_the_training_code_however_the_audio_is_divided() {
    for piece in [1, 77, usize::MAX] {
        let frames = frames_of(&samples(), piece);
        assert_eq!(frames.len(), FRAMES.lines().count());
        for (number, (frame, expected)) in frames.iter().zip(FRAMES.lines()).enumerate() {
            let lanes = frame.lanes.map(|lane| lane.to_string()).join(" ");
            let line = format!("{lanes} {} {} {}", frame.speech, frame.doubt, frame.loudness);
            assert_eq!(line, expected, "frame {number}, in pieces of {piece}");
        }
    }
}

#[test]
fn a_frame_comes_out_228_ms_after_its_end() {
    let (mut stream, mut frames) = (Stream::default(), Vec::new());
    stream.push(&[0; HOP + 3639], &mut frames);
    assert!(frames.is_empty());
    stream.push(&[0], &mut frames);
    assert_eq!(frames.len(), 1);
}

#[test]
fn each_started_hop_has_a_frame() {
    for (samples, frames) in [(0, 0), (1, 1), (HOP, 1), (HOP + 1, 2), (30 * HOP, 30)] {
        assert_eq!(frames_of(&vec![5; samples], HOP).len(), frames);
    }
}

#[test]
fn nothing_is_remembered_for_two_seconds() {
    let after = |past: &[i32]| {
        let frames = frames_of(&[past, &[0; 101 * HOP], &samples()].concat(), HOP);
        frames[past.len() / HOP + 100..].to_vec()
    };
    assert_eq!(after(&samples()[..60 * HOP]), after(&[]));
}

#[test]
fn a_microphones_offset_changes_nothing() {
    let quiet: Vec<_> = samples().iter().map(|sample| sample / 2).collect();
    let offset: Vec<_> = quiet.iter().map(|sample| sample - FULL_SCALE / 20).collect();
    assert_eq!(frames_of(&offset, HOP), frames_of(&quiet, HOP));
}

#[test]
fn samples_beyond_full_scale_are_clipped() {
    let square = |low, high| Vec::from_iter((0..20 * HOP).map(|n| [low, high][n % 2]));
    let clipped = frames_of(&square(-FULL_SCALE, FULL_SCALE - 1), HOP);
    assert_eq!(frames_of(&square(i32::MIN, i32::MAX), HOP), clipped);
}

fn tone(hz: f64, rate: u32) -> Vec<i32> {
    let sample = |n| 50_000.0 * (std::f64::consts::TAU * hz * f64::from(n) / f64::from(rate)).sin();
    (0..rate).map(|n| sample(n).round() as i32).collect()
}

fn resampled(samples: &[i32], rate: u32, kept_hz: u32, piece: usize) -> Vec<i32> {
    let (mut resampler, mut outputs) = (Resampler::new(rate, kept_hz), Vec::new());
    samples.chunks(piece).for_each(|piece| resampler.push(piece, &mut outputs));
    resampler.finish(&mut outputs);
    outputs
}

/// Away from the two ends.
fn greatest_difference(a: &[i32], b: &[i32]) -> i32 {
    a.iter().zip(b).skip(100).take(15_800).map(|(a, b)| (a - b).abs()).max().unwrap()
}

#[test]
fn a_tone_keeps_its_pitch_time_and_level_from_any_rate() {
    for rate in [8000, 11_025, 16_000, 22_051, 44_100, 48_000, 192_000] {
        let outputs = resampled(&tone(2500.0, rate), rate, 8000, usize::MAX);
        assert_eq!(outputs.len(), 16_000, "from {rate}");
        assert!(greatest_difference(&outputs, &tone(2500.0, 16_000)) < 250, "from {rate}");
        assert_eq!(resampled(&tone(2500.0, rate), rate, 8000, 1), outputs, "from {rate}");
    }
}

#[test]
fn what_is_above_the_kept_band_is_46_db_down() {
    for (hz, rate, kept_hz) in [(10_000.0, 48_000, 8000), (5000.0, 16_000, 4000)] {
        let outputs = resampled(&tone(hz, rate), rate, kept_hz, 1000);
        assert!(greatest_difference(&outputs, &[0; 16_000]) < 250, "{hz} Hz");
    }
}
