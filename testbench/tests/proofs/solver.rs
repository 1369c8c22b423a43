//! Runs a harness against some Verilog, with yosys and the solvers that come with it.

use std::fmt::Display;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use warpline_boards::Tool;

/// What a proof claims, and so which of ABC's solvers decides it.
#[derive(Clone, Copy)]
pub enum Method {
    /// The assertions hold after this many clocks from *any* state. Every clock that far
    /// from power-on is such a clock, so this is no bounded proof. ABC's SAT solver.
    Window(usize),
    /// They hold in every state that can be reached from power-on. ABC's IC3.
    Reachable,
    /// The same, by listing those states in a BDD. It suits few registers and long counts.
    Enumerated,
}

/// A design, and a SystemVerilog harness around it whose assertions are to be proved.
#[derive(Clone)]
pub struct Proof {
    pub name: String,
    pub design: String,
    pub harness: &'static str,
    pub method: Method,
    pub defines: String,
    /// The name and text of each file that the harness includes.
    pub includes: Vec<(&'static str, String)>,
    /// A module whose outputs are to be anything at all.
    pub cut: Option<&'static str>,
}

/// The yosys commands that leave assertions as `$assert` cells, which the AIGER writer needs.
///
/// An old yosys, such as 0.23, reads them as such. A new one reads them as `$check` cells,
/// and has `chformal -lower` to convert those once `async2sync` has removed their clocks.
static LOWER_ASSERTIONS: LazyLock<&str> = LazyLock::new(|| {
    let help = run(Path::new("."), Tool::Yosys.find().unwrap(), ["-h", "chformal"]);
    if help.contains("-lower") { "async2sync; chformal -lower;" } else { "" }
});

fn run(folder: &Path, program: &str, arguments: [&str; 2]) -> String {
    let output = Command::new(program).current_dir(folder).args(arguments).output();
    let output =
        output.unwrap_or_else(|error| panic!("{program}: {error}; `make prove` installs it"));
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{program} failed in {}:\n{}", folder.display(), tail(&log));
    log
}

fn tail(log: &str) -> String {
    let lines: Vec<_> = log.lines().collect();
    lines[lines.len().saturating_sub(15)..].join("\n")
}

impl Proof {
    pub fn new(name: impl Display, design: String, harness: &'static str, method: Method) -> Proof {
        Proof {
            name: name.to_string(),
            design,
            harness,
            method,
            defines: String::new(),
            includes: Vec::new(),
            cut: None,
        }
    }

    pub fn define(mut self, name: &str, value: impl Display) -> Proof {
        self.defines += &format!("`define {name} {value}\n");
        self
    }

    pub fn define_if(self, name: &str, present: bool) -> Proof {
        if present { self.define(name, "") } else { self }
    }

    /// Whether the solver proved it, or else found a counterexample. Anything else panics.
    /// The files stay in `target/tmp/proofs`, with any counterexample.
    fn holds(&self, name: &str) -> bool {
        let safe: String =
            name.chars().map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("proofs").join(safe);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("design.v"), &self.design).unwrap();
        fs::write(folder.join("proof.sv"), self.defines.clone() + self.harness).unwrap();
        self.includes.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());

        let cut = self.cut.map_or(String::new(), |module| format!("cutpoint t:*{module};"));
        let (start_state, engine, proved) = match self.method {
            // With no limit set, the search ends only when that one clock is decided.
            Method::Window(clocks) => (
                "setattr -unset init; opt -keepdc -nodffe -nosdff; wreduce -keepdc;",
                format!("bmc3 -g -S {clocks} -F {}", clocks + 1),
                "No output asserted",
            ),
            Method::Reachable => ("", "scleanup; dc2; scorr; pdr -t".into(), "Property proved"),
            Method::Enumerated => (
                "",
                "scleanup; dc2; scorr; reach -B 1000000 -F 100000".into(),
                "proved unreachable",
            ),
        };
        let lower = *LOWER_ASSERTIONS;
        let gates = format!(
            "read_verilog -defer design.v; read_verilog -formal -sv proof.sv; \
             hierarchy -check -top proof; proc; {cut} flatten; memory -nordff; opt_clean; \
             check -assert; {lower} select -assert-min 1 t:$assert; {start_state} \
             opt -keepdc -nodffe -nosdff; techmap; setundef -undriven -anyseq; opt_clean; \
             aigmap; opt_clean; write_aiger -zinit -map proof.map proof.aig"
        );
        let solve =
            format!("read proof.aig; fold; strash; {engine}; write_cex -a counterexample.txt");
        let start = Instant::now();
        run(&folder, Tool::Yosys.find().unwrap(), ["-p", &gates]);
        let log = run(&folder, "yosys-abc", ["-c", &solve]);
        let holds = log.contains(proved);
        assert!(
            holds != log.contains("was asserted in frame"),
            "{name} got no verdict:\n{}",
            tail(&log)
        );
        let verdict = if holds { "proved " } else { "refuted" };
        println!("{verdict} {:5.1} s  {name}", start.elapsed().as_secs_f64());
        holds
    }

    pub fn prove(&self) -> &Proof {
        assert!(self.holds(&self.name), "{} fails; see target/tmp/proofs", self.name);
        self
    }

    /// The proof must fail once `old` in the design has become `new`.
    pub fn refute(&self, fault: &str, old: &str, new: &str) -> &Proof {
        assert!(self.design.contains(old), "{}: the design has no `{old}` to break", self.name);
        let broken = Proof { design: self.design.replace(old, new), ..self.clone() };
        let name = format!("{}, if {fault}", self.name);
        assert!(!broken.holds(&name), "the proof misses a fault: {name}");
        self
    }
}
