//! Audio that arrives from another thread, so that waiting for it can be interrupted.

use std::any::Any;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use warpline::AudioStream;

use crate::output::Failure;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C ends live audio as if it had run out. A second one ends the program.
pub fn end_on_interrupt() -> Result<(), Failure> {
    Ok(ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    })?)
}

/// Mono samples, with their rate.
pub struct Block {
    pub rate_hz: u32,
    pub samples: Vec<f32>,
}

pub type Sender = SyncSender<Result<Block, Failure>>;

/// The receiving end of a stream of blocks, from a microphone or from a thread that reads.
pub struct LiveAudio {
    blocks: Receiver<Result<Block, Failure>>,
    /// How long to wait for a block, and the error to give then.
    pub timeout: Option<(Duration, String)>,
    /// Whatever must live for the audio to keep coming. It is dropped after `blocks`, so
    /// that a sender who waits for room is released first.
    pub source: Option<Box<dyn Any>>,
}

impl LiveAudio {
    /// A sender waits once `blocks` of them are queued, which bounds the memory.
    pub fn channel(blocks: usize) -> (Sender, LiveAudio) {
        let (sender, blocks) = sync_channel(blocks);
        (sender, LiveAudio { blocks, timeout: None, source: None })
    }

    /// Audio from a file, or from standard input if the path is `-`; or, given a rate, raw samples.
    pub fn read(path: PathBuf, rate_hz: Option<u32>) -> LiveAudio {
        let (sender, live) = LiveAudio::channel(4);
        std::thread::spawn(move || {
            if let Err(failure) = pump(&path, rate_hz, &sender) {
                sender.send(Err(failure)).ok();
            }
        });
        live
    }

    /// Waits for the next block. `None` at the end of the audio.
    pub fn next(&mut self) -> Result<Option<Block>, Failure> {
        let since = Instant::now();
        while !INTERRUPTED.load(Ordering::Relaxed) {
            match self.blocks.recv_timeout(Duration::from_millis(50)) {
                Ok(Ok(block)) => return Ok(Some(block)),
                Ok(Err(failure)) => return Err(self.broken(failure)),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Some((_, message)) = self.timeout.take_if(|(limit, _)| since.elapsed() > *limit)
            {
                return Err(self.broken(Failure::Error(message)));
            }
        }
        Ok(None)
    }

    /// A device that has failed may never answer a request to stop, so it is not asked.
    fn broken(&mut self, failure: Failure) -> Failure {
        std::mem::forget(self.source.take());
        failure
    }
}

/// Raw samples can start with anything, so with a rate only WAV is told apart from them.
fn piped(
    mut source: impl Read + Send + Sync + 'static,
    rate_hz: Option<u32>,
) -> Result<AudioStream, Failure> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
    let (is_wav, source) = (start == b"RIFF", Cursor::new(start).chain(source));
    Ok(match rate_hz {
        Some(rate_hz) if !is_wav => AudioStream::raw(source, rate_hz)?,
        _ => AudioStream::read(source)?,
    })
}

fn unreadable(cause: io::Error) -> Failure {
    Failure::new(format!("cannot read it: {cause}"), "check the path")
}

/// Decodes a file or standard input, and sends its blocks until it ends or nobody receives.
fn pump(path: &Path, rate_hz: Option<u32>, sender: &Sender) -> Result<(), Failure> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "standard input".into() } else { path.to_string_lossy() };
    let about = |failure: Failure| Failure::Error(format!("{name}: {}", failure.into_message()));
    let opened = match rate_hz {
        _ if is_stdin => piped(io::stdin(), rate_hz).map_err(about),
        Some(_) => File::open(path)
            .map_err(unreadable)
            .and_then(|file| piped(file, rate_hz))
            .map_err(about),
        None => AudioStream::open(path).map_err(Failure::from),
    };
    let mut stream = opened.map_err(|failure| match rate_hz {
        None if is_stdin || path.exists() => Failure::new(
            failure.into_message(),
            "for raw 16-bit mono samples, give their rate: --rate 16000",
        ),
        _ => failure,
    })?;
    let rate_hz = stream.rate_hz();
    while let Some(samples) = stream.next_block().map_err(|error| about(error.into()))? {
        if sender.send(Ok(Block { rate_hz, samples: samples.to_vec() })).is_err() {
            break;
        }
    }
    Ok(())
}
