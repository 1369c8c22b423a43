//! Compares an input's string of segments with a template's, by Nakagawa and Sakai's DP.
//!
//! A template's segments are called *elements*, and may each be paired with several segments of
//! the input.

use std::ops::Range;

use super::segments::Segment;

/// An element this long stands for the paper's vowel, and a shorter one for its consonant.
const VOWEL_MS: usize = 50;
/// The similarity that is lost for each pairing that is not one to one.
const UNEVEN: f32 = 0.1;

/// One sound of a word in the dictionary.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// Its likeliest class, and the next.
    main: usize,
    sub: usize,
    /// The paper's c: what a match with `sub` is worth.
    weight: f32,
    most_segments: usize,
}

impl Element {
    /// From a segment of an enrolled take.
    pub fn new(segment: &Segment) -> Element {
        Element {
            main: segment.first,
            sub: segment.second,
            weight: 2.0 * (1.0 - segment.confidence),
            most_segments: if segment.duration_ms >= VOWEL_MS { 3 } else { 2 },
        }
    }

    /// The paper's S(I, k, c; J, l, p): the best of pairing either of the element's classes
    /// with the segment's first class, or with a blend of its two.
    fn similarity(&self, segment: &Segment, matrix: &[Vec<f32>]) -> f32 {
        let p = segment.confidence;
        let of = |class: usize| {
            let (first, second) = (matrix[class][segment.first], matrix[class][segment.second]);
            first.max(p * first + (1.0 - p) * second)
        };
        of(self.main).max(self.weight * of(self.sub))
    }
}

/// The greatest mean similarity of the elements, at most 1, if the strings can be paired.
///
/// An element takes up to two or three segments, and scores their mean; or two elements
/// share one segment. The segments outside `needed` may be left over.
pub fn likelihood(
    word: &[Element],
    input: &[Segment],
    needed: Range<usize>,
    matrix: &[Vec<f32>],
) -> Option<f32> {
    let similarities = |element: &Element| -> Vec<f32> {
        input.iter().map(|segment| element.similarity(segment, matrix)).collect()
    };
    let s: Vec<_> = word.iter().map(similarities).collect();
    // g[i][j] is the best total for the first i elements, if they end with the jth segment.
    let mut g = vec![vec![f32::NEG_INFINITY; input.len() + 1]; word.len() + 1];
    g[0][..=needed.start].fill(0.0);
    for i in 1..=word.len() {
        for j in 1..=input.len() {
            let taking = |n: usize| {
                let mean = s[i - 1][j - n..j].iter().sum::<f32>() / n as f32;
                g[i - 1][j - n] + mean - UNEVEN * (n - 1) as f32
            };
            let sharing =
                (i > 1).then(|| g[i - 2][j - 1] + s[i - 2][j - 1] + s[i - 1][j - 1] - UNEVEN);
            let moves = (1..=word[i - 1].most_segments.min(j)).map(taking).chain(sharing);
            g[i][j] = moves.fold(f32::NEG_INFINITY, f32::max);
        }
    }
    let total = g[word.len()][needed.end..].iter().copied().fold(f32::NEG_INFINITY, f32::max);
    total.is_finite().then(|| total / word.len() as f32)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn matrix() -> Vec<Vec<f32>> {
        vec![vec![1.0, 0.2, 0.0], vec![0.2, 1.0, 0.4], vec![0.0, 0.4, 1.0]]
    }

    fn sure(class: usize, duration_ms: usize) -> Segment {
        Segment { first: class, second: class, confidence: 1.0, duration_ms }
    }

    fn paired(word: &[Segment], input: &[usize], needed: Range<usize>) -> Option<f32> {
        let input: Vec<_> = input.iter().map(|&class| sure(class, 30)).collect();
        likelihood(&Vec::from_iter(word.iter().map(Element::new)), &input, needed, &matrix())
    }

    #[test]
    fn each_of_the_four_terms_can_be_the_similarity() {
        let similarity = |(main, sub, weight), (first, second, confidence)| {
            let segment = Segment { first, second, confidence, duration_ms: 30 };
            Element { main, sub, weight, most_segments: 2 }.similarity(&segment, &matrix())
        };
        assert_abs_diff_eq!(similarity((0, 1, 0.5), (0, 2, 0.6)), 1.0);
        assert_abs_diff_eq!(similarity((0, 1, 0.5), (1, 2, 0.6)), 0.5);
        assert_abs_diff_eq!(similarity((0, 1, 0.5), (2, 0, 0.6)), 0.4);
        assert_abs_diff_eq!(similarity((0, 1, 0.5), (2, 1, 0.6)), 0.5 * (0.6 * 0.4 + 0.4));
    }

    #[test]
    fn a_vowel_takes_three_segments_a_consonant_two_and_a_segment_two_elements() {
        let (vowel, consonant) = (sure(0, 80), sure(0, 20));
        assert_abs_diff_eq!(paired(&[vowel], &[0, 1, 0], 0..3).unwrap(), 2.2 / 3.0 - 2.0 * UNEVEN);
        assert_eq!(paired(&[vowel], &[0; 4], 0..4), None);
        assert_eq!(paired(&[consonant], &[0; 2], 0..2), Some(1.0 - UNEVEN));
        assert_eq!(paired(&[consonant], &[0; 3], 0..3), None);
        assert_eq!(paired(&[vowel; 2], &[0], 0..1), Some(1.0 - UNEVEN / 2.0));
        assert_eq!(paired(&[vowel; 3], &[0], 0..1), None);
    }

    #[test]
    fn only_segments_that_are_not_needed_are_left_over() {
        let word = [sure(0, 80), sure(1, 80)];
        assert_eq!(paired(&word, &[2, 0, 1, 2], 1..3), Some(1.0));
        assert!(paired(&word, &[2, 0, 1, 2], 0..3).unwrap() < 0.8);
    }
}
