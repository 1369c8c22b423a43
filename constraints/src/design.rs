//! One array on one board: the link, and around it the PLL, the reset and the LEDs.

use std::path::Path;

use warpline_hw::Uart;
use warpline_spec::Config;

use crate::pll::{self, Pll};
use crate::{Board, Error, Flow};

/// A board's whole design. Its top module is `warpline_board`.
#[derive(Clone, Debug)]
pub struct Design {
    board: Board,
    config: Config,
    clock_mhz: f64,
    /// Everything but the PLL.
    logic: String,
    verilog: String,
}

impl Design {
    /// Generates the Verilog.
    pub fn new(board: &Board, config: Config) -> Result<Design, Error> {
        let Board { part, oscillator_mhz, clock_mhz, .. } = board;
        let pll = Pll::nearest(part, *oscillator_mhz, *clock_mhz).ok_or(Error::Clock {
            part: part.name(),
            oscillator_mhz: *oscillator_mhz,
            clock_mhz: *clock_mhz,
        })?;
        let uart = Uart { clock_hz: (pll.clock_mhz() * 1e6).round() as u32, baud: board.baud };
        let logic = warpline_hw::serial_verilog(&config, uart, board.buffers())? + &wrapper(board);
        let verilog = logic.clone() + &pll.verilog(part);
        Ok(Design { board: board.clone(), config, clock_mhz: pll.clock_mhz(), logic, verilog })
    }

    /// The board.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The array.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The clock that the PLL makes.
    pub fn clock_mhz(&self) -> f64 {
        self.clock_mhz
    }

    /// The most template frames that it can search: each needs a frame and a score.
    pub fn template_frames(&self) -> usize {
        self.config.template_frames().min(self.config.column_depth)
    }

    /// Its way to a bitstream, in `folder`.
    pub fn flow<'a>(&'a self, folder: &'a Path) -> Flow<'a> {
        Flow {
            part: &self.board.part,
            verilog: &self.verilog,
            top: "warpline_board",
            pins: Some(&self.board.pin_text),
            clock_mhz: self.clock_mhz,
            seed: 1,
            folder,
        }
    }

    /// The design for a simulator: a wire stands in for the PLL, and a module
    /// `warpline_bench` around it gives every board the same ports, active high.
    pub fn bench_verilog(&self) -> String {
        let button = if self.board.button { ", .button_n(1'b1)" } else { "" };
        let invert = led_sense(&self.board);
        format!(
            "{}{}
module warpline_bench (input wire clock, input wire rx, output wire tx, output wire busy);
  wire led_alive, led_busy;
  assign busy = {invert}led_busy;
  warpline_board board (
    .oscillator(clock), .rx(rx), .tx(tx), .led_alive(led_alive), .led_busy(led_busy){button}
  );
endmodule
",
            self.logic,
            pll::stand_in()
        )
    }
}

fn led_sense(board: &Board) -> &str {
    if board.leds_active_low { "!" } else { "" }
}

fn wrapper(board: &Board) -> String {
    let (port, pressed) =
        if board.button { ("\n  input  wire button_n,", " || !button_n") } else { ("", "") };
    let (name, invert) = (board.name.escape_debug(), led_sense(board));
    format!(
        "
// The top module, for the board {name}. Its ports are those of the pin file.
module warpline_board (
  input  wire oscillator,{port}
  input  wire rx,
  output wire tx,
  output wire led_alive,
  output wire led_busy
);
  wire clock, locked, alive, busy;
  assign led_alive = {invert}alive;
  assign led_busy = {invert}busy;

  warpline_pll pll (.oscillator(oscillator), .clock(clock), .locked(locked));
  warpline_link link (
    .clock(clock), .reset(!locked{pressed}), .rx(rx), .tx(tx), .alive(alive), .busy(busy)
  );
endmodule
"
    )
}
