//! Conditions over context keys, such as `editorLangId == json && !editorReadonly`.

use serde_json::Value;

use crate::Object;
use crate::fields::quoted;

const MAX_LENGTH: usize = 2000;
const MAX_NESTING: usize = 32;

/// Longer ones first, so that `!=` is not read as `!`.
const OPERATORS: [&str; 14] = ["===", "!==", "==", "!=", "=~", "<=", ">=", "&&", "||", "<", ">", "!", "(", ")"];

/// The values of context keys: those of the place that is asked about, over those of the whole host.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// What the host has set.
    pub global: &'a Object,
    /// What holds for this one question.
    pub local: Option<&'a Object>,
}

impl<'a> Context<'a> {
    fn get(self, key: &str) -> &'a Value {
        self.local.and_then(|local| local.get(key)).or_else(|| self.global.get(key)).unwrap_or(&Value::Null)
    }
}

/// A condition that has been read.
#[derive(Clone, Debug, PartialEq)]
pub struct When(Condition);

#[derive(Clone, Debug, PartialEq)]
enum Condition {
    Constant(bool),
    Truthy(String),
    Equals { key: String, literal: String },
    Below { key: String, bound: f64, or_equal: bool },
    Above { key: String, bound: f64, or_equal: bool },
    In { key: String, collection: String },
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl When {
    /// Reads a condition, or says what is wrong with it.
    pub fn parse(text: &str) -> Result<When, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("is longer than {MAX_LENGTH} characters"));
        }
        let mut tokens = tokenize(text)?;
        if tokens.is_empty() {
            return Ok(When(Condition::Constant(true)));
        }
        tokens.reverse();
        let mut parser = Parser { remaining: tokens };
        let condition = parser.any(0)?;
        if parser.remaining.is_empty() { Ok(When(condition)) } else { Err(parser.expected("&& or ||")) }
    }

    /// Whether it is true in a context.
    pub fn holds(&self, context: Context) -> bool {
        self.0.holds(context)
    }
}

impl Condition {
    fn holds(&self, context: Context) -> bool {
        match self {
            Condition::Constant(value) => *value,
            Condition::Truthy(key) => is_truthy(context.get(key)),
            Condition::Equals { key, literal } => match context.get(key) {
                Value::String(text) => text == literal,
                Value::Number(number) => number.as_f64() == read_number(literal),
                _ => false,
            },
            Condition::Below { key, bound, or_equal } => {
                number_in(context.get(key)).is_some_and(|value| value < *bound || (*or_equal && value == *bound))
            }
            Condition::Above { key, bound, or_equal } => {
                number_in(context.get(key)).is_some_and(|value| value > *bound || (*or_equal && value == *bound))
            }
            Condition::In { key, collection } => match (context.get(key), context.get(collection)) {
                (item, Value::Array(items)) => items.contains(item),
                (Value::String(name), Value::Object(fields)) => fields.contains_key(name),
                _ => false,
            },
            Condition::Not(inner) => !inner.holds(context),
            Condition::All(parts) => parts.iter().all(|part| part.holds(context)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(context)),
        }
    }

    fn negated(self) -> Condition {
        Condition::Not(Box::new(self))
    }
}

fn is_truthy(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(flag) => *flag,
        Value::Number(number) => number.as_f64() != Some(0.0),
        Value::String(text) => !text.is_empty(),
        Value::Array(_) | Value::Object(_) => true,
    }
}

/// A number as JSON writes it.
pub(crate) fn read_number(text: &str) -> Option<f64> {
    serde_json::from_str::<Value>(text).ok()?.as_f64()
}

fn number_in(value: &Value) -> Option<f64> {
    value.as_str().map_or_else(|| value.as_f64(), read_number)
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Operator(&'a str),
    Word(&'a str),
    Quoted(&'a str),
}

fn tokenize(text: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let operator = OPERATORS.iter().find_map(|operator| Some((*operator, rest.strip_prefix(operator)?)));
        let (token, after) = match (operator, rest.strip_prefix('\'')) {
            (Some(("=~", _)), _) => return Err("has =~, but regular expressions are not supported: use in".into()),
            (Some((operator, after)), _) => (Token::Operator(operator), after),
            (None, Some(inside)) => {
                let (literal, after) = inside.split_once('\'').ok_or("has a quote that is not closed")?;
                (Token::Quoted(literal), after)
            }
            (None, None) if is_quote(first) => return Err(format!("has {first}, but text goes in 'single quotes'")),
            (None, None) if ends_word(first) => return Err(format!("has one {first}, where two are needed")),
            (None, None) => {
                let (word, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
                (Token::Word(word), after)
            }
        };
        tokens.push(token);
        rest = after.trim_start();
    }
    Ok(tokens)
}

fn is_quote(character: char) -> bool {
    matches!(character, '\'' | '"' | '‘' | '’' | '“' | '”')
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || is_quote(character) || "=!<>&|()".contains(character)
}

struct Parser<'a> {
    /// The next token is the last.
    remaining: Vec<Token<'a>>,
}

impl<'a> Parser<'a> {
    fn accept(&mut self, token: Token) -> bool {
        let is_next = self.remaining.last() == Some(&token);
        if is_next {
            self.remaining.pop();
        }
        is_next
    }

    fn expected(&self, what: &str) -> String {
        match self.remaining.last() {
            Some(Token::Operator(text) | Token::Word(text) | Token::Quoted(text)) => {
                format!("needs {what} before {}", quoted(text))
            }
            None => format!("needs {what} at its end"),
        }
    }

    fn any(&mut self, depth: usize) -> Result<Condition, String> {
        let mut parts = vec![self.all(depth)?];
        while self.accept(Token::Operator("||")) {
            parts.push(self.all(depth)?);
        }
        Ok(Condition::Any(parts))
    }

    fn all(&mut self, depth: usize) -> Result<Condition, String> {
        let mut parts = vec![self.term(depth)?];
        while self.accept(Token::Operator("&&")) {
            parts.push(self.term(depth)?);
        }
        Ok(Condition::All(parts))
    }

    fn term(&mut self, depth: usize) -> Result<Condition, String> {
        if depth > MAX_NESTING {
            return Err(format!("nests more than {MAX_NESTING} deep"));
        }
        if self.accept(Token::Operator("!")) {
            return Ok(self.term(depth + 1)?.negated());
        }
        if self.accept(Token::Operator("(")) {
            let inner = self.any(depth + 1)?;
            return if self.accept(Token::Operator(")")) { Ok(inner) } else { Err(self.expected(")")) };
        }
        match self.word("a context key")? {
            "true" => Ok(Condition::Constant(true)),
            "false" => Ok(Condition::Constant(false)),
            key => self.comparison(key.into()),
        }
    }

    fn word(&mut self, what: &str) -> Result<&'a str, String> {
        let Some(&Token::Word(word)) = self.remaining.last() else { return Err(self.expected(what)) };
        self.remaining.pop();
        Ok(word)
    }

    /// What follows a key, which may be nothing.
    fn comparison(&mut self, key: String) -> Result<Condition, String> {
        let Some(token) = self.remaining.pop() else { return Ok(Condition::Truthy(key)) };
        match token {
            Token::Operator("==" | "===") => self.equality(key),
            Token::Operator("!=" | "!==") => Ok(self.equality(key)?.negated()),
            Token::Operator(sign @ ("<" | "<=")) => {
                Ok(Condition::Below { key, bound: self.number()?, or_equal: sign == "<=" })
            }
            Token::Operator(sign @ (">" | ">=")) => {
                Ok(Condition::Above { key, bound: self.number()?, or_equal: sign == ">=" })
            }
            Token::Word("in") => self.membership(key),
            Token::Word("not") if self.accept(Token::Word("in")) => Ok(self.membership(key)?.negated()),
            _ => {
                self.remaining.push(token);
                Ok(Condition::Truthy(key))
            }
        }
    }

    fn equality(&mut self, key: String) -> Result<Condition, String> {
        if let Some(&Token::Quoted(literal)) = self.remaining.last() {
            self.remaining.pop();
            return Ok(Condition::Equals { key, literal: literal.into() });
        }
        Ok(match self.word("a value")? {
            "true" => Condition::Truthy(key),
            "false" => Condition::Truthy(key).negated(),
            literal => Condition::Equals { key, literal: literal.into() },
        })
    }

    fn membership(&mut self, key: String) -> Result<Condition, String> {
        Ok(Condition::In { key, collection: self.word("a context key")?.into() })
    }

    fn number(&mut self) -> Result<f64, String> {
        let word = self.word("a number")?;
        read_number(word).ok_or_else(|| format!("compares with {}, which is not a number", quoted(word)))
    }
}

#[cfg(test)]
mod tests {
    use super::{Context, When};
    use serde_json::json;

    #[test]
    fn each_operator_has_its_meaning_and_its_precedence() {
        let global = json!({
            "yes": true, "no": false, "lang": "json", "file": "My File.md", "count": 2, "zero": 0, "empty": "",
            "langs": ["json", "css"], "byName": { "json": false }, "shadowed": "global"
        });
        let local = json!({ "shadowed": "local" });
        let context = Context { global: global.as_object().unwrap(), local: local.as_object() };
        let holding = "; yes; !no; !unset; !zero; !empty; true; lang == json; lang === 'json'; lang != css; \
            file == 'My File.md'; count == 2; count == 2.0; count > 1; count>=2; count <= 2; count < 2.5; \
            lang in langs; lang in byName; file not in langs; lang not in unset; yes || no && no; !no && yes; \
            !(yes && no); yes == true; unset == false; unset != json; shadowed == local";
        let failing = "no; unset; false; lang == lang2; lang !== json; count > 2; count < 2; lang > 1; unset < 1; \
            file in langs; (yes || no) && no; !yes || no; unset == ''";
        for (texts, expected) in [(holding, true), (failing, false)] {
            for text in texts.split(';') {
                assert_eq!(When::parse(text).unwrap().holds(context), expected, "{text}");
            }
        }
    }

    #[test]
    fn a_mistake_is_named() {
        for (text, problem) in [
            ("a =~ /b/", "regular expressions"),
            ("a = b", "has one =, where two are needed"),
            ("a & b", "has one &"),
            ("a == \"b\"", "single quotes"),
            ("a == 'b", "not closed"),
            ("a and b", "needs && or || before \"and\""),
            ("(a", "needs ) at its end"),
            ("a &&", "needs a context key at its end"),
            ("a > b", "not a number"),
            (&"(".repeat(100), "nests more than 32 deep"),
            (&"a".repeat(2001), "longer than 2000"),
        ] {
            assert!(When::parse(text).unwrap_err().contains(problem), "{text}");
        }
    }

    #[test]
    fn no_text_panics() {
        let pieces = ["a", "é", " ", "'", "“", "(", ")", "!", "=", "&", "|", "<", "in", "not", "1", "\u{a0}"];
        let global = serde_json::Map::new();
        let mut random = fastrand::Rng::with_seed(1);
        let mut read = 0;
        for _ in 0..20_000 {
            let text: String = (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            if let Ok(when) = When::parse(&text) {
                when.holds(Context { global: &global, local: None });
                read += 1;
            }
        }
        assert!(read > 1000);
    }
}
