//! Decides when a word or sentence is final, and emits each once.
//!
//! It only reads the search's paths. So a deadline never removes a path from the search, and
//! what is emitted does not depend on the length of the engine's strips.

use super::records::{Backpointer, Decision, Record, sentence, trace_back};
use super::{Deadline, Event};

/// What has been emitted so far.
pub struct Emitter {
    /// Events that the caller has yet to collect.
    pub events: Vec<Event>,
    emits_sentences: bool,
    /// A word that is still being said may last this long, and overturn those inside it.
    longest_word: usize,
    /// How many of the latest frames were quiet.
    quiet_frames: usize,
    /// Where the last emitted word ended, and the last emitted sentence.
    word_end: usize,
    sentence_end: usize,
}

impl Emitter {
    pub fn new(emits_sentences: bool, longest_template: usize) -> Emitter {
        let longest_word = longest_template + longest_template / 4;
        Emitter {
            events: Vec::new(),
            emits_sentences,
            longest_word,
            quiet_frames: 0,
            word_end: 0,
            sentence_end: 0,
        }
    }

    /// Frames after which any deadline has passed.
    pub fn longest_wait(&self, deadline: Deadline) -> usize {
        deadline.frames.max(self.longest_word)
    }

    /// Emits what is overdue on the best path, at the end of frame `now` − 1.
    pub fn emit_due(&mut self, best: &Backpointer, now: usize, quiet: bool, deadline: Deadline) {
        self.quiet_frames = if quiet { self.quiet_frames + 1 } else { 0 };
        let (quiet_frames, longest_word) = (self.quiet_frames, self.longest_word);
        self.emit(best, |record| {
            let age = now - record.frame;
            let outlasted = match &record.decision {
                Decision::Word(word) => now - word.frames.start >= longest_word,
                _ => true,
            };
            age.min(quiet_frames) >= deadline.quiet_frames || (age >= deadline.frames && outlasted)
        });
    }

    /// Emits a path's decisions, oldest first, as far as they are `due`.
    ///
    /// The path may differ a little from the one that was emitted before. A word or
    /// sentence is new if its middle lies after the end of the last one.
    pub fn emit(&mut self, backpointer: &Backpointer, due: impl Fn(&Record) -> bool) {
        let horizon = self.word_end.saturating_sub(self.longest_word);
        let recent: Vec<_> =
            trace_back(backpointer).take_while(|record| record.frame >= horizon).collect();
        for record in recent.into_iter().rev().take_while(|record| due(record)) {
            match &record.decision {
                Decision::Word(word) if word.frames.start + word.frames.end > 2 * self.word_end => {
                    let mut word = word.clone();
                    word.frames.start = word.frames.start.max(self.word_end);
                    self.word_end = word.frames.end;
                    self.events.push(Event::Word(word));
                }
                Decision::Sentence if self.emits_sentences && record.frame > self.sentence_end => {
                    let (words, tags) = sentence(&Some(record));
                    let span = words
                        .first()
                        .zip(words.last())
                        .map(|(first, last)| (first.frames.start, last.frames.end));
                    if let Some((_, end)) =
                        span.filter(|(start, end)| start + end > 2 * self.sentence_end)
                    {
                        self.sentence_end = end;
                        self.events.push(Event::Sentence { words, tags });
                    }
                }
                _ => {}
            }
        }
    }
}
