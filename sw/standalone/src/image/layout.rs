//! Where an image keeps each thing. This is format 1, and is fixed.
//!
//! The board copies an image to address 0 of its memory, so an offset in the file is an address.
//! Numbers are little-endian.
//!
//! | Part | Holds |
//! |---|---|
//! | [`header`], [`fixed`] | Sizes, addresses, settings, and the front end's tables |
//! | Tables | Words, tags, templates, states, edges, uses and groups. They end below 32 KiB |
//! | Frames | The templates' frames |
//! | Rows | The network's rows. Those after [`header::RESIDENT_BYTES`] stay in the flash |
//! | Harmed frames | Two for each of the templates' frames. They stay in the flash |
//! | Checksum | CRC-32/MPEG-2 of all that, highest byte first |
//!
//! After the resident part, the memory has a buffer for one row, and then the taught commands'
//! frames, the word links, the moves of a path and the columns of scores.

use warpline_features::chip::{BANDS, BLOCKS, CHANNELS, FFT, INPUTS, OUTPUTS, WINDOW};
use warpline_processor::IMAGE_OFFSET;
use warpline_processor::language::Field;
use warpline_processor::language::Width::{Byte, Half, Word};

use crate::contents::{SETTINGS, Setting, TERM_NAMES};
use crate::rules::{LONGEST_WORD, Message, taught};

/// The first four bytes.
pub const MAGIC: [u8; 4] = *b"WLIM";
/// The format that is written, and the newest that can be read.
pub const VERSION: i32 = 1;
/// No image is longer. The taught commands follow that much flash.
pub const MOST_BYTES: i32 = 0x8_0000;
/// The tables point to each other with 16 bits.
pub const TABLE_BYTES: usize = 1 << 15;
pub static CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2);

/// Defines the fields of a record in order, and `BYTES`, its size.
macro_rules! record {
    (@at $offset:expr;) => { pub const BYTES: i32 = $offset; };
    (@at $offset:expr; $(#[$doc:meta])* $name:ident: $width:expr, $($rest:tt)*) => {
        $(#[$doc])*
        pub const $name: Field = Field { offset: $offset, width: $width };
        record!(@at $name.offset + $width.bytes(); $($rest)*);
    };
    ($(#[$doc:meta])* $module:ident { $($fields:tt)* }) => {
        $(#[$doc])*
        pub mod $module {
            use super::*;
            record!(@at 0; $($fields)*);
        }
    };
}
pub(crate) use record;

record! {
    /// The start of an image. The first three fields are the same in every format.
    header {
        MAGIC: Word,
        VERSION: Word,
        FILE_BYTES: Word,
        /// How much of the file goes into the memory.
        RESIDENT_BYTES: Word,
        /// What it needs of a board: bytes of memory, and clocks in each frame at worst.
        MEMORY_BYTES: Word,
        FRAME_CLOCKS: Word,
        /// The checksum of the weights. A taught command is of use only with the same ones.
        NETWORK: Word,
        FRAMES: Word,
        ROWS: Word,
        HARMED_FRAMES: Word,
        TAUGHT_FRAMES: Word,
        LINKS: Word,
        MOVES: Word,
        COLUMNS: Word,
        /// This and the next two grow as the board loads its taught commands.
        COLUMNS_END: Word,
        LONGEST_TEMPLATE: Half,
        TEMPLATES_END: Half,
        TEMPLATES: Half,
        /// The first word, which is the first command that can be taught.
        WORDS: Half,
        WORD_COUNT: Half,
        STATES: Half,
        STATES_END: Half,
        STATE_COUNT: Half,
        EDGES: Half,
        USES: Half,
        GROUPS: Half,
        GROUPS_END: Half,
    }
}

/// The addresses of the tables whose size never varies.
pub mod fixed {
    use super::*;

    /// 16 bits each.
    pub const SETTINGS_AT: i32 = header::BYTES;
    pub const TERM_WEIGHTS: i32 = SETTINGS_AT + 2 * SETTINGS as i32;
    pub const ALLOWANCE_WEIGHTS: i32 = TERM_WEIGHTS + 2 * TERM_NAMES.len() as i32;
    /// The address of each taught command's word.
    pub const TAUGHT_WORDS: i32 = ALLOWANCE_WEIGHTS + 2 * TERM_NAMES.len() as i32;
    /// The address of each message's text.
    pub const MESSAGES: i32 = TAUGHT_WORDS + 2 * taught::COMMANDS;
    /// The first half of the window.
    pub const HANN: i32 = MESSAGES + 2 * Message::TEXTS.len() as i32;
    /// Half a turn of the cosine, negated so that 1 fits.
    pub const NEGATED_COSINES: i32 = HANN + WINDOW as i32;
    pub const BANDS_AT: i32 = NEGATED_COSINES + FFT as i32;
    /// The rest are bytes. First come each band's weights in turn.
    pub const BAND_WEIGHTS: i32 = BANDS_AT + band::BYTES * BANDS as i32;
    /// Each byte with its bits in the opposite order.
    pub const REVERSED: i32 = BAND_WEIGHTS + 480;
    pub const EIGHTHS: i32 = REVERSED + 256;
    pub const SILENCE_COSTS: i32 = EIGHTHS + 16;
    /// For each block and channel, its three taps.
    pub const TAPS: i32 = SILENCE_COSTS + 256;
    pub const END: i32 = TAPS + (3 * BLOCKS.len() * CHANNELS) as i32;
}

/// The bytes for the moves of a path to one template frame: two bits for each frame of a word.
pub const MOVE_BYTES: i32 = LONGEST_WORD / 4;

/// Where a setting is.
pub const fn setting(which: Setting) -> Field {
    Field { offset: fixed::SETTINGS_AT + 2 * which as i32, width: Half }
}

record! {
    /// One mel band.
    band { FIRST_BIN: Byte, BINS: Byte, LOG_AREA: Half, }
}

record! {
    /// Its text follows, and ends with a zero.
    word { PRIOR: Half, ALLOWANCE: Half, NEEDED: Half, DOUBT: Half, TOGGLES: Byte, }
}

record! {
    /// A template.
    template { FRAMES: Word, WORD: Half, ROWS: Half, }
}

record! {
    /// A state of the grammar. Its fields from `SCORE` on are the board's to change.
    state {
        CLOSING_COST: Half,
        WAIT: Half,
        /// Its tags, or 0 if no sentence ends here. Each tag is a byte 1, its orders for the pins,
        /// a zero, its text and a zero. Another zero ends the list.
        ENDING: Half,
        /// The path that rests here: its score, its link, and the frames since its last word.
        SCORE: Half,
        LINK: Half,
        PAUSED: Half,
        /// The best word that ends here at this frame: its word, its group and its path.
        ARRIVING_WORD: Half,
        ARRIVING_GROUP: Half,
        ARRIVING: Word,
    }
}

record! {
    /// A way into a group.
    edge { FROM: Half, COST: Half, TAGS: Half, }
}

record! {
    /// Its edges and its uses begin where those of the group before it end. A use is the address of
    /// a template.
    group { EDGES_END: Half, USES_END: Half, TO: Half, }
}

record! {
    /// A word link: one decision of a path. These are only in the memory.
    link {
        /// The number of the link before it.
        PARENT: Half,
        /// Its word, or 0 for the end of a sentence.
        WORD: Half,
        /// Its word's group, or the state that the sentence ended at.
        CAUSE: Half,
        /// The state that it leads to.
        STATE: Half,
        /// The low bits of the frame after it.
        END: Half,
        LENGTH: Byte,
        /// It has been printed or passed over, and so has everything before it.
        DEALT_WITH: Byte,
    }
}

/// A layer of the network. After each row's weights come eight times its step, and its bias.
#[derive(Clone, Copy)]
pub struct Layer {
    pub rows: i32,
    /// The words of one row's weights.
    pub words: i32,
}

pub const FIRST_LAYER: Layer = Layer { rows: CHANNELS as i32, words: INPUTS as i32 / 4 };
pub const BLOCK_LAYER: Layer = Layer { rows: CHANNELS as i32, words: CHANNELS as i32 / 8 };
pub const LAST_LAYER: Layer = Layer { rows: OUTPUTS as i32, words: CHANNELS as i32 / 4 };

impl Layer {
    pub const fn row_bytes(self) -> i32 {
        4 * (self.words + 1)
    }
}

/// Every layer in order, and whether taps go with it.
pub fn layers() -> impl DoubleEndedIterator<Item = (Layer, bool)> {
    let blocks = BLOCKS.iter().map(|_| (BLOCK_LAYER, true));
    [(FIRST_LAYER, false)].into_iter().chain(blocks).chain([(LAST_LAYER, false)])
}

/// A taught command has an erase sector of the flash to itself, so writing it can harm no other.
pub mod slot {
    use super::*;

    pub const FIRST: i32 = IMAGE_OFFSET as i32 + MOST_BYTES;
    pub const SPACING: i32 = 4096;
    /// The offsets of the network's checksum, a byte for each take's length, and the takes.
    pub const NETWORK: i32 = 0;
    pub const LENGTHS: i32 = 4;
    pub const TAKES: i32 = 8;
    pub const TAKE_BYTES: i32 = 8 * taught::LONGEST;
    /// The checksum of all that follows it. It is written last.
    pub const BYTES: i32 = TAKES + taught::TAKES * TAKE_BYTES;
}
