//! The best path to each node of the syntax, one frame at a time.
//!
//! This is the host's half of the recurrence, often called token passing. A node's path comes
//! either from a word that ends there, or from the same node one frame earlier, by a pause. In a
//! tie the pause wins, and after it the earlier group.

use std::sync::Arc;

use super::records::{Backpointer, Decision, Record};
use super::syntax::{CompiledSyntax, Route};
use super::{Sentences, Settings};
use crate::phrase::Word;

/// A path that rests at a node. Its score is a total since the first frame.
#[derive(Clone)]
pub struct Token {
    pub score: u64,
    pub backpointer: Backpointer,
    /// Frames since its last word.
    paused: usize,
}

/// A path on its way into a group's words.
#[derive(Clone)]
pub struct EntryToken {
    pub score: u64,
    pub backpointer: Backpointer,
    tags: Arc<[usize]>,
}

/// The path that enters each group at one frame.
pub type EntryTokens = Vec<Option<EntryToken>>;

/// A word that ends at this frame, with the path that entered it and their total.
pub struct WordEnd<'a> {
    pub group: usize,
    pub entering: &'a EntryToken,
    pub template: usize,
    pub start: usize,
    pub score: u64,
}

/// The token at each node, after some frames.
#[derive(Clone)]
pub struct Nodes {
    tokens: Vec<Option<Token>>,
    /// How many frames the tokens have covered.
    pub frame: usize,
}

/// What does not change from frame to frame.
pub struct Rules {
    pub compiled: CompiledSyntax,
    pub settings: Settings,
    /// The step's scale. The settings' distances are multiplied by it.
    pub scale: u64,
}

impl Nodes {
    pub fn new(rules: &Rules) -> Nodes {
        let mut tokens = vec![None; rules.compiled.states.len()];
        tokens[0] = Some(Token { score: 0, backpointer: None, paused: 0 });
        Nodes { tokens, frame: 0 }
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().flatten()
    }

    pub fn best(&self) -> Option<&Token> {
        self.tokens().min_by_key(|token| token.score)
    }

    /// For each group, the best path that may enter it at the next frame (eq. 2). It reuses
    /// the storage of `entering`.
    pub fn entering(&self, rules: &Rules, mut entering: EntryTokens) -> EntryTokens {
        entering.clear();
        entering.resize(rules.compiled.groups.len(), None);
        for (token, state) in self.tokens.iter().zip(&rules.compiled.states) {
            let Some(token) = token else { continue };
            for (group, route) in &state.next {
                let score = token.score + (route.cost + rules.settings.word_cost) * rules.scale;
                if entering[*group].as_ref().is_none_or(|best| score < best.score) {
                    entering[*group] = Some(EntryToken {
                        score,
                        backpointer: token.backpointer.clone(),
                        tags: route.tags.clone(),
                    });
                }
            }
        }
        entering
    }

    /// Moves on by a frame that costs `pause` as a pause.
    pub fn advance<'a>(
        &mut self,
        rules: &Rules,
        pause: u64,
        word_ends: impl Iterator<Item = WordEnd<'a>>,
    ) {
        self.frame += 1;
        for token in self.tokens.iter_mut().flatten() {
            (token.score, token.paused) = (token.score + pause * rules.scale, token.paused + 1);
        }
        for WordEnd { group, entering, template, start, score } in word_ends {
            let token = &mut self.tokens[rules.compiled.leads_to[group]];
            if token.as_ref().is_none_or(|best| score < best.score) {
                let word =
                    Word { template, frames: start..self.frame, score: score - entering.score };
                let backpointer = Record::after(
                    &entering.backpointer,
                    &entering.tags,
                    Decision::Word(word),
                    self.frame,
                );
                *token = Some(Token { score, backpointer, paused: 0 });
            }
        }
        if let Some(sentences) = rules.settings.sentences {
            self.return_to_start(rules, sentences);
        }
        if let Some((beam, best)) = rules.settings.beam.zip(self.best()) {
            let limit = best.score.saturating_add(beam.saturating_mul(rules.scale));
            self.tokens
                .iter_mut()
                .for_each(|token| drop(token.take_if(|token| token.score > limit)));
        }
    }

    /// Lets every path finish its sentence or give it up, and ends those that have waited
    /// too long. Otherwise a half-said sentence would keep the past open for ever.
    fn return_to_start(&mut self, rules: &Rules, sentences: Sentences) {
        let Some((start, others)) = self.tokens.split_first_mut() else { return };
        for (slot, state) in others.iter_mut().zip(&rules.compiled.states[1..]) {
            let Some(token) = slot else { continue };
            let (decision, cost, longest_wait) = match &state.end {
                // Ending costs 1 extra, so that in a tie the sentence goes on.
                Some(route) if state.next.is_empty() => (Decision::Sentence, route.cost + 1, 0),
                Some(route) => (Decision::Sentence, route.cost + 1, sentences.closing_frames),
                None => (Decision::Abandoned, sentences.abandon_cost, sentences.waiting_frames),
            };
            let score = token.score + cost * rules.scale;
            if start.as_ref().is_none_or(|best| score < best.score) {
                let tags = state.end.as_ref().map(|route| route.tags.clone()).unwrap_or_default();
                *start = Some(Token {
                    score,
                    backpointer: Record::after(&token.backpointer, &tags, decision, self.frame),
                    paused: 0,
                });
            }
            if token.paused >= longest_wait {
                *slot = None;
            }
        }
    }

    /// The best path that may end the input here: its score, and its records, closed as a sentence.
    pub fn best_final(&self, rules: &Rules) -> Option<(u64, Backpointer)> {
        if rules.settings.sentences.is_some() {
            return self.tokens[0].as_ref().map(|token| (token.score, token.backpointer.clone()));
        }
        let states = self.tokens.iter().zip(&rules.compiled.states);
        let ends = states.filter_map(|(token, state)| token.as_ref().zip(state.end.as_ref()));
        let total = |(token, route): (&Token, &Route)| token.score + route.cost * rules.scale;
        let (token, route) = ends.min_by_key(|&end| total(end))?;
        Some((
            total((token, route)),
            Record::after(&token.backpointer, &route.tags, Decision::Sentence, self.frame),
        ))
    }
}
