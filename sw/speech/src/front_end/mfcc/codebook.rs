//! A few spectra that stand for all the enrolled speech, found by k-means.

use std::array::from_fn;

use super::filter_bank::{BANDS, Bands};
use super::tracker::Observation;

const CODEWORDS: usize = 64;
const ROUNDS: usize = 6;
/// Larger vocabularies are thinned to this, which bounds the time to fit.
const MOST_SPECTRA: usize = 4096;

#[derive(Clone)]
pub(super) struct Codebook {
    /// Never empty: the last codeword is silence.
    pub codewords_db: Vec<Bands>,
}

impl Codebook {
    pub fn fit(spectra_db: &[Bands]) -> Self {
        let spectra = spread(spectra_db, MOST_SPECTRA);
        let mut codewords_db = spread(&spectra, CODEWORDS);
        for _ in 0..ROUNDS {
            codewords_db = centroids(&spectra, &codewords_db);
        }
        codewords_db.push(Observation::silent().bands_db);
        Self { codewords_db }
    }
}

pub(super) fn squared_distance(a: &Bands, b: &Bands) -> f32 {
    // Eight separate sums, because the compiler may not reorder one to vectorise it.
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks_exact(8).zip(b.chunks_exact(8)) {
        sums = from_fn(|k| sums[k] + (a[k] - b[k]) * (a[k] - b[k]));
    }
    sums.iter().sum()
}

/// At most `count` of the spectra, evenly spaced.
fn spread(spectra: &[Bands], count: usize) -> Vec<Bands> {
    let count = count.min(spectra.len());
    let pick = |k| spectra[(2 * k + 1) * spectra.len() / (2 * count)];
    (0..count).map(pick).collect()
}

/// The mean of the spectra nearest to each codeword. One that attracts none is dropped.
fn centroids(spectra: &[Bands], codewords: &[Bands]) -> Vec<Bands> {
    let mut cells = vec![([0.0; BANDS], 0.0); codewords.len()];
    for spectrum in spectra {
        let distances = codewords.iter().map(|c| squared_distance(c, spectrum));
        let nearest = distances.zip(&mut cells).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, (sum, count))) = nearest {
            *sum = from_fn(|b| sum[b] + spectrum[b]);
            *count += 1.0;
        }
    }
    let used = cells.into_iter().filter(|&(_, count)| count > 0.0);
    used.map(|(sum, count)| sum.map(|s| s / count)).collect()
}
