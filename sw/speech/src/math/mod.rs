//! Small numerical routines on fixed-size vectors of floats.
//!
//! The order of every sum here is part of the recogniser's results: templates are rounded to
//! four bits from what these routines return, so a last-place difference can change a score.

pub(crate) mod k_means;
mod principal_axes;
mod running_minima;
mod vector;

pub(crate) use principal_axes::principal_axes;
pub(crate) use running_minima::RunningMinima;
pub(crate) use vector::{
    dot, dots, greater, in_vectors, index_of_least, lesser, mean, squared_distance,
    squared_distance_parts,
};
