//! What a cell costs on the iCE40HX8K, by yosys and nextpnr.

use std::path::Path;

use anyhow::Result;
use warpline_boards::{Board, Design, Flow, Part, Report};
use warpline_spec::{Config, Step};

use crate::corpus::Corpus;
use crate::page::Table;

const FOLDER: &str = "target/bench/logic";

/// Routes one module of the core by itself.
fn route_alone(config: &Config, module: &str) -> Result<Report> {
    let flow = Flow {
        part: &Part::Ice40 { device: "hx8k".into(), package: "ct256".into(), pll_pad: false },
        verilog: &warpline_hw::core_verilog(config)?,
        top: module,
        pins: None,
        clock_mhz: 60.0,
        seed: 1,
        folder: Path::new(FOLDER),
    };
    Ok(flow.build(&mut |_| {})?)
}

/// What one more cell adds to the HX8K board's whole design, and which of its parts takes that. The
/// least for each part is counted on the performance page.
pub fn one_more_cell(_: &Corpus) -> Result<Table> {
    let board = Board::find("hx8k-breakout")?;
    let whole = |cells| -> Result<usize> {
        let mut config = board.config();
        config.cells = cells;
        Ok(Design::new(&board, config)?.flow(Path::new(FOLDER)).build(&mut |_| {})?.logic.used)
    };
    let alone = |module| route_alone(&board.config(), module).map(|report| report.logic.used);
    let (quads, distance) = (4 * alone("warpline_quad")?, alone("warpline_distance")?);
    let (held, recurrence) = (board.config().frame_bits(), alone("warpline_cell")?);
    let each_more = (whole(9)? - whole(5)?) / 4;
    let mut table = Table::new(&["Part", "Logic cells"]);
    for (part, used) in [
        ("The input frame", held),
        ("16 lanes, summed in fours", quads),
        ("The rest of the distance", distance.saturating_sub(held + quads)),
        ("The recurrence", recurrence),
        ("Delays and buses: what is left", each_more.saturating_sub(distance + recurrence)),
        ("One more cell", each_more),
    ] {
        table.row(part, [used.to_string()]);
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
        let report = route_alone(&config, "warpline_chain")?;
        let (each, mhz) = (report.logic.used as f64 / cells as f64, report.fmax_mhz);
        let figures = [format!("{each:.0}"), format!("{mhz:.1}"), format!("{:.2}", mhz / each)];
        table.row(label, [cells.to_string()].into_iter().chain(figures));
    }
    Ok(table)
}
