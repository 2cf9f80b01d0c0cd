//! Reads the fields of one entry. A failure names the field.

use serde_json::Value;

use crate::entry::owner_of;
use crate::{Entry, Object, When};

const MAX_ID_LENGTH: usize = 256;
const MAX_LABEL_LENGTH: usize = 1000;
const MAX_ITEMS: usize = 1000;

/// What is wrong with an entry.
#[derive(Debug)]
pub struct Problem {
    /// From the entry to the value at fault, such as `.title`. Empty for the entry itself.
    pub path: String,
    /// The rest of a sentence about that value.
    pub text: String,
}

impl Problem {
    pub fn new(text: impl Into<String>) -> Problem {
        Problem { path: String::new(), text: text.into() }
    }

    /// The same problem, seen from the object that has the value as `field`.
    pub fn in_field(self, field: &str) -> Problem {
        Problem { path: format!(".{}{}", shortened(field), self.path), ..self }
    }

    /// The same problem, seen from the list that has the value at `index`.
    pub fn in_item(self, index: usize) -> Problem {
        Problem { path: format!("[{index}]{}", self.path), ..self }
    }

    /// A sentence without its full stop. `root` names where the path begins.
    pub fn describe(&self, root: &str) -> String {
        format!("{root}{} {}", self.path, self.text)
    }
}

/// Someone else's text, cut to fit in a message.
pub fn shortened(text: &str) -> String {
    text.chars().take(100).collect()
}

/// The same, in quotes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// A failure of one field.
pub fn refuse<T>(field: &str, text: impl Into<String>) -> Result<T, Problem> {
    Err(Problem::new(text).in_field(field))
}

/// An id in full. One without a dot is short for one of `owner`'s, so that a plugin works under any name.
pub fn full_id(id: &str, owner: &str) -> String {
    if id.contains('.') || owner.is_empty() { id.into() } else { format!("{owner}.{id}") }
}

/// Checks that `id` is `owner.something`.
pub fn check_own_id(id: &str, owner: &str) -> Result<(), Problem> {
    check_id(id)?;
    if owner_of(id) == owner && id.len() > owner.len() + 1 {
        return Ok(());
    }
    Err(Problem::new(format!("is {}, but must begin with its plugin's name, \"{owner}.\", or have no dot", quoted(id))))
}

/// Checks that `id` can be shown and typed.
pub fn check_id(id: &str) -> Result<(), Problem> {
    if id.is_empty() || id.len() > MAX_ID_LENGTH || id.chars().any(|c| c.is_whitespace() || is_hidden(c)) {
        return Err(Problem::new(format!("must be 1 to {MAX_ID_LENGTH} characters with no space among them")));
    }
    Ok(())
}

/// Whether a character could break a line of text, or reorder it.
fn is_hidden(character: char) -> bool {
    let reorders = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}');
    character.is_control() || reorders || matches!(character, '\u{2066}'..='\u{2069}')
}

/// An entry that is being read.
pub struct Fields(Entry);

impl Fields {
    /// Fails for anything but an object whose fields are all among `known`, which are separated by spaces.
    pub fn of(value: Value, known: &str) -> Result<Fields, Problem> {
        let names = || known.replace(' ', ", ");
        let Value::Object(mut fields) = value else {
            return Err(Problem::new(format!("must be an object. Its fields are {}", names())));
        };
        fields.retain(|_, value| !value.is_null());
        match fields.keys().find(|field| !known.split(' ').any(|name| name == *field)) {
            Some(field) => refuse(field, format!("is not a known field. The fields are {}", names())),
            None => Ok(Fields(Entry::new(fields))),
        }
    }

    pub fn finish(self) -> Entry {
        self.0
    }

    pub fn values(&mut self) -> &mut Object {
        &mut self.0.fields
    }

    pub fn set(&mut self, field: &str, value: impl Into<Value>) {
        self.0.fields.insert(field.into(), value.into());
    }

    pub fn text(&self, field: &str) -> Result<Option<String>, Problem> {
        match self.0.fields.get(field) {
            None => Ok(None),
            Some(Value::String(text)) => Ok(Some(text.clone())),
            Some(_) => refuse(field, "must be text"),
        }
    }

    /// An id that must be there.
    pub fn id(&self, field: &str) -> Result<String, Problem> {
        let Some(id) = self.text(field)? else { return refuse(field, "is missing") };
        check_id(&id).map_err(|problem| problem.in_field(field))?;
        Ok(id)
    }

    /// Writes in full an id that must be there, and gives it.
    pub fn full_id(&mut self, field: &str, owner: &str) -> Result<String, Problem> {
        let id = full_id(&self.id(field)?, owner);
        self.set(field, id.as_str());
        Ok(id)
    }

    /// The same, for an id that must belong to `owner`.
    pub fn own_id(&mut self, field: &str, owner: &str) -> Result<String, Problem> {
        let id = self.full_id(field, owner)?;
        check_own_id(&id, owner).map_err(|problem| problem.in_field(field))?;
        Ok(id)
    }

    /// Makes text for the user one line, and says whether there is any.
    pub fn label(&mut self, field: &str) -> Result<bool, Problem> {
        let Some(text) = self.text(field)? else { return Ok(false) };
        if text.chars().count() > MAX_LABEL_LENGTH {
            return refuse(field, format!("is longer than {MAX_LABEL_LENGTH} characters"));
        }
        let words = text.split(|c: char| c.is_whitespace() || is_hidden(c)).filter(|word| !word.is_empty());
        let line = words.collect::<Vec<_>>().join(" ");
        let is_there = !line.is_empty();
        self.set(field, line);
        Ok(is_there)
    }

    pub fn required_label(&mut self, field: &str) -> Result<(), Problem> {
        if self.label(field)? { Ok(()) } else { refuse(field, "is missing") }
    }

    /// Makes a field a list of texts, and gives it. One text counts as a list of one.
    pub fn texts(&mut self, field: &str) -> Result<Vec<String>, Problem> {
        let items = self.0.fields.remove(field).map(into_list).unwrap_or_default();
        let texts: Option<Vec<String>> = items.iter().map(|item| item.as_str().map(String::from)).collect();
        self.set(field, items);
        match texts {
            Some(texts) if texts.len() <= MAX_ITEMS => Ok(texts),
            _ => refuse(field, format!("must be a list of at most {MAX_ITEMS} texts")),
        }
    }

    /// Reads the entry's condition, if it has one.
    pub fn condition(&mut self, field: &str) -> Result<(), Problem> {
        // YAML reads `when: false` as a flag.
        if let Some(&Value::Bool(flag)) = self.0.fields.get(field) {
            self.set(field, flag.to_string());
        }
        if let Some(text) = self.text(field)? {
            self.0.condition = Some(When::parse(&text).or_else(|problem| refuse(field, problem))?);
        }
        Ok(())
    }
}

/// A list's items, or else the value as the one item.
pub fn into_list(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        Value::Null => Vec::new(),
        single => vec![single],
    }
}
