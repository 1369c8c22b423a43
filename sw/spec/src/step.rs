//! What a step is made of, and what follows from that. The steps themselves are in `table.rs`.
//!
//! A step defines g(i, j) as the least of its [`Move`]s. Axis i is the input and axis j the
//! template. A move *climbs* if it advances along the template, and is *flat* if it does not.
//! Weights are the papers' weights times [`Step::scale`], so that every score is an exact integer.
//!
//! **Ties** go first to an entry, which is a word that begins at this point, and then to the move
//! that is listed first.

use std::fmt;
use std::str::FromStr;

use crate::Step;

/// One distance that a move adds: `weight` × d(i − `back_i`, j − `back_j`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    /// Input frames back from the point being computed.
    pub back_i: usize,
    /// Template frames back from the point being computed.
    pub back_j: usize,
    /// The paper's weight times the step's scale.
    pub weight: u64,
}

/// One way to reach the point (i, j): g(i − `back_i`, j − `back_j`), plus terms and a penalty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// Input frames that the move consumes.
    pub back_i: usize,
    /// Template frames that the move consumes.
    pub back_j: usize,
    /// The points that it visits, in order. The last is (i, j).
    pub terms: &'static [Term],
    /// The time-distortion penalty that it pays, if any.
    pub penalty: Option<Penalty>,
    /// Whether it may end on a template's first frame.
    pub on_first_frame: bool,
    /// Whether it may follow itself. If not, it cannot start from a point whose best path arrived
    /// by this same move. Only that best path is remembered, so the rule is greedy and the result
    /// not an exact minimum. A saturated path is never barred.
    pub repeats: bool,
}

/// A fixed cost that a move pays on top of its distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Penalty {
    /// [`Penalties::repeat`], Bridle's P(0): the input advances and the template does not.
    Repeat,
    /// [`Penalties::skip`], Bridle's P(2): the template advances by two frames.
    Skip,
    /// The largest possible distance, for an input frame that is matched with nothing.
    Unmatched,
}

/// Bridle's time-distortion penalties, relative to P(1) = 0. Other steps ignore them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Penalties {
    /// Paid when a template frame is repeated.
    pub repeat: u8,
    /// Paid when a template frame is skipped.
    pub skip: u8,
}

impl Penalties {
    /// The bits in each penalty, on the wire and in the array.
    pub(crate) const BITS: usize = u8::BITS as usize;

    /// What a move with this penalty pays. `max_distance` is
    /// [`Config::max_distance`](crate::Config::max_distance).
    pub fn of(self, penalty: Option<Penalty>, max_distance: u64) -> u64 {
        match penalty {
            None => 0,
            Some(Penalty::Repeat) => self.repeat.into(),
            Some(Penalty::Skip) => self.skip.into(),
            Some(Penalty::Unmatched) => max_distance,
        }
    }
}

/// What the final score g(I, J) is divided by, so that matches of different lengths can be
/// compared. The papers call it N. I is the input's length, and J the template's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalization {
    /// The input's length I.
    Input,
    /// I + J.
    Both,
    /// The template's length J.
    Template,
    /// J, after the input has been stretched evenly to J frames.
    Stretched,
    /// The longer of I and J. The paper maximises a similarity s, the sum of 1 − d/D over
    /// the diagonal moves, where D is the largest distance. Engines minimise D·(I − s).
    Similarity,
}

impl Step {
    /// The name that `--step` takes.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The number that names it in a device's identity.
    pub(crate) fn code(self) -> u8 {
        self.definition().code
    }

    /// The moves of the recurrence, in the order that breaks ties. The diagonal is first.
    pub fn moves(self) -> &'static [Move] {
        self.definition().moves
    }

    /// Scores divided by this are in the paper's units.
    pub fn scale(self) -> u64 {
        self.definition().scale
    }

    /// The weight of the distance at a path's first point: g = entry score + weight × d. A path
    /// enters as if by the diagonal move.
    pub fn first_weight(self) -> u64 {
        self.moves()[0].terms[0].weight
    }

    /// What g(I, J) is divided by.
    pub fn normalization(self) -> Normalization {
        self.definition().normalization
    }

    /// The paper's N for an input and a template of these lengths.
    pub fn normalizer(self, input_frames: usize, template_frames: usize) -> usize {
        match self.normalization() {
            Normalization::Input => input_frames,
            Normalization::Both => input_frames + template_frames,
            Normalization::Template | Normalization::Stretched => template_frames,
            Normalization::Similarity => input_frames.max(template_frames),
        }
    }

    /// Why it cannot split a phrase into words, or `None` if it can. Splitting needs a phrase's
    /// score to be the sum of its words' scores (Sakoe 1979, eq. 11).
    pub fn why_it_cannot_split(self) -> Option<&'static str> {
        match self.normalization() {
            Normalization::Input if self.climbs_freely() => {
                Some("it can fit a whole word into one frame")
            }
            Normalization::Input => None,
            Normalization::Stretched => Some("it needs both ends of a word before it can match it"),
            _ => Some(
                "its weights do not add up to the input's length, so words of different lengths cannot be compared",
            ),
        }
    }

    /// Whether it can recognise connected words; see [`Step::why_it_cannot_split`].
    pub fn splits_phrases(self) -> bool {
        self.why_it_cannot_split().is_none()
    }

    /// Whether a path can pass template frames without taking an input frame.
    pub fn climbs_freely(self) -> bool {
        self.moves().iter().any(|m| m.back_i == 0)
    }

    /// Whether any of its moves pays one of the [`Penalties`].
    pub fn takes_penalties(self) -> bool {
        self.moves().iter().any(|m| matches!(m.penalty, Some(Penalty::Repeat | Penalty::Skip)))
    }

    /// The most template frames that a path can climb in `frames` input frames. If it [climbs
    /// freely](Step::climbs_freely), this is more than any template has.
    pub fn most_rise(self, frames: u64) -> u64 {
        let rise = |m: &Move| match m.back_i {
            0 => 1 << 30,
            across => (frames * m.back_j as u64).div_ceil(across as u64),
        };
        self.moves().iter().map(rise).max().unwrap_or(0)
    }

    /// The fewest input frames in which a path can cross a template of `rows` frames.
    pub fn fewest_frames(self, rows: usize) -> usize {
        1 + (0..).take_while(|&frames| self.most_rise(frames) + 1 < rows as u64).count()
    }

    /// The fewest template frames that a path must climb in `frames` input frames.
    pub fn least_rise(self, frames: u64) -> u64 {
        let rise = |m: &Move| (frames * m.back_j as u64).checked_div(m.back_i as u64);
        self.moves().iter().filter_map(rise).min().unwrap_or(0)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is not one of an option's values.
#[derive(Debug, thiserror::Error)]
#[error("`{name}` is not known; use one of {}", known.join(", "))]
pub struct UnknownName {
    name: String,
    known: Vec<String>,
}

impl UnknownName {
    /// Finds the value in `all` that prints as `name`, for an implementation of `FromStr`.
    ///
    /// # Errors
    ///
    /// If none does. The error lists the names that there are.
    pub fn find<T: Copy + fmt::Display>(all: &[T], name: &str) -> Result<T, UnknownName> {
        let found = all.iter().copied().find(|value| value.to_string() == name);
        found.ok_or_else(|| UnknownName {
            name: name.into(),
            known: all.iter().map(T::to_string).collect(),
        })
    }
}

impl FromStr for Step {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Step, UnknownName> {
        UnknownName::find(Step::ALL, name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_move_weighs_what_its_normalization_says() {
        // These two divide by an N that their weights do not add up to.
        let others = [Step::WhiteNeely, Step::VelichkoZagoruyko];
        for &step in Step::ALL.iter().filter(|step| !others.contains(step)) {
            for m in step.moves() {
                let weight: u64 = m.terms.iter().map(|term| term.weight).sum();
                let expected = step.normalizer(m.back_i, m.back_j) as u64 * step.scale();
                assert_eq!(weight, expected, "{step}: {m:?}");
            }
        }
    }

    #[test]
    fn the_diagonal_is_listed_first() {
        for &step in Step::ALL {
            let first = step.moves()[0];
            assert_eq!((first.back_i, first.back_j, first.penalty), (1, 1, None));
        }
    }

    #[test]
    fn names_and_codes_are_distinct() {
        for &step in Step::ALL {
            assert_eq!(step.name().parse::<Step>().unwrap(), step);
            let same_code = Step::ALL.iter().filter(|other| other.code() == step.code());
            assert_eq!(same_code.count(), 1);
        }
        let error = "bridal".parse::<Step>().unwrap_err().to_string();
        assert!(error.contains("bridal") && error.contains("bridle"));
    }
}
