//! Writes to standard error, where a status line may have to be cleared first.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

/// The width of the status line that the terminal shows.
static STATUS_WIDTH: Mutex<usize> = Mutex::new(0);

/// Writes over the status line, and leaves `width` as the width of the new one.
fn over_status(text: impl Display, width: usize) {
    let mut shown = STATUS_WIDTH.lock().unwrap_or_else(PoisonError::into_inner);
    let blank = if *shown > 0 { format!("\r{:1$}\r", "", *shown) } else { String::new() };
    io::stderr().write_all(format!("{blank}{text}").as_bytes()).ok();
    *shown = width;
}

/// Shows a short line on a terminal until the next note or status.
pub fn status(text: &str) {
    over_status(text, text.chars().count());
}

/// Prints a line on standard error, if that is still open.
pub fn note(text: impl Display) {
    over_status(format_args!("{text}\n"), 0);
}
