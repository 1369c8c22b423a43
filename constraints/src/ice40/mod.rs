//! Rewires an iCE40 netlist so that nextpnr packs it into fewer logic cells.
//!
//! A logic cell is a lookup table (LUT), a carry and a flip-flop. The flip-flop can take only the
//! table's output, and the table shares its inputs I1, I2 and I3 with the carry. yosys does not
//! plan for that, so many logic cells use one part of the three. No rewrite here changes what any
//! flip-flop or port sees.
//!
//! In this module a *cell* is yosys's: any one table, carry or flip-flop of the netlist.

mod netlist;

use std::collections::HashSet;

use serde_json::Value;

use self::netlist::{Lut, Netlist, zero};

const LUT: &str = "SB_LUT4";
const CARRY: &str = "SB_CARRY";
const FLIP_FLOP: &str = "SB_DFF";

/// Applies each rewrite to module `top` of a netlist in yosys's JSON. `None` if the text is not
/// JSON, or lacks that module.
pub fn rewire(json: &str, top: &str) -> Option<String> {
    let mut design: Value = serde_json::from_str(json).ok()?;
    let netlist = &mut Netlist::of(design.get_mut("modules")?.get_mut(top)?)?;
    absorb_inverters(netlist);
    feed_flip_flops(netlist);
    pair_comparators(netlist);
    Some(design.to_string())
}

/// Removes the inverter that a comparator needs on one operand. If a table makes that operand, and
/// only tables read it, then the first can make the inverse itself and the others can undo it.
fn absorb_inverters(netlist: &mut Netlist) {
    let wiring = netlist.wiring();
    let mut moved = HashSet::new();
    for name in netlist.names(LUT) {
        let Some(inverter) = netlist.lut(&name) else { continue };
        let Some(net) = inverter.inverts().filter(|&net| !moved.contains(net)) else { continue };
        let Some(driver) = wiring.driver(net) else { continue };
        let Some(source) = netlist.lut(driver) else { continue };
        let readers: HashSet<_> = wiring.readers(net).iter().map(|(cell, _)| cell).collect();
        if moved.contains(&inverter.output) || !readers.iter().all(|cell| netlist.is(cell, LUT)) {
            continue;
        }
        netlist.remove(&name);
        netlist.set_lut(driver, &source.inverse(inverter.output.clone()));
        for cell in readers {
            if let Some(reader) = netlist.lut(cell) {
                netlist.set_lut(cell, &reader.reading_inverse(net, &inverter.output));
            }
        }
        moved.extend([net.clone(), inverter.output]);
    }
}

/// Gives a flip-flop a table of its own, where that saves a logic cell. The new table either passes
/// on the last carry of an adder, or is a copy of one that only flip-flops read.
fn feed_flip_flops(netlist: &mut Netlist) {
    let (wiring, mut copied) = (netlist.wiring(), Vec::new());
    for name in netlist.names(FLIP_FLOP) {
        let data = netlist.net(&name, "D");
        let (Some(driver), readers) = (wiring.driver(&data), wiring.readers(&data)) else {
            continue;
        };
        if !readers.iter().all(|(cell, pin)| netlist.is(cell, FLIP_FLOP) && pin == "D") {
            continue;
        }
        let lut = match netlist.lut(driver) {
            Some(lut) if readers.len() > 1 => {
                copied.push(driver);
                let mut copy = lut;
                copy.output = netlist.new_net();
                copy
            }
            None if netlist.is(driver, CARRY) && readers.len() == 1 => {
                Lut::wire(&data, netlist.new_net())
            }
            _ => continue,
        };
        netlist.set_lut(&format!("{name}_D_LUT"), &lut);
        netlist.connect(&name, "D", lut.output);
    }
    copied.into_iter().for_each(|name| netlist.remove(name));
}

/// Lets a compare and its select share logic cells. A comparator uses only carries. The table that
/// then selects between the same two bits fits beside the carry, once its pins are in the carry's
/// order.
fn pair_comparators(netlist: &mut Netlist) {
    let wiring = netlist.wiring();
    let pins =
        |netlist: &Netlist, carry: &str| ["I0", "I1", "CI"].map(|pin| netlist.net(carry, pin));
    let shared: HashSet<_> = netlist.names(CARRY).iter().map(|name| pins(netlist, name)).collect();
    for carry in netlist.names(CARRY) {
        let [a, b, carry_in] = pins(netlist, &carry);
        let neighbours =
            wiring.readers(&a).iter().filter_map(|(cell, _)| Some((cell, netlist.lut(cell)?)));
        let neighbours: Vec<_> = neighbours.filter(|(_, lut)| lut.nets().contains(&&b)).collect();
        if neighbours.iter().any(|(_, lut)| shared.contains(&lut.inputs[1..])) {
            continue;
        }
        for (name, lut) in neighbours {
            let others: Vec<_> =
                lut.nets().into_iter().filter(|&net| *net != a && *net != b).collect();
            if others.len() <= 1 && a != b {
                let other = others.first().map_or_else(zero, |&net| net.clone());
                netlist.set_lut(name, &lut.rewired([other, a, b, carry_in]));
                break;
            }
        }
    }
}
