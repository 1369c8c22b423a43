//! The sizes of one array, and the limits that follow from them.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::{Step, UnknownName};

/// The local distance d(i, j) between two frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The sum of the absolute differences of their features.
    L1,
    /// The largest of those differences.
    Chebyshev,
    /// Itakura's log likelihood ratio, in 32nds and at most 255. Each lane is a reflection
    /// coefficient, from −1 to 1 across the features' range. Only software has it.
    Itakura,
}

impl Metric {
    /// Every metric. A metric's index here is its code in a device's identity.
    pub const ALL: &[Metric] = &[Metric::L1, Metric::Chebyshev, Metric::Itakura];
    /// The metrics that an array can be built with.
    pub const ON_ARRAY: &[Metric] = &[Metric::L1, Metric::Chebyshev];
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Metric::L1 => "l1",
            Metric::Chebyshev => "chebyshev",
            Metric::Itakura => "itakura",
        })
    }
}

impl FromStr for Metric {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Metric, UnknownName> {
        UnknownName::find(Metric::ALL, name)
    }
}

/// The sizes of one array. The software engines take the same values, so that their scores saturate
/// and their links expire exactly as that array's do.
///
/// Start from [`Config::new`], change what you need, and check it with [`Config::validate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Config {
    /// The recurrence.
    pub step: Step,
    /// The local distance.
    pub metric: Metric,
    /// Cells in one chain. Each holds one input frame, and the frames of one chain are a *strip*.
    /// (The option `--cells` counts those of all chains: see [`Config::all_cells`].)
    pub cells: usize,
    /// Chains of cells. They hold consecutive strips of the input while the templates pass through
    /// them all, which saves clocks and changes no result.
    pub chains: usize,
    /// Features in a frame. Each has its own *lane* of logic.
    pub lanes: usize,
    /// Bits in a feature: 4, 8 or 16.
    pub feature_bits: usize,
    /// Bits in an exact score. See [`Config::max_score`].
    pub score_bits: usize,
    /// Bits in a word link, or 0 for none. A link is the backpointer by which a path remembers the
    /// input frame at which its word began. See [`Config::link_expired`].
    pub link_bits: usize,
    /// Frames in the frame RAM, which holds the templates and a strip or more of input.
    pub depth: usize,
    /// Addresses, called *places*, in the column RAM, which keeps scores from one strip to the
    /// next. Each frame of a template needs one for each group that the template is in.
    pub column_depth: usize,
}

/// A size that is out of range. Its message names the size and what is allowed.
#[derive(Debug, thiserror::Error)]
#[error("an array cannot have {value} {what}\n  help: use {allowed}")]
pub struct ConfigError {
    what: &'static str,
    value: usize,
    allowed: String,
}

/// The bits needed to hold every number from 0 to `largest`; at least one.
pub fn bits_to_count(largest: u64) -> usize {
    largest.max(1).ilog2() as usize + 1
}

impl Config {
    /// The most bits in a frame of the array. Software takes more.
    pub const MAX_FRAME_BITS: usize = 1024;
    /// The most bits in an exact score.
    pub const MAX_SCORE_BITS: usize = 38;
    /// The most bits in a word link.
    pub const MAX_LINK_BITS: usize = 20;
    /// The most frames in either RAM.
    pub const MAX_DEPTH: usize = 1 << 22;

    /// The default array for speech: 8 cells, and frames of 16 lanes of 4 bits.
    pub fn new(step: Step) -> Config {
        Config {
            step,
            metric: Metric::L1,
            cells: 8,
            chains: 1,
            lanes: 16,
            feature_bits: 4,
            score_bits: 20,
            link_bits: 10,
            depth: 16384,
            column_depth: 16384,
        }
    }

    /// Checks that the engines can run this configuration. The Verilog generator has two more
    /// limits: [`Config::MAX_FRAME_BITS`] and [`Metric::ON_ARRAY`].
    ///
    /// # Errors
    ///
    /// Names the first size that is out of range. `link_bits` must be 0 or enough to hold `cells`,
    /// and `depth` must exceed [`Config::all_cells`].
    pub fn validate(&self) -> Result<(), ConfigError> {
        let refuse = |what, value, allowed| Err(ConfigError { what, value, allowed });
        let within = |what, value, range: RangeInclusive<usize>| match range.contains(&value) {
            true => Ok(()),
            false => refuse(what, value, format!("{} to {}", range.start(), range.end())),
        };
        within("cells", self.cells, 1..=128)?;
        within("chains", self.chains, 1..=16)?;
        if ![4, 8, 16].contains(&self.feature_bits) {
            return refuse("feature bits", self.feature_bits, "4, 8 or 16".into());
        }
        within("lanes", self.lanes, 1..=4096)?;
        within("score bits", self.score_bits, 4..=Self::MAX_SCORE_BITS)?;
        let links = bits_to_count(self.cells as u64)..=Self::MAX_LINK_BITS;
        if self.link_bits != 0 {
            within("link bits", self.link_bits, links)?;
        }
        within("frames of depth", self.depth, self.all_cells() + 1..=Self::MAX_DEPTH)?;
        within("column places", self.column_depth, 2..=Self::MAX_DEPTH)
    }

    /// The cells of all chains together: the input frames that the array holds at once.
    pub fn all_cells(&self) -> usize {
        self.cells * self.chains
    }

    /// How many template frames fit in the frame RAM, beside one input frame for each cell.
    pub fn template_frames(&self) -> usize {
        self.depth - self.all_cells()
    }

    /// The largest exact score.
    ///
    /// A path **saturates** as soon as its score leaves 0..=`max_score`, by an added
    /// distance or a subtracted offset. It stays saturated, loses its link, ranks after
    /// every exact path and before no path, and is never reported as a number.
    pub fn max_score(&self) -> u64 {
        (1 << self.score_bits) - 1
    }

    /// Whether a path that entered its word at frame `start` is gone by `frame`.
    ///
    /// A link counts the frames from the word's start to the end of the current strip.
    /// An exact path **expires** on entering a strip in which that count would overflow.
    /// Frames are counted from the start of the run. Without links nothing expires.
    pub fn link_expired(&self, start: u64, frame: u64) -> bool {
        let cells = self.cells as u64;
        let strip_end = frame - frame % cells + cells - 1;
        self.link_bits != 0 && (strip_end - start) >> self.link_bits != 0
    }

    /// The most input frames that a word may last and be sure not to expire, wherever in a strip it
    /// begins. `None` without links, when there is no limit.
    pub fn longest_word(&self) -> Option<usize> {
        (self.link_bits != 0).then(|| (1 << self.link_bits) - self.cells + 1)
    }

    /// The largest feature value.
    pub fn max_feature(&self) -> u64 {
        (1 << self.feature_bits) - 1
    }

    /// The largest local distance.
    pub fn max_distance(&self) -> u64 {
        match self.metric {
            Metric::L1 => self.max_feature() * self.lanes as u64,
            Metric::Chebyshev => self.max_feature(),
            Metric::Itakura => 255,
        }
    }

    /// Bits in a frame.
    pub fn frame_bits(&self) -> usize {
        self.lanes * self.feature_bits
    }

    /// Bits in an address of the frame RAM.
    pub fn address_bits(&self) -> usize {
        bits_to_count(self.depth as u64 - 1)
    }

    /// Bits in an address of the column RAM.
    pub fn place_bits(&self) -> usize {
        bits_to_count(self.column_depth as u64 - 1)
    }

    /// Bits in the index of a cell in its chain.
    pub fn cell_bits(&self) -> usize {
        bits_to_count(self.cells as u64 - 1)
    }
}

impl fmt::Display for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.chains > 1 {
            write!(f, "{} chains of ", self.chains)?;
        }
        write!(f, "{} cells, step {}, ", self.cells, self.step)?;
        write!(f, "{} over {} lanes of {} bits, ", self.metric, self.lanes, self.feature_bits)?;
        write!(f, "{}-bit scores, {}-bit links, ", self.score_bits, self.link_bits)?;
        write!(f, "{} frames, {} column places", self.depth, self.column_depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_names_the_value_and_the_range() {
        let mut config = Config::new(Step::Bridle);
        config.validate().unwrap();
        config.link_bits = 3;
        let error = config.validate().unwrap_err().to_string();
        assert!(error.contains("3 link bits") && error.contains("4 to 20"), "{error}");
    }

    #[test]
    fn the_longest_word_is_the_longest_that_never_expires() {
        let mut config = Config::new(Step::Bridle);
        (config.cells, config.link_bits) = (3, 4);
        let longest = config.longest_word().unwrap() as u64;
        let expires = |frames: u64| (0..9).any(|at| config.link_expired(at, at + frames - 1));
        assert!(!expires(longest) && expires(longest + 1));
    }
}
