//! The real driver against a board's whole design, through its UART pins, on good lines
//! and bad ones.

use std::fs;
use std::time::Duration;

use warpline_boards::{Board, Design};
use warpline_dp::{Engine, Error};
use warpline_driver::{Driver, Fault, SerialError, SerialLine, SerialSession, Transport};
use warpline_sim::{Emulator, Noise};
use warpline_spec::command::Op;
use warpline_spec::reply::{IDENTITY_BYTES, identity};
use warpline_spec::serial::{Ask, Packet, PacketDecoder, Request, Response, Status};
use warpline_testbench::{Case, Subject, Tally, lock_step};

/// A user's own board, with buffers so small that most exchanges overflow both. Its
/// baud rate is the second that the host tries.
const SMALL_BOARD: &str = r#"
pins = "small.pcf"
oscillator_mhz = 12
clock_mhz = 18
baud = 1_000_000
loader = []
part = { family = "ice40", device = "hx8k", package = "ct256" }
array = { cells = 3, depth = 64, column_depth = 64 }
serial = { request_bytes = 64, reply_bytes = 16 }
"#;

fn power_up(board: &Board) -> Emulator {
    let design = Design::new(board, board.config()).unwrap_or_else(|error| panic!("{error}"));
    Emulator::new(&design, || {}).unwrap_or_else(|error| panic!("{error}"))
}

fn icebreaker() -> Emulator {
    power_up(&Board::find("icebreaker").unwrap())
}

fn small_board() -> Emulator {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.toml");
    fs::write(&path, SMALL_BOARD).unwrap();
    fs::write(folder.path().join("small.pcf"), "").unwrap();
    power_up(&Board::find(path.to_str().unwrap()).unwrap())
}

fn connect(board: &mut Emulator) -> Driver<SerialSession<&mut Emulator>> {
    Driver::connect(SerialSession::open(board).unwrap_or_else(|error| panic!("{error}"))).unwrap()
}

fn check(engine: &mut dyn Subject, seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let case = Case::random(engine.config(), seed);
        assert_eq!(lock_step(engine, &case, &mut Tally::default()).unwrap(), None, "seed {seed}");
    }
}

#[test]
fn the_deep_build_returns_the_golden_scores_on_a_good_line_and_after_a_new_session() {
    let mut board = power_up(&Board::find("icebreaker").unwrap().deep().unwrap());
    for seeds in [0..12, 12..24] {
        check(&mut connect(&mut board), seeds);
    }
}

fn fault(error: &Error) -> &Fault {
    match error {
        Error::Device(error) => &error.downcast_ref::<SerialError>().unwrap().fault,
        other => panic!("{other}"),
    }
}

/// Sends bytes as a host would, and returns the responses.
fn talk(board: &mut Emulator, bytes: &[u8]) -> Vec<Response> {
    board.send(bytes).unwrap();
    let mut decoder = PacketDecoder::default();
    let bytes = board.receive(Duration::ZERO).unwrap();
    let decode = |packet| match packet {
        Packet::Intact(packet) => Response::decode(&packet).unwrap(),
        Packet::Damaged => panic!("the device sent a damaged packet"),
    };
    bytes.into_iter().filter_map(|byte| decoder.push(byte)).map(decode).collect()
}

fn statuses(board: &mut Emulator, bytes: &[u8]) -> Vec<Status> {
    talk(board, bytes).iter().map(|response| response.status).collect()
}

fn open(sequence: u8) -> Vec<u8> {
    Request { ask: Ask::Open, sequence, wanted: 0, commands: &[] }.encode()
}

fn run(sequence: u8, wanted: usize, commands: &[u8]) -> Vec<u8> {
    Request { ask: Ask::Run, sequence, wanted: wanted as u16, commands }.encode()
}

const IDENTIFY: &[u8] = &[Op::Identify as u8];

#[test]
fn a_good_line_equals_golden_with_no_retry() {
    for (mut board, baud, cases) in [(icebreaker(), 3_000_000, 20), (small_board(), 1_000_000, 12)]
    {
        let mut engine = connect(&mut board);
        check(&mut engine, 0..cases);
        let session = engine.transport();
        assert_eq!((session.baud(), session.traffic().retries), (baud, 0));
        assert!(session.traffic().round_trips > 256 || baud == 3_000_000, "the sequence must wrap");
    }
}

#[test]
fn a_bridge_that_is_2_percent_off_is_understood() {
    for baud in [2_940_000, 3_060_000] {
        let mut board = icebreaker();
        let mut engine = connect(&mut board);
        engine.transport().line().set_baud(baud).unwrap();
        check(&mut engine, 0..5);
        assert_eq!(engine.transport().traffic().retries, 0);
    }
}

#[test]
fn damaged_bytes_cost_retries_and_change_no_score() {
    for (mut board, one_in, cases) in [(icebreaker(), 5000, 50), (small_board(), 200, 8)] {
        let mut engine = connect(&mut board);
        engine.transport().line().set_noise(Noise { seed: 1, one_in });
        check(&mut engine, 100..100 + cases);
        let traffic = engine.transport().traffic();
        assert!(traffic.retries >= 10, "{traffic:?}");
    }
}

#[test]
fn a_hopeless_line_is_an_error_and_the_next_run_needs_no_reset() {
    let mut board = icebreaker();
    for seed in 0..5 {
        let mut engine = connect(&mut board);
        check(&mut engine, seed..seed + 1);
        let case = Case::random(engine.config(), seed + 50);
        engine.transport().line().set_noise(Noise { seed, one_in: 3 });
        let error = lock_step(&mut engine, &case, &mut Tally::default()).unwrap_err();
        assert!(matches!(fault(&error), Fault::Garbled(_)), "{error}");

        engine.transport().line().set_noise(Noise::default());
        let error = lock_step(&mut engine, &case, &mut Tally::default()).unwrap_err();
        assert!(matches!(fault(&error), Fault::Ended), "{error}");
    }
    board.set_noise(Noise { seed: 1, one_in: 3 });
    assert!(matches!(SerialSession::open(&mut board).err().unwrap().fault, Fault::Garbled(_)));
}

#[test]
fn a_reset_in_mid_run_is_an_error() {
    let mut board = icebreaker();
    let mut engine = connect(&mut board);
    check(&mut engine, 0..1);
    engine.transport().line().power_cycle().unwrap();
    let error = engine.transport().exchange(IDENTIFY, IDENTITY_BYTES).unwrap_err();
    assert!(matches!(fault(&error), Fault::Reset), "{error}");
    check(&mut connect(&mut board), 0..1);
}

#[test]
fn a_host_killed_at_any_byte_leaves_a_working_device() {
    // The first request ends in mid-command. The second waits for replies that never come.
    let half_a_write = [Op::Write as u8, 0x7e, 0x7d];
    let bytes = [open(1), run(2, 0, &half_a_write), run(3, 5, &[])].concat();
    let mut board = icebreaker();
    for cut in 0..=bytes.len() {
        // The host waits for each response before it goes on.
        for packet in bytes[..cut].split_inclusive(|&byte| byte == 0x7e) {
            board.send(packet).unwrap();
        }
        check(&mut connect(&mut board), 3..4);
    }
}

#[test]
fn a_repeated_request_is_answered_again_and_not_run_again() {
    let mut board = small_board();
    assert_eq!(statuses(&mut board, &open(255)), [Status::Opened]);
    // The identity overflows the reply buffer, so its end waits in the device.
    let first = talk(&mut board, &run(0, 16, IDENTIFY)).remove(0);
    for _ in 0..3 {
        let again = talk(&mut board, &run(0, 16, IDENTIFY)).remove(0);
        assert_eq!(Response { clocks: first.clocks, ..again }, first);
    }
    let rest = talk(&mut board, &run(1, 3, &[])).remove(0);
    let config = *connect(&mut small_board()).config();
    assert_eq!([first.replies, rest.replies].concat(), identity(&config));
    let after = talk(&mut board, &run(2, 0, &[Op::Nop as u8; 40])).remove(0);
    assert_eq!((after.taken, after.replies), (40, vec![]), "a second identity was waiting");
}

#[test]
fn only_an_intact_request_in_its_turn_is_run() {
    let mut board = small_board();
    assert_eq!(statuses(&mut board, &run(1, 0, IDENTIFY)), [Status::Closed]);
    assert_eq!(statuses(&mut board, &open(1)), [Status::Opened]);
    let mut damaged = run(2, 0, IDENTIFY);
    damaged[5] ^= 4;
    assert_eq!(statuses(&mut board, &damaged), [Status::Damaged]);
    assert_eq!(statuses(&mut board, &run(2, 0, &[0; 61])), [], "it overflows the buffer");
    assert_eq!(talk(&mut board, &run(2, 0, &[0; 60]))[0].taken, 60);
    assert_eq!(statuses(&mut board, &run(4, 0, IDENTIFY)), [Status::Closed]);
    assert_eq!(statuses(&mut board, &run(5, 0, IDENTIFY)), [Status::Closed]);
}
