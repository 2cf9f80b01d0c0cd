//! Reads all that one plugin contributes. A malformed entry is left out, and the rest stand.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::entry::owner_of;
use crate::fields::{Problem, check_id, into_list, quoted, shortened};
use crate::order::sorted;
use crate::points::{self, BUILT_IN};
use crate::schema::Validator;
use crate::{Entry, Object, Platform, Source};

/// The most bytes in a `contributes`, in the user's key bindings or in a setting's value, as JSON.
pub const MAX_SIZE: usize = 1024 * 1024;
const MAX_ENTRIES: usize = 5000;
const MAX_PROBLEMS: usize = 20;

/// Reads JSON of a bounded size.
pub fn read_json(json: &str) -> Result<Value, Problem> {
    if json.len() > MAX_SIZE {
        return Err(Problem::new("is larger than 1 MiB"));
    }
    serde_json::from_str(json).map_err(|error| Problem::new(format!("cannot be read: {error}")))
}

/// The entries of one point, as one plugin declared them.
#[derive(Default)]
pub struct Entries {
    pub list: Vec<Entry>,
    /// The places in `list` of those that have an id.
    by_id: BTreeMap<String, usize>,
}

impl Entries {
    pub fn get(&self, id: &str) -> Option<&Entry> {
        self.list.get(*self.by_id.get(id)?)
    }
}

/// What one plugin contributes.
pub struct Declaration {
    pub source: Source,
    /// The built-in points.
    pub points: BTreeMap<&'static str, Entries>,
    /// Any other point, as it was written. The host checks those.
    pub others: Object,
}

/// Makes a [`Declaration`], and keeps what was wrong.
pub struct Reader<'a> {
    owner: &'a str,
    platform: Platform,
    declaration: Declaration,
    validator: Validator,
    problems: Vec<String>,
    problem_count: usize,
}

impl<'a> Reader<'a> {
    /// `owner` is empty for the user.
    pub fn new(owner: &'a str, source: Source, platform: Platform) -> Reader<'a> {
        let declaration = Declaration { source, points: BTreeMap::new(), others: Object::new() };
        Reader { owner, platform, declaration, validator: Validator::default(), problems: Vec::new(), problem_count: 0 }
    }

    /// What was read, and a sentence for each entry that was not.
    pub fn finish(mut self) -> (Declaration, Vec<String>) {
        if self.problem_count > MAX_PROBLEMS {
            self.problems.push(format!("{} more entries are malformed", self.problem_count - MAX_PROBLEMS));
        }
        (self.declaration, self.problems)
    }

    /// Reads a plugin's `contributes`.
    pub fn read_contributes(&mut self, json: &str) {
        let mut contributes = match read_json(json) {
            Ok(Value::Object(contributes)) => contributes,
            Ok(_) => {
                return self.report("contributes", &Problem::new("must be an object, with a field for each point"));
            }
            Err(problem) => return self.report("contributes", &problem),
        };
        for point in BUILT_IN {
            if let Some(value) = contributes.remove(point).filter(|value| !value.is_null()) {
                self.read_point(point, &format!("contributes.{point}"), value);
            }
        }
        self.declaration.others = contributes;
    }

    /// Reads the user's list of key bindings.
    pub fn read_user_keys(&mut self, json: &str) {
        match read_json(json) {
            Ok(value) => self.read_point(points::KEYBINDINGS, points::KEYBINDINGS, value),
            Err(problem) => self.report(points::KEYBINDINGS, &problem),
        }
    }

    fn read_point(&mut self, point: &'static str, path: &str, value: Value) {
        let (owner, source, platform) = (self.owner, self.declaration.source, self.platform);
        match point {
            points::COMMANDS => self.read_list(point, path, value, &|item| points::command(item, owner)),
            points::MENUS => self.read_places(point, path, value, &|item, menu| points::menu_item(item, owner, menu)),
            points::KEYBINDINGS => {
                self.read_list(point, path, value, &|item| points::keybinding(item, owner, source, platform))
            }
            points::VIEWS => self.read_places(point, path, value, &|item, place| points::view(item, owner, place)),
            points::STATUS_BAR_ITEMS => {
                self.read_list(point, path, value, &|item| points::status_bar_item(item, owner))
            }
            points::LANGUAGES => self.read_list(point, path, value, &points::language),
            points::LANGUAGE_SERVERS => self.read_list(point, path, value, &points::language_server),
            _ => self.read_sections(path, value),
        }
    }

    fn read_list(&mut self, point: &'static str, path: &str, value: Value, read: &dyn Fn(Value) -> Reading) {
        for (path, item) in with_paths(path, value) {
            self.add(point, &path, read(item));
        }
    }

    /// Reads a point that has a list for each place, as `menus` has for each menu.
    fn read_places(&mut self, point: &'static str, path: &str, value: Value, read: &dyn Fn(Value, &str) -> Reading) {
        let Value::Object(places) = value else {
            return self.report(path, &Problem::new("must be an object, with a list for each place"));
        };
        for (place, items) in places {
            let path = format!("{path}.{}", shortened(&place));
            match check_id(&place) {
                Ok(()) => self.read_list(point, &path, items, &|item| read(item, &place)),
                Err(problem) => self.report(&path, &problem),
            }
        }
    }

    fn read_sections(&mut self, path: &str, value: Value) {
        for (path, section) in with_paths(path, value) {
            match points::section(section) {
                Ok((title, properties)) => self.read_settings(&path, title.as_deref(), properties),
                Err(problem) => self.report(&path, &problem),
            }
        }
    }

    fn read_settings(&mut self, path: &str, title: Option<&str>, properties: Object) {
        let order = |schema: &Value| schema.get("order").and_then(Value::as_f64).unwrap_or(f64::INFINITY);
        for (key, schema) in sorted(properties, |(_, one), (_, other)| order(one).total_cmp(&order(other))) {
            let mut reading = points::setting(&key, schema, self.owner, &mut self.validator);
            if let (Ok(entry), Some(title)) = (&mut reading, title) {
                entry.fields.insert("section".into(), title.into());
            }
            self.add(points::CONFIGURATION, &format!("{path}.properties.{}", shortened(&key)), reading);
        }
    }

    fn add(&mut self, point: &'static str, path: &str, reading: Reading) {
        if let Err(problem) = reading.and_then(|entry| self.insert(point, entry)) {
            self.report(path, &problem);
        }
    }

    fn insert(&mut self, point: &'static str, mut entry: Entry) -> Result<(), Problem> {
        if point != points::COMMANDS {
            self.check_command(&entry)?;
        }
        let entries = self.declaration.points.entry(point).or_default();
        if entries.list.len() >= MAX_ENTRIES {
            return Err(Problem::new(format!("is past the {MAX_ENTRIES} entries that a point may have")));
        }
        let id_field = match point {
            points::COMMANDS => "command",
            points::CONFIGURATION => "key",
            _ => "id",
        };
        if let Some(id) = entry.text(id_field) {
            if entries.by_id.contains_key(id) {
                return Err(Problem::new(format!("declares {} a second time", quoted(id))));
            }
            entries.by_id.insert(id.into(), entries.list.len());
        }
        if self.declaration.source != Source::User {
            entry.fields.insert("owner".into(), self.owner.into());
        }
        entries.list.push(entry);
        Ok(())
    }

    /// Another plugin's command may come later, but one of the plugin's own must be there.
    fn check_command(&self, entry: &Entry) -> Result<(), Problem> {
        let Some(command) = entry.text("command").filter(|id| owner_of(id) == self.owner) else { return Ok(()) };
        if self.declaration.points.get(points::COMMANDS).and_then(|commands| commands.get(command)).is_some() {
            return Ok(());
        }
        Err(Problem::new(format!("is {}, which is not among its commands", quoted(command))).in_field("command"))
    }

    fn report(&mut self, path: &str, problem: &Problem) {
        self.problem_count += 1;
        if self.problem_count <= MAX_PROBLEMS {
            self.problems.push(problem.describe(path));
        }
    }
}

type Reading = Result<Entry, Problem>;

/// Each item of a list with its path. Anything else counts as a list of one.
pub fn with_paths(path: &str, value: Value) -> impl Iterator<Item = (String, Value)> {
    let is_list = value.is_array();
    let path_of = move |index| if is_list { format!("{path}[{index}]") } else { path.into() };
    // One past the limit, so that the excess is reported.
    into_list(value).into_iter().take(MAX_ENTRIES + 1).enumerate().map(move |(index, item)| (path_of(index), item))
}
