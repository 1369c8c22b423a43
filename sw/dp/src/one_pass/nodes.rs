//! The best path to each node of the syntax, one frame at a time.
//!
//! This is the host's half of the recurrence. A node's path comes from a word that ends
//! there, or from the same node a frame earlier by a pause. Of equal scores the pause
//! stays, and then the earlier group.

use std::sync::Arc;

use super::records::{Decision, Link, Record};
use super::syntax::{Network, Route};
use super::{Sentences, Settings};
use crate::phrase::Word;

/// A path that rests at a node. Its score is a total since the first frame.
#[derive(Clone)]
pub struct Token {
    pub score: u64,
    pub link: Link,
    /// Frames since its last word.
    paused: usize,
}

/// A path on its way into a group's words.
#[derive(Clone)]
pub struct Entering {
    pub score: u64,
    pub link: Link,
    tags: Arc<[usize]>,
}

/// The path that enters each group at one frame.
pub type Entered = Vec<Option<Entering>>;

/// A word that ends at this frame, with the path that entered it and their total.
pub struct Arrival<'a> {
    pub group: usize,
    pub entering: &'a Entering,
    pub template: usize,
    pub start: usize,
    pub score: u64,
}

#[derive(Clone)]
pub struct Nodes {
    tokens: Vec<Option<Token>>,
    /// Frames covered.
    pub frame: usize,
}

/// What does not change from frame to frame.
pub struct Rules {
    pub network: Network,
    pub settings: Settings,
    /// The step's scale. The settings' distances are multiplied by it.
    pub scale: u64,
}

impl Nodes {
    pub fn new(rules: &Rules) -> Nodes {
        let mut tokens = vec![None; rules.network.states.len()];
        tokens[0] = Some(Token { score: 0, link: None, paused: 0 });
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
    pub fn entering(&self, rules: &Rules, mut entering: Entered) -> Entered {
        entering.clear();
        entering.resize(rules.network.groups.len(), None);
        for (token, state) in self.tokens.iter().zip(&rules.network.states) {
            let Some(token) = token else { continue };
            for (group, route) in &state.next {
                let score = token.score + (route.cost + rules.settings.word_cost) * rules.scale;
                if entering[*group].as_ref().is_none_or(|best| score < best.score) {
                    entering[*group] = Some(Entering {
                        score,
                        link: token.link.clone(),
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
        arrivals: impl Iterator<Item = Arrival<'a>>,
    ) {
        self.frame += 1;
        for token in self.tokens.iter_mut().flatten() {
            (token.score, token.paused) = (token.score + pause * rules.scale, token.paused + 1);
        }
        for Arrival { group, entering, template, start, score } in arrivals {
            let token = &mut self.tokens[rules.network.leads_to[group]];
            if token.as_ref().is_none_or(|best| score < best.score) {
                let word =
                    Word { template, frames: start..self.frame, score: score - entering.score };
                let link =
                    Record::after(&entering.link, &entering.tags, Decision::Word(word), self.frame);
                *token = Some(Token { score, link, paused: 0 });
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
        for (slot, state) in others.iter_mut().zip(&rules.network.states[1..]) {
            let Some(token) = slot else { continue };
            let (decision, cost, patience) = match &state.end {
                // One more, so that a sentence which can go on does.
                Some(route) if state.next.is_empty() => (Decision::Sentence, route.cost + 1, 0),
                Some(route) => (Decision::Sentence, route.cost + 1, sentences.closing_frames),
                None => (Decision::Abandoned, sentences.abandon_cost, sentences.waiting_frames),
            };
            let score = token.score + cost * rules.scale;
            if start.as_ref().is_none_or(|best| score < best.score) {
                let tags = state.end.as_ref().map(|route| route.tags.clone()).unwrap_or_default();
                *start = Some(Token {
                    score,
                    link: Record::after(&token.link, &tags, decision, self.frame),
                    paused: 0,
                });
            }
            if token.paused >= patience {
                *slot = None;
            }
        }
    }

    /// The best path that may stop here: its score, and its link after a last boundary.
    pub fn conclusion(&self, rules: &Rules) -> Option<(u64, Link)> {
        if rules.settings.sentences.is_some() {
            return self.tokens[0].as_ref().map(|token| (token.score, token.link.clone()));
        }
        let states = self.tokens.iter().zip(&rules.network.states);
        let ends = states.filter_map(|(token, state)| token.as_ref().zip(state.end.as_ref()));
        let total = |(token, route): (&Token, &Route)| token.score + route.cost * rules.scale;
        let (token, route) = ends.min_by_key(|&end| total(end))?;
        Some((
            total((token, route)),
            Record::after(&token.link, &route.tags, Decision::Sentence, self.frame),
        ))
    }
}
