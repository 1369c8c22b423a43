//! Turns rules into a finite-state syntax: a graph whose arcs are words, and whose paths from
//! start to end are the sentences. A *null arc* is one with no word.
//!
//! Each reference to a rule is expanded in place, so a word has its own scores wherever it can
//! occur. A rule that ends with itself becomes a loop.

use std::collections::HashMap;

use warpline_dp::one_pass::Syntax;

use super::error_at;
use super::lexer::Place;
use super::parser::{Expansion, MOST_NESTING, Rule};
use crate::error::{Error, ErrorKind};
use crate::vocabulary::Vocabulary;

/// The most words, tags, brackets and references in a grammar once it is expanded.
const MOST_PARTS: usize = 50_000;

/// A syntax, and the text of its tags.
#[derive(Clone, Debug, Default)]
pub struct CompiledGrammar {
    pub syntax: Syntax,
    pub tags: Vec<String>,
}

/// The two nodes between which an expansion is built.
#[derive(Clone, Copy)]
struct Span {
    from: usize,
    to: usize,
    /// How many items come before it, over all the sequences that it is in. If a rule meets
    /// itself with no more than it began with, it is left-recursive.
    preceded: usize,
    depth: usize,
}

struct Compiler<'a> {
    rules: HashMap<&'a str, &'a Expansion>,
    vocabulary: &'a Vocabulary,
    templates: HashMap<&'a str, Vec<usize>>,
    /// The rules being expanded, outermost first.
    open: Vec<(&'a str, Span)>,
    parts: usize,
    compiled: CompiledGrammar,
}

pub fn compile(rules: &[Rule], vocabulary: &Vocabulary) -> Result<CompiledGrammar, Error> {
    let mut compiler = Compiler {
        rules: rules.iter().map(|rule| (rule.name.as_str(), &rule.body)).collect(),
        vocabulary,
        templates: HashMap::new(),
        open: Vec::new(),
        parts: 0,
        compiled: CompiledGrammar::default(),
    };
    for rule in rules.iter().filter(|rule| rule.public) {
        compiler.rule(
            &rule.name,
            Span { from: Syntax::START, to: Syntax::END, preceded: 0, depth: 0 },
        )?;
    }
    if compiler.compiled.syntax.uses().is_empty() {
        let help = "check for <VOID>, weights of 0, and a rule that only ever refers to itself";
        return Err(Error::new(
            ErrorKind::InvalidGrammar,
            "it has no sentence that can be spoken",
            help,
        ));
    }
    Ok(compiler.compiled)
}

impl<'a> Compiler<'a> {
    /// A new node, reached from `from` by a null arc.
    fn node_after(&mut self, from: usize, cost: u64) -> usize {
        let node = self.compiled.syntax.add_node();
        self.compiled.syntax.add_null(from, node, cost, None);
        node
    }

    fn rule(&mut self, name: &'a str, span: Span) -> Result<(), Error> {
        // A node of its own, so that a loop back to it leads into this rule alone.
        let span = Span { from: self.node_after(span.from, 0), ..span };
        self.open.push((name, span));
        self.expand(self.rules[name], span)?;
        self.open.pop();
        Ok(())
    }

    fn reference(&mut self, name: &'a str, place: Place, span: Span) -> Result<(), Error> {
        let recursion = |kind: &str| {
            let help =
                format!("repeat with `*` or `+`, or put <{name}> last, with no tag after it");
            Err(error_at(
                place,
                format!("<{name}> has {kind} recursion, which a finite-state syntax cannot follow"),
                help,
            ))
        };
        match (name, self.open.iter().find(|(open, _)| *open == name)) {
            ("VOID", _) => {}
            ("NULL", _) => self.compiled.syntax.add_null(span.from, span.to, 0, None),
            (_, Some((_, outer))) if outer.preceded == span.preceded => return recursion("left"),
            (_, Some((_, outer))) if outer.to != span.to => return recursion("centre"),
            (_, Some((_, outer))) => self.compiled.syntax.add_null(span.from, outer.from, 0, None),
            _ if span.depth > 4 * MOST_NESTING => {
                return Err(error_at(
                    place,
                    format!("rules nest more than {MOST_NESTING} deep"),
                    "flatten them",
                ));
            }
            _ => self.rule(name, span)?,
        }
        Ok(())
    }

    /// A quoted token of several words is one word if it was enrolled so.
    fn word(&mut self, token: &'a str, place: Place, span: Span) -> Result<(), Error> {
        if !self.templates.contains_key(token) {
            match (self.vocabulary.find(token), token.trim().split_once(char::is_whitespace)) {
                (Ok(word), _) => {
                    let templates =
                        self.vocabulary.labels().enumerate().filter(|&(_, label)| label == word);
                    self.templates.insert(token, templates.map(|(template, _)| template).collect());
                }
                (Err(_), Some((first, rest))) if span.depth <= 8 * MOST_NESTING => {
                    let middle = self.compiled.syntax.add_node();
                    self.word(first, place, Span { to: middle, ..span })?;
                    return self.word(
                        rest,
                        place,
                        Span { from: middle, depth: span.depth + 1, ..span },
                    );
                }
                (Err(error), _) => return Err(error.about(place)),
            }
        }
        self.compiled.syntax.add_word(span.from, span.to, self.templates[token].iter().copied());
        Ok(())
    }

    /// No arc is ever added into `span.from` or out of `span.to`, so alternatives share both.
    fn expand(&mut self, expansion: &'a Expansion, span: Span) -> Result<(), Error> {
        self.parts += 1;
        if self.parts > MOST_PARTS {
            let help = "a rule is copied for each reference to it; use `+` for repeats, or fewer references";
            return Err(Error::new(
                ErrorKind::InvalidGrammar,
                format!("it is too large: it expands to more than {MOST_PARTS} parts"),
                help,
            ));
        }
        let span = Span { depth: span.depth + 1, ..span };
        match expansion {
            Expansion::Word(token, place) => self.word(token, *place, span)?,
            Expansion::Reference(name, place) => self.reference(name, *place, span)?,
            Expansion::Tag(text) => {
                self.compiled.syntax.add_null(
                    span.from,
                    span.to,
                    0,
                    Some(self.compiled.tags.len()),
                );
                self.compiled.tags.push(text.clone());
            }
            Expansion::Sequence(items) => {
                let mut from = span.from;
                for (index, item) in items.iter().enumerate() {
                    let to = if index + 1 == items.len() {
                        span.to
                    } else {
                        self.compiled.syntax.add_node()
                    };
                    self.expand(item, Span { from, to, preceded: span.preceded + index, ..span })?;
                    from = to;
                }
            }
            Expansion::Choice(alternatives) => {
                let heaviest = alternatives.iter().map(|(weight, _)| *weight).fold(0.0, f64::max);
                for (weight, alternative) in alternatives.iter().filter(|(weight, _)| *weight > 0.0)
                {
                    let per_factor_e = self.vocabulary.scale().search.grammar_weight_cost;
                    let cost = (per_factor_e * (heaviest.ln() - weight.ln())).round() as u64;
                    let from = if cost == 0 { span.from } else { self.node_after(span.from, cost) };
                    self.expand(alternative, Span { from, ..span })?;
                }
            }
            Expansion::Optional(inner) => {
                self.expand(inner, span)?;
                self.compiled.syntax.add_null(span.from, span.to, 0, None);
            }
            Expansion::OneOrMore(inner) => {
                let (from, to) = (self.node_after(span.from, 0), self.compiled.syntax.add_node());
                self.expand(inner, Span { from, to, ..span })?;
                self.compiled.syntax.add_null(to, from, 0, None);
                self.compiled.syntax.add_null(to, span.to, 0, None);
            }
        }
        Ok(())
    }
}
