//! The learned front end: the neural network of `warpline-features`, joined to the recogniser.
//!
//! The network is the same for every vocabulary, so fitting only makes templates. Everything here
//! is in integers, as the network is.

mod averaging;
mod distant;
mod end_points;
mod scale;
mod stream;

use std::ops::Range;

use warpline_features::{Frame, RATE};

use self::averaging::Mean;
use self::distant::Harm;
pub(crate) use self::end_points::{peak_loudness, silence_cost};
use self::scale::SCALE;
use self::stream::{LearnedEncoder, integers};
use super::compact::{CompactFrame, CompactTemplate, nearest_takes, spread};
use super::hop::Hop;
use super::interface::{Drift, Encoder, Fit, FrontEnd, TakeQuality};
use super::scale::Scale;
use crate::audio::Clip;
use crate::audio::telephone::TELEPHONE_HZ;

pub struct Learned;

/// Audio at 8 kHz that meets wider audio has often come down a telephone line, whose own edge lies
/// just above this.
const NARROW_BAND_HZ: u32 = 3200;
/// The lowest rate in common use that counts as wider.
const WIDER_RATE_HZ: u32 = 11_025;

/// The top of the band that all the takes and the input hold. Takes and input are both cut to it,
/// so that a fricative is the same in each.
pub(crate) fn shared_band_hz(takes: &[Clip], input_rate_hz: u32) -> u32 {
    let rates = takes.iter().map(|take| take.rate_hz).chain([input_rate_hz]);
    let (least, most) =
        rates.fold((RATE, 0), |(least, most), rate| (rate.min(least), rate.max(most)));
    let is_line = least <= TELEPHONE_HZ && most >= WIDER_RATE_HZ;
    (least / 2).min(if is_line { NARROW_BAND_HZ } else { RATE })
}

fn frames_of(clip: Clip, band_hz: u32) -> Vec<Frame> {
    LearnedEncoder { input_rate_hz: clip.rate_hz, band_hz }.frames(clip.samples)
}

/// The word in a take.
struct Speech {
    /// There is always at least one.
    frames: Vec<Frame>,
    /// Where in the take they lie.
    place: Range<usize>,
    noisiness: u8,
}

fn speech_in(take: Clip, band_hz: u32) -> Speech {
    let mut frames = frames_of(take, band_hz);
    frames.resize(frames.len().max(1), Frame::default());
    // A take that another front end accepted may hold nothing that this one calls speech.
    let place = end_points::word(&frames).unwrap_or(0..frames.len());
    Speech {
        frames: frames[place.clone()].to_vec(),
        place,
        noisiness: end_points::noisiness(&frames),
    }
}

/// The same frames of the take, after some harm is done to it.
fn harmed(take: Clip, word: &Range<usize>, band_hz: u32, harm: Harm, seed: u32) -> CompactTemplate {
    // The frames that the network is given to hear the conditions by, on each side of the word.
    const BEFORE: usize = 8;
    const AFTER: usize = 6;
    let samples_in = |frames: usize| frames * Hop::Ms20.ms() * take.rate_hz as usize / 1000;
    let length = samples_in(BEFORE + word.len() + AFTER);
    let mut samples = vec![0.0; samples_in(BEFORE.saturating_sub(word.start))];
    let start = samples_in(word.start.saturating_sub(BEFORE));
    samples.extend(take.samples.iter().skip(start).take(length));
    samples.resize(length, 0.0);
    let samples = harm.done_to(&integers(&samples), take.rate_hz, seed);
    let encoder = LearnedEncoder { input_rate_hz: take.rate_hz, band_hz };
    lanes_of(&encoder.frames_of_pieces([samples])[BEFORE..][..word.len()])
}

fn drift(from: &CompactTemplate, to: &CompactTemplate) -> Drift {
    let change = |(from, to): (&CompactFrame, &CompactFrame)| {
        std::array::from_fn(|lane| to[lane] as i8 - from[lane] as i8)
    };
    from.iter().zip(to).map(change).collect()
}

fn lanes_of(frames: &[Frame]) -> CompactTemplate {
    frames.iter().map(|frame| frame.lanes).collect()
}

impl FrontEnd for Learned {
    fn scale(&self) -> &'static Scale {
        &SCALE
    }

    fn shortest_hop(&self) -> Hop {
        Hop::Ms20
    }

    fn speech_stretches_ms(&self, clip: Clip) -> Vec<Range<usize>> {
        let stretches = end_points::utterances(&frames_of(clip, RATE / 2));
        stretches.into_iter().map(|frames| Hop::Ms20.range_ms(frames)).collect()
    }

    fn speech_ms(&self, clip: Clip) -> Option<Range<usize>> {
        end_points::word(&frames_of(clip, RATE / 2)).map(|frames| Hop::Ms20.range_ms(frames))
    }

    fn fit(&self, takes: &[Clip], words: &[&str], input_rate_hz: u32, _: Hop) -> Fit {
        let band_hz = shared_band_hz(takes, input_rate_hz);
        let speech: Vec<_> = takes.iter().map(|&take| speech_in(take, band_hz)).collect();
        let separate: Vec<_> = speech.iter().map(|speech| lanes_of(&speech.frames)).collect();
        let [in_room, in_noise] = [Harm::Room, Harm::Noise].map(|harm| {
            let each = |take: usize| {
                // The seed comes from the take, so that it stays as other takes come and go.
                let seed = separate[take].as_flattened().iter().map(|&lane| u32::from(lane)).sum();
                harmed(takes[take], &speech[take].place, band_hz, harm, seed)
            };
            Vec::from_iter((0..takes.len()).map(each))
        });
        let template_and_quality = |take: usize| {
            let similar = nearest_takes(take, words, &separate, &SCALE);
            let Speech { ref frames, noisiness, .. } = speech[take];
            let doubts: usize = frames.iter().map(|frame| usize::from(frame.doubt)).sum();
            let doubt = (doubts / frames.len()) as u8;
            let forms = [&separate, &in_room, &in_noise].map(|all| Mean::of(take, &similar, all));
            let template = Mean::of_forms(&forms).rounded();
            let drifts = forms[1..].iter().map(|form| drift(&template, &form.rounded())).collect();
            (template, TakeQuality { spread: spread(&similar), doubt, noisiness, drifts })
        };
        let (templates, qualities) = (0..takes.len()).map(template_and_quality).unzip();
        let encoder = Box::new(LearnedEncoder { input_rate_hz, band_hz });
        Fit { templates, engine_templates: None, qualities, encoder }
    }

    fn encoder_from(&self, bytes: &[u8]) -> Option<Box<dyn Encoder>> {
        Some(Box::new(postcard::from_bytes::<LearnedEncoder>(bytes).ok()?))
    }

    fn separate_templates(&self, takes: &[Clip], input_rate_hz: u32) -> Vec<CompactTemplate> {
        let band_hz = shared_band_hz(takes, input_rate_hz);
        takes.iter().map(|&take| lanes_of(&speech_in(take, band_hz).frames)).collect()
    }
}
