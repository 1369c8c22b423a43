//! A step's recurrence laid out as a cell's taps.
//!
//! The neighbour works one clock ahead. So when a cell's *early* taps are at row j, the
//! neighbour's output is row j − 1, and a clock later, for the *late* taps, row j. Only a
//! tap that needs row j is late. That leaves one add, compare and select in each clock. A
//! move that stays in its column is late too, and reads the cell's own output.
//!
//! Where the early moves all add the same multiple of d, they are compared without it,
//! and one more late tap adds it to their winner. For `bridle`:
//!
//! ```text
//! early   e = min( g(i-1,j-1),  g(i-1,j-2) + P(2) )
//! late    g = min( e + d,       g(i-1,j) + d + P(0) )
//! ```

use warpline_spec::Step;
use warpline_spec::column_form::{self, ColumnForm};

/// Where a tap finds its path.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Left,
    /// The cell's own output.
    Own,
    /// The tap before it.
    Early,
}

/// One tap.
#[derive(Clone)]
pub struct TapPlan {
    pub sum: column_form::Tap,
    pub source: Source,
    pub late: bool,
    /// Clocks for which the cost is held, once it is summed.
    pub cost_delay: usize,
    /// It is compared with the tap before it, which wins a tie.
    pub has_rival: bool,
    /// Registers after it: one if it is the last of its clock, two if no late tap follows.
    pub registers: usize,
    /// Its move may not follow itself. It gives the state for that as well as g.
    pub bars_repeats: bool,
    /// It is the diagonal, by which a word is entered.
    pub takes_entry: bool,
}

pub struct CellPlan {
    /// The choices for g, and then the paths in mid-move.
    pub taps: Vec<TapPlan>,
    /// The one that gives g.
    pub last_choice: usize,
    /// Clocks by which d comes before the early taps work: 0 if none of them needs it.
    pub distance_lead: usize,
}

impl CellPlan {
    pub fn of(step: Step) -> CellPlan {
        let ColumnForm { mut choices, carried, bars_repeats } = ColumnForm::of(step);
        // The table lists its moves so that the early taps come first.
        let early = choices.iter().take_while(|tap| tap.back_j > 0 && !tap.own_column).count();
        let shares_distance = carried.is_empty()
            && early < choices.len()
            && choices[..early].iter().all(|tap| tap.weights == choices[0].weights);
        if shares_distance {
            let common = column_form::Tap { back_j: 0, lowest_j: 0, ..choices[0].clone() };
            choices[..early].iter_mut().for_each(|tap| tap.weights.clear());
            choices.insert(early, common);
        }
        let (last_choice, distance_lead) = (choices.len() - 1, usize::from(!shares_distance));
        let plan = |(n, sum): (usize, column_form::Tap)| {
            let late = n >= early;
            let source = match shares_distance && n == early {
                true => Source::Early,
                false if sum.own_column => Source::Own,
                false => Source::Left,
            };
            TapPlan {
                sum,
                source,
                late,
                cost_delay: distance_lead * usize::from(late),
                has_rival: (1..=last_choice).contains(&n) && source != Source::Early,
                registers: usize::from(n + 1 == early) + usize::from(n >= last_choice),
                bars_repeats: bars_repeats && n == last_choice,
                takes_entry: n == 0,
            }
        };
        let taps = choices.into_iter().chain(carried).enumerate().map(plan).collect();
        CellPlan { taps, last_choice, distance_lead }
    }
}
