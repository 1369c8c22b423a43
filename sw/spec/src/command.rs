//! Commands from host to device. The Verilog generator and the driver both read this layout.
//!
//! A command is one header byte, flags in the high four bits and the [`Op`] in the low four, and
//! then the op's fields. Each field takes whole bytes, high byte first.
//!
//! The host stores frames with [`Op::Write`], loads some input frames into the cells with
//! [`Op::Strip`], says where words may begin with [`Op::Entry`], and streams each template past the
//! cells with [`Op::Segment`]. That is one *pass*. Templates that compete for the best match form a
//! *group*. `docs/hardware/protocol.md` has the whole protocol.

use crate::{Config, Penalties, bits_to_count};

/// What a command does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// Nothing. Unassigned codes do the same.
    Nop = 0,
    /// Replies with the device's identity.
    Identify = 1,
    /// Stores a frame in the frame RAM.
    Write = 2,
    /// Sets the time-distortion penalties.
    Penalties = 3,
    /// Begins a pass: loads input frames from the frame RAM into the cells, a strip for each chain.
    Strip = 4,
    /// Sets the score with which a word may begin at one cell's frame, until it is set again.
    Entry = 5,
    /// Streams a *segment*, consecutive frames of one template, through the cells.
    Segment = 6,
    /// Replies with the best score and the oldest word link in the pass's last column.
    Summary = 7,
}

/// Flag of [`Op::Strip`]: store the last column's scores, so that the next pass can go on from
/// them.
pub const KEEP: u8 = 1;
/// Flag of [`Op::Entry`]: a word may begin at this cell. Without it the score is ignored.
pub const OPEN: u8 = 1;
/// Flag of [`Op::Segment`]: its first row is the template's first, so words may begin there.
pub const ENTERS: u8 = 1;
/// Flag of [`Op::Segment`]: its last row is the template's last, so the paths that reach it compete
/// with those of the group's other templates.
pub const ENDS: u8 = 2;
/// Flag of [`Op::Segment`], with [`ENDS`]: this template is its group's last. The device replies
/// with the group's best word end for each input frame.
pub const CLOSES: u8 = 4;

/// An operand. A *row* is a template frame, counted from the start of its segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// Where in the frame RAM the frame, the strip or the segment starts.
    Address,
    /// A frame, with lane 0 in the lowest bits.
    Frame,
    /// The penalty for repeating a template frame.
    Repeat,
    /// The penalty for skipping a template frame.
    Skip,
    /// The number of input frames to load, less one. Cells are counted through all the chains.
    LastCell,
    /// Subtracted from each score of the pass before as it is read, to keep scores in range.
    Offset,
    /// How many rows of each segment have a score from the pass before. The others start with no
    /// path, so 0 begins a new match.
    Resumed,
    /// The window's lower edge: row 0 is inside for this many cells, and each later row for one
    /// more.
    Reach,
    /// The window's upper edge: the last row that is inside for cell 0. For cell k it is k rows
    /// later.
    Rise,
    /// The cell whose entry is set.
    Cell,
    /// The score with which a word begins there.
    Score,
    /// Where in the column RAM the segment's scores are read, and with [`KEEP`] stored.
    Place,
    /// The segment's rows, less one.
    LastRow,
}

impl Op {
    /// Every op.
    pub const ALL: &[Op] = &[
        Op::Nop,
        Op::Identify,
        Op::Write,
        Op::Penalties,
        Op::Strip,
        Op::Entry,
        Op::Segment,
        Op::Summary,
    ];

    /// The fields in the order in which they are sent. The address, which several ops
    /// share, is last, so that it always lands in the same bits of a shift register.
    pub fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Op::Nop | Op::Identify | Op::Summary => &[],
            Op::Write => &[Frame, Address],
            Op::Penalties => &[Repeat, Skip],
            Op::Strip => &[LastCell, Offset, Resumed, Reach, Rise, Address],
            Op::Entry => &[Cell, Score],
            Op::Segment => &[Place, LastRow, Address],
        }
    }

    /// The bytes that follow the header.
    pub fn operand_bytes(self, config: &Config) -> usize {
        self.fields().iter().map(|field| field.bytes(config)).sum()
    }
}

impl Field {
    /// The field's width. Any higher bits of its bytes are ignored.
    pub fn bits(self, config: &Config) -> usize {
        match self {
            Field::Address => config.address_bits(),
            Field::Frame => config.frame_bits(),
            Field::Repeat | Field::Skip => Penalties::BITS,
            Field::LastCell | Field::Cell => bits_to_count(config.all_cells() as u64 - 1),
            Field::Offset | Field::Score => config.score_bits,
            Field::Resumed | Field::Rise => config.place_bits() + 1,
            Field::Reach => bits_to_count(config.all_cells() as u64),
            Field::Place | Field::LastRow => config.place_bits(),
        }
    }

    /// The whole bytes that the field takes in a command.
    pub fn bytes(self, config: &Config) -> usize {
        self.bits(config).div_ceil(8)
    }

    /// Its lowest bit, when a command's operands are read as one big-endian number.
    pub fn shift(self, config: &Config) -> usize {
        let fields = Op::ALL.iter().map(|op| op.fields());
        let later = fields.filter_map(|all| Some(&all[all.iter().position(|&f| f == self)? + 1..]));
        later.take(1).flatten().map(|field| 8 * field.bytes(config)).sum()
    }
}

/// The operands of [`Op::Strip`]. `frames` is [`Field::LastCell`] plus one, and `keep` is [`KEEP`].
/// For the others, see the [`Field`] of the same name.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "documented once, in Field")]
pub struct Strip {
    pub address: usize,
    pub frames: usize,
    pub keep: bool,
    pub offset: u64,
    pub resumed: usize,
    pub reach: usize,
    pub rise: usize,
}

/// Turns commands into bytes. Every value must fit its [`Field`]; only a debug build checks that.
#[derive(Debug)]
pub struct Encoder {
    config: Config,
    bytes: Vec<u8>,
}

impl Encoder {
    /// An empty list of commands for a device with this configuration.
    pub fn new(config: Config) -> Encoder {
        let bytes = Vec::new();
        Encoder { config, bytes }
    }

    /// Returns the bytes so far, and leaves the encoder empty.
    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }

    /// Appends [`Op::Write`]. `frame` has one value for each lane, within the feature's bits.
    pub fn write(&mut self, address: usize, frame: &[u16]) {
        self.bytes.push(Op::Write as u8);
        let end = self.bytes.len() + Field::Frame.bytes(&self.config);
        self.bytes.resize(end, 0);
        let bits = self.config.feature_bits;
        for (lane, &value) in frame.iter().enumerate() {
            for part in (0..bits).step_by(8) {
                let bit = lane * bits + part;
                self.bytes[end - 1 - bit / 8] |= ((value >> part) << (bit % 8)) as u8;
            }
        }
        self.field(Field::Address, address as u64);
    }

    /// Appends [`Op::Penalties`].
    pub fn penalties(&mut self, penalties: Penalties) {
        self.command(Op::Penalties, 0, &[penalties.repeat.into(), penalties.skip.into()]);
    }

    /// Appends [`Op::Strip`]. `resumed`, `reach` and `rise` are cut to the most that they can mean,
    /// so `usize::MAX` gives every row, and no window.
    pub fn strip(&mut self, strip: Strip) {
        let rows = |count: usize| count.min(self.config.column_depth) as u64;
        let values = [
            strip.frames as u64 - 1,
            strip.offset,
            rows(strip.resumed),
            strip.reach.min(self.config.all_cells()) as u64,
            rows(strip.rise),
            strip.address as u64,
        ];
        self.command(Op::Strip, if strip.keep { KEEP } else { 0 }, &values);
    }

    /// Appends [`Op::Entry`]. With `None`, no word may begin at the cell.
    pub fn entry(&mut self, cell: usize, score: Option<u64>) {
        let flags = score.map_or(0, |_| OPEN);
        self.command(Op::Entry, flags, &[cell as u64, score.unwrap_or(0)]);
    }

    /// Appends [`Op::Segment`], for at least one row. `flags` may have [`ENTERS`], [`ENDS`] and
    /// [`CLOSES`].
    pub fn segment(&mut self, address: usize, place: usize, rows: usize, flags: u8) {
        self.command(Op::Segment, flags, &[place as u64, rows as u64 - 1, address as u64]);
    }

    /// Appends [`Op::Summary`].
    pub fn summary(&mut self) {
        self.command(Op::Summary, 0, &[]);
    }

    fn command(&mut self, op: Op, flags: u8, values: &[u64]) {
        self.bytes.push(flags << 4 | op as u8);
        for (&field, &value) in op.fields().iter().zip(values) {
            self.field(field, value);
        }
    }

    fn field(&mut self, field: Field, value: u64) {
        debug_assert_eq!(value >> field.bits(&self.config), 0, "{field:?} overflows");
        self.bytes.extend(&value.to_be_bytes()[8 - field.bytes(&self.config)..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Step;

    #[test]
    fn commands_keep_their_bytes() {
        let mut config = Config::new(Step::Bridle);
        config.lanes = 3;
        let mut encoder = Encoder::new(config);
        encoder.write(0x123, &[0xa, 0xb, 0xc]);
        assert_eq!(encoder.take(), [0x02, 0x0c, 0xba, 0x01, 0x23]);
        encoder.segment(0x102, 0x304, 6, ENTERS | ENDS);
        assert_eq!(encoder.take(), [0x36, 3, 4, 0, 5, 1, 2]);
        encoder.entry(7, Some(0x12345));
        assert_eq!(encoder.take(), [0x15, 7, 0x01, 0x23, 0x45]);
        assert_eq!(Field::Place.shift(&config), 32);
    }
}
