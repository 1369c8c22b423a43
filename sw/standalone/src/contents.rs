//! What an image says, apart from where it keeps it.

use warpline_features::LANES;
use warpline_features::chip::WEIGHT_BYTES;

/// The terms of the confidence that the board works out for each word that it hears. They are the
/// computer's terms of the same names. The last depends on the word's neighbours.
pub const TERM_NAMES: [&str; 17] = [
    "distance",
    "margin",
    "doubt",
    "clearer",
    "any sounds",
    "speech",
    "contrast",
    "length",
    "movement",
    "worst sound",
    "sure frames",
    "onsets",
    "nearer half",
    "cover",
    "warping",
    "correlation",
    "stray speech",
];

/// The index of a number in [`Contents::settings`].
#[derive(Clone, Copy, Debug)]
pub enum Setting {
    /// How many bins of the spectrum are heard. The rest were not in the takes.
    Bins,
    /// What a path pays to repeat a template frame, and to skip one.
    RepeatPenalty,
    SkipPenalty,
    /// The wildcard costs the distance to the nearest template frame plus the margin, up to the
    /// limit.
    WildcardMargin,
    WildcardLimit,
    /// A frame whose silence cost is no more is plainly quiet.
    QuietCost,
    /// The most, in 16ths, that the term `distance` can be.
    Far,
    /// The log odds, in 16ths, at which a neighbour is not believed at all.
    Hopeless,
    /// The 4,096ths by which the belief in it rises with each 16th from there.
    BeliefSlope,
    /// The most that a word is allowed for a neighbour, in 4,096ths.
    GreatestAllowance,
    /// The size of the pool of word links, and the frames between two collections of unused ones.
    Links,
    CollectionPeriod,
    /// The template frames that are kept free for taught commands.
    TaughtRows,
}

/// The number of settings.
pub const SETTINGS: usize = Setting::TaughtRows as usize + 1;

/// A word that can be printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    pub text: String,
    /// What its takes add to its log odds, in 256ths.
    pub prior: i16,
    /// The same for its allowance for a neighbour.
    pub allowance: i16,
    /// The log odds that it needs, in 16ths.
    pub needed: i16,
    /// The network's mean doubt of its takes, in 16ths.
    pub doubt: i16,
    /// The pins that it toggles, a bit each.
    pub toggles: u8,
}

/// One take of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    pub word: usize,
    pub frames: Vec<[u8; LANES]>,
    /// For each frame, what a room and a noise would make of it. They stay in the flash. A command
    /// that is taught with the button has none.
    pub harmed: Vec<[[u8; LANES]; 2]>,
}

/// A place in the grammar at which a path can rest. State 0 is between sentences.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// What it costs to return to state 0.
    pub closing_cost: i32,
    /// The frames that a path may rest here.
    pub wait: i32,
    /// The last tags of a sentence that ends here. `None` if one cannot.
    pub ending: Option<Vec<String>>,
}

/// A way into a group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub cost: i32,
    pub tags: Vec<String>,
}

/// Templates that lead from the same states to the same one. Each has its own scores here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub edges: Vec<Edge>,
    pub templates: Vec<usize>,
    pub to: usize,
}

/// Everything that decides what a board hears.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contents {
    /// The network, as `warpline-features` stores it.
    pub weights: Box<[u8; WEIGHT_BYTES]>,
    pub settings: [i32; SETTINGS],
    /// The cost of calling a frame a pause, for each value of its speech odds from the least.
    pub silence_costs: [u8; 256],
    /// For each of [`TERM_NAMES`], in 256ths.
    pub term_weights: [i16; TERM_NAMES.len()],
    /// What each of them adds to a word's allowance for a neighbour, likewise.
    pub allowance_weights: [i16; TERM_NAMES.len()],
    /// The words of the eight commands that can be taught, and then those of the vocabulary.
    pub words: Vec<Word>,
    /// Those of one word are together.
    pub templates: Vec<Template>,
    pub states: Vec<State>,
    /// Every template is in at least one. The last is for taught commands, and has none.
    pub groups: Vec<Group>,
}

impl Contents {
    /// One of the settings.
    pub fn setting(&self, which: Setting) -> i32 {
        self.settings[which as usize]
    }

    /// The templates of each word that has any.
    pub fn templates_by_word(&self) -> impl Iterator<Item = &[Template]> {
        self.templates.chunk_by(|a, b| a.word == b.word)
    }

    /// Each use of a template in a group.
    pub fn uses(&self) -> impl Iterator<Item = &Template> {
        self.groups.iter().flat_map(|group| &group.templates).map(|&used| &self.templates[used])
    }

    /// The frames of the longest template.
    pub fn longest_template(&self) -> i32 {
        self.templates.iter().map(|template| template.frames.len()).max().unwrap_or(0) as i32
    }

    /// The frames of all its uses of templates, each of which needs a score.
    pub fn used_rows(&self) -> usize {
        self.uses().map(|template| template.frames.len()).sum()
    }
}

/// A frame as the cell takes it: four bits a lane, the first lowest.
pub fn packed(lanes: &[u8; LANES]) -> u64 {
    lanes.iter().rev().fold(0, |frame, &lane| frame << 4 | u64::from(lane))
}

/// The frames in some bytes, eight to each.
pub fn unpacked(bytes: &[u8]) -> Vec<[u8; LANES]> {
    let frame = |bytes: &[u8]| std::array::from_fn(|lane| bytes[lane / 2] >> (4 * (lane % 2)) & 15);
    bytes.chunks_exact(8).map(frame).collect()
}
