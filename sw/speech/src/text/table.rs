//! Splits text into rows and cells, as spreadsheets and editors write them. Lists and matrices
//! are both read through this.

use std::fmt::Display;

use crate::text;

/// In order of preference: the later ones also occur inside cells.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];
/// The delimiter is judged by this many rows.
const SAMPLED_ROWS: usize = 1000;

pub struct Row {
    /// Its line in the file, from 1.
    pub line: usize,
    /// Trimmed, and without their quotes.
    pub cells: Vec<String>,
}

impl Row {
    /// The cell in a column, or an empty string if the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The columns that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cells[column].is_empty())
    }
}

pub struct Table<'a> {
    content: &'a str,
    is_comment: fn(&str) -> bool,
    /// What separates the cells. `None` if most rows have no delimiter.
    pub delimiter: Option<u8>,
}

impl<'a> Table<'a> {
    pub fn new(content: &'a str, is_comment: fn(&str) -> bool) -> Table<'a> {
        let mut table = Table { content, is_comment, delimiter: None };
        let sample: Vec<_> = table.lines().take(SAMPLED_ROWS).map(|(line, _)| line).collect();
        let parts = |delimiter: u8| {
            let outside_quotes = |line: &&&str| {
                line.split('"').step_by(2).any(|part| part.as_bytes().contains(&delimiter))
            };
            sample.iter().filter(outside_quotes).count()
        };
        // A title may hold another delimiter, but seldom the last row.
        let in_last = |delimiter| sample.last().is_some_and(|l| l.as_bytes().contains(&delimiter));
        let is_usual = |&delimiter: &u8| 2 * parts(delimiter) + 1 > sample.len();
        table.delimiter = (DELIMITERS.into_iter().filter(|&d| in_last(d)).find(is_usual))
            .or_else(|| DELIMITERS.into_iter().find(|&d| in_last(d) && parts(d) > 0))
            .or_else(|| DELIMITERS.into_iter().find(is_usual));
        table
    }

    /// Each line and its number, without comments, empty rows, or the `sep=;` line for Excel.
    fn lines(&self) -> impl Iterator<Item = (&'a str, usize)> {
        self.content.lines().zip(1..).filter(|&(line, number)| {
            line.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c))
                && !(self.is_comment)(line.trim_start_matches([' ', '"']))
                && !(number == 1 && line.trim_start_matches('"').starts_with("sep="))
        })
    }

    /// A quotation ends with its line, so that a stray quote cannot swallow the rows below.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let delimiter = self.delimiter.unwrap_or(b'\n');
        let mut parser = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
        self.lines().map(move |(text, line)| {
            parser.reset();
            let (mut rest, mut cell, mut cells) =
                (text.as_bytes(), vec![0; text.len() + 1], Vec::new());
            let mut length = 0;
            loop {
                if length == 0 {
                    // Spaces before a quote would make it an ordinary character.
                    rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
                }
                let (result, read, written) = parser.read_field(rest, &mut cell[length..]);
                (rest, length) = (&rest[read..], length + written);
                match result {
                    csv_core::ReadFieldResult::InputEmpty => {}
                    csv_core::ReadFieldResult::Field { .. } => {
                        cells.push(trimmed(&String::from_utf8_lossy(&cell[..length])));
                        length = 0;
                    }
                    _ => return Row { line, cells },
                }
            }
        })
    }
}

fn trimmed(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || text::is_invisible(c));
    cell.strip_prefix('“').and_then(|cell| cell.strip_suffix('”')).unwrap_or(cell).into()
}

/// The start of a cell, for a message.
pub fn quoted(cell: &str) -> impl Display {
    let start: String = cell.chars().take(60).collect();
    format!("`{start}{}`", if start.len() < cell.len() { "..." } else { "" })
}
