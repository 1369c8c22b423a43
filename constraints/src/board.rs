//! A board's description, built in or from a file.

use std::fs;
use std::path::Path;

use serde::Deserialize;
use warpline_spec::serial::{BAUD_RATES, Buffers};
use warpline_spec::{Config, Step};

use crate::{Error, Part};

/// Makes a table of each board's name, the text of its description and the texts of its pin files.
macro_rules! built_in {
    ($($name:literal => $($pins:literal)+,)*) => {
        &[$((
            $name,
            include_str!(concat!("../boards/", $name, ".toml")),
            &[$(include_str!(concat!("../boards/", $pins))),+],
        )),*]
    };
}

const BUILT_IN: &[(&str, &str, &[&str])] = built_in! {
    "icebreaker" => "icebreaker.pcf" "icebreaker-standalone.pcf",
    "hx8k-breakout" => "hx8k-breakout.pcf",
    "ulx3s-25f" => "ulx3s.lpf" "ulx3s-standalone.lpf",
    "ulx3s-85f" => "ulx3s.lpf" "ulx3s-standalone.lpf",
    "tang-nano-20k" => "tang-nano-20k.cst" "tang-nano-20k-standalone.cst",
};

/// An FPGA with an oscillator, a serial bridge and two LEDs. The fields are the keys of
/// its description.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Board {
    /// The name that `--board` takes, or the stem of the description's file.
    #[serde(skip)]
    pub name: String,
    /// The FPGA.
    pub part: Part,
    /// The clock to build for. The PLL must be able to make it to within 1%.
    pub clock_mhz: f64,
    /// The serial line's bits a second: one of [`BAUD_RATES`].
    pub baud: u32,
    /// The placement seed, if 1 leaves too little timing margin.
    pub(crate) seed: Option<u32>,
    /// The pin file's path, from the description's folder.
    pins: String,
    #[serde(skip)]
    pub(crate) pin_text: String,
    pub(crate) oscillator_mhz: f64,
    #[serde(default)]
    pub(crate) leds_active_low: bool,
    /// There is a pin `button_n`, which resets the design while it is low.
    #[serde(default)]
    pub(crate) button: bool,
    /// More pins, which are always driven high.
    #[serde(default)]
    pub(crate) held_high: Vec<String>,
    /// openFPGALoader's options.
    pub(crate) loader: Vec<String>,
    array: Array,
    /// Version 0.1 called this table `link`.
    #[serde(default, alias = "link")]
    serial: Serial,
    pub(crate) standalone: Option<Standalone>,
    deep: Option<Deep>,
    /// It is the result of [`Board::deep`].
    #[serde(skip)]
    pub(crate) is_deep: bool,
}

/// What differs in the build that trades half the array's speed for more template frames.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Deep {
    clock_mhz: f64,
    array: Array,
    #[serde(default)]
    serial: Serial,
}

/// What a board needs in order to listen by itself.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Standalone {
    pins: String,
    #[serde(skip)]
    pub pin_text: String,
    pub clock_mhz: f64,
    pub memory_kib: usize,
    /// Those of the button and the LEDs whose pins are low when they are pressed or lit.
    #[serde(default)]
    pub active_low: Vec<String>,
    /// More pins, which are always driven high.
    #[serde(default)]
    pub held_high: Vec<String>,
    /// openFPGALoader's options for writing to the flash.
    pub loader: Vec<String>,
}

/// The sizes that suit the part, with the `bridle` step and the default widths.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Array {
    /// The cells of all chains together.
    cells: usize,
    chains: Option<usize>,
    depth: usize,
    column_depth: usize,
}

/// The sizes of the serial interface's buffers.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Serial {
    request_bytes: usize,
    reply_bytes: usize,
}

impl Default for Serial {
    fn default() -> Serial {
        Serial { request_bytes: 2048, reply_bytes: 1024 }
    }
}

/// Whether it can be a port's name.
fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl Board {
    /// The names of the built-in boards.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, ..)| *name)
    }

    /// A built-in board by its name, or another by the path of its `.toml` file.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownBoard`] if `name` is neither. [`Error::Description`] if the description or
    /// its pin file cannot be read, or has a wrong key or value.
    pub fn find(name: &str) -> Result<Board, Error> {
        let path = Path::new(name);
        let refuse = |cause| Error::Description { path: path.into(), cause };
        let mut board = match BUILT_IN.iter().find(|row| row.0 == name) {
            Some((_, text, pin_texts)) => {
                let mut board = Board::parse(text).map_err(refuse)?;
                board
                    .pin_files()
                    .zip(*pin_texts)
                    .for_each(|((_, text), &pins)| *text = pins.into());
                board
            }
            None if path.extension().is_some_and(|extension| extension == "toml") => {
                Board::read(path).map_err(refuse)?
            }
            None => return Err(Error::UnknownBoard(name.into())),
        };
        board.name = path.file_stem().unwrap_or_default().to_string_lossy().into();
        Ok(board)
    }

    fn read(path: &Path) -> Result<Board, String> {
        let text = fs::read_to_string(path).map_err(|error| error.to_string())?;
        let mut board = Board::parse(&text)?;
        for (name, text) in board.pin_files() {
            let pins = path.with_file_name("").join(name);
            *text = fs::read_to_string(&pins)
                .map_err(|error| format!("its pin file {}: {error}", pins.display()))?;
        }
        Ok(board)
    }

    /// The name of each pin file, and the place for its text.
    fn pin_files(&mut self) -> impl Iterator<Item = (&String, &mut String)> {
        let standalone = self.standalone.as_mut().map(|table| (&table.pins, &mut table.pin_text));
        [(&self.pins, &mut self.pin_text)].into_iter().chain(standalone)
    }

    fn parse(text: &str) -> Result<Board, String> {
        let board: Board = toml::from_str(text).map_err(|error| {
            let before = text.as_bytes().iter().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&&byte| byte == b'\n').count();
            format!("line {line}: {}", error.message())
        })?;
        if !BAUD_RATES.contains(&board.baud) {
            return Err(format!("`baud` must be one of {BAUD_RATES:?}, which the host tries"));
        }
        let standalone = board.standalone.iter().flat_map(|table| &table.held_high);
        if let Some(port) = board.held_high.iter().chain(standalone).find(|port| !is_name(port)) {
            return Err(format!(
                "{port:?} in `held_high` must be a letter, then letters, digits or _"
            ));
        }
        for build in [&board].into_iter().chain(&board.deep().ok()) {
            let valid = build.config().validate();
            valid.map_err(|error| error.to_string().replace("\n  help:", ";"))?;
            if build.config().all_cells() != build.array.cells {
                return Err("`cells` must be a multiple of `chains`".into());
            }
        }
        Ok(board)
    }

    /// The same board with its deep build as the default. That holds more template frames, as it
    /// keeps the scores too in the large single-port RAM, and takes two clocks for each.
    ///
    /// # Errors
    ///
    /// [`Error::NoDeepBuild`] if its description has none.
    pub fn deep(&self) -> Result<Board, Error> {
        let Deep { clock_mhz, array, serial } =
            self.deep.ok_or_else(|| Error::NoDeepBuild(self.name.clone()))?;
        Ok(Board { clock_mhz, array, serial, is_deep: true, ..self.clone() })
    }

    /// The array that it is built with by default: the `bridle` step, and 16-bit scores.
    pub fn config(&self) -> Config {
        let mut config = Config::new(Step::Bridle);
        let Array { cells, chains, depth, column_depth } = self.array;
        config.chains = chains.unwrap_or(1);
        config.cells = cells / config.chains.max(1);
        (config.depth, config.column_depth) = (depth, column_depth);
        config.score_bits = 16;
        config
    }

    /// `config` with the depths that suit this board's RAM. Where its frames or its stored scores
    /// are wider than in the default build, the memory that holds them is made shallower to match.
    ///
    /// # Errors
    ///
    /// [`Error::Generate`] if `config` is not valid with the board's depths.
    pub fn fit(&self, mut config: Config) -> Result<Config, Error> {
        let usual = self.config();
        (config.depth, config.column_depth) = (usual.depth, usual.column_depth);
        config.validate().map_err(warpline_hw::Error::from)?;
        // Block RAM comes in whole blocks of at least 256 words.
        let scale = |depth: usize, usual_bits: usize, bits: usize| match bits > usual_bits {
            true => (depth * usual_bits / bits / 256 * 256).max(depth.min(256)),
            false => depth,
        };
        config.depth = scale(usual.depth, usual.frame_bits(), config.frame_bits());
        let [usual_bits, bits] = [&usual, &config].map(warpline_hw::column_bits);
        config.column_depth = scale(usual.column_depth, usual_bits, bits);
        Ok(config)
    }

    /// The logic cells of its default build, as `make boards` last routed it. `None` for a board
    /// that has no such record.
    pub fn routed_logic(&self) -> Option<u64> {
        let lines = include_str!("../boards/routed.jsonl").lines();
        let mut builds =
            lines.filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
        let build = builds.find(|build| build["board"] == self.name && !self.is_deep)?;
        build["logic_cells"].as_u64()
    }

    /// The sizes of its serial interface's buffers.
    pub fn buffers(&self) -> Buffers {
        Buffers { request_bytes: self.serial.request_bytes, reply_bytes: self.serial.reply_bytes }
    }
}
