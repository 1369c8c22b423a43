//! Enrols a folder of words, then acts on the commands in a stream of audio.
//!
//! From the top of the repository:
//!
//! ```sh
//! cargo run --example commands sw/cli/demo/words sw/cli/demo/lights-off-fan-on.wav
//! ```

use std::error::Error;
use std::fs::File;

use warpline::{
    Audio, AudioStream, Event, Features, Grammar, Options, Recognizer, Vocabulary, read_folder,
};

const GRAMMAR: &str = "public <command> = (lights {lamp} | fan {fan}) (on {1} | off {0});";

fn act(events: Vec<Event>) {
    for event in events {
        if let Event::Sentence { text, tags, .. } = event {
            println!("heard \"{text}\": set {} to {}", tags[0], tags[1]);
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, words, speech] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: commands WORDS_FOLDER SPEECH.wav".into());
    };

    let mut vocabulary = Vocabulary::with_features(Features::Learned);
    for recording in read_folder(words)? {
        vocabulary.add(&recording.words[0], Audio::open(&recording.path)?)?;
    }

    let mut options = Options::default();
    options.grammar = Some(Grammar::parse(GRAMMAR)?);
    let mut recognizer = Recognizer::new(&vocabulary, options)?;

    // Any source of samples will do: a microphone's callback, a socket, a file.
    let mut audio = AudioStream::wav(File::open(speech)?)?;
    let mut listener = recognizer.listen(audio.rate_hz())?;
    while let Some(samples) = audio.next_block()? {
        act(listener.push(samples)?);
    }
    act(listener.finish()?);
    Ok(())
}
