//! Reads an image's contents back from its bytes. Nothing in them is trusted.

use warpline_features::chip::CHANNELS;
use warpline_processor::language::Field;
use warpline_processor::language::Width::{Byte, Half};

use super::layout::*;
use crate::contents::{Contents, Edge, Group, Setting, State, Template, Word, unpacked};
use crate::error::Error;
use crate::rules::{GREATEST_COST, LONGEST_WORD, taught};

/// The bytes of an image. Each method gives `None` for anything that is not there.
#[derive(Clone, Copy)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(self, at: i32, count: i32) -> Option<&'a [u8]> {
        self.0.get(usize::try_from(at).ok()?..)?.get(..usize::try_from(count).ok()?)
    }

    pub fn get(self, record: i32, field: Field) -> Option<i32> {
        Some(match *self.bytes(record.checked_add(field.offset)?, field.width.bytes())? {
            [byte] => byte.into(),
            [low, high] => i16::from_le_bytes([low, high]).into(),
            ref word => i32::from_le_bytes(word.try_into().ok()?),
        })
    }

    fn within(self, record: i32, field: Field, least: i32, most: i32) -> Option<i32> {
        self.get(record, field).filter(|value| (least..=most).contains(value))
    }

    fn halves<const N: usize>(self, at: i32) -> Option<[i16; N]> {
        let bytes = self.bytes(at, 2 * N as i32)?;
        Some(std::array::from_fn(|n| i16::from_le_bytes([bytes[2 * n], bytes[2 * n + 1]])))
    }

    /// The bytes up to the next zero, and the address after it.
    fn string(self, at: i32) -> Option<(&'a [u8], i32)> {
        let rest = self.0.get(usize::try_from(at).ok()?..TABLE_BYTES)?;
        let length = rest.iter().position(|&byte| byte == 0)?;
        Some((&rest[..length], at + length as i32 + 1))
    }

    fn text(self, at: i32) -> Option<(String, i32)> {
        let (bytes, after) = self.string(at)?;
        Some((str::from_utf8(bytes).ok()?.into(), after))
    }

    /// The text of the word at this address.
    pub fn word_text(self, at: i32) -> Option<String> {
        Some(self.text(at.checked_add(word::BYTES)?)?.0)
    }

    /// The list of tags at this address.
    pub fn tags(self, mut at: i32) -> Option<Vec<String>> {
        let mut tags = Vec::new();
        while self.get(at, Field { offset: 0, width: Byte })? != 0 {
            let (text, after) = self.text(self.string(at)?.1)?;
            tags.push(text);
            at = after;
        }
        Some(tags)
    }

    /// The addresses of the records between two fields of the header.
    fn table(self, start: Field, end: Field, bytes: i32) -> Option<Vec<i32>> {
        Some((self.get(0, start)?..self.get(0, end)?).step_by(bytes as usize).collect())
    }

    /// The words, and their addresses.
    fn words(self) -> Option<(Vec<Word>, Vec<i32>)> {
        let (mut at, mut all) = (self.get(0, header::WORDS)?, (Vec::new(), Vec::new()));
        for _ in 0..self.within(0, header::WORD_COUNT, 0, i32::MAX)? + taught::COMMANDS {
            let (text, after) = self.text(at + word::BYTES)?;
            let [prior, allowance, needed, doubt] = self.halves(at)?;
            let toggles = self.get(at, word::TOGGLES)? as u8;
            all.extend([(Word { text, prior, allowance, needed, doubt, toggles }, at)]);
            at = after + after % 2;
        }
        Some(all)
    }

    fn weights(self) -> Option<Vec<u8>> {
        let (mut row, mut taps) = (self.get(0, header::ROWS)?, fixed::TAPS);
        let mut weights = Vec::new();
        for (layer, has_taps) in layers() {
            if has_taps {
                let bytes = self.bytes(taps, 3 * CHANNELS as i32)?;
                weights
                    .extend((0..3 * CHANNELS).map(|at| bytes[at % CHANNELS * 3 + at / CHANNELS]));
                taps += bytes.len() as i32;
            }
            for _ in 0..layer.rows {
                let (own, rest) = self.bytes(row, layer.row_bytes())?.split_last_chunk::<4>()?;
                weights.extend(own);
                weights.extend([
                    (i16::from_le_bytes([rest[0], rest[1]]) / 8) as u8,
                    rest[2],
                    rest[3],
                ]);
                row += layer.row_bytes();
            }
        }
        Some(weights)
    }

    fn groups(self, states: &[i32], templates: &[i32]) -> Option<Vec<Group>> {
        let (mut edge_at, mut use_at) = (self.get(0, header::EDGES)?, self.get(0, header::USES)?);
        let mut groups = Vec::new();
        for at in self.table(header::GROUPS, header::GROUPS_END, group::BYTES)? {
            let to = number(states, self.get(at, group::TO))?;
            let mut one = Group { edges: Vec::new(), templates: Vec::new(), to };
            while edge_at < self.get(at, group::EDGES_END)? {
                one.edges.push(Edge {
                    from: number(states, self.get(edge_at, edge::FROM))?,
                    cost: self.within(edge_at, edge::COST, 0, GREATEST_COST)?,
                    tags: self.tags(self.get(edge_at, edge::TAGS)?)?,
                });
                edge_at += edge::BYTES;
            }
            while use_at < self.get(at, group::USES_END)? {
                let template = self.get(use_at, Field { offset: 0, width: Half });
                one.templates.push(number(templates, template)?);
                use_at += 2;
            }
            groups.push(one);
        }
        Some(groups)
    }

    fn contents(self) -> Option<Contents> {
        let (words, word_addresses) = self.words()?;
        let template = |&at: &i32| {
            let rows = self.within(at, template::ROWS, 1, LONGEST_WORD)?;
            let frames = self.within(at, template::FRAMES, 0, MOST_BYTES)?;
            let offset = frames - self.within(0, header::FRAMES, 0, MOST_BYTES)?;
            let harmed = self.within(0, header::HARMED_FRAMES, 0, MOST_BYTES)? + 2 * offset;
            Some(Template {
                harmed: unpacked(self.bytes(harmed, 16 * rows)?).as_chunks().0.into(),
                word: number(&word_addresses, self.get(at, template::WORD))?,
                frames: unpacked(self.bytes(frames, 8 * rows)?),
            })
        };
        let state = |&at: &i32| {
            let ending = self.get(at, state::ENDING)?;
            Some(State {
                closing_cost: self.within(at, state::CLOSING_COST, 0, GREATEST_COST)?,
                wait: self.get(at, state::WAIT)?,
                ending: if ending == 0 { None } else { Some(self.tags(ending)?) },
            })
        };
        let templates = self.table(header::TEMPLATES, header::TEMPLATES_END, template::BYTES)?;
        let states = self.table(header::STATES, header::STATES_END, state::BYTES)?;
        for which in [
            Setting::RepeatPenalty,
            Setting::SkipPenalty,
            Setting::WildcardMargin,
            Setting::WildcardLimit,
        ] {
            self.within(0, setting(which), 0, 255)?;
        }
        self.within(0, setting(Setting::GreatestAllowance), 0, i32::MAX)?;
        Some(Contents {
            weights: self.weights()?.try_into().ok()?,
            settings: self.halves(fixed::SETTINGS_AT)?.map(i32::from),
            silence_costs: self.bytes(fixed::SILENCE_COSTS, 256)?.try_into().ok()?,
            term_weights: self.halves(fixed::TERM_WEIGHTS)?,
            allowance_weights: self.halves(fixed::ALLOWANCE_WEIGHTS)?,
            words,
            templates: templates.iter().map(template).collect::<Option<_>>()?,
            states: states.iter().map(state).collect::<Option<_>>()?,
            groups: self.groups(&states, &templates).filter(|groups| !groups.is_empty())?,
        })
    }
}

/// The number of the record at `address`, among some whose addresses rise.
fn number(addresses: &[i32], address: Option<i32>) -> Option<usize> {
    addresses.binary_search(&address?).ok()
}

impl Contents {
    /// Reads an image. In a copy of the flash, the commands that were taught follow it, and are
    /// read too.
    ///
    /// # Errors
    ///
    /// [`Error::NotAnImage`], [`Error::Newer`] or [`Error::Damaged`].
    pub fn read(image: &[u8]) -> Result<Contents, Error> {
        if !image.starts_with(&MAGIC) {
            return Err(Error::NotAnImage);
        }
        let whole = Reader(image);
        if let Some(version) = whole.get(0, header::VERSION).filter(|&version| version > VERSION) {
            return Err(Error::Newer(version));
        }
        let length = whole.within(0, header::FILE_BYTES, fixed::END, MOST_BYTES);
        let image = length.and_then(|length| whole.bytes(0, length));
        let image = image.ok_or(Error::Damaged("it is not as long as it says"))?;
        // A message that ends with its own checksum has a checksum of 0.
        if CHECKSUM.checksum(image) != 0 {
            return Err(Error::Damaged("its checksum is wrong"));
        }
        let mut contents =
            Reader(image).contents().ok_or(Error::Damaged("its tables do not agree"))?;
        contents.add_taught(whole.0.get(MOST_BYTES as usize..).unwrap_or_default());
        Ok(contents)
    }

    /// Adds the commands that a board would load from its flash. `slots` begins with the first.
    fn add_taught(&mut self, slots: &[u8]) {
        let network = CHECKSUM.checksum(&self.weights[..]).to_le_bytes();
        let mut room = self.setting(Setting::TaughtRows);
        let slots = slots.chunks_exact(slot::SPACING as usize).take(taught::COMMANDS as usize);
        for (word, slot) in slots.enumerate() {
            let lengths = &slot[slot::LENGTHS as usize..][..taught::TAKES as usize];
            let rows: i32 = lengths.iter().map(|&length| i32::from(length)).sum();
            let is_whole = CHECKSUM.checksum(&slot[..slot::BYTES as usize + 4]) == 0;
            let is_take =
                |&length: &u8| (taught::SHORTEST..=taught::LONGEST).contains(&length.into());
            if !is_whole
                || !lengths.iter().all(is_take)
                || !slot.starts_with(&network)
                || rows > room
            {
                continue;
            }
            room -= rows;
            let takes = slot[slot::TAKES as usize..].chunks(slot::TAKE_BYTES as usize);
            for (take, &length) in takes.zip(lengths) {
                let last_group = self.groups.len() - 1;
                self.groups[last_group].templates.push(self.templates.len());
                let frames = unpacked(take).into_iter().take(length.into()).collect();
                self.templates.push(Template { word, frames, harmed: Vec::new() });
            }
        }
    }
}
