//! Lists and folders of labelled recordings.

mod columns;
mod folder;
mod paths;

use std::path::{Path, PathBuf};

pub use folder::read_folder;

use self::columns::Columns;
use self::paths::Locator;
use crate::audio::has_audio_extension;
use crate::error::{Error, ErrorKind};
use crate::text;
use crate::text::table::{Row, Table};

const MOST_MIB: u64 = 16;
const MOST_ROWS: usize = 200_000;
const MOST_COLUMNS: usize = 1000;

/// A recording and what is said in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recording {
    /// The audio file.
    pub path: PathBuf,
    /// The words, in order. There may be none.
    pub words: Vec<String>,
    /// The line of the list, from 1. `None` for a recording from a folder.
    pub line: Option<u64>,
}

const ROW_FORM: &str = "write each row as the file's path, a tab, and the words";

/// Reads rows of `path<TAB>words`. A relative path starts at the list's folder.
///
/// Commas or semicolons may stand for the tabs, and cells may be quoted. Empty rows, rows
/// that start with `#`, a title and a header are passed over. The two columns may come in
/// either order, and among others if a header names them.
///
/// # Errors
///
/// If the list cannot be read, is too large or has no rows, or if it is unclear where a row has
/// its path or its words. The recordings themselves are not opened.
pub fn read_list(list: impl AsRef<Path>) -> Result<Vec<Recording>, Error> {
    let list = list.as_ref();
    let content = text::read(list, "list", MOST_MIB)?;
    let at_line = |(line, error): (usize, Error)| {
        error.about(format_args!("{}, line {line}", list.display()))
    };
    let table = Table::new(&content, |line| line.starts_with('#'));
    let mut rows = Vec::new();
    for mut row in table.rows() {
        if rows.len() == MOST_ROWS || row.cells.len() > MOST_COLUMNS {
            let cause = format!("a list may have {MOST_ROWS} rows, of {MOST_COLUMNS} columns");
            return Err(at_line((row.line, Error::new(ErrorKind::InvalidList, cause, "split it"))));
        }
        // One empty cell stays, to show that a row with no words is meant so.
        row.cells.truncate(row.filled().last().map_or(0, |last| last + 2));
        row.cells.shrink_to_fit();
        rows.push(split_at_spaces(row));
    }
    let mut locator = Locator::new(list.parent().unwrap_or(Path::new("")));
    let (columns, rows) = Columns::find(&rows, &locator).map_err(at_line)?;
    if rows.is_empty() {
        return Err(Error::new(ErrorKind::InvalidList, "the list has no rows", ROW_FORM)
            .about(list.display()));
    }
    let recording = |row: &Row| {
        let (path, words) = columns.of(row).map_err(|error| at_line((row.line, error)))?;
        let words = text::tidy(words).split_whitespace().map(String::from).collect();
        Ok(Recording { path: locator.locate(path), words, line: Some(row.line as u64) })
    };
    rows.iter().map(recording).collect()
}

/// Some editors turn a tab into spaces. The path then ends with its extension.
fn split_at_spaces(row: Row) -> Row {
    let [cell] = &row.cells[..] else { return row };
    let mut ends = cell.match_indices(char::is_whitespace).map(|(at, _)| at).take(100);
    match ends.find(|&at| has_audio_extension(cell[..at].trim_matches('"'))) {
        Some(at) => {
            let cells = [cell[..at].trim_matches('"'), cell[at..].trim()];
            Row { cells: cells.map(String::from).into(), line: row.line }
        }
        None => row,
    }
}
