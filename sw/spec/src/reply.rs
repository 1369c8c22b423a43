//! Replies from device to host.
//!
//! A group of templates replies with one [`Record`] for each input frame: its best *word end*, the
//! best path that reaches the last frame of one of its templates there. `Summary` replies with one
//! record too, and `Identify` with the device's [`identity`].

use crate::{Config, Metric, Step};

/// The protocol's version. It changes whenever the meaning of a command, a reply or a packet does.
pub const VERSION: u8 = 1;

const MAGIC: &[u8; 4] = b"WARP";

/// Whether a record holds a path. It is the record's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The other fields hold a path.
    Exact = 0,
    /// Paths arrive, but every one's score has left the range. The other fields are 0.
    Saturated = 1,
    /// No path arrives. The other fields are 0.
    NoPath = 2,
}

/// A word end or a summary: a [`Kind`] byte, then score, link and member, each in whole
/// bytes, high byte first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    /// Whether there is a path.
    pub kind: Kind,
    /// The best score.
    pub score: u64,
    /// The word link: frames from the word's first to the last cell of the chain in which it ends,
    /// whether or not that cell holds a frame. In a summary, the largest link.
    pub link: u64,
    /// Which template won: its number, from 0, among the group's segments that have
    /// [`ENDS`](crate::command::ENDS). In a summary, 0.
    pub member: usize,
}

impl Record {
    /// How many bytes the score, the link and the member each take.
    pub fn field_bytes(config: &Config) -> [usize; 3] {
        [config.score_bits, config.link_bits, config.place_bits()].map(|bits| bits.div_ceil(8))
    }

    /// The bytes of a whole record.
    pub fn bytes(config: &Config) -> usize {
        1 + Record::field_bytes(config).iter().sum::<usize>()
    }

    /// Reads the record at the front of `bytes`. `None` if they are too few, or the kind is
    /// unknown.
    pub fn decode(config: &Config, bytes: &[u8]) -> Option<Record> {
        let (&kind, mut rest) = bytes.split_first()?;
        let kind = *[Kind::Exact, Kind::Saturated, Kind::NoPath].get(usize::from(kind))?;
        let [score, link, member] = Record::field_bytes(config).map(|n| take(&mut rest, n));
        Some(Record { kind, score: score?, link: link?, member: member? as usize })
    }
}

/// Takes a big-endian number off the front of `bytes`.
fn take(bytes: &mut &[u8], count: usize) -> Option<u64> {
    let field = bytes.split_off(..count)?;
    Some(field.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}

/// The length of the reply to `Identify`, in every version.
pub const IDENTITY_BYTES: usize = 20;

/// The reply to `Identify`: `WARP`, the version, then the configuration.
pub fn identity(config: &Config) -> Vec<u8> {
    let metric = Metric::ALL.iter().take_while(|&&m| m != config.metric).count();
    let mut bytes = MAGIC.to_vec();
    for (value, count) in [
        (VERSION.into(), 1),
        (config.step.code().into(), 1),
        (metric, 1),
        (config.cells, 1),
        (config.chains, 1),
        (config.lanes, 2),
        (config.feature_bits, 1),
        (config.score_bits, 1),
        (config.link_bits, 1),
        (config.depth, 3),
        (config.column_depth, 3),
    ] {
        bytes.extend(&(value as u64).to_be_bytes()[8 - count..]);
    }
    bytes
}

/// An identity that this host cannot use.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IdentityError {
    /// The bytes are not an identity.
    #[error(
        "the device does not answer as a warpline array\n  \
         help: check that it holds a design that warpline built"
    )]
    Foreign,
    /// The device speaks another version.
    #[error(
        "the device speaks protocol version {0}; this warpline speaks {VERSION}\n  \
         help: build the device's design again with this warpline"
    )]
    Version(u8),
}

/// Reads the reply to `Identify`, and returns the device's configuration.
///
/// # Errors
///
/// [`IdentityError::Version`] if the device speaks another version, and [`IdentityError::Foreign`]
/// if the bytes are no identity, or not a valid configuration.
pub fn parse_identity(bytes: &[u8]) -> Result<Config, IdentityError> {
    match bytes.strip_prefix(MAGIC) {
        Some([VERSION, rest @ ..]) => parse_config(rest).ok_or(IdentityError::Foreign),
        Some([version, ..]) => Err(IdentityError::Version(*version)),
        _ => Err(IdentityError::Foreign),
    }
}

fn parse_config(mut bytes: &[u8]) -> Option<Config> {
    let mut next = |count| take(&mut bytes, count).map(|value| value as usize);
    let code = next(1)?;
    let config = Config {
        step: *Step::ALL.iter().find(|step| usize::from(step.code()) == code)?,
        metric: *Metric::ALL.get(next(1)?)?,
        cells: next(1)?,
        chains: next(1)?,
        lanes: next(2)?,
        feature_bits: next(1)?,
        score_bits: next(1)?,
        link_bits: next(1)?,
        depth: next(3)?,
        column_depth: next(3)?,
    };
    config.validate().ok().map(|()| config)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_identity_round_trips_and_a_wrong_one_is_named() {
        let config = Config::new(Step::SymmetricP1);
        let mut bytes = identity(&config);
        assert_eq!(bytes.len(), IDENTITY_BYTES);
        assert_eq!(parse_identity(&bytes), Ok(config));
        assert_eq!(parse_identity(&bytes[..9]), Err(IdentityError::Foreign));
        bytes[4] = 9;
        assert_eq!(parse_identity(&bytes), Err(IdentityError::Version(9)));
        assert_eq!(parse_identity(&[0; 20]), Err(IdentityError::Foreign));
    }
}
