//! Memory primitives, in the form from which synthesis tools infer vendor RAM.
//!
//! rust-hdl's `RAM` has a compile-time size, so these stand in for it. Like it, they
//! hold no logic and exist only as Verilog. Read data follows the address by a clock.

use rust_hdl::prelude::*;
use warpline_spec::bits_to_count;

use super::wires::{Bus, Title};

fn storage(width: usize, depth: usize) -> String {
    format!("reg [{}:0] words [0:{}];", width - 1, depth - 1)
}

/// One address for reading or writing, as in the iCE40's SPRAM. During a write, `read_data` holds.
#[derive(LogicBlock)]
pub struct SinglePortRam {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub address: Bus<In>,
    pub write: Signal<In, Bit>,
    pub write_data: Bus<In>,
    pub read_data: Bus<Out>,
    _storage: String,
}

impl SinglePortRam {
    /// `depth` words of `width` bits, in a module named `warpline_{name}`.
    pub fn new(name: &str, width: usize, depth: usize) -> Self {
        SinglePortRam {
            title: Title::new(name, "Single-port memory."),
            clock: Signal::default(),
            address: Bus::new(bits_to_count(depth as u64 - 1)),
            write: Signal::default(),
            write_data: Bus::new(width),
            read_data: Bus::new(width),
            _storage: storage(width, depth),
        }
    }
}

impl Logic for SinglePortRam {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "{}\n\
             always @(posedge clock)\n  \
               if (write) words[address] <= write_data;\n  \
               else read_data <= words[address];",
            self._storage
        ))
    }
}

/// One port reads while the other writes. What a word reads as while it is being written is
/// undefined: nothing here depends on it, and `no_rw_check` tells yosys so.
#[derive(LogicBlock)]
pub struct DualPortRam {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read_address: Bus<In>,
    pub read_data: Bus<Out>,
    _storage: String,
}

impl DualPortRam {
    /// `depth` words of `width` bits, in a module named `warpline_{name}`.
    pub fn new(name: &str, width: usize, depth: usize) -> Self {
        let address_bits = bits_to_count(depth as u64 - 1);
        DualPortRam {
            title: Title::new(name, "Memory with a read port and a write port."),
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Bus::new(address_bits),
            write_data: Bus::new(width),
            read_address: Bus::new(address_bits),
            read_data: Bus::new(width),
            _storage: storage(width, depth),
        }
    }
}

impl Logic for DualPortRam {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "(* no_rw_check *) {}\n\
             always @(posedge clock) begin\n  \
               if (write) words[write_address] <= write_data;\n  \
               read_data <= words[read_address];\n\
             end",
            self._storage
        ))
    }
}
