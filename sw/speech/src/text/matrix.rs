//! A matrix of numbers in a text file, with one frame a row.

use std::path::Path;

use crate::error::{Error, ErrorKind};
use crate::text;
use crate::text::table::{Row, Table, quoted};

const MOST_MIB: u64 = 64;
/// No matrix that fits an array has a row this long.
const MOST_LINE_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Matrix {
    pub width: usize,
    /// The line of its first row.
    pub first_line: usize,
    pub values: Vec<f64>,
    /// The names of the columns, if there is a header.
    names: Vec<String>,
}

/// Parses a number as any locale writes it. A lone comma is a decimal mark. Where there is both
/// a comma and a point, the later is the decimal mark, and the other groups thousands.
fn number(cell: &str) -> Option<f64> {
    if let Ok(plain) = cell.parse() {
        return Some(plain);
    }
    let cell = cell.replace('−', "-");
    let point = cell.rfind([',', '.']).filter(|&at| !cell[..at].contains(&cell[at..=at]));
    let (whole, fraction) = point.map_or((&cell[..], ""), |at| (&cell[..at], &cell[at + 1..]));
    let groups: Vec<_> = whole.split([',', '.', '\'', '’', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
    let point = if point.is_some() { "." } else { "" };
    format!("{}{point}{fraction}", groups.concat()).parse().ok().filter(|_| is_grouped)
}

/// Whether the cell is like `1,234`, with a `mark` that may group thousands.
fn may_be_thousands(cell: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(['-', '+', '−']).split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && digits(high)
            && digits(low)
    })
}

/// A spreadsheet's #N/A, or R's NA, is a missing number and not a column's name.
fn is_name(cell: &str) -> bool {
    number(cell).is_none() && !cell.starts_with('#') && !["NA", "N/A"].contains(&cell)
}

/// The row without its empty cells at the end. With no delimiter, spaces separate the cells.
fn cells(mut row: Row, delimiter: Option<u8>) -> Row {
    if delimiter.is_none() {
        let parts = row.cell(0).split([' ', '\t']).filter(|part| !part.is_empty());
        row.cells = parts.map(|part| part.trim_matches('"').into()).collect();
    }
    row.cells.truncate(row.filled().last().map_or(0, |last| last + 1));
    row
}

impl Matrix {
    /// If the two headers have the same names, puts the columns in the order of the other's.
    pub fn order_as(&mut self, other: &Matrix) {
        let place = |name| self.names.iter().position(|own| own == name);
        let order: Vec<_> = other.names.iter().map_while(place).collect();
        let is_whole = (0..self.width).all(|column| order.contains(&column));
        if is_whole && order.len() == self.width {
            let rows = self.values.chunks(self.width);
            self.values = rows.flat_map(|row| order.iter().map(|&column| row[column])).collect();
        }
    }

    /// A title and a header are passed over, and so are row labels and empty columns at the
    /// left, if the header's cells above them are empty.
    pub fn open(path: &Path) -> Result<Matrix, Error> {
        let content = text::read(path, "matrix", MOST_MIB)?;
        let refuse = |line: usize, cause: String, help| {
            Error::new(ErrorKind::InvalidSeries, cause, help)
                .about(format_args!("{}, row {line}", path.display()))
        };
        if let Some(index) = content.lines().position(|line| line.len() > MOST_LINE_BYTES) {
            return Err(refuse(index + 1, "it is over 1 MiB long".into(), "write one frame a row"));
        }
        let table = Table::new(&content, |line| line.starts_with("# "));
        let rows = || table.rows().map(|row| cells(row, table.delimiter));
        let is_numbers = |row: &Row| row.filled().all(|column| number(row.cell(column)).is_some());
        let usual_width = rows().take(100).filter(is_numbers).last().map(|row| row.cells.len());
        let has_more = rows().nth(1).is_some();

        let mut matrix = Matrix::default();
        // Where semicolons part the cells, decimals usually follow a comma, and elsewhere a
        // point. The other mark is in doubt until some number shows what it means.
        let mark = if table.delimiter == Some(b';') { '.' } else { ',' };
        let (mut margin, mut doubtful, mut mark_is_decimal) = (0, None, false);
        for (index, row) in rows().enumerate() {
            if matrix.width == 0 && has_more {
                let first = row.filled().next().unwrap_or(0);
                let is_title = is_name(row.cell(first))
                    && margin == 0
                    && usual_width.is_some_and(|width| width != row.cells.len());
                // pandas numbers its columns from 0, over a column of row labels.
                let counts = |column: usize| row.cell(column) == (column - 1).to_string();
                let is_numbered = index == 0 && first == 1 && row.filled().all(counts);
                if is_numbered || row.filled().all(|column| is_name(row.cell(column))) || is_title {
                    margin = first;
                    matrix.names = row.cells[first..].iter().map(|name| text::key(name)).collect();
                    continue;
                }
            }
            let cells = row.cells.get(margin..).unwrap_or_default();
            for (column, cell) in (margin + 1..).zip(cells) {
                let value = number(cell).filter(|value| value.is_finite()).ok_or_else(|| {
                    let cause =
                        format!("{} in column {column} is not a finite number", quoted(cell));
                    refuse(row.line, cause, "correct it, or remove its row or column")
                })?;
                matrix.values.push(value);
                if may_be_thousands(cell, mark) {
                    doubtful.get_or_insert_with(|| (row.line, cell.clone()));
                } else if let Some((_, fraction)) = cell.split_once(mark) {
                    mark_is_decimal |= !fraction.contains([',', '.']);
                }
            }
            if matrix.first_line == 0 {
                (matrix.width, matrix.first_line) = (cells.len(), row.line);
            } else if cells.len() != matrix.width {
                let (count, first, width) = (cells.len(), matrix.first_line, matrix.width);
                let cause = format!("it has {count} numbers, and row {first} has {width}");
                return Err(refuse(row.line, cause, "give every row the same columns"));
            }
        }
        if let Some((line, cell)) = doubtful.filter(|_| !mark_is_decimal) {
            let cause = format!("the `{mark}` in `{cell}` could mark thousands or decimals");
            let help = "put commas between the cells, a point before decimals, and no other mark";
            return Err(refuse(line, cause, help));
        }
        if matrix.width == 0 {
            return Err(Error::new(
                ErrorKind::InvalidSeries,
                "it has no rows of numbers",
                "write one frame a row: 1,2,3",
            )
            .about(path.display()));
        }
        Ok(matrix)
    }
}
