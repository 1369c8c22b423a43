//! What nextpnr's log says of a design.
//!
//! The log is read, and not nextpnr's JSON report, because only the log is written when
//! a design does not fit, and only the log tells of hold violations.

use std::collections::BTreeMap;

/// How much of one resource a design takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// How many the design takes.
    pub used: usize,
    /// How many the part has.
    pub available: usize,
}

/// The speed and size of a routed design that fits its part and meets timing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The fastest clock that the routing allows.
    pub fmax_mhz: f64,
    /// Logic cells on an iCE40, and four-input LUTs elsewhere.
    pub logic: Usage,
    /// Block RAMs.
    pub block_ram: Usage,
    /// The iCE40 UltraPlus's single-port RAMs.
    pub spram: Usage,
}

// nextpnr's names for each resource, in the iCE40, ECP5 and Gowin families.
const LOGIC: &[&str] = &["ICESTORM_LC", "TRELLIS_COMB", "LUT4"];
const BLOCK_RAM: &[&str] = &["ICESTORM_RAM", "DP16KD", "BSRAM"];
const SPRAM: &[&str] = &["ICESTORM_SPRAM"];

/// A resource that ran out.
#[derive(Debug, PartialEq)]
pub struct Shortage {
    pub resource: String,
    pub usage: Usage,
    /// The options that use it up.
    pub lower: &'static str,
}

/// The text of nextpnr's log, whole or so far.
pub struct Log<'a>(pub &'a str);

impl Log<'_> {
    /// From lines such as `Info:   ICESTORM_LC:  4663/ 7680    60%`.
    fn resources(&self) -> impl Iterator<Item = (&str, Usage)> {
        self.0.lines().filter_map(|line| {
            let (name, counts) = line.strip_prefix("Info: \t")?.split_once(':')?;
            let (used, rest) = counts.split_once('/')?;
            let available = rest.split_whitespace().next()?.parse().ok()?;
            Some((name.trim(), Usage { used: used.trim().parse().ok()?, available }))
        })
    }

    fn usage(&self, names: &[&str]) -> Option<Usage> {
        self.resources().find(|(name, _)| names.contains(name)).map(|(_, usage)| usage)
    }

    /// The first resource of which the design needs more than the part has.
    pub fn shortage(&self) -> Option<Shortage> {
        let (name, usage) = self.resources().find(|(_, usage)| usage.used > usage.available)?;
        let (resource, lower) = match name {
            _ if BLOCK_RAM.contains(&name) => {
                ("block RAMs", "--depth, --score-bits or --link-bits")
            }
            _ if SPRAM.contains(&name) => ("SPRAMs", "--lanes, --feature-bits or --depth"),
            _ if LOGIC.contains(&name) => ("logic cells", "--cells, --lanes or --feature-bits"),
            _ => (name, "--cells, --lanes or --feature-bits"),
        };
        Some(Shortage { resource: resource.into(), usage, lower })
    }

    /// Whether the placer has begun and not finished.
    pub fn is_placing(&self) -> bool {
        self.0.contains("Running main analytical placer") && !self.0.contains("HeAP Placer Time")
    }

    pub fn has_hold_violations(&self) -> bool {
        self.0.contains("Hold/min time violation") || self.0.contains("Hold time violation")
    }

    /// The slowest clock. Each is estimated after placement, and given again once routed.
    fn fmax_mhz(&self) -> Option<f64> {
        let (_, routed) = self.0.rsplit_once("Routing complete")?;
        let clocks = routed.lines().filter_map(|line| {
            let (clock, rest) = line.split_once("Max frequency for clock")?.1.rsplit_once("': ")?;
            Some((clock.trim(), rest.split_whitespace().next()?.parse::<f64>().ok()?))
        });
        clocks.collect::<BTreeMap<_, _>>().into_values().reduce(f64::min)
    }

    /// `None` if the log does not tell of a routed design.
    pub fn report(&self) -> Option<Report> {
        Some(Report {
            fmax_mhz: self.fmax_mhz()?,
            logic: self.usage(LOGIC)?,
            block_ram: self.usage(BLOCK_RAM)?,
            spram: self.usage(SPRAM).unwrap_or_default(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLACED: &str = "Info: \t         ICESTORM_LC:  4663/ 7680    60%\n\
                          Info: \t        ICESTORM_RAM:    26/   32    81%\n\
                          Info: Max frequency for clock 'clock': 99.00 MHz (PASS at 60.00 MHz)\n";

    #[test]
    fn only_the_routed_clock_counts() {
        assert_eq!(Log(PLACED).report(), None);
        let routed = format!(
            "{PLACED}Info: Routing complete.\n\
             Warning: Max frequency for clock 'clock': 51.50 MHz (FAIL at 60.00 MHz)\n"
        );
        let report = Log(&routed).report().unwrap();
        assert_eq!((report.fmax_mhz, report.logic.used, report.block_ram.used), (51.5, 4663, 26));
    }

    #[test]
    fn the_placer_is_at_work_until_it_gives_its_time() {
        let placing = "Info: Running main analytical placer.\n";
        assert!(Log(placing).is_placing() && !Log("Info: Packing RAMs..").is_placing());
        assert!(!Log(&format!("{placing}Info: HeAP Placer Time: 36.52s")).is_placing());
    }

    #[test]
    fn the_resource_that_ran_out_is_found() {
        assert_eq!(Log(PLACED).shortage(), None);
        let shortage = Log(&PLACED.replace("26/", "33/")).shortage().unwrap();
        assert_eq!((&*shortage.resource, shortage.usage.used), ("block RAMs", 33));
    }
}
