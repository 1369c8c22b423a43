//! Audio that is decoded as it arrives, in bounded memory.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use symphonia::core::codecs::audio::well_known::CODEC_ID_PCM_S16LE;
use symphonia::core::io::ReadOnlySource;

use super::channels::ChannelPicker;
use super::container::Container;
use super::kind::{Kind, START_BYTES};
use super::pcm::Pcm;
use super::resample::Resampler;
use super::telephone::{self, TelephoneDetector};
use super::wav_header::{self, Format};
use super::{Audio, Source, check_samples, mp4_pipe, unreadable, up_to};
use crate::error::Error;

/// Audio from a file or a pipe, decoded a block at a time. It may have any length.
pub struct AudioStream {
    source: Box<dyn Source>,
    picker: ChannelPicker,
    resampler: Option<Resampler>,
    block: Vec<f32>,
    has_ended: bool,
}

impl AudioStream {
    /// Opens a file of any length. It has the same samples as [`Audio::open`] would give.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is in another format, or has a damaged header. Later damage is
    /// reported by [`AudioStream::next_block`].
    pub fn open(path: impl AsRef<Path>) -> Result<AudioStream, Error> {
        let path = path.as_ref();
        let mut stream = AudioStream::at_own_rate(path)?;
        if path.is_file() {
            let (mut ahead, mut detector) =
                (AudioStream::at_own_rate(path)?, TelephoneDetector::new(stream.rate_hz()));
            // An error is left for the stream itself to meet, after the audio before it.
            while detector.wants_more()
                && let Ok(Some(block)) = ahead.next_block()
            {
                detector.push(block);
            }
            stream.resampler = detector
                .is_telephone()
                .then(|| Resampler::new(stream.rate_hz(), telephone::TELEPHONE_HZ));
        }
        Ok(stream)
    }

    /// Opens a file with no resampling. If it has several channels, its start is read once
    /// beforehand, so that the right channel is used from the first sample.
    pub(super) fn at_own_rate(path: &Path) -> Result<AudioStream, Error> {
        let mut stream = AudioStream::file(path)?;
        if stream.source.channels() > 1 && path.is_file() {
            let (mut ahead, mut heard) = (AudioStream::file(path)?, 0);
            while heard < telephone::SURVEY_SECONDS * stream.rate_hz() as usize
                && let Ok(Some(block)) = ahead.next_block()
            {
                heard += block.len();
            }
            stream.picker = ahead.picker;
        }
        Ok(stream)
    }

    fn file(path: &Path) -> Result<AudioStream, Error> {
        let file = match path.is_dir() {
            true => Err(std::io::ErrorKind::IsADirectory.into()),
            false => File::open(path),
        };
        let mut file = file.map_err(|cause| Error::reading(path, cause))?;
        let stream = || {
            if !path.is_file() {
                return AudioStream::read(file);
            }
            let kind = Kind::of(&up_to(&mut file, START_BYTES)?)?;
            file.rewind().map_err(unreadable)?;
            match kind {
                Kind::Wav => AudioStream::wav(file),
                // symphonia seeks by the sizes in the header. If a file is cut short or was
                // piped they are wrong, and it can only be read straight through.
                Kind::Mp4 | Kind::Container => {
                    let container = Container::new(Box::new(file)).or_else(|error| {
                        let straight = ReadOnlySource::new(File::open(path).map_err(unreadable)?);
                        Container::new(Box::new(straight)).map_err(|_| error)
                    });
                    container.map(AudioStream::new)
                }
            }
        };
        stream().map_err(|error| error.about(path.display()))
    }

    /// Reads data in any of the formats of [`Audio::open`]. M4A whose index comes last is first
    /// read to its end, and may have up to 256 MiB.
    ///
    /// # Errors
    ///
    /// As for [`AudioStream::open`].
    pub fn read(mut source: impl Read + Send + Sync + 'static) -> Result<AudioStream, Error> {
        let start = up_to(&mut source, START_BYTES)?;
        let (kind, source) = (Kind::of(&start)?, Cursor::new(start).chain(source));
        match kind {
            Kind::Wav => AudioStream::wav(source),
            Kind::Mp4 => Container::new(mp4_pipe::source(source)?).map(AudioStream::new),
            Kind::Container => {
                Container::new(Box::new(ReadOnlySource::new(source))).map(AudioStream::new)
            }
        }
    }

    /// Reads WAV data. Sizes that a pipe or an interrupted recording left wrong do no harm.
    ///
    /// # Errors
    ///
    /// If the header cannot be read, is damaged, or describes samples that are compressed.
    pub fn wav(source: impl Read + Send + 'static) -> Result<AudioStream, Error> {
        let (format, data) = wav_header::read(source)?;
        Pcm::new(data, format).map(AudioStream::new)
    }

    /// Reads signed 16-bit little-endian mono samples with no header.
    ///
    /// # Errors
    ///
    /// If the rate is outside 4 to 384 kHz.
    pub fn raw(source: impl Read + Send + 'static, rate_hz: u32) -> Result<AudioStream, Error> {
        let format = Format {
            codec: CODEC_ID_PCM_S16LE,
            rate_hz,
            channels: 1,
            sample_bytes: 2,
            has_spare_byte: false,
        };
        Pcm::new(source, format).map(AudioStream::new)
    }

    fn new(source: impl Source + 'static) -> AudioStream {
        AudioStream {
            picker: ChannelPicker::new(source.channels(), source.rate_hz()),
            source: Box::new(source),
            resampler: None,
            block: Vec::new(),
            has_ended: false,
        }
    }

    /// The sample rate of the blocks that it gives.
    pub fn rate_hz(&self) -> u32 {
        self.resampler.as_ref().map_or(self.source.rate_hz(), |resampler| resampler.to_hz)
    }

    /// Waits for more samples, of the channel with the speech; `None` at the end.
    ///
    /// # Errors
    ///
    /// If reading fails, the data is damaged, or a sample is not a number.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>, Error> {
        self.block.clear();
        while self.block.is_empty() && !self.has_ended {
            self.has_ended = !self.source.read(&mut self.block)?;
            check_samples(&self.block)?;
            self.picker.pick(&mut self.block);
            if let Some(resampler) = &mut self.resampler {
                resampler.push(&std::mem::take(&mut self.block), &mut self.block);
                if self.has_ended {
                    resampler.finish(&mut self.block);
                }
            }
        }
        Ok(Some(&self.block[..]).filter(|block| !block.is_empty()))
    }
}

/// The samples of a recording that is in memory, given all at once.
impl Source for Audio {
    fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    fn channels(&self) -> usize {
        1
    }

    fn read(&mut self, block: &mut Vec<f32>) -> Result<bool, Error> {
        *block = Arc::unwrap_or_clone(std::mem::take(&mut self.samples));
        Ok(!block.is_empty())
    }
}

impl From<Audio> for AudioStream {
    fn from(audio: Audio) -> AudioStream {
        AudioStream::new(audio)
    }
}
