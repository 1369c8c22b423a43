//! Counts the errors of a recogniser against what was really said.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::text;

/// One error. An insertion has no word said, and a deletion no word heard.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Confusion {
    /// The word that was said.
    pub said: Option<String>,
    /// The word that was recognised in its place.
    pub heard: Option<String>,
}

/// The errors over any number of recordings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The number of recordings, each of which is one string of words.
    pub strings: usize,
    /// Recordings with no error.
    pub strings_right: usize,
    /// Words that were said.
    pub words: usize,
    /// Words that were taken for another.
    pub substitutions: usize,
    /// Words that were recognised where none was said.
    pub insertions: usize,
    /// Words that were missed.
    pub deletions: usize,
    #[serde(skip)]
    confusions: BTreeMap<Confusion, usize>,
}

impl Evaluation {
    /// Adds one recording, and returns its number of errors. Words are split at spaces, and
    /// case and Unicode form do not matter.
    pub fn add(&mut self, said: &str, heard: &str) -> usize {
        let words = |text: &str| text.split_whitespace().map(text::key).collect::<Vec<_>>();
        let said = words(said);
        let errors = edits(&said, &words(heard));
        self.strings += 1;
        self.strings_right += usize::from(errors.is_empty());
        self.words += said.len();
        for error in &errors {
            match (&error.said, &error.heard) {
                (None, _) => self.insertions += 1,
                (_, None) => self.deletions += 1,
                _ => self.substitutions += 1,
            }
            *self.confusions.entry(error.clone()).or_default() += 1;
        }
        errors.len()
    }

    /// 100 × (1 − errors / words said), which insertions can make negative. `None` if no
    /// word was said.
    pub fn word_accuracy(&self) -> Option<f64> {
        let errors = self.substitutions + self.insertions + self.deletions;
        (self.words > 0).then(|| 100.0 * (1.0 - errors as f64 / self.words as f64))
    }

    /// The percentage of recordings with no error. `None` if there are none.
    pub fn string_accuracy(&self) -> Option<f64> {
        (self.strings > 0).then(|| 100.0 * self.strings_right as f64 / self.strings as f64)
    }

    /// Each kind of error and how often it was made, the commonest first.
    pub fn confusions(&self) -> Vec<(&Confusion, usize)> {
        let mut all: Vec<_> = self.confusions.iter().map(|(kind, &count)| (kind, count)).collect();
        all.sort_by_key(|&(_, count)| Reverse(count));
        all
    }
}

/// The fewest edits that turn `said` into `heard`. Ties go to substitution, then deletion.
fn edits(said: &[String], heard: &[String]) -> Vec<Confusion> {
    let differ = |i: usize, j: usize| u32::from(said[i - 1] != heard[j - 1]);
    let mut cost = vec![Vec::from_iter(0..=heard.len() as u32)];
    for i in 1..=said.len() {
        let (above, mut row) = (&cost[i - 1], vec![i as u32]);
        for j in 1..=heard.len() {
            row.push((above[j - 1] + differ(i, j)).min(above[j].min(row[j - 1]) + 1));
        }
        cost.push(row);
    }
    let (mut i, mut j, mut edits) = (said.len(), heard.len(), Vec::new());
    while cost[i][j] > 0 {
        let paired = i > 0 && j > 0 && cost[i][j] == cost[i - 1][j - 1] + differ(i, j);
        let deleted = !paired && i > 0 && cost[i][j] == cost[i - 1][j] + 1;
        let edit = Confusion {
            said: (paired || deleted).then(|| said[i - 1].clone()),
            heard: (!deleted).then(|| heard[j - 1].clone()),
        };
        (i, j) = (i - usize::from(edit.said.is_some()), j - usize::from(edit.heard.is_some()));
        edits.extend((edit.said != edit.heard).then_some(edit));
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_error_is_counted_and_named() {
        let mut evaluation = Evaluation::default();
        assert_eq!(evaluation.word_accuracy(), None);
        assert_eq!(evaluation.add("one two three four five", "two three for five six"), 3);
        assert_eq!(evaluation.add("four", "for"), 1);
        assert_eq!(evaluation.add("Caf\u{e9} two", "cafe\u{301}  two"), 0);
        assert_eq!(evaluation.add("", ""), 0);
        let Evaluation { substitutions, insertions, deletions, .. } = evaluation;
        assert_eq!((substitutions, insertions, deletions), (2, 1, 1));
        assert_eq!(evaluation.word_accuracy(), Some(50.0));
        assert_eq!(evaluation.string_accuracy(), Some(50.0));
        let worst = Confusion { said: Some("four".into()), heard: Some("for".into()) };
        assert_eq!(evaluation.confusions()[0], (&worst, 2));
    }

    #[test]
    fn the_edits_are_as_few_as_levenshtein_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut words = || (0..random.usize(..8)).map(|_| random.u8(..3).to_string()).collect();
        for _ in 0..2000 {
            let (said, heard): (Vec<_>, Vec<_>) = (words(), words());
            assert_eq!(edits(&said, &heard).len(), strsim::generic_levenshtein(&said, &heard));
        }
    }
}
