//! A step rewritten so that each column depends only on the column before it.
//!
//! A *column* is the points of one input frame. Some moves cross several columns, but a cell of the
//! array sees only its left neighbour. So such a move is cut at each column, and the score of a
//! path that is part-way through it is kept beside g, as one more *state*. For `asymmetric-p1`,
//! with its weights doubled, that state is h:
//!
//! ```text
//! h(i,j) =     g(i-1,j-1) + 2d(i,j)
//! g(i,j) = min g(i-1,j-1) + 2d(i,j)
//!              g(i-1,j-2) + d(i,j-1) + d(i,j)
//!              h(i-1,j)   + 2d(i,j)
//! ```
//!
//! The array and the CPU engine run this form. The golden model runs the moves as the papers give
//! them, so it checks the rewriting too.

use crate::{Penalty, Step};

/// The part of a move that lies in one column: an earlier state, plus distances from this column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tap {
    /// The state that it reads. State 0 is g.
    pub state: usize,
    /// It reads this column's g, and not the previous column.
    pub own_column: bool,
    /// It reads that state at template frame j − `back_j`.
    pub back_j: usize,
    /// `weights[n]` multiplies d(i, j − n).
    pub weights: Vec<u64>,
    /// The penalty that it adds.
    pub penalty: Option<Penalty>,
    /// The lowest template frame, from 0, at which it has a value.
    pub lowest_j: usize,
}

/// A step as sums that each reach back one column at most.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnForm {
    /// One for each move, in the step's order. g is the least of them, and the first wins a tie.
    pub choices: Vec<Tap>,
    /// The paths that are part-way through a move. `carried[n]` defines state n + 1.
    pub carried: Vec<Tap>,
    /// The last choice may not follow itself. `carried` is then empty, and that choice reads state
    /// 1, which is g, or no path where the choice itself won with an exact score.
    pub bars_repeats: bool,
}

impl ColumnForm {
    /// Cuts each of the step's moves at its columns.
    pub fn of(step: Step) -> ColumnForm {
        let mut form = ColumnForm { choices: Vec::new(), carried: Vec::new(), bars_repeats: false };
        for m in step.moves() {
            form.bars_repeats |= !m.repeats;
            let (mut state, mut source_j) = (usize::from(!m.repeats), m.back_j);
            for terms in m.terms.chunk_by(|a, b| a.back_i == b.back_i) {
                let last = terms[terms.len() - 1];
                let mut weights = vec![0; terms[0].back_j - last.back_j + 1];
                for term in terms {
                    weights[term.back_j - last.back_j] = term.weight;
                }
                let back_j = source_j - last.back_j;
                let mut tap = Tap {
                    state,
                    own_column: m.back_i == 0,
                    back_j,
                    weights,
                    penalty: None,
                    lowest_j: back_j,
                };
                if last.back_i == 0 {
                    tap.penalty = m.penalty;
                    tap.lowest_j = back_j.max(usize::from(!m.on_first_frame));
                    form.choices.push(tap);
                } else {
                    (state, source_j) = (form.carry(tap), last.back_j);
                }
            }
        }
        form
    }

    /// The state that holds this sum. Moves that begin alike share it.
    fn carry(&mut self, tap: Tap) -> usize {
        let known = self.carried.iter().position(|other| *other == tap);
        1 + known.unwrap_or_else(|| {
            self.carried.push(tap);
            self.carried.len() - 1
        })
    }

    /// How many scores a column keeps for each template frame, g included.
    pub fn states(&self) -> usize {
        1 + self.carried.len() + usize::from(self.bars_repeats)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn p1_carries_one_state_and_bridle_none() {
        let shape = |tap: &Tap| (tap.state, tap.back_j, tap.weights.clone());
        let form = ColumnForm::of(Step::SymmetricP1);
        let choices: Vec<_> = form.choices.iter().map(shape).collect();
        assert_eq!(choices, [(0, 1, vec![2]), (0, 2, vec![1, 2]), (1, 0, vec![1])]);
        assert_eq!(shape(&form.carried[0]), (0, 1, vec![2]));
        assert_eq!(ColumnForm::of(Step::Bridle).states(), 1);
    }
}
