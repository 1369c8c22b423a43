//! Parses tokens into rules, by recursive descent.
//!
//! ```text
//! rule     = ["public"] <name> "=" choice ";"
//! choice   = [/weight/] sequence {"|" [/weight/] sequence}
//! sequence = item {item}
//! item     = (word | <name> | "(" choice ")" | "[" choice "]") {"*" | "+" | {tag}}
//! ```

use super::error_at;
use super::lexer::{Place, Token};
use crate::error::{Error, ErrorKind};

/// The deepest nesting of brackets and rule references. It bounds the stack.
pub const MOST_NESTING: usize = 200;

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub public: bool,
    pub body: Expansion,
}

#[derive(Clone, Debug)]
pub enum Expansion {
    Word(String, Place),
    Reference(String, Place),
    Sequence(Vec<Expansion>),
    /// Each alternative with its weight.
    Choice(Vec<(f64, Expansion)>),
    Optional(Box<Expansion>),
    OneOrMore(Box<Expansion>),
    /// Matches no sound, and adds its text to the tags of the result.
    Tag(String),
}

struct Parser {
    /// The tokens that remain, the next one last. `End` is never removed.
    tokens: Vec<(Token, Place)>,
    grammar_name: String,
    references: Vec<(String, Place)>,
}

/// The rules, with every reference checked.
pub fn rules(mut tokens: Vec<(Token, Place)>) -> Result<Vec<Rule>, Error> {
    tokens.reverse();
    let mut parser = Parser { tokens, grammar_name: String::new(), references: Vec::new() };
    parser.declarations()?;
    let mut rules: Vec<Rule> = Vec::new();
    let mut names = std::collections::HashSet::from(["NULL".to_string(), "VOID".to_string()]);
    while parser.peek() != &Token::End {
        let (rule, place) = parser.rule()?;
        if !names.insert(rule.name.clone()) {
            return Err(error_at(
                place,
                format!("<{}> is already defined", rule.name),
                "rename one, or join them with `|`",
            ));
        }
        rules.push(rule);
    }
    if let Some((name, place)) = parser.references.iter().find(|(name, _)| !names.contains(name)) {
        let nearest = crate::text::nearest(name, rules.iter().map(|rule| rule.name.as_str()))
            .unwrap_or_default();
        return Err(error_at(
            *place,
            format!("<{name}> is not defined"),
            format!("define it; the nearest rule is <{nearest}>"),
        ));
    }
    if !rules.iter().any(|rule| rule.public) {
        return Err(Error::new(
            ErrorKind::InvalidGrammar,
            "it has no public rule, and so no sentence",
            "write one: `public <command> = yes | no;`",
        ));
    }
    Ok(rules)
}

impl Parser {
    fn peek(&self) -> &Token {
        self.tokens.last().map_or(&Token::End, |(token, _)| token)
    }

    fn place(&self) -> Place {
        self.tokens.last().map_or(Place { line: 1, column: 1 }, |&(_, place)| place)
    }

    fn take(&mut self) -> Token {
        self.tokens.pop_if(|(token, _)| *token != Token::End).map_or(Token::End, |(token, _)| token)
    }

    fn accept(&mut self, symbol: char) -> bool {
        self.tokens.pop_if(|(token, _)| *token == Token::Symbol(symbol)).is_some()
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.tokens.pop_if(|(token, _)| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(keyword))).is_some()
    }

    fn unexpected(&self, wanted: &str, help: &str) -> Error {
        let found = match self.peek() {
            Token::Word(word) | Token::Quoted(word) => format!("`{word}`"),
            Token::Rule(name) => format!("<{name}>"),
            Token::Tag(_) => "a tag".into(),
            Token::Weight(_) => "a weight".into(),
            Token::Symbol(symbol) => format!("`{symbol}`"),
            Token::End => "the end of the grammar".into(),
        };
        error_at(self.place(), format!("expected {wanted}, and found {found}"), help)
    }

    fn expect(&mut self, symbol: char, help: &str) -> Result<(), Error> {
        if self.accept(symbol) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{symbol}`"), help))
        }
    }

    /// The `#JSGF` header and the `grammar` line. Both may be left out.
    fn declarations(&mut self) -> Result<(), Error> {
        let line = self.place().line;
        if self.keyword("#JSGF") {
            while matches!(self.peek(), Token::Word(_)) && self.place().line == line {
                self.take();
            }
            self.expect(';', "write the header as `#JSGF V1.0;`")?;
        }
        if self.keyword("grammar") {
            if let Some((Token::Word(name), _)) =
                self.tokens.pop_if(|(token, _)| matches!(token, Token::Word(_)))
            {
                self.grammar_name = name;
            }
            self.expect(';', "name the grammar as `grammar lights;`")?;
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<(Rule, Place), Error> {
        let start = self.place();
        if self.keyword("import") {
            return Err(error_at(
                start,
                "grammars cannot import others",
                "copy the rules into this file",
            ));
        }
        let (public, place) = (self.keyword("public"), self.place());
        let form = "write a rule as `public <command> = yes | no;`";
        let Token::Rule(name) = self.peek().clone() else {
            return Err(self.unexpected("a rule's <name>", form));
        };
        self.take();
        self.expect('=', form)?;
        let body = self.choice(0)?;
        self.expect(
            ';',
            &format!("end the rule <{name}>, which starts on line {}, with `;`", place.line),
        )?;
        Ok((Rule { name, public, body }, place))
    }

    fn choice(&mut self, depth: usize) -> Result<Expansion, Error> {
        if depth > MOST_NESTING {
            return Err(error_at(
                self.place(),
                format!("brackets nest more than {MOST_NESTING} deep"),
                "flatten the rule",
            ));
        }
        let weighted = matches!(self.peek(), Token::Weight(_));
        let mut alternatives = Vec::new();
        loop {
            let weight = match *self.peek() {
                Token::Weight(weight) if weighted => {
                    self.take();
                    weight
                }
                ref token if weighted || matches!(token, Token::Weight(_)) => {
                    return Err(error_at(
                        self.place(),
                        "only some of these alternatives have a weight",
                        "give a weight to all of them, or to none",
                    ));
                }
                _ => 1.0,
            };
            alternatives.push((weight, self.sequence(depth)?));
            if !self.accept('|') {
                return Ok(Expansion::Choice(alternatives));
            }
        }
    }

    fn sequence(&mut self, depth: usize) -> Result<Expansion, Error> {
        let mut items = Vec::new();
        while let Some(item) = self.item(depth)? {
            items.push(item);
        }
        if items.is_empty() {
            return Err(self.unexpected(
                "a word, a <rule> or a bracket",
                "write <NULL> for an alternative that says nothing",
            ));
        }
        Ok(Expansion::Sequence(items))
    }

    fn item(&mut self, mut depth: usize) -> Result<Option<Expansion>, Error> {
        let place = self.place();
        if !matches!(
            self.peek(),
            Token::Word(_) | Token::Quoted(_) | Token::Rule(_) | Token::Symbol('(' | '[')
        ) {
            return Ok(None);
        }
        let mut item = match self.take() {
            Token::Word(word) | Token::Quoted(word) => Expansion::Word(word, place),
            Token::Rule(name) => {
                let own = name
                    .rsplit_once('.')
                    .filter(|(grammar, _)| self.grammar_name.ends_with(grammar));
                let name = own.map_or(name.as_str(), |(_, rule)| rule).to_string();
                self.references.push((name.clone(), place));
                Expansion::Reference(name, place)
            }
            bracket => {
                let (inner, optional) = (self.choice(depth + 1)?, bracket == Token::Symbol('['));
                let help = format!("close the bracket at {place}");
                self.expect(if optional { ']' } else { ')' }, &help)?;
                if optional { Expansion::Optional(inner.into()) } else { inner }
            }
        };
        while matches!(self.peek(), Token::Tag(_) | Token::Symbol('*' | '+')) {
            depth += 1;
            if depth > MOST_NESTING {
                return Err(error_at(
                    self.place(),
                    "too many tags and repeats follow one item",
                    "remove some",
                ));
            }
            item = match self.take() {
                Token::Tag(tag) => Expansion::Sequence(vec![item, Expansion::Tag(tag)]),
                Token::Symbol('+') => Expansion::OneOrMore(item.into()),
                _ => Expansion::Optional(Expansion::OneOrMore(item.into()).into()),
            };
        }
        Ok(Some(item))
    }
}
