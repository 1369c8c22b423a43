//! Signals, registers and constants whose width is chosen when the design is generated.
//!
//! rust-hdl fixes widths at compile time, with const generics, but here they come from the command
//! line. So every [`Bus`] has the same Rust type, [`Wide`], and declares its true width to the
//! Verilog printer. A value is cut to that width when it is assigned, so `x.next = y >> n` takes
//! the field of `y` that starts at bit n.
//!
//! A bus of width 0 reads as 0 and leaves no trace in the Verilog. That is how optional parts, such
//! as the word link, are left out.

use std::ops::{Deref, DerefMut, Mul, Shl};

use rust_hdl::core::ast::VerilogLiteral;
use rust_hdl::prelude::*;
use warpline_spec::Config;

/// The Rust type of every multi-bit signal. The widest is a command: a frame and its address.
pub type Wide = Bits<{ Config::MAX_FRAME_BITS + 64 }>;

/// A signal of `width` bits: a port if `D` is `In` or `Out`, and a wire if it is `Local`.
pub struct Bus<D: Direction, T: Synth = Wide> {
    signal: Box<Signal<D, T>>,
    width: usize,
}

impl<D: Direction, T: Synth> Bus<D, T> {
    pub fn new(width: usize) -> Self {
        let signal = Box::default();
        Bus { signal, width }
    }
}

/// What a bus can carry: a [`Wide`] number, or one [`Bit`] for a flag that may be absent.
pub trait Value: Synth {
    /// The value cut to `width` bits.
    fn low_bits(self, width: usize) -> Self;
}

impl Value for Wide {
    fn low_bits(self, width: usize) -> Wide {
        self & !(Wide::mask() << width as u64)
    }
}

impl Value for Bit {
    fn low_bits(self, width: usize) -> Bit {
        self && width > 0
    }
}

macro_rules! readable {
    ($($direction:ty),*) => {$(
        impl<T: Value> Bus<$direction, T> {
            pub fn val(&self) -> T {
                self.signal.val().low_bits(self.width)
            }
        }
    )*};
}
readable!(In, Out, Local);

impl<D: Direction, T: Synth> Deref for Bus<D, T> {
    type Target = Signal<D, T>;

    fn deref(&self) -> &Signal<D, T> {
        &self.signal
    }
}

impl<D: Direction, T: Synth> DerefMut for Bus<D, T> {
    fn deref_mut(&mut self) -> &mut Signal<D, T> {
        &mut self.signal
    }
}

impl<D: Direction, T: Synth> Logic for Bus<D, T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.signal.connect();
    }
}

impl<D: Direction, T: Synth> Block for Bus<D, T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.signal.update_all();
    }

    fn has_changed(&self) -> bool {
        self.signal.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        let declared = Declared { atom: &*self.signal, width: self.width, type_name: "Bus" };
        probe.visit_atom(name, &declared);
    }
}

/// A signal as the printer is to see it, with its width and type name replaced. (rust-hdl calls a
/// signal an *atom*, and whatever walks a design a *probe*.)
struct Declared<'a> {
    atom: &'a dyn Atom,
    width: usize,
    type_name: &'a str,
}

impl Atom for Declared<'_> {
    fn bits(&self) -> usize {
        self.width
    }
    fn descriptor(&self) -> TypeDescriptor {
        let (name, kind) = (self.type_name.into(), TypeKind::Bits(self.width));
        TypeDescriptor { name, kind }
    }
    fn connected(&self) -> bool {
        self.atom.connected()
    }
    fn changed(&self) -> bool {
        self.atom.changed()
    }
    fn kind(&self) -> AtomKind {
        self.atom.kind()
    }
    fn vcd(&self) -> VCDValue {
        self.atom.vcd()
    }
    fn id(&self) -> usize {
        self.atom.id()
    }
    fn verilog(&self) -> VerilogLiteral {
        self.atom.verilog()
    }
    fn constraints(&self) -> Vec<PinConstraint> {
        self.atom.constraints()
    }
}

/// rust-hdl's `DFF` with a run-time width. It powers up as 0.
#[derive(LogicBlock)]
pub struct Reg<T: Value = Wide> {
    pub clock: Signal<In, Clock>,
    pub d: Bus<In, T>,
    pub q: Bus<Out, T>,
}

impl<T: Value> Reg<T> {
    pub fn new(width: usize) -> Self {
        Reg { clock: Signal::default(), d: Bus::new(width), q: Bus::new(width) }
    }
}

impl<T: Value> Logic for Reg<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        DFF::<Bit>::default().hdl()
    }
}

/// Implements `Block` for a value that is fixed when the design is generated.
macro_rules! constant_block {
    ($type:ty, |$this:ident, $name:ident, $probe:ident| $accept:expr) => {
        impl Logic for $type {
            fn update(&mut self) {}
        }

        impl Block for $type {
            fn connect_all(&mut self) {}
            fn update_all(&mut self) {}
            fn has_changed(&self) -> bool {
                false
            }
            fn accept(&self, $name: &str, $probe: &mut dyn Probe) {
                let $this = self;
                $accept
            }
        }
    };
}

/// A constant, fixed when the design is generated. A condition on it is decided then, and leaves no
/// logic behind.
#[derive(Clone, Copy)]
pub struct Param(u64);

impl Param {
    pub fn new(value: usize) -> Param {
        Param(value as u64)
    }

    /// The position of the one bit that is set in `mask`.
    pub fn bit_of(mask: u8) -> Param {
        Param(mask.ilog2().into())
    }

    pub fn val(self) -> u64 {
        self.0
    }

    /// The value as a bit's position, or to compare with a loop's index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

constant_block!(Param, |this, name, probe| Constant::new(bits::<64>(this.0)).accept(name, probe));

/// `flag << position` places one bit in a word.
impl Shl<Param> for Bit {
    type Output = Wide;

    fn shl(self, position: Param) -> Wide {
        Wide::default().replace_bit(position.index(), self)
    }
}

/// `distance * weight`, which rust-hdl lacks for wide values.
impl Mul<Param> for Wide {
    type Output = Wide;

    fn mul(self, weight: Param) -> Wide {
        (0..weight.0).fold(Wide::default(), |sum, _| sum + self)
    }
}

/// Names a block's Verilog module, and says in a line what it is for. It must be a
/// field called `title`. A block without one is merged into its parent's module.
pub struct Title(String);

impl Title {
    pub fn new(name: &str, purpose: &str) -> Title {
        Title(format!("{name}: {purpose}"))
    }
}

constant_block!(Title, |this, name, probe| {
    let declared = Declared { atom: &Constant::new(false), width: 0, type_name: &this.0 };
    probe.visit_atom(name, &declared)
});
