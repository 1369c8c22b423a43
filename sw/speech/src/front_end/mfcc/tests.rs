//! The front end as a whole, on synthetic sounds.

use std::f32::consts::{PI, TAU};

use super::*;
use crate::front_end::compact::LANES;
use crate::front_end::interface::{Encoder, Frame};

fn holds_speech(take: Clip) -> bool {
    Mfcc.speech_ms(take).is_some()
}

const RATE_HZ: u32 = 16_000;
/// Where two formants start and end, in Hz.
type Glides = [(f32, f32); 2];
const WORDS: [Glides; 3] = [
    [(750.0, 300.0), (1200.0, 2300.0)],
    [(300.0, 700.0), (2200.0, 1100.0)],
    [(600.0, 350.0), (1000.0, 700.0)],
];

fn samples_in(ms: usize, rate_hz: u32) -> usize {
    ms * rate_hz as usize / 1000
}

fn zeros(ms: usize) -> Vec<f32> {
    vec![0.0; samples_in(ms, RATE_HZ)]
}

/// 400 ms of a diphthong that swells and fades, with no harmonic above 3.5 kHz.
fn word(glides: Glides, rate_hz: u32) -> Vec<f32> {
    let length = samples_in(400, rate_hz);
    let sample = |n: usize| {
        let progress = n as f32 / length as f32;
        let harmonic = |k: u16| {
            let hz = 125.0 * f32::from(k);
            let resonance = |(from, to): (f32, f32)| {
                1.0 / (1.0 + ((hz - from - progress * (to - from)) / 120.0).powi(2))
            };
            let gain: f32 = glides.map(resonance).iter().sum();
            gain * (TAU * hz * n as f32 / rate_hz as f32).sin()
        };
        0.1 * (PI * progress).sin() * (1..=28).map(harmonic).sum::<f32>()
    };
    (0..length).map(sample).collect()
}

fn white(ms: usize, peak: f32) -> Vec<f32> {
    let mut state = 1u32;
    let sample = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        peak * (state as i32 as f32 / i32::MAX as f32)
    };
    (0..samples_in(ms, RATE_HZ)).map(sample).collect()
}

fn mix(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

fn take(samples: &[f32]) -> Clip<'_> {
    Clip { samples, rate_hz: RATE_HZ }
}

type Fitted = (Box<dyn Encoder>, Vec<CompactTemplate>);

fn fit(takes: &[Clip], words: &[&str], input_rate_hz: u32) -> Fitted {
    let fit = Mfcc.fit(takes, words, input_rate_hz, Hop::Ms10);
    (fit.encoder, fit.templates)
}

fn fitted(input_rate_hz: u32) -> Fitted {
    let words = WORDS.map(|glides| word(glides, RATE_HZ));
    fit(&words.each_ref().map(|word| take(word)), &["ai", "ia", "ou"], input_rate_hz)
}

fn frames_in_chunks(encoder: &dyn Encoder, samples: &[f32], chunk: usize) -> Vec<Frame> {
    let mut stream = encoder.stream();
    let mut frames = Vec::new();
    for chunk in samples.chunks(chunk) {
        stream.push(chunk, &mut frames);
    }
    stream.finish(&mut frames);
    frames
}

fn frames_of(encoder: &dyn Encoder, samples: &[f32]) -> Vec<Frame> {
    frames_in_chunks(encoder, samples, usize::MAX)
}

/// The mean L1 distance from each frame of speech to the template's nearest frame.
fn distance(encoder: &dyn Encoder, samples: &[f32], template: &[[u8; LANES]]) -> f32 {
    let (frames, span) = encoder.recording(samples);
    let speech = &frames[span.expect("speech")];
    let nearest = |frame: &Frame| {
        let l1 = |lanes: &[u8; LANES]| -> u32 {
            let pairs = lanes.iter().zip(frame.compact);
            pairs.map(|(a, b)| u32::from(a.abs_diff(b))).sum()
        };
        template.iter().map(l1).min().expect("a frame")
    };
    speech.iter().map(nearest).sum::<u32>() as f32 / speech.len() as f32
}

fn assert_nearest(
    encoder: &dyn Encoder,
    samples: &[f32],
    templates: &[Vec<[u8; LANES]>],
    expected: usize,
) {
    let distances: Vec<_> = templates.iter().map(|t| distance(encoder, samples, t)).collect();
    let rivals = distances.iter().filter(|&&d| d <= distances[expected]);
    assert_eq!(rivals.count(), 1, "word {expected}: {distances:?}");
}

#[test]
fn chunks_do_not_change_the_frames() {
    let (encoder, _) = fitted(22_050);
    let samples = WORDS.map(|glides| word(glides, 22_050)).concat();
    let (whole, _) = encoder.recording(&samples);
    for chunk in [1, 7, 220, 221, 551, 4096] {
        assert_eq!(frames_in_chunks(&*encoder, &samples, chunk), whole);
    }
}

#[test]
fn frames_keep_time_and_come_within_300_ms() {
    for rate_hz in [8_000, 11_025, 22_050, 44_100] {
        let mut stream = fitted(rate_hz).0.stream();
        let mut frames = Vec::new();
        stream.push(&vec![0.0; samples_in(10_000, rate_hz)], &mut frames);
        assert_eq!(frames.len(), 971, "{rate_hz} Hz");
        stream.finish(&mut frames);
        assert_eq!(frames.len(), 998, "{rate_hz} Hz");
    }
}

#[test]
fn every_input_rate_matches_the_takes() {
    for rate_hz in [8_000, 11_025, 16_000, 22_050, 44_100, 192_000] {
        let (encoder, templates) = fitted(rate_hz);
        let distance = distance(&*encoder, &word(WORDS[1], rate_hz), &templates[1]);
        assert!(distance < 6.0, "{rate_hz} Hz: {distance}");
    }
}

#[test]
fn level_and_offset_do_not_matter() {
    let (encoder, _) = fitted(RATE_HZ);
    let loud = word(WORDS[0], RATE_HZ);
    let quiet: Vec<_> = loud.iter().map(|sample| 0.05 * sample + 0.2).collect();
    let lanes: Vec<_> = frames_of(&*encoder, &loud).iter().map(|f| f.compact).collect();
    assert!(distance(&*encoder, &quiet, &lanes) < 0.5);
}

#[test]
fn words_are_found_and_told_apart_in_silence_and_in_noise() {
    let (encoder, templates) = fitted(RATE_HZ);
    for (index, glides) in WORDS.into_iter().enumerate() {
        let padded = [zeros(3000), word(glides, RATE_HZ), zeros(1000)].concat();
        for noise_peak in [0.0, 0.02] {
            let samples = mix(&padded, &white(4400, noise_peak));
            let (frames, span) = encoder.recording(&samples);
            let span = span.expect("speech");
            assert!(span.start.abs_diff(300) < 8, "{span:?}");
            assert!(span.end.abs_diff(340) < 8, "{span:?}");
            assert!(frames[320].silence_cost > 35 && frames[290].silence_cost < 25);
            assert_nearest(&*encoder, &samples, &templates, index);
        }
    }
}

#[test]
fn templates_are_trimmed_of_pauses_and_distant_clicks() {
    let spoken = word(WORDS[0], RATE_HZ);
    let padded = [zeros(200), white(10, 0.5), zeros(500), spoken, zeros(700)].concat();
    let samples = mix(&padded, &white(2000, 1e-4));
    let (_, templates) = fit(&[take(&samples)], &["ai"], RATE_HZ);
    assert!((34..=42).contains(&templates[0].len()));
}

#[test]
fn steady_sounds_are_free_pauses() {
    let (encoder, _) = fitted(RATE_HZ);
    let hum = |n: usize| 0.3 * (TAU * 50.1 * n as f32 / RATE_HZ as f32).sin();
    let rumble = |state: &mut f32, sample: f32| {
        *state = 0.98 * *state + sample;
        Some(*state)
    };
    let sounds: [Vec<f32>; 7] = [
        zeros(3000),
        vec![0.7; 48_000],
        white(3000, 0.9),
        white(3000, 0.6).iter().map(|s| s.round() / 32_768.0).collect(),
        white(3000, 0.05).into_iter().scan(0.0, rumble).collect(),
        (0..48_000).map(hum).collect(),
        [zeros(500), white(2000, 0.1), zeros(500)].concat(),
    ];
    for (index, sound) in sounds.iter().enumerate() {
        let (frames, speech) = encoder.recording(sound);
        assert!(frames.iter().all(|f| f.silence_cost == 0), "sound {index}");
        assert_eq!(speech, None, "sound {index}");
        assert!(!holds_speech(take(sound)), "sound {index}");
    }
}

#[test]
fn a_word_holds_speech_and_a_click_does_not() {
    assert!(holds_speech(take(&word(WORDS[2], RATE_HZ))));
    let click = [zeros(500), white(30, 0.5), zeros(500)].concat();
    assert!(!holds_speech(take(&click)));
    assert!(!holds_speech(take(&mix(&click, &white(1030, 1e-3)))));
}

#[test]
fn degenerate_audio_gives_valid_frames() {
    let spoken = word(WORDS[0], RATE_HZ);
    let clipped = spoken.iter().map(|s| (100.0 * s).clamp(-1.0, 1.0));
    let sounds = [
        vec![],
        vec![0.5],
        white(26, 1.0),
        vec![1.0; 8000],
        clipped.collect(),
        [f32::NAN, f32::INFINITY, f32::MAX, f32::MIN, 1e-40].repeat(2000),
    ];
    let mut encoders = vec![fit(&[], &[], RATE_HZ).0];
    for sound in &sounds {
        let (encoder, templates) = fit(&[take(sound)], &["noise"], RATE_HZ);
        assert!(!templates[0].is_empty());
        encoders.push(encoder);
    }
    for encoder in &encoders {
        for frame in sounds.iter().flat_map(|sound| frames_of(&**encoder, sound)) {
            assert!(frame.compact.iter().all(|&lane| lane <= 15));
            // A NaN would be cast to zero in every lane.
            assert_ne!(frame.compact, [0; LANES]);
        }
    }
    for sound in sounds.iter().filter(|sound| sound.len() > 1) {
        assert!(levels(take(sound)).edge_db.is_finite());
    }
}
