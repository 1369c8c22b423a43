//! What a cell costs on the iCE40HX8K, by yosys and nextpnr.

use std::path::Path;

use anyhow::Result;
use warpline_boards::{Board, Design, Flow, Part};
use warpline_spec::{Config, Step};

use crate::corpus::Corpus;
use crate::page::Table;

const FOLDER: &str = "target/bench/logic";

/// The HX8K board's whole design at two sizes.
pub fn one_more_cell(_: &Corpus) -> Result<Table> {
    let board = Board::find("hx8k-breakout")?;
    let logic = |cells| -> Result<usize> {
        let mut config = board.config();
        config.cells = cells;
        Ok(Design::new(&board, config)?.flow(Path::new(FOLDER)).build(&mut |_| {})?.logic.used)
    };
    let (few, many) = (logic(5)?, logic(9)?);
    let mut table = Table::new(&["`hx8k-breakout`, whole", "Logic cells"]);
    for (label, used) in [("5 cells", few), ("9 cells", many), ("Each more", (many - few) / 4)] {
        table.row(label, [used.to_string()]);
    }
    Ok(table)
}

/// A chain with nothing around it, as other cores are measured.
pub fn chain_alone(_: &Corpus) -> Result<Table> {
    let headings =
        ["Chain alone", "Cells", "Logic cells each", "MHz", "M updates/s per logic cell"];
    let mut table = Table::new(&headings);
    for (label, cells, lanes, feature_bits, link_bits) in [
        ("16 lanes of 4 bits, 10-bit links", 12, 16, 4, 10),
        ("One 16-bit lane, no link", 16, 1, 16, 0),
    ] {
        let mut config = Config::new(Step::Bridle);
        (config.cells, config.lanes, config.feature_bits) = (cells, lanes, feature_bits);
        (config.score_bits, config.link_bits) = (16, link_bits);
        let flow = Flow {
            part: &Part::Ice40 { device: "hx8k".into(), package: "ct256".into(), pll_pad: false },
            verilog: &warpline_hw::core_verilog(&config)?,
            top: "warpline_chain",
            pins: None,
            clock_mhz: 60.0,
            seed: 1,
            folder: Path::new(FOLDER),
        };
        let report = flow.build(&mut |_| {})?;
        let (each, mhz) = (report.logic.used as f64 / cells as f64, report.fmax_mhz);
        let figures = [format!("{each:.0}"), format!("{mhz:.1}"), format!("{:.2}", mhz / each)];
        table.row(label, [cells.to_string()].into_iter().chain(figures));
    }
    Ok(table)
}
