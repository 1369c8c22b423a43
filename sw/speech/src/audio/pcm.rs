//! The samples of a WAV stream or a raw one, decoded as soon as they arrive.

use std::io::{self, Read};

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::CODEC_ID_PCM_S16LE;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::wav_header::Format;
use super::{Source, check_rate, unreadable};
use crate::error::{Error, ErrorKind};

/// The most bytes decoded at once. It exceeds any WAV's frame.
const BLOCK_BYTES: usize = 1 << 16;

pub struct Pcm {
    source: Box<dyn Read + Send>,
    format: Format,
    decoder: Box<dyn AudioDecoder>,
    bytes: Vec<u8>,
    /// Bytes at the front of `bytes` that are not yet a whole frame.
    partial: usize,
}

fn undecodable(cause: symphonia::core::errors::Error) -> Error {
    Error::new(
        ErrorKind::InvalidAudio,
        format!("its samples cannot be decoded: {cause}"),
        "export it again, as 16-bit PCM",
    )
}

impl Pcm {
    pub fn new(source: impl Read + Send + 'static, format: Format) -> Result<Pcm, Error> {
        check_rate(format.rate_hz)?;
        // The channels are decoded as one, which leaves them interleaved.
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(format.codec)
            .with_sample_rate(format.rate_hz)
            .with_channels(Channels::Discrete(1))
            .with_max_frames_per_packet(BLOCK_BYTES as u64);
        Ok(Pcm {
            decoder: symphonia::default::get_codecs()
                .make_audio_decoder(&parameters, &Default::default())
                .map_err(undecodable)?,
            source: Box::new(source),
            format,
            bytes: vec![0; BLOCK_BYTES],
            partial: 0,
        })
    }

    /// Replaces `block` with the samples in the first `length` bytes.
    fn decode(&mut self, length: usize, block: &mut Vec<f32>) -> Result<(), Error> {
        let bytes = &self.bytes[..length];
        // This is by far the commonest format, and symphonia takes it a sample at a time.
        if self.format.codec == CODEC_ID_PCM_S16LE {
            let sample = |&pair: &[u8; 2]| f32::from(i16::from_le_bytes(pair)) / 32768.0;
            block.clear();
            block.extend(bytes.as_chunks().0.iter().map(sample));
            return Ok(());
        }
        let samples = Duration::new((length / self.format.sample_bytes) as u64);
        let packet = PacketRef::new(0, Timestamp::ZERO, samples, bytes);
        self.decoder.decode_ref(&packet).map_err(undecodable)?.copy_to_vec_interleaved(block);
        Ok(())
    }

    /// The standard puts 24 bits at the top of four bytes, and ALSA's recorder at the
    /// bottom. Only the data tells which.
    fn align_to_top(&mut self, length: usize) {
        let (samples, _) = self.bytes[..length].as_chunks_mut::<4>();
        self.format.has_spare_byte &= samples.iter().all(|&[.., top]| top == 0 || top == 0xff);
        if self.format.has_spare_byte && samples.iter().any(|&[bottom, ..]| bottom != 0) {
            samples.iter_mut().for_each(|s| *s = (u32::from_le_bytes(*s) << 8).to_le_bytes());
        }
    }
}

impl Source for Pcm {
    fn rate_hz(&self) -> u32 {
        self.format.rate_hz
    }

    fn channels(&self) -> usize {
        self.format.channels
    }

    fn read(&mut self, block: &mut Vec<f32>) -> Result<bool, Error> {
        let frame_bytes = self.format.channels * self.format.sample_bytes;
        let mut filled = self.partial;
        while filled < frame_bytes {
            match self.source.read(&mut self.bytes[filled..]) {
                Ok(0) => return Ok(false),
                Ok(count) => filled += count,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(unreadable(cause)),
            }
        }
        let whole = filled - filled % frame_bytes;
        if self.format.has_spare_byte {
            self.align_to_top(whole);
        }
        self.decode(whole, block)?;
        self.bytes.copy_within(whole..filled, 0);
        self.partial = filled - whole;
        Ok(true)
    }
}
