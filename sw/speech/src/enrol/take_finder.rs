//! Cuts one spoken word out of live audio.

use crate::audio::{self, Audio, Clip};
use crate::error::{Error, ErrorKind};
use crate::front_end::Features;

/// The word is over when this much silence has followed it.
const SILENCE_AFTER_MS: usize = 600;
/// Kept on each side of the word, so that the take shows the room as well.
const MARGIN_MS: usize = 300;
/// How often the audio so far is searched for a word.
const LOOK_EVERY_MS: usize = 100;
const GIVE_UP_MS: usize = 15_000;

/// Waits in live audio for one spoken word, and cuts it out as a take.
pub struct TakeFinder {
    rate_hz: u32,
    features: Features,
    samples: Vec<f32>,
    looked_at_ms: usize,
}

impl TakeFinder {
    /// A finder for mono audio at this rate, which tells speech from silence by loudness.
    ///
    /// # Errors
    ///
    /// If the rate is outside 4 to 384 kHz.
    pub fn new(rate_hz: u32) -> Result<TakeFinder, Error> {
        TakeFinder::with_features(rate_hz, Features::Mfcc)
    }

    /// A finder that uses this front end's speech detector. That of [`Features::Learned`] is not
    /// taken in by a room's noises.
    ///
    /// # Errors
    ///
    /// As for [`TakeFinder::new`].
    pub fn with_features(rate_hz: u32, features: Features) -> Result<TakeFinder, Error> {
        audio::check_rate(rate_hz)?;
        Ok(TakeFinder { rate_hz, features, samples: Vec::new(), looked_at_ms: 0 })
    }

    fn samples_in(&self, ms: usize) -> usize {
        (ms as u64 * u64::from(self.rate_hz) / 1000) as usize
    }

    /// Takes more samples. Returns the take once a word has been said and has ended.
    ///
    /// # Errors
    ///
    /// If a sample is not a number, or no word has begun and ended within 15 s.
    pub fn push(&mut self, samples: &[f32]) -> Result<Option<Audio>, Error> {
        audio::check_samples(samples)?;
        self.samples.extend(samples);
        while let Some(heard) =
            self.samples.get(..self.samples_in(self.looked_at_ms + LOOK_EVERY_MS))
        {
            self.looked_at_ms += LOOK_EVERY_MS;
            let clip = Clip { samples: heard, rate_hz: self.rate_hz };
            let span_ms = self.features.front_end().speech_ms(clip).map(|ms| (ms.start, ms.end));
            if let Some((start, end)) =
                span_ms.filter(|(_, end)| end + SILENCE_AFTER_MS <= self.looked_at_ms)
            {
                let take = &heard[self.samples_in(start.saturating_sub(MARGIN_MS))
                    ..self.samples_in(end + MARGIN_MS)];
                return Audio::new(take.to_vec(), self.rate_hz).map(Some);
            }
            if self.looked_at_ms >= GIVE_UP_MS {
                let (kind, cause, help) = match span_ms {
                    None => (
                        ErrorKind::NoSpeech,
                        "no word was heard",
                        "check that the microphone is the right one and is not muted",
                    ),
                    Some(_) => (
                        ErrorKind::TakeTooLong,
                        "the sound did not stop",
                        "record somewhere quieter, and pause after the word",
                    ),
                };
                return Err(Error::new(kind, format!("{cause} in {} s", GIVE_UP_MS / 1000), help));
            }
        }
        Ok(None)
    }
}
