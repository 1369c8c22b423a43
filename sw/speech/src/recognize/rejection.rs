//! Gives a stream's words their confidence, and drops those that have too little.
//!
//! A word that is confident enough is accepted at once. Any other waits for the next word,
//! which may explain the speech beside it, and is then accepted or dropped. A sentence is
//! accepted if none of its words was dropped.

use std::collections::VecDeque;

use super::options::Options;
use crate::front_end::Hop;
use crate::model::{CONTEXT_MS, InputFrame, MeasuredWord, Model, Word};

/// Input is kept for this long plus the delay, far longer than a word takes to become final.
const HISTORY_MS: usize = 60_000;

pub struct RejectionFilter {
    least_confidence: f64,
    /// The latest input, oldest first, up to `history_frames` of it.
    history: VecDeque<InputFrame>,
    history_frames: usize,
    /// The frame of the stream at which the history starts.
    first: usize,
    /// How many frames after a word are sure to have arrived when it becomes final. No more
    /// are used, so that its confidence does not depend on when that happens.
    frames_after: usize,
    /// The latest word, and the one before it.
    last: Option<MeasuredWord>,
    previous: Option<MeasuredWord>,
    /// Whether the latest word has been neither accepted nor dropped.
    last_is_waiting: bool,
    /// The middle frame of the latest word that was dropped.
    dropped_at: Option<usize>,
}

impl RejectionFilter {
    pub fn new(hop: Hop, options: &Options) -> RejectionFilter {
        let delay_ms = options.delay_ms.unwrap_or(CONTEXT_MS);
        RejectionFilter {
            least_confidence: options.least_confidence(),
            history: VecDeque::new(),
            history_frames: HISTORY_MS.saturating_add(delay_ms) / hop.ms(),
            first: 0,
            frames_after: delay_ms.min(CONTEXT_MS) / hop.ms(),
            last: None,
            previous: None,
            last_is_waiting: false,
            dropped_at: None,
        }
    }

    /// Takes the stream's next frame.
    pub fn push_frame(&mut self, input: InputFrame) {
        if self.history.len() == self.history_frames {
            self.history.pop_front();
            self.first += 1;
        }
        self.history.push_back(input);
    }

    /// Takes a word that has become final, and returns the words that are now accepted, in order.
    pub fn push_word(&mut self, model: &Model, word: Word) -> Vec<Word> {
        let end = model.hop.frame(word.end) + self.frames_after;
        let end = end.saturating_sub(self.first).min(self.history.len());
        let inputs = &self.history.make_contiguous()[..end];
        let measured = model.confidence.measure(word, inputs, self.first);

        let mut accepted = Vec::from_iter(self.decide_waiting(model, Some(&measured)));
        let word = model.confidence.rate(&measured, self.last.as_ref(), None);
        self.last_is_waiting = word.confidence < self.least_confidence;
        accepted.extend((!self.last_is_waiting).then_some(word));
        self.previous = self.last.replace(measured);
        accepted
    }

    /// Whether the sentence that began at frame `start`, and has just ended, is accepted.
    pub fn accepts_sentence(&mut self, model: &Model, start: usize) -> bool {
        self.decide_waiting(model, None);
        self.dropped_at.is_none_or(|middle| middle < start)
    }

    /// Accepts or drops the word that is waiting, if there is one.
    fn decide_waiting(&mut self, model: &Model, next: Option<&MeasuredWord>) -> Option<Word> {
        let last = self.last.as_ref().filter(|_| std::mem::take(&mut self.last_is_waiting))?;
        let word = model.confidence.rate(last, self.previous.as_ref(), next);
        if word.confidence < self.least_confidence {
            self.dropped_at = Some(last.frames.start.midpoint(last.frames.end));
            return None;
        }
        Some(word)
    }
}
