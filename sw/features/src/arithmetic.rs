//! Arithmetic that gives the same bits on every platform.

use std::f64::consts::TAU;

/// The sine of `turns` whole turns, to about 12 decimal places, for making tables.
///
/// `f64::sin` calls the platform's library, whose last bit varies. Adding, multiplying and
/// dividing are exact to IEEE 754 everywhere, so this uses only those.
pub(crate) fn sine(turns: f64) -> f64 {
    let angle = (turns - turns.round()) * TAU;
    let (mut term, mut sum) = (angle, angle);
    for power in (3..29).step_by(2) {
        term *= -angle * angle / f64::from(power * (power - 1));
        sum += term;
    }
    sum
}

/// The cosine of `turns` whole turns.
pub(crate) fn cosine(turns: f64) -> f64 {
    sine(turns + 0.25)
}

/// A value from -1 to 1 as a count of 32,768ths.
pub(crate) fn q15(value: f64) -> i32 {
    (value * 32768.0).round() as i32
}

/// `value` divided by 2 to the power `bits`, to the nearest integer. Halves go up.
pub(crate) fn shift_rounded(value: i64, bits: u32) -> i64 {
    (value + (1 << (bits - 1))) >> bits
}
