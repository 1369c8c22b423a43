//! Seeded random vocabularies and grammars.

use fastrand::Rng;
use warpline_dp::one_pass::Syntax;
use warpline_features::{Frame, Stream};
use warpline_speech::export::{Export, Take};
use warpline_speech::{Options, Vocabulary};
use warpline_standalone::Contents;

pub fn frames_of(samples: &[i32]) -> Vec<Frame> {
    let mut frames = Vec::new();
    Stream::default().push(samples, &mut frames);
    frames
}

/// A take that is like a stretch of the speech in `frames`.
pub fn take(random: &mut Rng, word: usize, length: usize, frames: &[Frame]) -> Take {
    let starts = Vec::from_iter((0..frames.len()).filter(|&at| frames[at].speech > 0));
    let stretch = frames.iter().cycle().skip(random.choice(starts).unwrap()).take(length);
    let mut blurred = |frame: &Frame| {
        frame.lanes.map(|lane| lane.saturating_add_signed(random.i8(-1..=1)).min(15))
    };
    Take {
        harmed: stretch.clone().map(|frame| [blurred(frame), blurred(frame)]).collect(),
        word: format!("wörd{word}"),
        frames: stretch.map(blurred).collect(),
        spread: Some(24.0),
        doubt: 16 + 6 * (word % 4) as u8,
        noisiness: 0,
        sensitivity: [1.0, 3.0, 100.0, 100.0][word % 4],
    }
}

/// Any graph at all: with loops, costs, several arcs for a word, and words that it leaves out.
fn syntax(random: &mut Rng, takes: &[Take], tags: usize) -> Syntax {
    let mut syntax = Syntax::default();
    let nodes =
        (0..random.usize(0..5)).map(|_| syntax.add_node()).last().unwrap_or(Syntax::END) + 1;
    let mut add_word = |random: &mut Rng, from, to| {
        let word = &takes[random.usize(..takes.len())].word;
        syntax.add_word(from, to, (0..takes.len()).filter(|&take| takes[take].word == *word));
    };
    add_word(random, Syntax::START, Syntax::END);
    for _ in 0..random.usize(2..14) {
        let [from, to] = [(); 2].map(|()| random.usize(..nodes));
        add_word(random, from, to);
    }
    for _ in 0..random.usize(..8) {
        let [from, to] = [(); 2].map(|()| random.usize(..nodes));
        syntax.add_null(from, to, random.u64(..40), Some(random.usize(..tags)));
    }
    syntax
}

/// The contents for some takes, with a random grammar if there is a generator for one.
pub fn contents_of(takes: Vec<Take>, grammar: Option<&mut Rng>) -> Contents {
    let mut options = Options::default();
    let mut export = Export::new(&Vocabulary::default(), &options).unwrap();
    export.tags =
        ["pin1", "pin8 toggle", "set", "pin2 pin3 clear", "lämp", ""].map(String::from).into();
    export.syntax = match grammar {
        Some(random) => {
            (options.penalties.repeat, options.penalties.skip) = (random.u8(..12), random.u8(..12));
            syntax(random, &takes, export.tags.len()).compile(true)
        }
        None => Syntax::any_words(takes.len()).compile(false),
    };
    export.takes = takes;
    Contents::of(&export, &options).unwrap()
}

/// A vocabulary whose words are heard in `frames`. Three seeds in four have a grammar.
pub fn contents(seed: u64, frames: &[Frame]) -> Contents {
    let mut random = Rng::with_seed(seed);
    let words = random.usize(1..9);
    let one = |_| {
        let length =
            if random.usize(..12) == 0 { random.usize(1..=128) } else { random.usize(6..22) };
        let word = random.usize(..words);
        take(&mut random, word, length, frames)
    };
    let takes = (0..2 * words).map(one).collect();
    contents_of(takes, (!seed.is_multiple_of(4)).then_some(&mut random))
}
