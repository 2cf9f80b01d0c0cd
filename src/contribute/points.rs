//! The built-in contribution points, and what an entry of each must look like.

use serde_json::Value;

use crate::entry::owner_of;
use crate::fields::{Fields, Problem, check_own_id, full_id, quoted, refuse};
use crate::keys::Keys;
use crate::schema::Validator;
use crate::when::read_number;
use crate::{Entry, Object, Platform, Source};

pub const COMMANDS: &str = "commands";
pub const MENUS: &str = "menus";
pub const KEYBINDINGS: &str = "keybindings";
pub const VIEWS: &str = "views";
pub const STATUS_BAR_ITEMS: &str = "statusBarItems";
pub const CONFIGURATION: &str = "configuration";
pub const LANGUAGES: &str = "languages";
pub const LANGUAGE_SERVERS: &str = "languageServers";

/// Commands come first, as the others refer to them.
pub const BUILT_IN: [&str; 8] =
    [COMMANDS, MENUS, KEYBINDINGS, VIEWS, STATUS_BAR_ITEMS, CONFIGURATION, LANGUAGES, LANGUAGE_SERVERS];

/// The menu that has every command, but for those that their plugins hide.
pub const PALETTE: &str = "commandPalette";

pub fn command(value: Value, owner: &str) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "command title method shortTitle category icon enablement")?;
    let id = fields.own_id("command", owner)?;
    fields.required_label("title")?;
    for field in ["shortTitle", "category", "icon"] {
        fields.label(field)?;
    }
    if fields.text("method")?.is_none() {
        fields.set("method", id.split_once('.').unwrap_or_default().1);
    }
    fields.id("method")?;
    fields.condition("enablement")?;
    Ok(fields.finish())
}

pub fn menu_item(value: Value, owner: &str, menu: &str) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "command when group")?;
    let command = fields.full_id("command", owner)?;
    if menu == PALETTE && owner_of(&command) != owner {
        return refuse("command", format!("is {}, but a plugin can hide only its own commands", quoted(&command)));
    }
    fields.condition("when")?;
    if let Some((group, order)) = fields.text("group")?.as_deref().and_then(|group| group.rsplit_once('@')) {
        let Some(order) = read_number(order) else { return refuse("group", "must have a number after its @") };
        fields.set("group", group);
        fields.set("order", order);
    }
    fields.set("menu", menu);
    Ok(fields.finish())
}

pub fn keybinding(value: Value, owner: &str, source: Source, platform: Platform) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "key mac win linux command when args")?;
    let is_removal = fields.id("command")?.starts_with('-');
    if is_removal && source != Source::User {
        return refuse("command", "begins with -, but only the user can remove a binding");
    }
    fields.full_id("command", owner)?;
    fields.condition("when")?;
    // Those of other platforms are checked too, so that an author hears of a mistake on any machine.
    let (mut general, mut specific, mut has_any) = (None, None, false);
    for field in ["key", "mac", "win", "linux"] {
        let Some(text) = fields.text(field)? else { continue };
        let keys = Keys::parse(&text).or_else(|problem| refuse(field, problem))?;
        if source == Source::Plugin && keys.is_typing() {
            return refuse(field, "must begin with ctrl, alt, cmd or a function key: a plugin may not hear typing");
        }
        fields.values().remove(field);
        has_any = true;
        if field == "key" {
            general = Some(keys);
        } else if field == platform.field() {
            specific = Some(keys);
        }
    }
    if !has_any && !is_removal {
        return refuse("key", "is missing");
    }
    let keys = specific.or(general);
    if let Some(keys) = &keys {
        fields.set("key", keys.as_str());
    } else if is_removal && has_any {
        // It is about another platform's key, and must not remove every key here.
        fields.set("command", "-");
    }
    fields.set("source", source.name());
    Ok(Entry { keys, ..fields.finish() })
}

pub fn view(value: Value, owner: &str, location: &str) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "id name icon when")?;
    fields.own_id("id", owner)?;
    fields.required_label("name")?;
    fields.label("icon")?;
    fields.condition("when")?;
    fields.set("location", location);
    Ok(fields.finish())
}

pub fn status_bar_item(value: Value, owner: &str) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "id text name tooltip command alignment priority when")?;
    fields.own_id("id", owner)?;
    fields.required_label("text")?;
    fields.label("name")?;
    fields.label("tooltip")?;
    if fields.text("command")?.is_some() {
        fields.full_id("command", owner)?;
    }
    match fields.text("alignment")?.as_deref() {
        None => fields.set("alignment", "left"),
        Some("left" | "right") => {}
        Some(_) => return refuse("alignment", "must be left or right"),
    }
    if !fields.values().entry("priority").or_insert(0.into()).is_number() {
        return refuse("priority", "must be a number");
    }
    fields.condition("when")?;
    Ok(fields.finish())
}

/// A section of `configuration`: its title, and the schema of each of its settings.
pub fn section(value: Value) -> Result<(Option<String>, Object), Problem> {
    let mut fields = Fields::of(value, "title properties id type order")?;
    fields.label("title")?;
    match fields.values().remove("properties") {
        Some(Value::Object(properties)) => Ok((fields.text("title")?, properties)),
        _ => refuse("properties", "must be an object, with a schema for each setting"),
    }
}

pub fn setting(key: &str, schema: Value, owner: &str, validator: &mut Validator) -> Result<Entry, Problem> {
    let key = full_id(key, owner);
    check_own_id(&key, owner)?;
    validator.check_schema(&schema)?;
    if let Some(default) = schema.get("default") {
        validator.check_value(&schema, default).map_err(|problem| problem.in_field("default"))?;
    }
    let mut fields = Object::new();
    fields.insert("key".into(), key.into());
    fields.insert("schema".into(), schema);
    Ok(Entry::new(fields))
}

pub fn language(value: Value) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "id aliases extensions filenames")?;
    fields.id("id")?;
    fields.texts("aliases")?;
    fields.texts("filenames")?;
    if let Some(extension) = fields.texts("extensions")?.iter().find(|extension| !extension.starts_with('.')) {
        return refuse("extensions", format!("has {}, which does not begin with a dot", quoted(extension)));
    }
    Ok(fields.finish())
}

pub fn language_server(value: Value) -> Result<Entry, Problem> {
    let mut fields = Fields::of(value, "languages")?;
    if fields.texts("languages")?.is_empty() {
        return refuse("languages", "is missing");
    }
    Ok(fields.finish())
}
