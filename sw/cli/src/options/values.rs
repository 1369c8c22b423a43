//! Parsers for the values of flags that several commands have.

use std::fmt::Display;

use warpline::Penalties;

/// Parses one of `all`, and lists them in the help.
pub fn one_of<T>(all: &'static [T]) -> impl clap::builder::TypedValueParser<Value = T>
where
    T: Copy + Display + Send + Sync,
{
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(all.iter().map(T::to_string))
        .try_map(|name| warpline_spec::UnknownName::find(all, &name))
}

/// Parses `REPEAT,SKIP`, or one number that stands for both.
pub fn penalties(text: &str) -> Result<Penalties, &'static str> {
    let parse = |(repeat, skip): (&str, &str)| {
        Some(Penalties { repeat: repeat.trim().parse().ok()?, skip: skip.trim().parse().ok()? })
    };
    parse(text.split_once(',').unwrap_or((text, text)))
        .ok_or("give two numbers from 0 to 255, as in `--penalties 6,6`")
}
