//! The systolic array: the arithmetic of dynamic time warping, with no memory and no control.
//!
//! DTW fills a plane of points (i, j), with input frames along i and template frames along j. d(i,
//! j) is the distance between the two frames, and g(i, j) the score of the best path to the point.
//! A *column* is the points of one input frame, and a *row* those of one template frame.
//!
//! | Module | Is |
//! |---|---|
//! | [`chain`] | Cells side by side, each holding one input frame while the rows stream past |
//! | [`distance`], [`lane`] | d(i, j), for one cell |
//! | [`cell`] | g(i, j), for one column |
//! | [`tap`] | One move of the recurrence: add, compare, select |
//! | [`plan`] | Which taps a step needs, and in which clock each works |
//! | [`path`] | The bits that stand for a path |

pub mod cell;
pub mod chain;
pub mod distance;
mod lane;
pub mod path;
pub mod plan;
mod tap;
