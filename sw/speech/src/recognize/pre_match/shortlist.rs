//! The cheap tests that decide which templates are worth any DP.

use super::pattern::PARTS;

/// A template fails if its segments and the input's differ in number by this many, and by
/// this share of the greater.
const SEGMENTS_APART: (usize, f32) = (4, 0.6);
/// It fails if this share of the bits differ in any one part of the pattern.
const PART_APART: f32 = 0.7;
/// It fails if this many bits differ in all.
const BITS_APART: u32 = 44;
/// Of those that pass, the nearest are kept, up to this share of all the templates' frames.
const KEPT_FRAMES: f32 = 0.25;
/// This many of the nearest templates are kept even if they fail.
const ALWAYS_KEPT: usize = 3;

/// How one template differs from the input.
#[derive(Clone, Copy)]
pub struct Comparison {
    /// The number of segments in the template, and in the input.
    pub segments: (usize, usize),
    /// How many bits differ in each part of the pattern.
    pub parts: [u32; 4],
    /// The template's length.
    pub frames: usize,
}

impl Comparison {
    pub fn bits(&self) -> u32 {
        self.parts.iter().sum()
    }

    fn passes(&self) -> bool {
        let (apart, greater) =
            (self.segments.0.abs_diff(self.segments.1), self.segments.0.max(self.segments.1));
        let is_near = |(&differ, all): (&u32, usize)| (differ as f32) < PART_APART * all as f32;
        (apart < SEGMENTS_APART.0 || (apart as f32) < SEGMENTS_APART.1 * greater as f32)
            && self.parts.iter().zip(PARTS).all(is_near)
            && self.bits() < BITS_APART
    }
}

/// The indices of the templates that are worth matching, in increasing order.
pub fn shortlist(templates: &[Comparison]) -> Vec<usize> {
    let mut nearest: Vec<_> = templates.iter().enumerate().collect();
    nearest.sort_by_key(|(_, template)| template.bits());
    let frames: usize = templates.iter().map(|template| template.frames).sum();
    let (mut kept, mut room) = (Vec::new(), (KEPT_FRAMES * frames as f32) as usize);
    for (index, template) in nearest {
        if kept.len() < ALWAYS_KEPT || (template.passes() && template.frames <= room) {
            kept.push(index);
            room = room.saturating_sub(template.frames);
        }
    }
    kept.sort_unstable();
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Twenty-four templates, of which each is a bit nearer than the one before.
    fn templates(tail: u32) -> Vec<Comparison> {
        let template = |k: u32| Comparison {
            segments: (10, 10),
            parts: [k / 2, tail, 0, k.div_ceil(2)],
            frames: 50,
        };
        (0..24).rev().map(template).collect()
    }

    #[test]
    fn the_nearest_quarter_is_kept() {
        assert_eq!(shortlist(&templates(0)), [18, 19, 20, 21, 22, 23]);
    }

    #[test]
    fn a_template_that_fails_one_test_gives_way_to_the_next() {
        let mut templates = templates(0);
        templates[19].segments = (30, 10);
        assert_eq!(shortlist(&templates), [17, 18, 20, 21, 22, 23]);
        let far = Comparison { parts: [20, 8, 8, 8], ..templates[0] };
        assert!(!far.passes() && Comparison { parts: [19, 8, 8, 8], ..far }.passes());
    }

    #[test]
    fn if_all_fail_the_nearest_few_are_kept() {
        assert_eq!(shortlist(&templates(16)), [21, 22, 23]);
        assert_eq!(shortlist(&templates(16)[..1]), [0]);
    }
}
