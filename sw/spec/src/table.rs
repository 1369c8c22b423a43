//! The table of steps. The Verilog generator, the golden model and the CPU engine all read it.
//!
//! A step is one row here: its code, its name, its scale, its normalisation and its moves. The
//! moves must be in this order, which is also the order of a cell's taps, and breaks ties:
//!
//! 1. The diagonal.
//! 2. Moves that climb in their last column.
//! 3. Moves that are flat in their last column.
//! 4. A move that stays in one column.
//!
//! A move needs a term in every column that it crosses. Where the paper has none, give it one of
//! weight 0.

use crate::{Move, Normalization, Penalty, Term};

/// One row of the table. The methods of [`Step`] say what each field means.
pub(crate) struct Definition {
    pub name: &'static str,
    /// Names the step on the wire. Never reused.
    pub code: u8,
    pub scale: u64,
    pub normalization: Normalization,
    pub moves: &'static [Move],
}

/// `g!(a, b; w * d(c, e), ...)` is g(i−a, j−b) + w·d(i−c, j−e) + ...
macro_rules! g {
    ($i:literal, $j:literal; $($weight:literal * d($di:literal, $dj:literal)),+) => {
        Move {
            back_i: $i,
            back_j: $j,
            terms: &[$(Term { back_i: $di, back_j: $dj, weight: $weight }),+],
            penalty: None,
            on_first_frame: true,
            repeats: true,
        }
    };
}

macro_rules! steps {
    ($(#[$doc:meta] $step:ident = ($code:literal, $name:literal, scale $scale:literal, $n:ident, $moves:expr);)*) => {
        /// A DTW recurrence from the literature: the moves by which a path may go, and their costs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Step {
            $(#[$doc] $step,)*
        }

        impl Step {
            /// Every step.
            pub const ALL: &[Step] = &[$(Step::$step),*];

            pub(crate) fn definition(self) -> &'static Definition {
                match self {
                    $(Step::$step => &Definition {
                        name: $name,
                        code: $code,
                        scale: $scale,
                        normalization: Normalization::$n,
                        moves: &$moves,
                    },)*
                }
            }
        }
    };
}

steps! {
    /// Sakoe and Chiba's symmetric form with no slope limit.
    SymmetricP0 = (4, "symmetric-p0", scale 1, Both, [
        g!(1, 1; 2 * d(0, 0)),
        g!(1, 0; 1 * d(0, 0)),
        g!(0, 1; 1 * d(0, 0)),
    ]);
    /// The symmetric form with slope P = ½.
    SymmetricP05 = (5, "symmetric-p05", scale 1, Both, [
        g!(1, 1; 2 * d(0, 0)),
        g!(1, 3; 2 * d(0, 2), 1 * d(0, 1), 1 * d(0, 0)),
        g!(1, 2; 2 * d(0, 1), 1 * d(0, 0)),
        g!(2, 1; 2 * d(1, 0), 1 * d(0, 0)),
        g!(3, 1; 2 * d(2, 0), 1 * d(1, 0), 1 * d(0, 0)),
    ]);
    /// The symmetric form with slope P = 1.
    SymmetricP1 = (2, "symmetric-p1", scale 1, Both, [
        g!(1, 1; 2 * d(0, 0)),
        g!(1, 2; 2 * d(0, 1), 1 * d(0, 0)),
        g!(2, 1; 2 * d(1, 0), 1 * d(0, 0)),
    ]);
    /// The symmetric form with slope P = 2.
    SymmetricP2 = (6, "symmetric-p2", scale 1, Both, [
        g!(1, 1; 2 * d(0, 0)),
        g!(2, 3; 2 * d(1, 2), 2 * d(0, 1), 1 * d(0, 0)),
        g!(3, 2; 2 * d(2, 1), 2 * d(1, 0), 1 * d(0, 0)),
    ]);
    /// Sakoe and Chiba's asymmetric form with no slope limit.
    AsymmetricP0 = (7, "asymmetric-p0", scale 1, Input, [
        g!(1, 1; 1 * d(0, 0)),
        g!(1, 0; 1 * d(0, 0)),
        g!(0, 1; 0 * d(0, 0)),
    ]);
    /// The asymmetric form with slope P = ½.
    AsymmetricP05 = (8, "asymmetric-p05", scale 6, Input, [
        g!(1, 1; 6 * d(0, 0)),
        g!(1, 3; 2 * d(0, 2), 2 * d(0, 1), 2 * d(0, 0)),
        g!(1, 2; 3 * d(0, 1), 3 * d(0, 0)),
        g!(2, 1; 6 * d(1, 0), 6 * d(0, 0)),
        g!(3, 1; 6 * d(2, 0), 6 * d(1, 0), 6 * d(0, 0)),
    ]);
    /// The asymmetric form with slope P = 1; eq. 3 of Sakoe (1979).
    AsymmetricP1 = (1, "asymmetric-p1", scale 2, Input, [
        g!(1, 1; 2 * d(0, 0)),
        g!(1, 2; 1 * d(0, 1), 1 * d(0, 0)),
        g!(2, 1; 2 * d(1, 0), 2 * d(0, 0)),
    ]);
    /// The asymmetric form with slope P = 2.
    AsymmetricP2 = (9, "asymmetric-p2", scale 3, Input, [
        g!(1, 1; 3 * d(0, 0)),
        g!(2, 3; 2 * d(1, 2), 2 * d(0, 1), 2 * d(0, 0)),
        g!(3, 2; 3 * d(2, 1), 3 * d(1, 0), 3 * d(0, 0)),
    ]);
    /// Sakoe and Chiba's earlier step, from their Table III.
    SakoeChiba1973 = (10, "sakoe-chiba-1973", scale 1, Input, [
        g!(1, 1; 1 * d(0, 0)),
        g!(1, 2; 1 * d(0, 0)),
        g!(1, 0; 1 * d(0, 0)),
    ]);
    /// Velichko and Zagoruyko's, as a minimum; see [`Normalization::Similarity`].
    VelichkoZagoruyko = (11, "velichko-zagoruyko", scale 1, Similarity, [
        g!(1, 1; 1 * d(0, 0)),
        Move { penalty: Some(Penalty::Unmatched), ..g!(1, 0; 0 * d(0, 0)) },
        g!(0, 1; 0 * d(0, 0)),
    ]);
    /// White and Neely's: the textbook DTW.
    WhiteNeely = (12, "white-neely", scale 1, Both, [
        g!(1, 1; 1 * d(0, 0)),
        g!(1, 0; 1 * d(0, 0)),
        g!(0, 1; 1 * d(0, 0)),
    ]);
    /// Itakura's, which bars two flat moves in a row.
    Itakura = (13, "itakura", scale 1, Input, [
        g!(1, 1; 1 * d(0, 0)),
        g!(1, 2; 1 * d(0, 0)),
        Move { repeats: false, ..g!(1, 0; 1 * d(0, 0)) },
    ]);
    /// Eqs. 1 and 2 of Bridle, Brown and Chamberlain (1982).
    Bridle = (3, "bridle", scale 1, Input, [
        g!(1, 1; 1 * d(0, 0)),
        Move { penalty: Some(Penalty::Skip), ..g!(1, 2; 1 * d(0, 0)) },
        Move { penalty: Some(Penalty::Repeat), on_first_frame: false, ..g!(1, 0; 1 * d(0, 0)) },
    ]);
    /// Eq. 10 of Myers, Rabiner and Rosenberg (1981), with the input on its first axis.
    MyersEq10 = (14, "myers-eq10", scale 1, Input, [
        g!(1, 1; 1 * d(0, 0)),
        g!(1, 2; 1 * d(0, 0)),
        g!(2, 1; 0 * d(1, 0), 2 * d(0, 0)),
    ]);
    /// The same with the template on its first axis, as they use it.
    MyersEq10Transposed = (15, "myers-eq10-transposed", scale 1, Template, [
        g!(1, 1; 1 * d(0, 0)),
        g!(1, 2; 2 * d(0, 0)),
        g!(2, 1; 0 * d(1, 0), 1 * d(0, 0)),
    ]);
    /// No warping but an even stretch.
    Linear = (16, "linear", scale 1, Stretched, [
        g!(1, 1; 1 * d(0, 0)),
    ]);
}
