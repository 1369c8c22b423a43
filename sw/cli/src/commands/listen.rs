//! `warpline listen` prints words as they are spoken.

use std::path::PathBuf;

use warpline::{Event, Vocabulary};

use crate::live::{self, LiveAudio, ProgramRunner, microphone};
use crate::options::{EngineArgs, MatchingArgs, recognizer};
use crate::output::{Failure, Output, note, with_tags};

#[derive(clap::Args)]
pub struct Args {
    /// The vocabulary file
    vocab: PathBuf,
    /// Read audio from a file, or from standard input if it is `-` [default: the microphone]
    #[arg(long, value_name = "-|FILE")]
    input: Option<PathBuf>,
    /// The input is signed 16-bit little-endian mono at this rate. Not needed for WAV or the other formats
    #[arg(long, value_name = "HZ", requires = "input", value_parser = clap::value_parser!(u32).range(4_000..=384_000))]
    rate: Option<u32>,
    /// The microphone, as `warpline doctor` names it [default: the system's]
    #[arg(long, value_name = "NAME", conflicts_with = "input")]
    device: Option<String>,
    /// Take all speech for enrolled words, instead of passing over the rest
    #[arg(long, conflicts_with = "sensitivity")]
    no_reject: bool,
    /// Milliseconds that a word waits for a rival, or `none` to wait until it is certain [default: 500]
    #[arg(long, value_name = "MS", value_parser = delay)]
    delay: Option<Delay>,
    /// Run this program for each sentence, with its tags as arguments; without a grammar,
    /// for each word
    #[arg(long, value_name = "PROGRAM")]
    exec: Option<PathBuf>,
    #[command(flatten)]
    matching: MatchingArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

/// Milliseconds, or `None` to wait until a word is certain.
#[derive(Clone, Copy)]
struct Delay(Option<usize>);

fn delay(text: &str) -> Result<Delay, &'static str> {
    match text {
        "none" => Ok(Delay(None)),
        _ => text
            .parse()
            .ok()
            .filter(|ms| (100..=60_000).contains(ms))
            .map(|ms| Delay(Some(ms)))
            .ok_or("use 100 to 60000, or `none`"),
    }
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let mut options = args.matching.options()?;
    options.reject = !args.no_reject;
    options.delay_ms = args.delay.map_or(options.delay_ms, |Delay(ms)| ms);
    let has_grammar = options.grammar.is_some();
    let runner = args.exec.map(ProgramRunner::new).transpose()?;
    let mut recognizer =
        recognizer(&Vocabulary::open(&args.vocab)?, &args.vocab, options, &args.engine)?;

    let print_and_act = |events: Vec<Event>| {
        for event in events {
            match &event {
                Event::Word { word, .. } => {
                    output.result(&event, &word.word)?;
                    runner
                        .iter()
                        .filter(|_| !has_grammar)
                        .for_each(|runner| runner.run(&word.word, &[]));
                }
                Event::Sentence { text, tags, .. } => {
                    output.result(&event, format_args!("=> {}", with_tags(text, tags)))?;
                    runner.iter().for_each(|runner| runner.run(text, tags));
                }
                _ => {}
            }
        }
        Ok::<(), Failure>(())
    };

    live::end_on_interrupt()?;
    let from_microphone = args.input.is_none();
    let mut live = match args.input {
        Some(path) => LiveAudio::read(path, args.rate),
        None => microphone::open(args.device.as_deref())?,
    };
    let Some(mut block) = live.next()? else { return Ok(()) };
    let mut listener = recognizer.listen(block.rate_hz)?;
    if from_microphone {
        note("Listening. Ctrl-C stops.");
    }
    // Whatever ends the audio, the words already heard are still given out.
    let ending = loop {
        print_and_act(listener.push(&block.samples)?)?;
        match live.next() {
            Ok(Some(next)) => block = next,
            ending => break ending,
        }
    };
    print_and_act(listener.finish()?)?;
    ending.map(|_| ())
}
