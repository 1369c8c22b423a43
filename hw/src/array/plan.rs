//! Lays a step's recurrence out as a cell's taps, and gives each tap its clock.
//!
//! A cell's left neighbour works one clock ahead of it, and takes two clocks over a row. So in the
//! clock in which a cell starts on row j, the neighbour's output is row j − 1, and row j comes a
//! clock later. A move is therefore one of two kinds:
//!
//! - *Early* if it starts from the neighbour's row j − 1 or below.
//! - *Late*, a clock after, if it starts from the neighbour's row j, or the cell's own row j − 1.
//!
//! The early moves' winner is registered, and the late moves are compared with it. So each clock
//! has one addition of scores, and the comparisons after it.
//!
//! Where the early moves all add the same multiple of d, they are compared without it, and one more
//! late tap adds it to their winner. For `bridle`, with d for d(i, j):
//!
//! ```text
//! early   e = min( g(i-1,j-1),  g(i-1,j-2) + skip penalty )
//! late    g = min( e + d,       g(i-1,j) + d + repeat penalty )
//! ```

use warpline_spec::Step;
use warpline_spec::column_form::{self, ColumnForm};

/// Where a tap finds the path that it extends.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// The left neighbour's output: column i − 1.
    Left,
    /// The cell's own output, for a move that stays in column i.
    Own,
    /// The early taps' winner, which still lacks the distance that they share.
    Early,
}

/// What one tap adds, and how it is wired into its cell.
#[derive(Clone)]
pub struct TapPlan {
    /// The state and row that it reads, and the weights and penalty that it adds.
    pub sum: column_form::Tap,
    pub source: Source,
    /// It works a clock after the early taps.
    pub late: bool,
    /// Clocks for which the cost waits, once it is summed, until the tap needs it.
    pub cost_delay: usize,
    /// Its sum is compared with the output of the tap before it, which wins a tie.
    pub has_rival: bool,
    /// Registers on its output. The last early tap has one, and so has each tap whose result leaves
    /// the cell. A tap that is both has two.
    pub registers: usize,
    /// Its move may not follow itself (Itakura's rule). Beside g it then gives a second state: g,
    /// or no path where this move won.
    pub bars_repeats: bool,
    /// It is the diagonal move. On a template's first row it extends the cell's entry instead.
    pub takes_entry: bool,
}

/// All the taps of one cell.
pub struct CellPlan {
    /// First those that compete for g, in the order that breaks ties. Then one for each path that
    /// is part-way through a move of several columns.
    pub taps: Vec<TapPlan>,
    /// The index of the last tap that competes, whose output is g.
    pub last_choice: usize,
    /// Clocks by which d must arrive before the early taps work: 1 to weight it, or 0 if only late
    /// taps add it.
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
