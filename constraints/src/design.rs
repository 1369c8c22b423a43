//! One array on one board: the serial interface, and around it the PLL, the reset and the LEDs.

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
    /// The Verilog of everything but the PLL.
    logic: String,
    /// The same with the vendor's PLL, for synthesis.
    verilog: String,
}

impl Design {
    /// Chooses the PLL's settings and generates the Verilog. It runs no tool, so it cannot tell
    /// whether the design fits.
    ///
    /// # Errors
    ///
    /// [`Error::Clock`] or [`Error::PllRange`] if the PLL cannot make the board's clock.
    /// [`Error::Generate`] if the array, the baud rate or the buffers cannot be built.
    pub fn new(board: &Board, config: Config) -> Result<Design, Error> {
        let Board { part, oscillator_mhz, clock_mhz, .. } = board;
        let pll = Pll::nearest(part, *oscillator_mhz, *clock_mhz)?;
        let uart = Uart { clock_hz: (pll.clock_mhz() * 1e6).round() as u32, baud: board.baud };
        let link = match board.is_deep {
            true => warpline_hw::deep_serial_verilog(&config, uart, board.buffers())?,
            false => warpline_hw::serial_verilog(&config, uart, board.buffers())?,
        };
        let logic = link + &wrapper(board);
        let verilog = logic.clone() + &pll.verilog(part);
        Ok(Design { board: board.clone(), config, clock_mhz: pll.clock_mhz(), logic, verilog })
    }

    /// The board that it is for.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The configuration of its array.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The clock that the PLL makes, which is within 1% of the one that the board asks for.
    pub fn clock_mhz(&self) -> f64 {
        self.clock_mhz
    }

    /// The most template frames that it can search. Each needs room in both the frame RAM and the
    /// column RAM.
    pub fn template_frames(&self) -> usize {
        self.config.template_frames().min(self.config.column_depth)
    }

    /// The flow that makes its bitstream in `folder`, with the board's placement seed.
    pub fn flow<'a>(&'a self, folder: &'a Path) -> Flow<'a> {
        Flow {
            part: &self.board.part,
            verilog: &self.verilog,
            top: "warpline_board",
            pins: Some(&self.board.pin_text),
            clock_mhz: self.clock_mhz,
            seed: self.board.seed.unwrap_or(1),
            folder,
        }
    }

    /// The design for a simulator: a wire stands in for the PLL, and a module
    /// `warpline_bench` around it gives every board the same ports, active high.
    pub fn bench_verilog(&self) -> String {
        let button = if self.board.button { ", .button_n(1'b1)" } else { "" };
        let invert = led_sense(&self.board);
        let held: String = self.board.held_high.iter().map(|port| format!(", .{port}()")).collect();
        format!(
            "{}{}
module warpline_bench (input wire clock, input wire rx, output wire tx, output wire busy);
  wire led_alive, led_busy;
  assign busy = {invert}led_busy;
  warpline_board board (
    .oscillator(clock), .rx(rx), .tx(tx), .led_alive(led_alive), .led_busy(led_busy){button}{held}
  );
endmodule
",
            self.logic,
            pll::stand_in()
        )
    }
}

/// The Verilog operator that turns "lit" into the level of an LED's pin, or back.
fn led_sense(board: &Board) -> &str {
    if board.leds_active_low { "!" } else { "" }
}

/// The top module, which holds the design in reset until the PLL has locked.
fn wrapper(board: &Board) -> String {
    let (port, pressed) =
        if board.button { ("\n  input  wire button_n,", " || !button_n") } else { ("", "") };
    let (name, invert) = (board.name.escape_debug(), led_sense(board));
    let (mut held_ports, mut held_levels) = (String::new(), String::new());
    for port in &board.held_high {
        held_ports += &format!(",\n  output wire {port}");
        held_levels += &format!("  assign {port} = 1'b1;\n");
    }
    format!(
        "
// The top module, for the board {name}. Its ports are those of the pin file.
module warpline_board (
  input  wire oscillator,{port}
  input  wire rx,
  output wire tx,
  output wire led_alive,
  output wire led_busy{held_ports}
);
  wire clock, locked, alive, busy;
  assign led_alive = {invert}alive;
  assign led_busy = {invert}busy;
{held_levels}
  warpline_pll pll (.oscillator(oscillator), .clock(clock), .locked(locked));
  warpline_link link (
    .clock(clock), .reset(!locked{pressed}), .rx(rx), .tx(tx), .alive(alive), .busy(busy)
  );
endmodule
"
    )
}
