//! One-pass on an emulated iCEBreaker with its memory full, timed by counting.
//!
//! The emulator's clock runs while bytes are on the wire and while the array works. Each
//! round trip adds the time for which a USB bridge may hold a response.

use fastrand::Rng;
use warpline_boards::{Board, Design};
use warpline_dp::one_pass::{Gap, OnePass, Settings, Syntax};
use warpline_dp::{Engine, Frames};
use warpline_driver::{Driver, SerialSession};
use warpline_sim::Emulator;

const HOP_MS: f64 = 10.0;
const BRIDGE_MS: f64 = 16.0;
const STRIPS: usize = 30;

/// Bytes sent, bytes received, round trips and clocks.
fn counts(engine: &mut Driver<SerialSession<Emulator>>) -> [u64; 4] {
    let (traffic, clocks) = (engine.transport().traffic(), engine.work().cycles.unwrap());
    [traffic.bytes_sent, traffic.bytes_received, traffic.round_trips, clocks]
}

/// The counts of each strip, with templates of `length` frames that fill the memory when
/// each is used at `places` places of the syntax.
fn strips(design: &Design, length: usize, places: usize) -> Vec<[u64; 4]> {
    let (config, mut random) = (*design.config(), Rng::with_seed(1));
    let mut frames = |count: usize| {
        Frames::new(config.lanes, (0..count * config.lanes).map(|_| random.u16(..16)).collect())
    };
    let count = design.template_frames() / length / places;
    let templates: Vec<_> = (0..count).map(|_| frames(length)).collect();
    let syntax = match places {
        1 => Syntax::any_words(count),
        _ => Syntax::counted(count, &[places].into()),
    };
    let board = Emulator::new(design, || {}).unwrap_or_else(|error| panic!("{error}"));
    let mut engine = Driver::connect(SerialSession::open(board).unwrap()).unwrap();
    let mut search = OnePass::new(&mut engine, &templates, &syntax, Settings::default()).unwrap();
    let strip = |_| {
        let before = counts(&mut engine);
        for frame in frames(config.cells).iter() {
            search.push(&mut engine, frame, Gap { cost: 90, quiet: false }).unwrap();
        }
        let after = counts(&mut engine);
        std::array::from_fn(|n| after[n] - before[n])
    };
    (0..STRIPS).map(strip).collect()
}

/// How long a strip with these [`counts`] takes.
fn milliseconds(design: &Design, &[_, _, trips, clocks]: &[u64; 4]) -> f64 {
    trips as f64 * BRIDGE_MS + clocks as f64 / design.clock_mhz() / 1e3
}

/// Prints a row of the table in docs/hardware/boards.md, and returns whether the board keeps up.
fn keeps_up(board: &Board, length: usize, places: usize) -> bool {
    let design = Design::new(board, board.config()).unwrap();
    let (strips, ms) = (strips(&design, length, places), |strip: &_| milliseconds(&design, strip));
    // The first strip also carries the templates.
    let worst = strips[1..].iter().max_by(|a, b| ms(a).total_cmp(&ms(b))).unwrap();
    let [sent, received, trips, clocks] = worst;
    println!(
        "| {} | {length} | {places} | {sent} | {received} | {clocks} | {trips} | {:.1} ms | {:.0} ms |",
        design.template_frames(),
        ms(worst),
        ms(&strips[0])
    );
    ms(worst) < design.config().cells as f64 * HOP_MS
}

#[test]
fn the_deep_build_keeps_up_with_over_8000_frames() {
    let board = Board::find("icebreaker").unwrap().deep().unwrap();
    assert!(board.config().template_frames() >= 8000);
    assert!(keeps_up(&board, 24, 1));
}

#[test]
fn listening_keeps_up_with_a_full_memory() {
    let board = Board::find("icebreaker").unwrap();
    // The last case shows where the limit lies.
    for (length, places, promised) in
        [(37, 1, true), (24, 1, true), (37, 8, true), (16, 1, true), (8, 1, false)]
    {
        assert!(
            keeps_up(&board, length, places) || !promised,
            "{length} frames at {places} places"
        );
    }
}
