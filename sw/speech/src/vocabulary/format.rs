//! The bytes of a vocabulary file. Numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | `WARPLINE` |
//! | 4 | the format's version |
//! | 4 | the length of the index |
//! | | the index, in JSON: `{"hop_ms", "front_end", "takes": [{"word", "rate_hz", "samples"}, ...]}` |
//! | | each take's samples, as 32-bit floats, and then each example's |
//! | 4 | the CRC-32 of everything before it |
//!
//! Version 2 adds `"voice": {"takes", "examples"}` to the index. `"examples"` lists, as for
//! takes, the recordings that `adapt` learned from, and the first so many `"takes"` are moved
//! to their voice.
//!
//! Version 3 adds `"corrections": {"non_commands": [{"rate_hz", "samples"}, ...], "sensitivities":
//! {WORD: NUMBER, ...}}`. The non-commands' samples follow the examples'.
//!
//! A vocabulary is written in the lowest version that can hold it, so that older releases can
//! open it.
//!
//! Every version keeps the first twelve bytes and the last four. No features are stored,
//! so a better front end serves old files too.

use std::collections::BTreeMap;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use warpline_spec::UnknownName;

use super::corrections::own_sensitivity;
use super::{Take, Vocabulary};
use crate::audio::Audio;
use crate::error::{Error, ErrorKind};
use crate::front_end::{Features, Hop};

pub const MAGIC: &[u8; 8] = b"WARPLINE";
const VERSION: u32 = 3;
/// The magic, the version and the checksum.
const LEAST_BYTES: usize = 16;
/// The CRC-32 of any bytes that end in the CRC-32 of the rest.
const CRC_RESIDUE: u32 = 0x2144_df1c;
const MISMATCH: &str = "its index does not match its audio";

#[derive(Serialize, Deserialize)]
struct Index {
    hop_ms: usize,
    /// Left out for `mfcc`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    front_end: Option<String>,
    takes: Vec<TakeEntry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    voice: Option<VoiceEntry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    corrections: Option<CorrectionsEntry>,
}

#[derive(Default, Serialize, Deserialize)]
struct CorrectionsEntry {
    non_commands: Vec<AudioEntry>,
    sensitivities: BTreeMap<String, f64>,
}

#[derive(Serialize, Deserialize)]
struct AudioEntry {
    rate_hz: u32,
    samples: usize,
}

#[derive(Default, Serialize, Deserialize)]
struct VoiceEntry {
    takes: usize,
    examples: Vec<TakeEntry>,
}

#[derive(Serialize, Deserialize)]
struct TakeEntry {
    word: String,
    rate_hz: u32,
    samples: usize,
}

pub fn encode(vocabulary: &Vocabulary) -> io::Result<Vec<u8>> {
    let entry = |take: &Take| TakeEntry {
        word: take.word.clone(),
        rate_hz: take.audio.rate_hz(),
        samples: take.audio.samples().len(),
    };
    let voice = (!vocabulary.examples.is_empty()).then(|| VoiceEntry {
        takes: vocabulary.adapted_takes,
        examples: vocabulary.examples.iter().map(entry).collect(),
    });
    let audio_entry =
        |audio: &Audio| AudioEntry { rate_hz: audio.rate_hz(), samples: audio.samples().len() };
    let corrections = vocabulary.has_corrections().then(|| CorrectionsEntry {
        non_commands: vocabulary.non_commands.iter().map(audio_entry).collect(),
        sensitivities: vocabulary.sensitivities.clone(),
    });
    let version: u32 = match (&corrections, &voice) {
        (Some(_), _) => 3,
        (None, Some(_)) => 2,
        (None, None) => 1,
    };
    let index = serde_json::to_vec(&Index {
        hop_ms: vocabulary.hop.ms(),
        front_end: (vocabulary.features != Features::Mfcc).then(|| vocabulary.features.to_string()),
        takes: vocabulary.takes.iter().map(entry).collect(),
        voice,
        corrections,
    })?;
    let mut bytes =
        [MAGIC.as_slice(), &version.to_le_bytes(), &(index.len() as u32).to_le_bytes(), &index]
            .concat();
    let samples = vocabulary.recordings().chain(&vocabulary.non_commands).flat_map(Audio::samples);
    bytes.extend(samples.flat_map(|sample| sample.to_le_bytes()));
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Ok(bytes)
}

/// A file that is read a part at a time, so that it is never in memory beside its samples.
struct Parts<R> {
    source: R,
    part: Vec<u8>,
    crc: crc32fast::Hasher,
    /// The bytes read so far.
    count: usize,
    /// The first error in reading, after which the file seems to end.
    failure: Option<io::Error>,
}

impl<R: Read> Parts<R> {
    /// The next `length` bytes, or `None` if there are fewer. No more is allocated than is there.
    fn next(&mut self, length: usize) -> Option<&[u8]> {
        self.part.clear();
        if self.failure.is_none() {
            self.failure = (&mut self.source).take(length as u64).read_to_end(&mut self.part).err();
        }
        self.crc.update(&self.part);
        self.count += self.part.len();
        (self.part.len() == length).then_some(&self.part)
    }

    fn number(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.next(4)?.try_into().ok()?))
    }

    fn audio(&mut self, AudioEntry { rate_hz, samples: count }: AudioEntry) -> Option<Audio> {
        let (samples, _) = self.next(count.checked_mul(4)?)?.as_chunks();
        Audio::new(samples.iter().map(|&sample| f32::from_le_bytes(sample)).collect(), rate_hz).ok()
    }
}

fn damaged(how: &str) -> Error {
    Error::new(
        ErrorKind::DamagedVocabulary,
        format!("the vocabulary is damaged: {how}"),
        "restore it from a backup, or enrol into a new file",
    )
}

/// The outer error is the source's own. A source that is no vocabulary is not read past its start.
pub fn decode(source: impl Read) -> io::Result<Result<Vocabulary, Error>> {
    let mut parts =
        Parts { source, part: Vec::new(), crc: Default::default(), count: 0, failure: None };
    let vocabulary = checked(&mut parts);
    parts.failure.map_or(Ok(vocabulary), Err)
}

/// Damage could be the cause of any other fault, so it is reported first.
fn checked(parts: &mut Parts<impl Read>) -> Result<Vocabulary, Error> {
    if parts.next(MAGIC.len()) != Some(MAGIC) {
        let cause = if parts.count == 0 {
            "it is empty, and not a vocabulary"
        } else {
            "it is not a warpline vocabulary, or its start is damaged"
        };
        return Err(Error::new(
            ErrorKind::NotAVocabulary,
            cause,
            "check that it is the right file",
        ));
    }
    let (vocabulary, understood) = (unchecked(parts), parts.count);
    while parts.next(1 << 16).is_some() {}
    if parts.count < LEAST_BYTES {
        return Err(damaged("it is cut short"));
    }
    if parts.crc.clone().finalize() != CRC_RESIDUE {
        return Err(damaged("its checksum does not match"));
    }
    match parts.count - understood {
        4 => vocabulary,
        _ => vocabulary.and(Err(damaged(MISMATCH))),
    }
}

/// What lies between the magic and the checksum.
fn unchecked(parts: &mut Parts<impl Read>) -> Result<Vocabulary, Error> {
    let version = parts.number().ok_or_else(|| damaged("it is cut short"))?;
    if version > VERSION {
        let cause = format!(
            "the vocabulary has format {version}; this warpline reads up to format {VERSION}"
        );
        return Err(Error::new(ErrorKind::NewerVocabulary, cause, "use a newer warpline"));
    }
    let index = index(parts).ok_or_else(|| damaged("its index cannot be read"))?;
    // A release may add either of these, and keep the format's version.
    let unknown = |what: String| {
        let cause = format!("the vocabulary uses {what}, which this warpline does not have");
        Error::new(ErrorKind::NewerVocabulary, cause, "use a newer warpline")
    };
    let ms = index.hop_ms.to_string();
    let hop = ms.parse().map_err(|_| unknown(format!("a frame every {ms} ms")))?;
    let features = index.front_end.as_ref().map_or(Ok(Features::Mfcc), |name| {
        UnknownName::find(Features::ALL, name).map_err(|_| unknown(format!("front end `{name}`")))
    })?;
    content(index, hop, features, parts).ok_or_else(|| damaged(MISMATCH))
}

fn index(parts: &mut Parts<impl Read>) -> Option<Index> {
    let length = parts.number()? as usize;
    serde_json::from_slice(parts.next(length)?).ok()
}

fn content(
    index: Index,
    hop: Hop,
    features: Features,
    parts: &mut Parts<impl Read>,
) -> Option<Vocabulary> {
    let mut audio = |entry| parts.audio(entry);
    let mut take = |TakeEntry { word, rate_hz, samples }| {
        Some(Take { word, audio: audio(AudioEntry { rate_hz, samples })? })
    };
    let takes: Vec<_> = index.takes.into_iter().map(&mut take).collect::<Option<_>>()?;
    let VoiceEntry { takes: adapted_takes, examples } = index.voice.unwrap_or_default();
    let examples = examples.into_iter().map(&mut take).collect::<Option<_>>()?;
    let CorrectionsEntry { non_commands, sensitivities } = index.corrections.unwrap_or_default();
    let non_commands = non_commands.into_iter().map(audio).collect::<Option<_>>()?;
    let checked = |(word, sensitivity): (String, f64)| {
        let is_enrolled = takes.iter().any(|take| take.word == word);
        own_sensitivity(sensitivity).filter(|_| is_enrolled).map(|own| (word, own))
    };
    let sensitivities = sensitivities.into_iter().map(checked).collect::<Option<_>>()?;
    (adapted_takes <= takes.len()).then_some(Vocabulary {
        takes,
        examples,
        adapted_takes,
        non_commands,
        sensitivities,
        hop,
        features,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> Result<Vocabulary, Error> {
        super::decode(bytes).unwrap()
    }

    fn sample() -> Vocabulary {
        let audio = Audio::new(vec![0.5, -0.25, 1e-7], 8000).unwrap();
        let example = Audio::new(vec![0.125, -1.0], 16_000).unwrap();
        Vocabulary {
            takes: vec![Take { word: "نعم".into(), audio }],
            examples: vec![Take { word: "نعم".into(), audio: example }],
            adapted_takes: 1,
            non_commands: vec![Audio::new(vec![0.75], 44_100).unwrap()],
            sensitivities: BTreeMap::from([("نعم".into(), 0.7)]),
            hop: Hop::Ms20,
            features: Features::Lpc,
        }
    }

    #[test]
    fn a_vocabulary_round_trips_exactly() {
        assert_eq!(decode(&encode(&sample()).unwrap()).unwrap(), sample());
    }

    #[test]
    fn each_vocabulary_is_written_in_the_lowest_format_that_holds_it() {
        let plain = include_bytes!("../../tests/fixtures/format-1.vocab").as_slice();
        let adapted = include_bytes!("../../tests/fixtures/format-2.vocab").as_slice();
        let corrected = include_bytes!("../../tests/fixtures/format-3.vocab").as_slice();
        for (bytes, version, examples) in [(plain, 1, 0), (adapted, 2, 2), (corrected, 3, 0)] {
            let vocabulary = decode(bytes).unwrap();
            assert_eq!((bytes[8], vocabulary.examples.len()), (version, examples));
            assert!(encode(&vocabulary).unwrap() == bytes, "format {version} has changed");
        }
    }

    #[test]
    fn every_flipped_byte_and_every_cut_is_refused() {
        let bytes = encode(&sample()).unwrap();
        for at in 0..bytes.len() {
            let mut flipped = bytes.clone();
            flipped[at] ^= 0x10;
            assert!(decode(&flipped).unwrap_err().to_string().contains("damaged"), "byte {at}");
            assert!(decode(&bytes[..at]).is_err(), "cut at {at}");
        }
    }

    #[test]
    fn audio_that_the_index_does_not_list_is_refused_and_so_is_too_little() {
        let bytes = encode(&sample()).unwrap();
        let body = &bytes[..bytes.len() - 4];
        for mut bytes in [[body, &[0; 4]].concat(), body[..body.len() - 4].to_vec()] {
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            assert!(decode(&bytes).unwrap_err().to_string().contains(MISMATCH));
        }
    }

    #[test]
    fn a_newer_format_is_named() {
        let mut bytes = [MAGIC.as_slice(), &99u32.to_le_bytes()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        assert!(decode(&bytes).unwrap_err().to_string().contains("format 99"));
    }

    #[test]
    fn a_newer_front_end_or_hop_is_named_and_is_no_damage() {
        for (index, named) in [
            (r#"{"hop_ms":10,"front_end":"plp","takes":[]}"#, "uses front end `plp`"),
            (r#"{"hop_ms":7,"takes":[]}"#, "uses a frame every 7 ms"),
        ] {
            let sizes = [1, index.len() as u32].map(u32::to_le_bytes);
            let mut bytes = [MAGIC, sizes.as_flattened(), index.as_bytes()].concat();
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            let message = decode(&bytes).unwrap_err().to_string();
            assert!(message.contains(named) && !message.contains("damaged"), "{message}");
        }
    }
}
