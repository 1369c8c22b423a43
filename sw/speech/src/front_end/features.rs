//! The table of front ends.

use std::fmt;

use warpline_spec::{Config, Step};

use super::interface::FrontEnd;
use super::{learned, mfcc, papers};

/// Which front end a vocabulary uses, and so what the lanes of its frames hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Features {
    /// Mel-frequency cepstra and their slopes, compared by L1 distance.
    #[default]
    Mfcc,
    /// Sakoe's 16 channels, each divided by their sum, compared by Chebyshev distance.
    FilterBank,
    /// Myers's linear prediction, compared by Itakura's distance. Software engines only.
    Lpc,
    /// A small neural network's lanes, compared by L1 distance. The best in rooms and noise, and
    /// the one to choose for a new vocabulary. Its hop is always 20 ms.
    Learned,
}

impl Features {
    /// Every front end.
    pub const ALL: &[Features] =
        &[Features::Mfcc, Features::FilterBank, Features::Lpc, Features::Learned];

    /// Its name, its implementation, and its [`Features::for_analysis`].
    fn row(self) -> (&'static str, &'static dyn FrontEnd, Features) {
        match self {
            Features::Mfcc => ("mfcc", &mfcc::Mfcc, Features::Mfcc),
            Features::FilterBank => ("filter-bank", &papers::FILTER_BANK, Features::Mfcc),
            Features::Lpc => ("lpc", &papers::LPC, Features::Mfcc),
            Features::Learned => ("learned", &learned::Learned, Features::Learned),
        }
    }

    pub(crate) fn front_end(self) -> &'static dyn FrontEnd {
        self.row().1
    }

    /// The front end that cuts phrases, advises on takes and labels recordings for adaptation
    /// in such a vocabulary. It is another one where this one is too inaccurate for that.
    pub(crate) fn for_analysis(self) -> Features {
        self.row().2
    }

    /// The default configuration of an engine that can match these features with `step`.
    pub fn config(self, step: Step) -> Config {
        let mut config = Config::new(step);
        (config.metric, config.feature_bits) = self.front_end().metric_and_bits();
        config
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.row().0)
    }
}
