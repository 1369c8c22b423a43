//! The least value in each column of a queue of rows, at a constant cost for each row.

use super::vector::lesser;

/// Rows come in at one stack and leave from another, which is refilled whenever it is empty.
pub struct RunningMinima<const N: usize> {
    /// Oldest first, and their minima.
    newer: Vec<[f32; N]>,
    of_newer: [f32; N],
    /// Oldest last. Each holds the minima of itself and of the rows under it.
    older: Vec<[f32; N]>,
}

fn least<const N: usize>(mut a: [f32; N], b: &[f32; N]) -> [f32; N] {
    a.iter_mut().zip(b).for_each(|(a, &b)| *a = lesser(*a, b));
    a
}

impl<const N: usize> Default for RunningMinima<N> {
    fn default() -> Self {
        Self { newer: Vec::new(), of_newer: [f32::INFINITY; N], older: Vec::new() }
    }
}

impl<const N: usize> RunningMinima<N> {
    pub fn push(&mut self, row: [f32; N]) {
        self.of_newer = least(self.of_newer, &row);
        self.newer.push(row);
    }

    /// Drops the oldest row.
    pub fn pop(&mut self) {
        if self.older.is_empty() {
            self.of_newer = [f32::INFINITY; N];
            for row in self.newer.drain(..).rev() {
                self.older.push(least(row, self.older.last().unwrap_or(&row)));
            }
        }
        self.older.pop();
    }

    /// Infinite if there are no rows.
    pub fn minima(&self) -> [f32; N] {
        least(self.of_newer, self.older.last().unwrap_or(&self.of_newer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_the_minima_of_the_rows_in_the_queue() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut running, mut rows) = (RunningMinima::default(), Vec::new());
        for _ in 0..1000 {
            if rows.is_empty() || rng.bool() {
                rows.push([rng.f32(), rng.f32()]);
                running.push(rows[rows.len() - 1]);
            } else {
                rows.remove(0);
                running.pop();
            }
            assert_eq!(running.minima(), rows.iter().fold([f32::INFINITY; 2], least));
        }
    }
}
