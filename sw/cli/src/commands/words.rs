//! `warpline words` lists a vocabulary's words, or removes one.

use std::path::PathBuf;

use warpline::Vocabulary;

use crate::output::{Failure, Output, note, plural};

#[derive(clap::Args)]
pub struct Args {
    /// The vocabulary file
    vocab: PathBuf,
    /// Remove this word and all its takes, then list the rest
    #[arg(long, value_name = "WORD")]
    remove: Vec<String>,
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let mut vocabulary = Vocabulary::open(&args.vocab)?;
    if !args.remove.is_empty() {
        let takes;
        (takes, vocabulary) = Vocabulary::update(&args.vocab, |vocabulary| {
            let removed = args.remove.iter().map(|word| vocabulary.remove(word));
            let takes = removed
                .sum::<Result<usize, _>>()
                .map_err(|error| error.about(args.vocab.display()))?;
            Ok((takes, vocabulary.clone()))
        })?;
        note(format_args!("Removed {} of {}", plural(takes, "take"), args.remove.join(", ")));
    }
    output.text("takes  frames  word")?;
    for info in vocabulary.words() {
        output.result(
            &info,
            format_args!("{:5}  {:6}  {}", info.templates, info.frames, info.word),
        )?;
    }
    Ok(())
}
