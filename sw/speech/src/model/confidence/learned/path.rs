//! Lines a word up with one take, forgiving the changes that a room or a noise would make.
//!
//! A frame's distance from a frame of the take is the least of its distances from that frame in
//! the template, in a room and in noise. The path is Bridle's, with a pause allowed on either side.

use crate::front_end::{CompactFrame, CompactTemplate, Drift, distance, drifted};
use crate::model::input::InputFrame;

/// What the path pays to stay on a frame of the take, or to skip one.
pub const STEP_PENALTY: u32 = 6;
const NO_PATH: u32 = u32::MAX / 2;

/// Each frame of a template, and then as each [`Drift`] moves it.
pub struct Forms {
    frames: Vec<CompactFrame>,
    per_place: usize,
}

/// The best path of a word through a take.
pub struct Path {
    /// Its cost, with that of the pauses.
    pub total: u32,
    /// The word's frames that are not pauses, in order. There is at least one.
    pub pairs: Vec<Pair>,
    /// For each frame of the take, its distance from the word's nearest frame, in any order.
    pub nearest: Vec<u32>,
}

/// A frame of the word, and the frame of the take that it is lined up with.
pub struct Pair {
    pub heard: InputFrame,
    /// The number of the take's frame, and that frame of the template.
    pub place: usize,
    pub said: CompactFrame,
    pub distance: u32,
}

impl Forms {
    pub fn new(template: &CompactTemplate, drifts: &[Drift]) -> Forms {
        let moved: Vec<_> = drifts.iter().map(|drift| drifted(template, drift)).collect();
        let forms = |(at, &frame): (usize, &CompactFrame)| {
            std::iter::once(frame).chain(moved.iter().map(move |form| form[at]))
        };
        let frames = template.iter().enumerate().flat_map(forms).collect();
        Forms { frames, per_place: 1 + drifts.len() }
    }

    fn at(&self, place: usize) -> &[CompactFrame] {
        &self.frames[place * self.per_place..][..self.per_place]
    }

    fn distance(&self, place: usize, frame: &InputFrame) -> u32 {
        self.at(place).iter().map(|form| distance(form, &frame.compact)).fold(NO_PATH, u32::min)
    }

    /// `None` if the word is under half as long as the take.
    pub fn path(&self, word: &[InputFrame]) -> Option<Path> {
        let places = self.frames.len() / self.per_place;
        // For each frame and place: how many places the best path to there has just moved on by,
        // or `None` if it begins there.
        let mut moves = Vec::with_capacity(word.len() * places);
        let (mut totals, mut nearest) = (vec![NO_PATH; places], vec![NO_PATH; places]);
        let mut earlier = totals.clone();
        let all_pauses: u32 = word.iter().map(|frame| u32::from(frame.silence_cost)).sum();
        let (mut pauses_before, mut best) = (0, (NO_PATH, 0));
        for (at, frame) in word.iter().enumerate() {
            earlier.copy_from_slice(&totals);
            for place in 0..places {
                let mut cheapest = (if place == 0 { pauses_before } else { NO_PATH }, None);
                for (moved, penalty) in [(1, 0), (0, STEP_PENALTY), (2, STEP_PENALTY)] {
                    if place >= moved && earlier[place - moved] + penalty < cheapest.0 {
                        cheapest = (earlier[place - moved] + penalty, Some(moved as u8));
                    }
                }
                let distance = self.distance(place, frame);
                totals[place] = NO_PATH.min(cheapest.0 + distance);
                nearest[place] = nearest[place].min(distance);
                moves.push(cheapest.1);
            }
            pauses_before += u32::from(frame.silence_cost);
            best = best.min((totals[places - 1] + (all_pauses - pauses_before), at));
        }
        let (total, last) = Some(best).filter(|&(total, _)| total < NO_PATH)?;
        let backwards = std::iter::successors(Some((last, places - 1)), |&(at, place)| {
            moves[at * places + place].map(|moved| (at - 1, place - usize::from(moved)))
        });
        let pair = |(at, place): (usize, usize)| Pair {
            heard: word[at],
            place,
            said: self.at(place)[0],
            distance: self.distance(place, &word[at]),
        };
        let mut pairs: Vec<_> = backwards.map(pair).collect();
        pairs.reverse();
        Some(Path { total, pairs, nearest })
    }
}

#[cfg(test)]
mod tests {
    use warpline_dp::one_pass::Gap;

    use super::*;
    use crate::front_end::{Cues, LANES};

    fn word(values: &[u8]) -> Vec<InputFrame> {
        let frame = |&value: &u8| InputFrame {
            lanes: [value.into(); LANES],
            compact: [value; LANES],
            silence_cost: if value == 0 { 10 } else { 60 },
            cues: Cues::default(),
            gap: Gap { cost: 0, quiet: false },
        };
        values.iter().map(frame).collect()
    }

    fn take(drifts: &[Drift]) -> Forms {
        Forms::new(&[4, 8, 12].map(|value| [value; LANES]).into(), drifts)
    }

    #[test]
    fn pauses_are_left_out_of_the_path_and_a_held_frame_pays_its_penalty() {
        let path = take(&[]).path(&word(&[0, 4, 8, 8, 12, 0])).unwrap();
        assert_eq!(Vec::from_iter(path.pairs.iter().map(|pair| pair.place)), [0, 1, 1, 2]);
        assert_eq!(path.total, 10 + STEP_PENALTY + 10);
        assert!(take(&[]).path(&word(&[4])).is_none());
    }

    #[test]
    fn only_the_change_that_a_room_would_make_is_forgiven() {
        let take = take(&[[0, 0, -2].map(|change| [change; LANES]).into()]);
        assert_eq!(take.path(&word(&[4, 8, 10])).unwrap().nearest, [0, 0, 0]);
        assert_eq!(take.path(&word(&[4, 8, 14])).unwrap().nearest, [0, 0, 32]);
    }
}
