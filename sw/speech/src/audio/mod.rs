//! Decodes audio into the form that the recogniser takes: one channel of floats.
//!
//! ```text
//! bytes -> kind -> wav_header and pcm, or container -> channels -> resample -> samples
//!          which   decodes, the last with `codec`      picks one   only if `telephone`
//!          format                                                  finds a narrow band
//! ```

mod channels;
mod codec;
mod container;
mod kind;
mod mp4_pipe;
mod opus;
mod pcm;
mod resample;
mod stream;
pub(crate) mod telephone;
mod wav_header;

use std::io::{self, Read};
use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::sync::Arc;

pub use channels::ChannelPicker;
pub(crate) use kind::{has_audio_extension, is_audio};
pub use stream::AudioStream;

use crate::error::{Error, ErrorKind};

const RATES_HZ: RangeInclusive<u32> = 4_000..=384_000;
/// A whole recording may last an hour, and hold as many samples as an hour has at 48 kHz.
const MOST_SECONDS: usize = 3600;
const MOST_SAMPLES: usize = MOST_SECONDS * 48_000;
/// A file with more samples than this is read twice, once only to check its length, so that
/// one over the limit is refused before it fills the memory.
const UNMEASURED_SAMPLES: usize = 1 << 23;

const CONVERT: &str = "convert it, for example with `ffmpeg -i FILE out.wav`";

/// A whole recording in memory: mono samples, and their rate.
///
/// For audio of any length, use an [`AudioStream`].
#[derive(Clone, Debug, PartialEq)]
pub struct Audio {
    /// Shared, since each recogniser holds a copy of its vocabulary.
    samples: Arc<Vec<f32>>,
    rate_hz: u32,
}

/// Borrowed audio: mono samples, with full scale at ±1.
#[derive(Clone, Copy)]
pub(crate) struct Clip<'a> {
    pub samples: &'a [f32],
    pub rate_hz: u32,
}

/// Decoded samples, with their channels interleaved.
trait Source: Send {
    fn rate_hz(&self) -> u32;
    fn channels(&self) -> usize;
    /// Replaces `block` with the next samples, equally many of each channel. False at the end.
    fn read(&mut self, block: &mut Vec<f32>) -> Result<bool, Error>;
}

fn unreadable(cause: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read it: {cause}"), "check where it comes from")
}

/// The next `count` bytes, or as many as there are.
fn up_to(source: &mut dyn Read, count: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

pub(crate) fn check_rate(rate_hz: u32) -> Result<(), Error> {
    match RATES_HZ.contains(&rate_hz) {
        true => Ok(()),
        false => Err(Error::new(
            ErrorKind::InvalidAudio,
            format!("its sample rate is {rate_hz} Hz"),
            format!(
                "use a rate from {} to {} Hz; 16000 is plenty",
                RATES_HZ.start(),
                RATES_HZ.end()
            ),
        )),
    }
}

pub(crate) fn check_samples(samples: &[f32]) -> Result<(), Error> {
    // Floats at the scale of 32-bit integers pass. Beyond that, their squares overflow.
    let is_sound = |sample: &f32| sample.abs() <= 4.3e9;
    // A fold never stops early, so it runs in vectors.
    let are_sound = samples.iter().fold(true, |all, sample| all & is_sound(sample));
    let suspects = if are_sound { &[] } else { samples };
    suspects.iter().find(|sample| !is_sound(sample)).map_or(Ok(()), |sample| {
        let cause = format!("it has a sample of {sample}");
        Err(Error::new(ErrorKind::InvalidAudio, cause, "export it again, as 16-bit PCM"))
    })
}

fn check_length(samples: usize, rate_hz: u32) -> Result<(), Error> {
    let most = MOST_SAMPLES.min(MOST_SECONDS * rate_hz as usize);
    match samples <= most {
        true => Ok(()),
        false => Err(Error::new(
            ErrorKind::AudioTooLong,
            format!(
                "it lasts over {} minutes, the limit for a whole recording at {rate_hz} Hz",
                most / rate_hz as usize / 60
            ),
            "cut it into parts, or read it as a stream, which may have any length",
        )),
    }
}

/// The rest of a stream. Before it keeps more than [`UNMEASURED_SAMPLES`], it calls `measure`.
fn gather(
    mut stream: AudioStream,
    measure: impl FnOnce() -> Result<(), Error>,
) -> Result<Audio, Error> {
    let (rate_hz, mut samples, mut measure) = (stream.rate_hz(), Vec::new(), Some(measure));
    while let Some(block) = stream.next_block()? {
        let count = samples.len() + block.len();
        check_length(count, rate_hz)?;
        measure.take_if(|_| count > UNMEASURED_SAMPLES).map_or(Ok(()), |measure| measure())?;
        samples.extend(block);
    }
    if samples.is_empty() {
        return Err(Error::new(
            ErrorKind::InvalidAudio,
            "it has a header but no samples",
            "record it again",
        ));
    }
    Ok(Audio { samples: samples.into(), rate_hz }.in_own_band())
}

/// Checks a stream's length against the limit, and keeps none of it.
fn measure(mut stream: AudioStream) -> Result<(), Error> {
    let (rate_hz, mut count) = (stream.rate_hz(), 0);
    while let Some(block) = stream.next_block()? {
        count += block.len();
        check_length(count, rate_hz)?;
    }
    Ok(())
}

impl Audio {
    /// Makes a recording of mono samples, with full scale at ±1.
    ///
    /// # Errors
    ///
    /// If the rate is outside 4 to 384 kHz, or a sample is not a number or is far beyond full
    /// scale.
    pub fn new(samples: Vec<f32>, rate_hz: u32) -> Result<Audio, Error> {
        check_rate(rate_hz)?;
        check_samples(&samples)?;
        Ok(Audio { samples: samples.into(), rate_hz })
    }

    /// Makes a recording of interleaved samples, as [`Audio::open`] would of a file that held
    /// them: it picks the channel with the speech, and narrows a telephone's band.
    ///
    /// # Errors
    ///
    /// If there are no samples or not equally many of each channel, and as for [`Audio::new`].
    pub fn from_channels(samples: Vec<f32>, channels: usize, rate_hz: u32) -> Result<Audio, Error> {
        let refuse = |cause: &str, help| Err(Error::new(ErrorKind::InvalidAudio, cause, help));
        if samples.is_empty() {
            return refuse("it has no samples", "record it again");
        }
        if !samples.len().is_multiple_of(channels) {
            return refuse("its channels differ in length", "check the number of channels");
        }
        let mut audio = Audio::new(samples, rate_hz)?;
        ChannelPicker::new(channels, rate_hz).pick(Arc::make_mut(&mut audio.samples));
        Ok(audio.in_own_band())
    }

    /// Reads up to an hour of WAV, FLAC, Ogg or WebM (Opus or Vorbis), MP3, M4A or AIFF.
    ///
    /// Of several channels, it takes the one with the speech. Audio that holds only a
    /// telephone's band comes back at 8 kHz, so that it is matched on that band alone.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged or in another format, has no samples, or is too
    /// long.
    pub fn open(path: impl AsRef<Path>) -> Result<Audio, Error> {
        let path = path.as_ref();
        // A pipe can be read only once.
        let read_again = || match path.is_file() {
            true => measure(AudioStream::at_own_rate(path)?),
            false => Ok(()),
        };
        gather(AudioStream::at_own_rate(path)?, read_again)
            .map_err(|error| error.about(path.display()))
    }

    /// The same as [`Audio::open`], for data that is not in a file.
    ///
    /// # Errors
    ///
    /// As for [`Audio::open`].
    pub fn read(source: impl Read + Send + Sync + 'static) -> Result<Audio, Error> {
        gather(AudioStream::read(source)?, || Ok(()))
    }

    /// Resamples it to 8 kHz if it holds only a telephone's band.
    fn in_own_band(self) -> Audio {
        let mut detector = telephone::TelephoneDetector::new(self.rate_hz);
        detector.push(&self.samples);
        if detector.is_telephone() { self.resampled(telephone::TELEPHONE_HZ) } else { self }
    }

    pub(crate) fn resampled(&self, rate_hz: u32) -> Audio {
        let (mut resampler, mut samples) =
            (resample::Resampler::new(self.rate_hz, rate_hz), Vec::new());
        resampler.push(&self.samples, &mut samples);
        resampler.finish(&mut samples);
        Audio { samples: samples.into(), rate_hz }
    }

    /// The samples between two times, as far as the audio goes.
    pub(crate) fn between_ms(&self, ms: Range<usize>) -> &[f32] {
        let sample = |ms: usize| {
            ((ms as u64 * u64::from(self.rate_hz) / 1000) as usize).min(self.samples.len())
        };
        &self.samples[sample(ms.start)..sample(ms.end)]
    }

    /// A copy of the part between two times, as far as the audio goes.
    pub(crate) fn part_ms(&self, ms: Range<usize>) -> Audio {
        Audio { samples: self.between_ms(ms).to_vec().into(), rate_hz: self.rate_hz }
    }

    pub(crate) fn clip(&self) -> Clip<'_> {
        Clip { samples: &self.samples, rate_hz: self.rate_hz }
    }

    /// Its samples, with full scale at ±1.
    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    /// Its sample rate.
    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Its length in seconds.
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate_hz)
    }
}
