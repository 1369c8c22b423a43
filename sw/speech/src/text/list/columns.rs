//! Finds where a list's rows start, and which columns hold the path and the words.

use super::ROW_FORM;
use super::paths::Locator;
use crate::audio::has_audio_extension;
use crate::error::{Error, ErrorKind};
use crate::text;
use crate::text::table::{Row, quoted};

/// Names in a header, without case, spaces or punctuation.
const PATH_NAMES: [&str; 8] =
    ["path", "file", "filename", "filepath", "audio", "audiofile", "recording", "wav"];
const WORD_NAMES: [&str; 9] = [
    "words",
    "word",
    "text",
    "transcript",
    "transcription",
    "sentence",
    "phrase",
    "label",
    "command",
];
/// The first recording is sought in this many rows.
const MOST_HEADING_ROWS: usize = 20;

pub struct Columns {
    path: usize,
    /// No row fills more than one. Tabs that line the words up may put them in any.
    words: Vec<usize>,
    header_width: Option<usize>,
}

/// The column with the first of `names` that the header has.
fn named(header: &Row, names: &[&str]) -> Option<usize> {
    let plain = |cell| text::key(cell).replace(|c: char| !c.is_alphanumeric(), "");
    let cells: Vec<_> = header.cells.iter().map(|cell| plain(cell)).collect();
    names.iter().find_map(|name| cells.iter().position(|cell| cell == name))
}

/// Whether a column holds only decimals, such as durations, or numbers the rows before the path.
fn is_bookkeeping(rows: &[Row], column: usize, path: usize) -> bool {
    let cells = || rows.iter().map(|row| row.cell(column));
    let counts_from = |first: usize| cells().zip(first..).all(|(cell, n)| cell.parse() == Ok(n));
    let is_number = |cell: &str| cell.replace(',', ".").parse::<f64>().is_ok();
    (column < path && (counts_from(0) || counts_from(1)))
        || (cells().all(is_number) && cells().any(|cell| cell.contains(['.', ','])))
}

impl Columns {
    /// The columns, and the rows below any title and header. An error comes with its line.
    pub fn find<'a>(
        rows: &'a [Row],
        locator: &Locator,
    ) -> Result<(Columns, &'a [Row]), (usize, Error)> {
        let recording_in = |row: &Row| {
            let by_name = row.filled().find(|&column| has_audio_extension(row.cell(column)));
            by_name.or_else(|| row.filled().find(|&column| locator.is_file(row.cell(column))))
        };
        let first = rows.iter().take(MOST_HEADING_ROWS).enumerate();
        let found = first.filter_map(|(index, row)| Some((index, recording_in(row)?))).next();
        let (mut start, path) = found.unwrap_or((0, 0));
        // A row above that has a path, though a wrong one, is no heading and must not be lost.
        let has_wrong_path = |row: &Row| {
            let cell = row.cell(path);
            row.filled().count() > 1 && cell.contains(['/', '\\', '.']) && !cell.contains(' ')
        };
        start = rows[..start].iter().position(has_wrong_path).unwrap_or(start);
        if start == 0 && rows.first().is_some_and(|row| named(row, &PATH_NAMES) == Some(path)) {
            start = 1;
        }
        let (header, rows) = (rows[..start].last(), &rows[start..]);

        let words = header.and_then(|header| named(header, &WORD_NAMES)).filter(|&c| c != path);
        if let Some(words) = words {
            let header_width = header.and_then(|header| Some(header.filled().last()? + 1));
            return Ok((Columns { path, words: vec![words], header_width }, rows));
        }
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_filled = |&column: &usize| rows.iter().any(|row| !row.cell(column).is_empty());
        let mut candidates: Vec<_> = (0..width).filter(|&c| c != path).filter(is_filled).collect();
        if candidates.iter().any(|&column| !is_bookkeeping(rows, column, path)) {
            candidates.retain(|&column| !is_bookkeeping(rows, column, path));
        }
        let others = |row: &Row| {
            let filled = candidates.iter().filter(|&&column| !row.cell(column).is_empty());
            filled.copied().collect::<Vec<_>>()
        };
        if let Some(row) = rows.iter().find(|row| others(row).len() > 1) {
            let cells: Vec<_> = others(row).into_iter().map(|c| quoted(row.cell(c))).collect();
            let cause = format!(
                "the row has more than two columns, and its words could be {} or {}",
                cells[0], cells[1]
            );
            let help = "add a header that calls the right column `words`, or remove the others";
            return Err((row.line, Error::new(ErrorKind::InvalidList, cause, help)));
        }
        Ok((Columns { path, words: candidates, header_width: None }, rows))
    }

    /// A row's path and words.
    pub fn of<'a>(&self, row: &'a Row) -> Result<(&'a str, &'a str), Error> {
        let (path, last) = (row.cell(self.path), row.filled().last().unwrap_or(0));
        if row.cells.len() == 1 && self.path == 0 {
            return Err(Error::new(
                ErrorKind::InvalidList,
                "the row has no tab after the path",
                ROW_FORM,
            ));
        } else if path.is_empty() {
            let cause = format!("the row has no path in column {}", self.path + 1);
            return Err(Error::new(ErrorKind::InvalidList, cause, ROW_FORM));
        }
        if let Some(width) = self.header_width.filter(|&width| last >= width) {
            return Err(Error::new(
                ErrorKind::InvalidList,
                format!("the row has {} columns, and the header has {width}", last + 1),
                "put quotes around a cell that holds a comma or semicolon",
            ));
        }
        let mut cells = self.words.iter().map(|&column| row.cell(column));
        Ok((path, cells.find(|cell| !cell.is_empty()).unwrap_or("")))
    }
}
