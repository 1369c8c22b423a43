//! Itakura's distance, for frames that describe speech by linear prediction (LPC).
//!
//! It asks how much worse the template's predictor does on the input than the input's own:
//! d = ln(bᵀRb / aᵀRa), where R is the input's autocorrelation matrix, a its own predictor
//! and b the template's. With R scaled so that aᵀRa = 1, and b replaced by its own
//! autocorrelation, that is the log of one dot product. Frames hold reflection coefficients.

use warpline_spec::Config;

/// The logarithm is multiplied by this before it is rounded to an integer distance.
const UNIT: f64 = 32.0;

/// The input's side: its autocorrelation, over the energy that its predictor leaves.
pub struct Signal(Vec<f64>);

/// The template's side: the autocorrelation of its predictor, doubled after lag 0.
pub struct Predictor(Vec<f64>);

/// Levinson's recursion run forwards. Returns the predictor, the signal's autocorrelation
/// and the residual energy. No feature maps to ±1, so the energy is never 0.
fn step_up(config: &Config, frame: &[u16]) -> (Vec<f64>, Vec<f64>, f64) {
    let (mut a, mut r, mut energy) = (vec![1.0], vec![1.0], 1.0);
    for &feature in frame {
        let k = (2.0 * f64::from(feature) + 1.0) / (config.max_feature() + 1) as f64 - 1.0;
        r.push(-k * energy - a[1..].iter().zip(r.iter().rev()).map(|(a, r)| a * r).sum::<f64>());
        a.push(0.0);
        a = a
            .iter()
            .zip(a.iter().rev())
            .map(|(forward, backward)| forward + k * backward)
            .collect();
        energy *= 1.0 - k * k;
    }
    (a, r, energy)
}

impl Signal {
    pub fn of(config: &Config, frame: &[u16]) -> Signal {
        let (_, r, energy) = step_up(config, frame);
        Signal(r.into_iter().map(|r| r / energy).collect())
    }

    pub fn distance(&self, predictor: &Predictor) -> u64 {
        let ratio: f64 = self.0.iter().zip(&predictor.0).map(|(r, b)| r * b).sum();
        (UNIT * ratio.max(1.0).ln()).round().min(255.0) as u64
    }
}

impl Predictor {
    pub fn of(config: &Config, frame: &[u16]) -> Predictor {
        let (a, ..) = step_up(config, frame);
        let lag = |lag: usize| {
            a.iter().zip(&a[lag..]).map(|(x, y)| x * y).sum::<f64>()
                * if lag == 0 { 1.0 } else { 2.0 }
        };
        Predictor((0..a.len()).map(lag).collect())
    }
}

#[cfg(test)]
mod tests {
    use warpline_spec::Step;

    use super::*;

    #[test]
    fn it_is_zero_to_itself_and_follows_the_closed_form_at_order_one() {
        let mut config = Config::new(Step::Bridle);
        config.feature_bits = 16;
        let d = |a: &[u16], b: &[u16]| Signal::of(&config, a).distance(&Predictor::of(&config, b));
        assert_eq!(d(&[900, 50_000, 20_000, 41_000], &[900, 50_000, 20_000, 41_000]), 0);
        // With k = −½ and ¼, the ratio is 1 + (k − k′)² / (1 − k²): 1.75 one way, 1.6 the other.
        assert_eq!((d(&[16_384], &[40_960]), d(&[40_960], &[16_384])), (18, 15));
    }
}
