//! `warpline enroll --record` asks for each word, and records it from the microphone.

use std::io::stdin;
use std::path::Path;

use warpline::{Audio, Features, TakeFinder, Vocabulary};

use crate::live::microphone;
use crate::output::{Failure, note, plural};

enum Verdict {
    Keep,
    Redo,
    Stop,
}

/// The microphone is opened for each take, so that it never hears the keyboard.
fn hear(device: Option<&str>, features: Features, prompt: &str) -> Result<Audio, Failure> {
    let (mut live, mut finder) = (microphone::open(device)?, None);
    while let Some(block) = live.next()? {
        let finder = match &mut finder {
            Some(finder) => finder,
            None => {
                note(prompt);
                finder.insert(TakeFinder::with_features(block.rate_hz, features)?)
            }
        };
        if let Some(take) = finder.push(&block.samples)? {
            return Ok(take);
        }
    }
    Err(Failure::new("the microphone stopped", "run this again"))
}

/// With no one at the keyboard, every take is kept.
fn ask(take: &Audio) -> Result<Verdict, Failure> {
    loop {
        note(format_args!(
            "  Got {:.1} s. Enter keeps it; r records it again; q keeps it and stops.",
            take.seconds()
        ));
        let mut answer = String::new();
        stdin().read_line(&mut answer)?;
        match answer.trim().to_lowercase().as_str() {
            "" | "y" => return Ok(Verdict::Keep),
            "r" | "n" => return Ok(Verdict::Redo),
            "q" => return Ok(Verdict::Stop),
            _ => {}
        }
    }
}

/// Records the words, and returns how many takes were added. Each is saved as soon as it
/// is kept.
pub fn record(
    vocab: &Path,
    words: &[String],
    takes: u8,
    apply_settings: &dyn Fn(&mut Vocabulary),
    device: Option<&str>,
) -> Result<usize, Failure> {
    if words.is_empty() {
        return Err(Failure::usage(
            "there are no words to record\n  help: name them: `--record lights on off`",
        ));
    }
    // Refuse a damaged vocabulary before the user has spoken.
    let mut enrolled =
        if vocab.exists() { Vocabulary::open(vocab)? } else { Vocabulary::default() };
    apply_settings(&mut enrolled);
    let mut added = 0;
    for (word, number) in
        words.iter().flat_map(|word| (1..=takes).map(move |number| (word, number)))
    {
        let with_progress = |failure: Failure| match added {
            0 => failure,
            _ => Failure::Error(format!(
                "{}\n  note: {} kept in {}",
                failure.into_message(),
                plural(added, "new take"),
                vocab.display()
            )),
        };
        let (take, verdict) = loop {
            let take = hear(
                device,
                enrolled.features(),
                &format!("Say \"{word}\" (take {number} of {takes})"),
            )
            .map_err(with_progress)?;
            let mut trial = enrolled.clone();
            let verdict = match trial.add(word, take.clone()) {
                Ok(_) => {
                    for advice in trial.advice(enrolled.take_count()) {
                        note(format_args!("warning: {advice}"));
                    }
                    ask(&take)?
                }
                Err(error) => {
                    return Err(with_progress(
                        error.about(format_args!("the take of `{word}`")).into(),
                    ));
                }
            };
            if !matches!(verdict, Verdict::Redo) {
                enrolled = trial;
                break (take, verdict);
            }
        };
        added += usize::from(Vocabulary::update(vocab, |vocabulary| {
            apply_settings(vocabulary);
            vocabulary.add(word, take)
        })?);
        if matches!(verdict, Verdict::Stop) {
            break;
        }
    }
    Ok(added)
}
