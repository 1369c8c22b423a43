//! Runs a block's kernel symbolically, to find the one expression that drives each net.
//!
//! Loops are unrolled. A later assignment replaces an earlier one, and an `if` becomes a
//! multiplexer unless the configuration decides it. A child with a `Title` becomes an instance of
//! its own module; any other is merged into its parent.

use std::collections::{BTreeMap, HashMap, HashSet};

use rust_hdl::core::ast::{
    VerilogBlockOrConditional, VerilogConditional, VerilogExpression, VerilogOp, VerilogOpUnary,
    VerilogStatement,
};
use rust_hdl::prelude::{AtomKind, Verilog};

use super::expr::{Expr, Op};
use super::hierarchy::{Node, Wire, literal_value};

/// What a net is to its module.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Input,
    Output,
    /// A wire inside the module.
    Local,
    /// The output of a register. Its driver is its next value.
    Register,
    /// A port of a block that was merged into this module.
    Merged,
    /// An input of an instance, driven in its port list.
    ChildInput,
    /// A wire that an instance drives.
    ChildOutput,
}

/// A named signal of a module.
#[derive(Clone)]
pub struct Net {
    /// rust-hdl's path, with `$` between its parts.
    pub name: String,
    pub width: usize,
    pub role: Role,
}

/// A module with its untitled children merged in and its empty buses gone.
#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    pub purpose: String,
    pub nets: Vec<Net>,
    pub drivers: Drivers,
    /// Driven nets in the order of the source, each with the comment ahead of it.
    pub order: Vec<(String, Option<String>)>,
    pub instances: Vec<(String, Module)>,
    /// The body of a memory primitive.
    pub primitive: Option<String>,
}

/// For each net, by name, the expression that drives it.
type Drivers = BTreeMap<String, Expr>;

/// Elaborates a titled block, and all the titled blocks under it.
pub fn module(node: &Node) -> Result<Module, String> {
    let (name, purpose) = node.title.clone().ok_or("the top block has no title")?;
    let mut builder = Builder::default();
    (builder.module.name, builder.module.purpose) = (name.clone(), purpose);
    let roles = (Role::Input, Role::Output);
    builder.block(node, "", roles).map_err(|error| format!("in {name}, {error}"))?;
    Ok(builder.finish())
}

#[derive(Default)]
struct Builder {
    module: Module,
    /// What reading each name gives.
    names: HashMap<String, Expr>,
    // The rest is the state of the kernel being run.
    /// The path of the block whose kernel is being run.
    prefix: String,
    /// The variable and the current value of each enclosing loop.
    indices: Vec<(String, usize)>,
    /// The nets that it has read, which it may no longer assign.
    read: HashSet<String>,
    /// The last `comment!`, waiting for the next assignment.
    comment: Option<String>,
}

impl Builder {
    /// Declares a block's nets under `prefix`, takes in its children, and runs its kernel. `ports`
    /// are the roles that its inputs and its outputs get.
    fn block(&mut self, node: &Node, prefix: &str, ports: (Role, Role)) -> Result<(), String> {
        for wire in &node.wires {
            self.declare(prefix, wire, ports);
        }
        for child in &node.children {
            let path = format!("{prefix}{}$", child.name);
            if child.is_register() {
                for wire in &child.wires {
                    self.declare(&path, wire, (Role::Merged, Role::Register));
                }
            } else if child.title.is_none() {
                self.block(child, &path, (Role::Merged, Role::Merged))?;
            } else {
                for wire in child.wires.iter().filter(|wire| wire.kind.is_parameter()) {
                    self.declare(&path, wire, (Role::ChildInput, Role::ChildOutput));
                }
                self.module.instances.push((path, module(child)?));
            }
        }
        self.prefix = prefix.into();
        self.read.clear();
        match &node.kernel {
            Verilog::Combinatorial(kernel) => self.run(kernel, true)?,
            Verilog::Custom(body) => self.module.primitive = Some(body.clone()),
            _ => return Err(format!("{} has no kernel", node.name)),
        }
        Ok(())
    }

    fn declare(&mut self, prefix: &str, wire: &Wire, (input, output): (Role, Role)) {
        let (name, width) = (format!("{prefix}{}", wire.name), wire.width);
        let reading = match wire.value {
            Some(value) => Expr::Number { value, name: Some(name.as_str().into()) },
            None if width == 0 => Expr::number(0),
            None => Expr::Signal { name: name.as_str().into(), width },
        };
        if reading.value().is_none() {
            let role = match wire.kind {
                AtomKind::InputParameter => input,
                AtomKind::OutputParameter => output,
                _ => Role::Local,
            };
            self.module.nets.push(Net { name: name.clone(), width, role });
        }
        self.names.insert(name, reading);
    }

    /// Runs some statements. `ordered` is false for the defaults that `dff_setup!` and `clock!`
    /// assign, which should not decide where a net is printed.
    fn run(&mut self, statements: &[VerilogStatement], ordered: bool) -> Result<(), String> {
        for statement in statements {
            match statement {
                VerilogStatement::Assignment(VerilogExpression::Signal(target), value) => {
                    self.assign(target, value, ordered)?
                }
                VerilogStatement::If(conditional) => self.branch(conditional)?,
                VerilogStatement::Macro(defaults) => self.run(defaults, false)?,
                VerilogStatement::Comment(call) => {
                    self.comment = Some(call.split('"').nth(1).unwrap_or(call).into())
                }
                VerilogStatement::Loop(repeat) => {
                    for index in repeat.from.as_usize()..repeat.to.as_usize() {
                        self.indices.push((repeat.index.clone(), index));
                        self.run(&repeat.block, ordered)?;
                        self.indices.pop();
                    }
                }
                other => return Err(format!("this statement is not supported: {other:?}")),
            }
        }
        Ok(())
    }

    fn assign(
        &mut self,
        target: &str,
        value: &VerilogExpression,
        ordered: bool,
    ) -> Result<(), String> {
        let target = self.resolve(target)?;
        if self.read.contains(&target) {
            return Err(format!("{target} is assigned after it was read"));
        }
        let value = self.expr(value)?;
        self.read.remove(&target);
        if self.names.get(&target).is_some_and(|reading| reading.value().is_some()) {
            return Ok(());
        }
        let before = self.module.drivers.get(&target).unwrap_or(&Expr::Undriven);
        let value = value.substitute(&|name| (name == target).then(|| before.clone()));
        if ordered && self.module.order.iter().all(|(name, _)| *name != target) {
            self.module.order.push((target.clone(), self.comment.take()));
        }
        self.module.drivers.insert(target, value);
        Ok(())
    }

    /// Runs both arms from the same drivers, and joins what they assign with multiplexers.
    fn branch(&mut self, conditional: &VerilogConditional) -> Result<(), String> {
        let otherwise = match &conditional.otherwise {
            VerilogBlockOrConditional::Block(block) => &block[..],
            VerilogBlockOrConditional::Conditional(next) => std::slice::from_ref(&**next),
            VerilogBlockOrConditional::None => &[],
        };
        let condition = self.expr(&conditional.test)?;
        if let Some(truth) = condition.truth() {
            return self.run(if truth { &conditional.then } else { otherwise }, true);
        }
        let before = self.module.drivers.clone();
        self.run(&conditional.then, true)?;
        let mut yes = std::mem::replace(&mut self.module.drivers, before);
        self.run(otherwise, true)?;
        for name in yes.keys() {
            self.module.drivers.entry(name.clone()).or_insert(Expr::Undriven);
        }
        for (name, no) in &mut self.module.drivers {
            *no = Expr::mux(&condition, yes.remove(name).unwrap_or(Expr::Undriven), no.clone());
        }
        Ok(())
    }

    fn expr(&mut self, source: &VerilogExpression) -> Result<Expr, String> {
        use VerilogExpression as Source;
        Ok(match source {
            Source::Signal(path) => match self.index(path) {
                Some(index) => Expr::number(index as u64),
                None => {
                    let name = self.resolve(path)?;
                    let reading = self.names.get(&name).ok_or(format!("{name} is unknown"))?;
                    self.read.insert(name);
                    reading.clone()
                }
            },
            Source::Literal(literal) => {
                Expr::number(literal_value(literal).ok_or("a literal is too wide")?)
            }
            Source::Paren(inner) => self.expr(inner)?,
            Source::Unary(VerilogOpUnary::Not, inner) => Expr::Not(self.expr(inner)?.into()),
            Source::Unary(VerilogOpUnary::Any, inner) => self.expr(inner)?.any(),
            Source::Index(word, bit) => Expr::binary(self.expr(word)?, Op::Bit, self.expr(bit)?),
            Source::Binary(left, op, right) => binary(self.expr(left)?, op, self.expr(right)?),
            other => return Err(format!("this expression is not supported: {other:?}")),
        })
    }

    /// The value of `n`, `n+1` or `n-1` for a loop's index n, or of a number.
    fn index(&self, text: &str) -> Option<usize> {
        if let Some((left, right)) = text.split_once('+') {
            return Some(self.index(left)? + self.index(right)?);
        }
        if let Some((left, right)) = text.split_once('-') {
            return self.index(left)?.checked_sub(self.index(right)?);
        }
        let named = self.indices.iter().find(|(name, _)| name == text);
        named.map(|&(_, value)| value).or(text.parse().ok())
    }

    /// Turns `cells[k+1]$frame$next` into `cells$3$frame`.
    fn resolve(&self, path: &str) -> Result<String, String> {
        let path: String = path.split_whitespace().collect::<String>().replace("self$", "");
        let mut name = self.prefix.clone();
        for (n, part) in path.trim_end_matches("$next").split(['[', ']']).enumerate() {
            match n % 2 {
                0 => name += part,
                _ => {
                    name += &format!("${}", self.index(part).ok_or(format!("bad index in {path}"))?)
                }
            }
        }
        Ok(name)
    }

    /// Drops the wires that merging made, and moves each register's `d` to its `q`.
    fn finish(self) -> Module {
        let mut module = self.module;
        for net in module.nets.iter().filter(|net| net.role == Role::Register) {
            let register = net.name.trim_end_matches("$q");
            let d = format!("{register}$d");
            let next = module.drivers.remove(&d).unwrap_or(Expr::Undriven);
            module.drivers.insert(net.name.clone(), next);
            module.drivers.remove(&format!("{register}$clock"));
            match module.order.iter_mut().find(|(name, _)| *name == d) {
                Some((name, _)) => name.clone_from(&net.name),
                None => module.order.push((net.name.clone(), None)),
            }
        }
        for net in module.nets.iter().filter(|net| net.role == Role::Merged) {
            let is_copy = |driver: &&Expr| matches!(driver, Expr::Signal { width, .. } if *width == net.width);
            if let Some(original) = module.drivers.get(&net.name).filter(is_copy).cloned() {
                module.drivers.remove(&net.name);
                for driver in module.drivers.values_mut() {
                    *driver =
                        driver.substitute(&|name| (name == net.name).then(|| original.clone()));
                }
            }
        }
        let drivers = &module.drivers;
        module.nets.retain(|net| net.role != Role::Merged || drivers.contains_key(&net.name));
        module.order.retain(|(name, _)| drivers.contains_key(name));
        module
    }
}

fn binary(left: Expr, op: &VerilogOp, right: Expr) -> Expr {
    let op = match op {
        VerilogOp::Gt => return Expr::binary(right, Op::Lt, left),
        VerilogOp::Ge => return Expr::binary(right, Op::Le, left),
        VerilogOp::Add => Op::Add,
        VerilogOp::Sub => Op::Sub,
        VerilogOp::Mul => Op::Mul,
        VerilogOp::LogicalAnd => Op::LogicalAnd,
        VerilogOp::LogicalOr => Op::LogicalOr,
        VerilogOp::BitXor => Op::Xor,
        VerilogOp::BitAnd => Op::And,
        VerilogOp::BitOr => Op::Or,
        VerilogOp::Shl => Op::Shl,
        VerilogOp::Shr => Op::Shr,
        VerilogOp::Eq => Op::Eq,
        VerilogOp::Ne => Op::Ne,
        VerilogOp::Lt => Op::Lt,
        VerilogOp::Le => Op::Le,
    };
    Expr::binary(left, op, right)
}
