//! Splits JSGF text into tokens, each with its line and column.

use super::error_at;
use crate::error::Error;
use crate::text;

/// A line and a column, each counted from 1. Columns count characters, not bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Word(String),
    Quoted(String),
    Rule(String),
    Tag(String),
    Weight(f64),
    /// One of `; = | * + ( ) [ ]`.
    Symbol(char),
    End,
}

const SYMBOLS: &str = ";=|*+()[]";
/// These end a word too. Word processors turn `"` into the last two.
const DELIMITERS: &str = "<>{}/\"“”";

struct Lexer<'a> {
    rest: &'a str,
    place: Place,
}

/// All the tokens. The last is `End`, placed just after the one before it.
pub fn tokens(text: &str) -> Result<Vec<(Token, Place)>, Error> {
    let mut lexer =
        Lexer { rest: text.trim_start_matches('\u{feff}'), place: Place { line: 1, column: 1 } };
    let (mut tokens, mut end) = (Vec::new(), lexer.place);
    while let Some(first) = lexer.rest.chars().next() {
        let place = lexer.place;
        if let Some(token) = lexer.token(first)? {
            tokens.push((token, place));
            end = lexer.place;
        }
    }
    tokens.push((Token::End, end));
    Ok(tokens)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || text::is_invisible(c)
}

impl<'a> Lexer<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        for c in taken.chars() {
            let Place { line, column } = self.place;
            self.place = if c == '\n' {
                Place { line: line + 1, column: 1 }
            } else {
                Place { line, column: column + 1 }
            };
        }
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(stop).unwrap_or(self.rest.len()))
    }

    fn next(&mut self) -> Option<char> {
        self.take(self.rest.chars().next()?.len_utf8()).chars().next()
    }

    /// The text between the next character and one of `closers`, on one line unless it is
    /// a tag. A backslash makes the character after it plain.
    fn enclosed(&mut self, closers: &str, what: &str) -> Result<String, Error> {
        let (place, mut text) = (self.place, String::new());
        self.next();
        while let Some(c) = self.next().filter(|&c| c != '\n' || closers == "}") {
            match c {
                _ if closers.contains(c) => return Ok(text),
                '\\' => text.extend(self.next()),
                _ => text.push(c),
            }
        }
        Err(error_at(
            place,
            format!("this {what} is never closed"),
            format!("end it with `{}`", &closers[..1]),
        ))
    }

    /// Reads the token that begins with `first`. `None` for a space or a comment.
    fn token(&mut self, first: char) -> Result<Option<Token>, Error> {
        let place = self.place;
        if self.rest.starts_with("//") {
            self.take_until(|c| c == '\n');
            return Ok(None);
        }
        if let Some(comment) = self.rest.strip_prefix("/*") {
            let end = comment.find("*/").ok_or_else(|| {
                error_at(place, "this comment is never closed", "end it with `*/`")
            })?;
            self.take(end + 4);
            return Ok(None);
        }
        Ok(Some(match first {
            _ if is_blank(first) => {
                self.take_until(|c| !is_blank(c));
                return Ok(None);
            }
            _ if SYMBOLS.contains(first) => {
                self.next();
                Token::Symbol(first)
            }
            '<' => Token::Rule(text::tidy(&self.enclosed(">", "rule name")?)),
            '{' => Token::Tag(self.enclosed("}", "tag")?.trim().into()),
            '"' | '“' => Token::Quoted(self.enclosed("\"”", "quotation")?),
            '/' => {
                let text = self.enclosed("/", "weight")?;
                let weight = text
                    .trim()
                    .trim_end_matches(['f', 'F'])
                    .parse()
                    .ok()
                    .filter(|w: &f64| w.is_finite() && *w >= 0.0);
                Token::Weight(weight.ok_or_else(|| {
                    error_at(
                        place,
                        format!("`{text}` is not a weight"),
                        "write a number from 0 up between the slashes: /2.5/",
                    )
                })?)
            }
            '>' | '}' | '”' => {
                return Err(error_at(
                    place,
                    format!("this `{first}` closes nothing"),
                    "remove it, or put its word in quotes",
                ));
            }
            _ => Token::Word(
                self.take_until(|c| is_blank(c) || SYMBOLS.contains(c) || DELIMITERS.contains(c))
                    .into(),
            ),
        }))
    }
}
