//! The design as rust-hdl reports it: a tree of blocks, their signals and kernels.

use rust_hdl::prelude::*;

/// A signal or a constant of one block.
pub struct Wire {
    /// The field that holds it in its parent.
    pub name: String,
    pub kind: AtomKind,
    pub width: usize,
    /// Set for constants.
    pub value: Option<u64>,
}

/// One block, and those inside it.
#[derive(Default)]
pub struct Node {
    pub name: String,
    /// The module's name and purpose, from its `Title`.
    pub title: Option<(String, String)>,
    pub wires: Vec<Wire>,
    pub children: Vec<Node>,
    /// Its `update` as a syntax tree, or the Verilog text of a primitive.
    pub kernel: Verilog,
}

impl Node {
    /// Whether this is a `DFF` or a `Reg`, the only untitled primitives.
    pub fn is_register(&self) -> bool {
        self.title.is_none() && matches!(self.kernel, Verilog::Custom(_))
    }
}

/// Walks the design under `top`.
pub fn of(top: &dyn Block) -> Node {
    let mut walker = Walker::default();
    top.accept("top", &mut walker);
    walker.current.children.remove(0)
}

/// The value of a literal, which rust-hdl gives out only as text.
pub fn literal_value(literal: &VerilogLiteral) -> Option<u64> {
    u64::from_str_radix(format!("{literal:x}").split_once("'h")?.1, 16).ok()
}

/// Builds the tree as rust-hdl enters and leaves each block.
#[derive(Default)]
struct Walker {
    current: Node,
    parents: Vec<Node>,
}

impl Probe for Walker {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let node = Node { name: name.into(), kernel: block.hdl(), ..Node::default() };
        self.parents.push(std::mem::replace(&mut self.current, node));
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        if name == "title" {
            let text = atom.descriptor().name;
            let title = text.split_once(": ");
            self.current.title = title.map(|(name, purpose)| (name.into(), purpose.into()));
            return;
        }
        let constant = atom.kind() == AtomKind::Constant;
        self.current.wires.push(Wire {
            name: name.into(),
            kind: atom.kind(),
            width: atom.bits(),
            value: constant.then(|| literal_value(&atom.verilog())).flatten(),
        });
    }

    fn visit_end_scope(&mut self, _name: &str, _block: &dyn Block) {
        let parent = self.parents.pop().unwrap_or_default();
        let child = std::mem::replace(&mut self.current, parent);
        self.current.children.push(child);
    }
}
