//! What a vocabulary needs of an engine.

use warpline_dp::Cpu;
use warpline_spec::{Config, Step};

use super::Vocabulary;
use crate::error::{Error, ErrorKind};

impl Vocabulary {
    /// A CPU engine for its features, with no limit on memory.
    pub(crate) fn cpu_engine(&self, step: Step) -> Result<Cpu, Error> {
        let mut config = self.features.config(step);
        (config.depth, config.column_depth) = (Config::MAX_DEPTH, Config::MAX_DEPTH);
        Ok(Cpu::new(config)?)
    }

    /// Checks that it has words, and that an engine of this configuration can match its frames.
    pub(crate) fn check_engine(&self, config: &Config) -> Result<(), Error> {
        if self.is_empty() {
            return Err(Error::new(
                ErrorKind::EmptyVocabulary,
                "the vocabulary has no words",
                "add some",
            ));
        }
        let Config { lanes, feature_bits, metric, .. } = self.features.config(config.step);
        if (config.lanes, config.metric) != (lanes, metric) || config.feature_bits < feature_bits {
            let cause = format!(
                "the {} front end needs {metric} over {lanes} lanes of {feature_bits} bits, and the array has {} over {} of {}",
                self.features, config.metric, config.lanes, config.feature_bits
            );
            return Err(Error::new(
                ErrorKind::WrongEngine,
                cause,
                "use the CPU engine, or an array with that metric and those lanes and bits",
            ));
        }
        Ok(())
    }
}
