//! Lays out an image's contents as bytes.

use std::collections::BTreeMap;

use warpline_features::chip::{CHANNELS, EIGHTHS, FFT, TABLES, WINDOW};
use warpline_processor::language::Field;
use warpline_processor::language::Width::{self, Byte, Half};

use super::layout::*;
use crate::contents::{Contents, Setting, packed};
use crate::error::Error;
use crate::pins::{self, Order};
use crate::rules::{Message, taught};

/// An image whose sizes are yet to be chosen for a board.
#[derive(Clone)]
pub struct Draft {
    bytes: Vec<u8>,
    rows_end: i32,
    /// The address of each list of tags.
    tags: BTreeMap<Vec<String>, i32>,
}

impl Draft {
    fn end(&self) -> i32 {
        self.bytes.len() as i32
    }

    /// Appends zeros for some items, on a whole word, and returns their address.
    fn reserve(&mut self, items: usize, item_bytes: i32) -> i32 {
        let start = self.bytes.len().next_multiple_of(4);
        self.bytes.resize(start + items * item_bytes as usize, 0);
        start as i32
    }

    fn set(&mut self, record: i32, field: Field, value: i32) {
        let size = field.width.bytes() as usize;
        let at = (record + field.offset) as usize;
        self.bytes[at..at + size].copy_from_slice(&value.to_le_bytes()[..size]);
    }

    fn set_all(&mut self, at: i32, width: Width, values: impl IntoIterator<Item = impl Into<i32>>) {
        for (index, value) in (0..).zip(values) {
            self.set(at, Field { offset: index * width.bytes(), width }, value.into());
        }
    }

    fn text(&mut self, text: &str) -> i32 {
        let start = self.end();
        self.bytes.extend(text.bytes().chain([0]));
        start
    }

    fn tags(&mut self, tags: &[String]) -> i32 {
        if let Some(&known) = self.tags.get(tags) {
            return known;
        }
        let start = self.end();
        for tag in tags {
            self.bytes.extend([1].into_iter().chain(pins::orders(tag).map(Order::code)).chain([0]));
            self.text(tag);
        }
        self.bytes.push(0);
        self.tags.insert(tags.to_vec(), start);
        start
    }

    fn fixed_tables(&mut self, contents: &Contents) {
        self.set_all(fixed::SETTINGS_AT, Half, contents.settings);
        self.set_all(fixed::TERM_WEIGHTS, Half, contents.term_weights);
        self.set_all(fixed::ALLOWANCE_WEIGHTS, Half, contents.allowance_weights);
        let messages: Vec<_> = Message::TEXTS.iter().map(|text| self.text(text)).collect();
        self.set_all(fixed::MESSAGES, Half, messages);
        self.set_all(fixed::HANN, Half, TABLES.hann[..WINDOW / 2].iter().copied());
        let cosines = &TABLES.twiddles[0][FFT / 2..];
        self.set_all(fixed::NEGATED_COSINES, Half, cosines.iter().map(|cosine| -cosine));
        let mut weights = Vec::new();
        for (at, mel) in (fixed::BANDS_AT..).step_by(band::BYTES as usize).zip(&TABLES.bands) {
            self.set(at, band::FIRST_BIN, mel.first_bin as i32);
            self.set(at, band::BINS, mel.weights.len() as i32);
            self.set(at, band::LOG_AREA, mel.log_area.into());
            let is_heard = |bin: i32| bin < contents.setting(Setting::Bins);
            let bins = (mel.first_bin as i32..).zip(&mel.weights);
            weights.extend(bins.map(|(bin, &weight)| if is_heard(bin) { weight as u8 } else { 0 }));
        }
        assert!(weights.len() as i32 <= fixed::REVERSED - fixed::BAND_WEIGHTS);
        self.set_all(fixed::BAND_WEIGHTS, Byte, weights);
        self.set_all(fixed::REVERSED, Byte, (0..=u8::MAX).map(u8::reverse_bits));
        self.set_all(fixed::EIGHTHS, Byte, EIGHTHS);
        self.set_all(fixed::SILENCE_COSTS, Byte, contents.silence_costs);
    }

    /// Writes the words and the templates without their frames. Returns the first template's
    /// address.
    fn words(&mut self, contents: &Contents) -> i32 {
        let mut words = Vec::new();
        for one in &contents.words {
            let at = self.end() + self.end() % 2;
            self.bytes.resize((at + word::BYTES) as usize, 0);
            self.set(at, word::PRIOR, one.prior.into());
            self.set(at, word::ALLOWANCE, one.allowance.into());
            self.set(at, word::NEEDED, one.needed.into());
            self.set(at, word::DOUBT, one.doubt.into());
            self.set(at, word::TOGGLES, one.toggles.into());
            self.text(&one.text);
            words.push(at);
        }
        self.set(0, header::WORDS, words[0]);
        self.set_all(fixed::TAUGHT_WORDS, Half, words[..taught::COMMANDS as usize].to_vec());
        self.set(0, header::WORD_COUNT, words.len() as i32 - taught::COMMANDS);
        let templates = self.reserve(contents.templates.len() + TAUGHT_TAKES, template::BYTES);
        let mut at = templates;
        for one in &contents.templates {
            self.set(at, template::WORD, words[one.word]);
            self.set(at, template::ROWS, one.frames.len() as i32);
            at += template::BYTES;
        }
        self.set(0, header::TEMPLATES, templates);
        self.set(0, header::TEMPLATES_END, at);
        self.set(0, header::LONGEST_TEMPLATE, contents.longest_template());
        templates
    }

    fn grammar(&mut self, contents: &Contents, templates: i32) {
        let states = self.reserve(contents.states.len(), state::BYTES);
        let state_at = |number: usize| states + number as i32 * state::BYTES;
        for (number, one) in contents.states.iter().enumerate() {
            let ending = one.ending.as_ref().map_or(0, |tags| self.tags(tags));
            self.set(state_at(number), state::CLOSING_COST, one.closing_cost);
            self.set(state_at(number), state::WAIT, one.wait);
            self.set(state_at(number), state::ENDING, ending);
        }
        self.set(0, header::STATES, states);
        self.set(0, header::STATES_END, state_at(contents.states.len()));
        self.set(0, header::STATE_COUNT, contents.states.len() as i32);

        let groups = &contents.groups;
        let mut edge_at = self.reserve(groups.iter().map(|one| one.edges.len()).sum(), edge::BYTES);
        let mut use_at = self.reserve(contents.uses().count() + TAUGHT_TAKES, 2);
        let mut group_at = self.reserve(groups.len(), group::BYTES);
        self.set(0, header::EDGES, edge_at);
        self.set(0, header::USES, use_at);
        self.set(0, header::GROUPS, group_at);
        for one in groups {
            for way in &one.edges {
                let tags = self.tags(&way.tags);
                self.set(edge_at, edge::FROM, state_at(way.from));
                self.set(edge_at, edge::COST, way.cost);
                self.set(edge_at, edge::TAGS, tags);
                edge_at += edge::BYTES;
            }
            let address = |&number: &usize| templates + number as i32 * template::BYTES;
            self.set_all(use_at, Half, one.templates.iter().map(address));
            use_at += 2 * one.templates.len() as i32;
            self.set(group_at, group::EDGES_END, edge_at);
            self.set(group_at, group::USES_END, use_at);
            self.set(group_at, group::TO, state_at(one.to));
            group_at += group::BYTES;
        }
        self.set(0, header::GROUPS_END, group_at);
    }

    fn network(&mut self, mut weights: &[u8]) {
        self.set(0, header::NETWORK, CHECKSUM.checksum(weights) as i32);
        self.set(0, header::ROWS, self.end());
        let mut take = |count: usize| weights.split_off(..count).unwrap_or_default();
        let mut taps = Vec::new();
        for (layer, has_taps) in layers() {
            if has_taps {
                let rows = take(3 * CHANNELS);
                taps.extend((0..3 * CHANNELS).map(|at| rows[at % 3 * CHANNELS + at / 3]));
            }
            for _ in 0..layer.rows {
                self.bytes.extend(take(4 * layer.words as usize));
                self.bytes.extend((8 * i16::from(take(1)[0])).to_le_bytes());
                self.bytes.extend(take(2));
            }
        }
        self.set_all(fixed::TAPS, Byte, taps);
    }

    /// # Errors
    ///
    /// [`Error::Tables`] if the tables cannot all be addressed.
    pub fn new(contents: &Contents) -> Result<Draft, Error> {
        let mut draft =
            Draft { bytes: vec![0; fixed::END as usize], rows_end: 0, tags: BTreeMap::new() };
        draft.set(0, header::MAGIC, i32::from_le_bytes(MAGIC));
        draft.set(0, header::VERSION, VERSION);
        draft.fixed_tables(contents);
        let templates = draft.words(contents);
        draft.grammar(contents, templates);
        let needed = draft.reserve(0, 0) as usize;
        if needed >= TABLE_BYTES {
            return Err(Error::Tables { what: "bytes of tables", needed, available: TABLE_BYTES });
        }
        draft.set(0, header::FRAMES, draft.end());
        for (number, one) in (0..).zip(&contents.templates) {
            draft.set(templates + number * template::BYTES, template::FRAMES, draft.end());
            draft.bytes.extend(one.frames.iter().flat_map(|frame| packed(frame).to_le_bytes()));
        }
        draft.network(&contents.weights[..]);
        draft.rows_end = draft.end();
        draft.set(0, header::HARMED_FRAMES, draft.end());
        let harmed = contents.templates.iter().flat_map(|one| one.harmed.as_flattened());
        draft.bytes.extend(harmed.flat_map(|frame| packed(frame).to_le_bytes()));
        let (needed, available) = (draft.bytes.len() + 4, MOST_BYTES as usize);
        if needed > available {
            return Err(Error::Tables { what: "bytes of flash", needed, available });
        }
        Ok(draft)
    }

    /// The memory's parts for these choices.
    pub fn memory(&self, contents: &Contents, taught_rows: i32, streamed_bytes: i32) -> Memory {
        let resident = self.rows_end - streamed_bytes;
        let taught_frames = resident + LAST_LAYER.row_bytes();
        let links = taught_frames + 8 * taught_rows;
        let moves = links + (contents.setting(Setting::Links) + 1) * link::BYTES;
        let longest = contents.longest_template().max(taught_rows.min(taught::LONGEST));
        let columns = moves + MOVE_BYTES * longest;
        let columns_end = columns + 4 * contents.used_rows() as i32;
        // Teaching gathers its takes where the taught frames begin.
        let end = (columns_end + 4 * taught_rows).max(taught_frames + slot::BYTES);
        Memory { taught_rows, resident, taught_frames, links, moves, columns, columns_end, end }
    }

    /// The finished image.
    pub fn finish(mut self, memory: &Memory, frame_clocks: i32) -> Vec<u8> {
        for (field, value) in [
            (header::FILE_BYTES, self.end() + 4),
            (header::RESIDENT_BYTES, memory.resident),
            (header::MEMORY_BYTES, memory.end),
            (header::FRAME_CLOCKS, frame_clocks),
            (header::TAUGHT_FRAMES, memory.taught_frames),
            (header::LINKS, memory.links),
            (header::MOVES, memory.moves),
            (header::COLUMNS, memory.columns),
            (header::COLUMNS_END, memory.columns_end),
            (setting(Setting::TaughtRows), memory.taught_rows),
        ] {
            self.set(0, field, value);
        }
        let checksum = CHECKSUM.checksum(&self.bytes);
        [self.bytes, checksum.to_be_bytes().into()].concat()
    }
}

const TAUGHT_TAKES: usize = (taught::COMMANDS * taught::TAKES) as usize;

/// The addresses at which the parts of the memory begin.
pub struct Memory {
    taught_rows: i32,
    resident: i32,
    taught_frames: i32,
    links: i32,
    moves: i32,
    columns: i32,
    columns_end: i32,
    pub end: i32,
}
