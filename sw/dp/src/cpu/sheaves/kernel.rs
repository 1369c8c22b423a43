//! The inner loops: a sheaf's column, taken up its rows through several frames at once.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::rows::{Halves, Input, Row, SumsDifferences};
use crate::cpu::vector::{U32s, Vector};

/// The most rows that a path climbs from one frame to the next.
pub const REACH: usize = 2;

/// The rows of a sheaf, and where its members end.
pub struct Templates<V: Simd> {
    pub rows: Vec<Row<V>>,
    /// Each member's number of rows, and the least of those.
    pub lengths: V::u32s,
    pub shortest: usize,
}

impl<V: Simd> Templates<V> {
    /// `own` in the lanes of the members that have this row, and `other` in the rest.
    #[inline(always)]
    pub fn unless_padding(&self, simd: V, row: usize, own: U32s<V>, other: U32s<V>) -> U32s<V> {
        U32s::splat(simd, row as u32).if_below(U32s::of(simd, self.lengths), own, other)
    }
}

/// The numbers that the recurrence needs, in the form of [keys](crate::cpu::key).
#[derive(Clone, Copy)]
pub struct Constants {
    pub shift: usize,
    /// 0 without links, when it does not matter which path wins a tie.
    pub tie_bit: u32,
    pub no_path: u32,
    pub skip_penalty: u32,
    pub repeat_penalty: u32,
}

/// The rows to compute at some consecutive frames. Both edges rise by [`REACH`] at each.
#[derive(Clone, Copy)]
pub struct Edges {
    /// No path under this row matters any more. It may be far below row 0.
    pub bottom: isize,
    /// No path can have reached this row.
    pub top: usize,
    /// Neither edge passes this.
    pub longest: usize,
}

impl Edges {
    #[inline(always)]
    pub fn rows(self, frame: usize) -> Range<usize> {
        let top = self.longest.min(self.top + REACH * frame);
        (REACH * frame).saturating_add_signed(self.bottom).min(top)..top
    }
}

/// Some frames to take a sheaf's column through. `entries` and `ends` have a vector for each.
pub struct Advance<'a, V: Simd> {
    pub simd: V,
    pub constants: &'a Constants,
    pub templates: &'a Templates<V>,
    pub edges: Edges,
    /// Subtracted from each key of the column as it is first read.
    pub offset: u32,
    pub inputs: &'a [Halves],
    pub entries: &'a [V::u32s],
    pub column: &'a mut [V::u32s],
    pub ends: &'a mut [V::u32s],
}

impl<V: SumsDifferences> Advance<'_, V> {
    /// Each case is a function of its own, so that its loop has the registers to itself.
    #[inline(never)]
    pub fn run(self) {
        let Constants { tie_bit, skip_penalty, repeat_penalty, .. } = *self.constants;
        match (skip_penalty == repeat_penalty, tie_bit) {
            (true, 0) => self.simd.vectorize(Case::<V, true, false>(self)),
            (true, _) => self.simd.vectorize(Case::<V, true, true>(self)),
            (false, _) => self.simd.vectorize(Case::<V, false, true>(self)),
        }
    }
}

/// `EQUAL` penalties save an addition, and having no `TIES` saves two more instructions.
struct Case<'a, V: Simd, const EQUAL: bool, const TIES: bool>(Advance<'a, V>);

impl<V: SumsDifferences, const EQUAL: bool, const TIES: bool> WithSimd
    for Case<'_, V, EQUAL, TIES>
{
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) {
        // This aligns the stack, where the compiler keeps what does not fit the registers.
        std::hint::black_box(&self.0.simd.splat_u32s(0));
        let (mut frame, count) = (0, self.0.inputs.len());
        // Each frame of a pass takes four registers, and the rest of it about eight.
        while V::REGISTERS >= 24 && frame + 4 <= count {
            self.pass::<4>(frame);
            frame += 4;
        }
        while frame + 2 <= count {
            self.pass::<2>(frame);
            frame += 2;
        }
        if frame < count {
            self.pass::<1>(frame);
        }
    }
}

impl<V: SumsDifferences, const EQUAL: bool, const TIES: bool> Case<'_, V, EQUAL, TIES> {
    /// Takes the column through `N` frames. The columns between stay in registers.
    #[inline(always)]
    fn pass<const N: usize>(&mut self, first: usize) {
        let Advance { simd, constants, templates, edges, offset, inputs, entries, column, ends } =
            &mut self.0;
        let (simd, none) = (*simd, U32s::splat(*simd, constants.no_path));
        let mut climber = Climber::<V, N, EQUAL, TIES> {
            simd,
            constants: **constants,
            offset: U32s::splat(simd, std::mem::take(offset)),
            inputs: [Input::new(simd, inputs[first]); N],
            below: [Below { best: none, skip: none }; N],
        };
        for (input, &halves) in climber.inputs.iter_mut().zip(&inputs[first..first + N]) {
            *input = Input::new(simd, halves);
        }
        // Each member's highest row so far.
        let mut found = [none; N];
        let (mut bottom, top) = (edges.rows(first).start, edges.rows(first + N - 1).end);
        if bottom < REACH {
            let entries = Some(&entries[first..first + N]);
            found = climber.climb(&templates.rows[0], &mut column[0], entries);
            bottom = 1;
        } else {
            // Later frames lack their paths from below, in rows that no longer matter by then.
            climber.offer(0, climber.read(column[bottom - 2]));
            climber.offer(0, climber.read(column[bottom - 1]));
        }
        // No member ends in most rows.
        let plain = bottom..top.min(templates.shortest - 1).max(bottom);
        for (row, key) in templates.rows[plain.clone()].iter().zip(&mut column[plain.clone()]) {
            climber.climb(row, key, None);
        }
        let rest = plain.end..top;
        let rows = rest.clone().zip(&templates.rows[rest.clone()]);
        for ((number, row), key) in rows.zip(&mut column[rest]) {
            for (found, key) in found.iter_mut().zip(climber.climb(row, key, None)) {
                *found = templates.unless_padding(simd, number, key, *found);
            }
        }
        for (end, found) in ends[first..first + N].iter_mut().zip(found) {
            // A member that has row `top` ends out of every path's reach.
            *end = templates.unless_padding(simd, top, none, found).stored();
        }
    }
}

/// What the rows below offer to the next row j, at one frame.
#[derive(Clone, Copy)]
struct Below<V: Simd> {
    /// The better of the diagonal move from row j − 1 and the skip from row j − 2.
    best: U32s<V>,
    /// The skip from row j − 1, which is for row j + 1.
    skip: U32s<V>,
}

/// The recurrence, as it goes up the rows at `N` frames. In a tie the diagonal move wins, and after
/// it the skip.
struct Climber<V: Simd, const N: usize, const EQUAL: bool, const TIES: bool> {
    simd: V,
    constants: Constants,
    offset: U32s<V>,
    inputs: [Input<V>; N],
    below: [Below<V>; N],
}

impl<V: SumsDifferences, const N: usize, const EQUAL: bool, const TIES: bool>
    Climber<V, N, EQUAL, TIES>
{
    #[inline(always)]
    fn read(&self, key: V::u32s) -> U32s<V> {
        U32s::of(self.simd, key).minus(self.offset)
    }

    /// `path` after a move that costs `penalty`, with its tie bit set.
    #[inline(always)]
    fn rival(&self, path: U32s<V>, penalty: u32) -> U32s<V> {
        path.plus(U32s::splat(self.simd, penalty | self.constants.tie_bit))
    }

    /// `path`, or `rival` where its score is less.
    #[inline(always)]
    fn better(&self, path: U32s<V>, rival: U32s<V>) -> U32s<V> {
        let least = path.min(rival);
        if TIES { least.without(U32s::splat(self.simd, self.constants.tie_bit)) } else { least }
    }

    /// Offers `left`, which is g(i − 1, j), to the rows above j.
    #[inline(always)]
    fn offer(&mut self, frame: usize, left: U32s<V>) {
        let Constants { skip_penalty, repeat_penalty, .. } = self.constants;
        self.below[frame] = Below {
            best: self.better(left, self.below[frame].skip),
            skip: self.rival(left, if EQUAL { repeat_penalty } else { skip_penalty }),
        };
    }

    /// Takes the next row through the frames, and returns its g at each. Row 0 has `entries`, which
    /// are its only paths.
    #[inline(always)]
    fn climb(
        &mut self,
        row: &Row<V>,
        key: &mut V::u32s,
        entries: Option<&[V::u32s]>,
    ) -> [U32s<V>; N] {
        let (simd, Constants { repeat_penalty, shift, .. }) = (self.simd, self.constants);
        let mut left = self.read(*key);
        let mut keys = [left; N];
        for (frame, key) in keys.iter_mut().enumerate() {
            let best = match entries {
                Some(entries) => U32s::of(simd, entries[frame]),
                None => self.better(self.below[frame].best, self.rival(left, repeat_penalty)),
            };
            self.offer(frame, left);
            let distances = U32s::of(simd, row.distances(simd, self.inputs[frame]));
            left = best.plus(distances.shifted(shift));
            *key = left;
        }
        *key = left.stored();
        keys
    }
}
