//! Grammars in JSGF, the JSpeech Grammar Format.

mod compile;
mod lexer;
mod parser;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::path::Path;

pub(crate) use self::compile::CompiledGrammar;
use self::lexer::Place;
use self::parser::Rule;
use crate::error::Error;
use crate::text;
use crate::vocabulary::Vocabulary;

const MOST_MIB: u64 = 1;

/// The sentences that may be said: those of the grammar's public rules.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// What errors call it.
    name: String,
    rules: Vec<Rule>,
}

/// An error at a place in the text.
fn error_at(place: Place, cause: impl Display, help: impl Display) -> Error {
    Error::new(cause, help).about(place)
}

impl Grammar {
    /// Reads a grammar file.
    pub fn open(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        Grammar::named(
            path.as_ref().display().to_string(),
            &text::read(path.as_ref(), "grammar", MOST_MIB)?,
        )
    }

    /// Reads a grammar from text.
    pub fn parse(text: &str) -> Result<Grammar, Error> {
        Grammar::named("the grammar".into(), text)
    }

    fn named(name: String, text: &str) -> Result<Grammar, Error> {
        let rules =
            lexer::tokens(text).and_then(parser::rules).map_err(|error| error.about(&name))?;
        Ok(Grammar { name, rules })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn compile(&self, vocabulary: &Vocabulary) -> Result<CompiledGrammar, Error> {
        compile::compile(&self.rules, vocabulary).map_err(|error| error.about(&self.name))
    }
}
