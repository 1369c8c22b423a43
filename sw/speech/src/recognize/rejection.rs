//! Gives a stream's words their confidence, and holds back those that fall short.
//!
//! A word that is sure enough passes at once. Any other waits for the next word, which
//! may explain its sound, and is then passed or dropped. A sentence passes if all its
//! words did.

use std::collections::VecDeque;

use crate::confidence::{CONTEXT_MS, Candidate};
use crate::matcher::{Input, Matcher};
use crate::{Options, Word};

/// Input is kept for this long, and for the delay: far longer than a word takes to be final.
const HISTORY_MS: usize = 60_000;

pub struct Gate<'a> {
    matcher: &'a Matcher,
    least_confidence: f64,
    history: VecDeque<Input>,
    history_frames: usize,
    /// The frame at which the history starts.
    first: usize,
    /// The frames after a word that have surely been heard when it becomes final.
    frames_after: usize,
    /// The latest word, and the one before it.
    last: Option<Candidate>,
    previous: Option<Candidate>,
    last_is_waiting: bool,
    /// The middle of the latest word that was dropped.
    dropped_at: Option<usize>,
}

impl<'a> Gate<'a> {
    pub fn new(matcher: &'a Matcher, options: &Options) -> Gate<'a> {
        let delay_ms = options.delay_ms.unwrap_or(CONTEXT_MS);
        Gate {
            matcher,
            least_confidence: options.least_confidence(),
            history: VecDeque::new(),
            history_frames: HISTORY_MS.saturating_add(delay_ms) / matcher.hop.ms(),
            first: 0,
            frames_after: delay_ms.min(CONTEXT_MS) / matcher.hop.ms(),
            last: None,
            previous: None,
            last_is_waiting: false,
            dropped_at: None,
        }
    }

    pub fn hear(&mut self, input: Input) {
        if self.history.len() == self.history_frames {
            self.history.pop_front();
            self.first += 1;
        }
        self.history.push_back(input);
    }

    /// Takes a word that is final, and returns those that now pass, in order.
    pub fn word(&mut self, word: Word) -> Vec<Word> {
        let heard = self.matcher.hop.frame(word.end) + self.frames_after;
        let heard = heard.saturating_sub(self.first).min(self.history.len());
        let inputs = &self.history.make_contiguous()[..heard];
        let candidate = self.matcher.judge.measure(word, inputs, self.first);

        let mut passed = Vec::from_iter(self.settle(Some(&candidate)));
        let word = candidate.between(self.last.as_ref(), None);
        self.last_is_waiting = word.confidence < self.least_confidence;
        passed.extend((!self.last_is_waiting).then_some(word));
        self.previous = self.last.replace(candidate);
        passed
    }

    /// Whether the sentence that has just ended, and began at this frame, passes.
    pub fn sentence(&mut self, start: usize) -> bool {
        self.settle(None);
        self.dropped_at.is_none_or(|middle| middle < start)
    }

    /// Passes or drops the word that is waiting, if there is one.
    fn settle(&mut self, next: Option<&Candidate>) -> Option<Word> {
        let last = self.last.as_ref().filter(|_| std::mem::take(&mut self.last_is_waiting))?;
        let word = last.between(self.previous.as_ref(), next);
        if word.confidence < self.least_confidence {
            self.dropped_at = Some(last.frames.start.midpoint(last.frames.end));
            return None;
        }
        Some(word)
    }
}
