//! Markdown tables, and how one is written into a page without touching the page's prose.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result};

pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(headings: &[&str]) -> Table {
        Table { rows: vec![headings.iter().map(|&heading| heading.into()).collect()] }
    }

    pub fn row(&mut self, label: impl Into<String>, cells: impl IntoIterator<Item = String>) {
        self.rows.push([label.into()].into_iter().chain(cells).collect());
    }
}

/// A figure to one decimal place.
pub fn one_decimal(value: f64) -> String {
    format!("{value:.1}")
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, row) in self.rows.iter().enumerate() {
            writeln!(f, "| {} |", row.join(" | "))?;
            if index == 0 {
                writeln!(f, "|{}", "---|".repeat(row.len()))?;
            }
        }
        Ok(())
    }
}

/// Replaces what stands between `<!-- table: NAME -->` and the next `<!-- end -->`.
fn replaced(text: &str, name: &str, table: &Table) -> Option<String> {
    let (start, end) = (format!("<!-- table: {name} -->"), "<!-- end -->");
    let (before, rest) = text.split_once(&start)?;
    let (_, after) = rest.split_once(end)?;
    Some(format!("{before}{start}\n{table}{end}{after}"))
}

/// Puts `table` in place of the page's table called `name`.
pub fn write(page: &Path, name: &str, table: &Table) -> Result<()> {
    let about = || page.display().to_string();
    let text = std::fs::read_to_string(page).with_context(about)?;
    let text = replaced(&text, name, table).with_context(|| {
        let help = format!("add the lines `<!-- table: {name} -->` and `<!-- end -->`");
        format!("{} has no place for this table\n  help: {help}", about())
    })?;
    std::fs::write(page, text).with_context(about)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_named_table_changes() {
        let mut table = Table::new(&["A", "B"]);
        table.row("x", [one_decimal(0.26)]);
        let page = |b: &str| {
            format!("<!-- table: a -->\nold\n<!-- end -->\n<!-- table: b -->\n{b}<!-- end -->\n.")
        };
        let new = page("| A | B |\n|---|---|\n| x | 0.3 |\n");
        assert_eq!(replaced(&page("old\n"), "b", &table), Some(new));
        assert_eq!(replaced(&page(""), "c", &table), None);
    }
}
