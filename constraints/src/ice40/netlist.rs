//! The lookup tables and carries of an iCE40 netlist, in yosys's JSON.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

/// A net's number, or a constant such as `"0"`.
pub type Net = Value;

pub const LUT_PINS: [&str; 4] = ["I0", "I1", "I2", "I3"];

/// A four-input lookup table.
#[derive(Clone, PartialEq)]
pub struct Lut {
    pub inputs: [Net; 4],
    pub output: Net,
    /// Bit n is the output when the inputs, I0 lowest, read n.
    table: u16,
}

impl Lut {
    /// A table whose output is just `input`.
    pub fn wire(input: &Net, output: Net) -> Lut {
        Lut { inputs: [zero(), zero(), zero(), input.clone()], output, table: 0xff00 }
    }

    /// Its output, given the level of each net.
    fn value(&self, level: &dyn Fn(&Net) -> bool) -> bool {
        let high = |net: &Net| if net.is_number() { level(net) } else { net == "1" };
        let index: usize = (0..4).map(|pin| usize::from(high(&self.inputs[pin])) << pin).sum();
        self.table >> index & 1 == 1
    }

    /// The nets that it is wired to, each once.
    pub fn nets(&self) -> Vec<&Net> {
        let is_first = |&pin: &usize| !self.inputs[..pin].contains(&self.inputs[pin]);
        (0..4).filter(is_first).map(|pin| &self.inputs[pin]).filter(|net| net.is_number()).collect()
    }

    /// The net that it inverts, if that is all it does.
    pub fn inverts(&self) -> Option<&Net> {
        let [net] = self.nets()[..] else { return None };
        (self.value(&|_| false) && !self.value(&|_| true)).then_some(net)
    }

    /// The same function on other pins, which must have all its nets.
    pub fn rewired(&self, inputs: [Net; 4]) -> Lut {
        let table = table(|index| {
            self.value(&|net| (0..4).any(|pin| inputs[pin] == *net && index >> pin & 1 == 1))
        });
        Lut { inputs, output: self.output.clone(), table }
    }

    /// The same function, from `inverse` in place of `net`.
    pub fn reading_inverse(&self, net: &Net, inverse: &Net) -> Lut {
        let flips: usize = (0..4).map(|pin| usize::from(self.inputs[pin] == *net) << pin).sum();
        let inputs = self.inputs.clone().map(|old| if old == *net { inverse.clone() } else { old });
        let table = table(|index| self.table >> (index ^ flips) & 1 == 1);
        Lut { inputs, output: self.output.clone(), table }
    }

    /// The opposite function, on another net.
    pub fn inverse(&self, output: Net) -> Lut {
        Lut { inputs: self.inputs.clone(), output, table: !self.table }
    }
}

fn table(value: impl Fn(usize) -> bool) -> u16 {
    (0..16).map(|index| u16::from(value(index)) << index).sum()
}

/// The constant 0, for an unused pin.
pub fn zero() -> Net {
    "0".into()
}

/// A cell's name and one of its pins. A port of the module has no cell.
pub type Pin = (String, String);

/// The cells of one module, for editing in place.
pub struct Netlist<'a> {
    cells: &'a mut Map<String, Value>,
    port_nets: Vec<Net>,
    next_net: u64,
}

/// Which cell drives each net, and which read it. It is a snapshot: later edits do not change it.
#[derive(Default)]
pub struct Wiring {
    drivers: HashMap<Net, String>,
    readers: HashMap<Net, Vec<Pin>>,
}

impl Wiring {
    pub fn driver(&self, net: &Net) -> Option<&str> {
        self.drivers.get(net).map(String::as_str)
    }

    pub fn readers(&self, net: &Net) -> &[Pin] {
        self.readers.get(net).map_or(&[], Vec::as_slice)
    }
}

fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn bits(value: &Value) -> impl Iterator<Item = &Net> {
    value.as_array().into_iter().flatten()
}

impl<'a> Netlist<'a> {
    pub fn of(module: &'a mut Value) -> Option<Netlist<'a>> {
        let nets = |kind| entries(&module[kind]).flat_map(|(_, net)| bits(&net["bits"]));
        let port_nets = nets("ports").cloned().collect();
        let next_net = nets("netnames").filter_map(Value::as_u64).max()? + 1;
        Some(Netlist { cells: module.get_mut("cells")?.as_object_mut()?, port_nets, next_net })
    }

    /// The names of the cells whose type begins with `kind`.
    pub fn names(&self, kind: &str) -> Vec<String> {
        self.cells.keys().filter(|name| self.is(name, kind)).cloned().collect()
    }

    pub fn is(&self, cell: &str, kind: &str) -> bool {
        let actual = self.cells.get(cell).and_then(|cell| cell["type"].as_str());
        actual.is_some_and(|actual| actual.starts_with(kind))
    }

    /// The net on one pin of a cell.
    pub fn net(&self, cell: &str, pin: &str) -> Net {
        self.cells.get(cell).map_or(Value::Null, |cell| cell["connections"][pin][0].clone())
    }

    pub fn connect(&mut self, cell: &str, pin: &str, net: Net) {
        self.cells[cell]["connections"][pin] = json!([net]);
    }

    pub fn new_net(&mut self) -> Net {
        self.next_net += 1;
        self.next_net.into()
    }

    /// The cell as a table. `None` if it is something else, or has been removed.
    pub fn lut(&self, cell: &str) -> Option<Lut> {
        let table = self.cells.get(cell)?["parameters"]["LUT_INIT"].as_str()?;
        Some(Lut {
            inputs: LUT_PINS.map(|pin| self.net(cell, pin)),
            output: self.net(cell, "O"),
            table: u16::from_str_radix(table, 2).ok()?,
        })
    }

    /// Adds the cell, or replaces it.
    pub fn set_lut(&mut self, cell: &str, lut: &Lut) {
        let [a, b, c, d] = &lut.inputs;
        let new = json!({
            "hide_name": 0,
            "type": "SB_LUT4",
            "parameters": { "LUT_INIT": format!("{:016b}", lut.table) },
            "attributes": {},
            "port_directions": { "I0": "input", "I1": "input", "I2": "input", "I3": "input", "O": "output" },
            "connections": { "I0": [a], "I1": [b], "I2": [c], "I3": [d], "O": [lut.output] },
        });
        self.cells.insert(cell.into(), new);
    }

    pub fn remove(&mut self, cell: &str) {
        self.cells.remove(cell);
    }

    pub fn wiring(&self) -> Wiring {
        let mut wiring = Wiring::default();
        for net in &self.port_nets {
            wiring.readers.entry(net.clone()).or_default().push(Pin::default());
        }
        for (name, cell) in self.cells.iter() {
            for (pin, nets) in entries(&cell["connections"]) {
                for net in bits(nets).filter(|net| net.is_number()).cloned() {
                    if cell["port_directions"][pin] == "output" {
                        wiring.drivers.insert(net, name.clone());
                    } else {
                        wiring.readers.entry(net).or_default().push((name.clone(), pin.clone()));
                    }
                }
            }
        }
        wiring
    }
}
