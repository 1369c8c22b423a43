//! A few spectra, the codewords, that stand for all the enrolled speech. They are found by
//! k-means, and the compensator uses them as its model of clean speech.

use serde::{Deserialize, Serialize};

use super::tracker::Observation;
use crate::front_end::spectrum::MelBands;
use crate::math::k_means;

const CODEWORDS: usize = 64;
const ROUNDS: usize = 6;
/// Larger vocabularies are thinned to this, which bounds the time to fit.
const MOST_SPECTRA: usize = 4096;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Codebook {
    /// Never empty: the last codeword is silence.
    pub codewords_db: Vec<MelBands>,
}

impl Codebook {
    pub fn fit(spectra_db: &[MelBands]) -> Self {
        let spectra = evenly_spaced(spectra_db, MOST_SPECTRA);
        let mut codewords_db =
            k_means::refine(&spectra, evenly_spaced(&spectra, CODEWORDS), ROUNDS);
        codewords_db.push(Observation::silent().bands_db);
        Self { codewords_db }
    }
}

/// At most `count` of the spectra, evenly spaced.
fn evenly_spaced(spectra: &[MelBands], count: usize) -> Vec<MelBands> {
    let count = count.min(spectra.len());
    let pick = |k| spectra[(2 * k + 1) * spectra.len() / (2 * count)];
    (0..count).map(pick).collect()
}
