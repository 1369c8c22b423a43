//! Gives a finished block a clock enable, so that it can run slower than its clock.
//!
//! rust-hdl has no such notion. To pass an enable down by hand would put one more port and one
//! more `if` in every block of the core, for the sake of one build.

use super::elaborate::{Module, Net, Role};
use super::expr::Expr;

const ENABLE: &str = "enable";
const EDGE: &str = "always @(posedge clock)";

fn flag(name: &str) -> Expr {
    Expr::Signal { name: name.into(), width: 1 }
}

impl Module {
    /// Makes everything in `instance` change only in the clocks in which this module's wire
    /// `enable` is high.
    ///
    /// Each of the `stand_ins` takes the place of any module in there that has its name. It must
    /// have that module's ports and an input `enable`, and it runs in every clock.
    pub fn slow_down(&mut self, instance: &str, stand_ins: &[Module]) {
        let path = format!("{instance}$");
        for (_, child) in self.instances.iter_mut().filter(|(name, _)| *name == path) {
            child.add_enable(stand_ins);
            self.drivers.insert(format!("{path}{ENABLE}"), flag(ENABLE));
        }
    }

    fn add_enable(&mut self, stand_ins: &[Module]) {
        if let Some(stand_in) = stand_ins.iter().find(|stand_in| stand_in.name == self.name) {
            return self.clone_from(stand_in);
        }
        for net in self.nets.iter().filter(|net| net.role == Role::Register) {
            let held = Expr::Signal { name: net.name.as_str().into(), width: net.width };
            if let Some(next) = self.drivers.get_mut(&net.name) {
                *next = Expr::mux(&flag(ENABLE), next.clone(), held);
            }
        }
        if let Some(memory) = &mut self.primitive {
            *memory = memory.replace(EDGE, &format!("{EDGE} if ({ENABLE})"));
        }
        let clocked = self.instances.iter().filter(|(_, child)| child.has_clock());
        for path in Vec::from_iter(clocked.map(|(path, _)| path.clone())) {
            self.slow_down(path.trim_end_matches('$'), stand_ins);
        }
        self.nets.push(Net { name: ENABLE.into(), width: 1, role: Role::Input });
    }

    fn has_clock(&self) -> bool {
        self.nets.iter().any(|net| net.name == "clock")
    }
}
