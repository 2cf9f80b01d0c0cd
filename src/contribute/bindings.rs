//! The registry for `mortise-engine/contributions`. Structured values cross as JSON text.

use serde_json::Value;
use wasm_bindgen::prelude::*;

use crate::declaration::MAX_SIZE;
use crate::{Entry, Object, Platform, Registry, Source, When};

#[wasm_bindgen]
extern "C" {
    /// The engine's grants.
    #[wasm_bindgen(typescript_type = "{ mayCall(caller: string, plugin: string, method: string): boolean }")]
    pub type Grants;

    #[wasm_bindgen(method, js_name = mayCall)]
    fn may_call(this: &Grants, caller: &str, plugin: &str, method: &str) -> bool;
}

/// One engine's [`Registry`].
#[wasm_bindgen]
pub struct Rules(Registry);

#[wasm_bindgen]
impl Rules {
    /// `platform` is `mac`, `win` or `linux`.
    #[wasm_bindgen(constructor)]
    pub fn new(platform: &str) -> Rules {
        let platform = Platform::ALL.into_iter().find(|each| each.field() == platform);
        Rules(Registry::new(platform.unwrap_or(Platform::Linux)))
    }

    /// Gives a list of problems.
    pub fn declare(&mut self, owner: &str, is_host: bool, contributes: &str) -> String {
        list(self.0.declare(owner, if is_host { Source::Host } else { Source::Plugin }, contributes))
    }

    /// Takes out all that a plugin contributes.
    pub fn withdraw(&mut self, owner: &str) {
        self.0.withdraw(owner);
    }

    /// Gives a list of problems.
    #[wasm_bindgen(js_name = setUserKeys)]
    pub fn set_user_keys(&mut self, bindings: &str) -> String {
        list(self.0.set_user_keys(bindings))
    }

    /// Says whether anything changed, or throws a text.
    #[wasm_bindgen(js_name = setContext)]
    pub fn set_context(&mut self, values: &str) -> Result<bool, String> {
        Ok(self.0.set_context(read_context(values)?))
    }

    /// Whether a condition holds, or throws a text.
    pub fn holds(&self, when: &str, local: &str) -> Result<bool, String> {
        let when = When::parse(when).map_err(|problem| format!("The condition {problem}"))?;
        Ok(when.holds(self.0.context(Some(&read_context(local)?))))
    }

    /// Whether the registry reads a point itself.
    #[wasm_bindgen(js_name = isBuiltIn)]
    pub fn is_built_in(&self, point: &str) -> bool {
        Registry::is_built_in(point)
    }

    /// Gives a list of entries.
    pub fn entries(&self, point: &str) -> String {
        list(self.0.entries(point).map(|entry| entry.fields.clone()))
    }

    /// Gives a list of names.
    #[wasm_bindgen(js_name = otherPoints)]
    pub fn other_points(&self, owner: &str) -> String {
        list(self.0.other_points(owner))
    }

    /// Gives a list of `[path, entry]`.
    #[wasm_bindgen(js_name = otherEntries)]
    pub fn other_entries(&self, owner: &str, point: &str) -> String {
        list(self.0.other_entries(owner, point).into_iter().map(|(path, entry)| vec![path.into(), entry]))
    }

    /// Gives the entry of a command.
    pub fn command(&self, id: &str) -> Option<String> {
        self.0.command(id).map(write_entry)
    }

    /// Gives a list of commands.
    pub fn commands(&self) -> String {
        list(self.0.commands())
    }

    /// Gives a list of items, or throws a text.
    pub fn menu(&self, menu: &str, local: &str) -> Result<String, String> {
        Ok(list(self.0.menu(menu, Some(&read_context(local)?))))
    }

    /// Gives a list of views.
    pub fn views(&self, location: &str) -> String {
        list(self.0.views(location))
    }

    /// Gives a list of items.
    #[wasm_bindgen(js_name = statusBarItems)]
    pub fn status_bar_items(&self) -> String {
        list(self.0.status_bar_items())
    }

    /// Gives a list of bindings.
    pub fn keybindings(&self, grants: &Grants) -> String {
        list(self.0.keybindings(&|caller, command| {
            let field = |name| command.text(name).unwrap_or_default();
            grants.may_call(caller, field("owner"), field("method"))
        }))
    }

    /// The most bytes in a setting's value, as JSON.
    #[wasm_bindgen(js_name = maxSize)]
    pub fn max_size(&self) -> usize {
        MAX_SIZE
    }

    /// Gives the entry of a setting.
    pub fn setting(&self, key: &str) -> Option<String> {
        self.0.setting(key).map(write_entry)
    }

    /// Says what is wrong with a value for a setting, if anything is.
    #[wasm_bindgen(js_name = checkSetting)]
    pub fn check_setting(&self, key: &str, value: &str) -> Option<String> {
        self.0.check_setting(key, value).err()
    }

    /// The id of a file's language.
    #[wasm_bindgen(js_name = languageOf)]
    pub fn language_of(&self, path: &str) -> Option<String> {
        self.0.language_of(path).map(String::from)
    }

    /// Gives a list of names.
    #[wasm_bindgen(js_name = serversFor)]
    pub fn servers_for(&self, language: &str) -> String {
        list(self.0.servers_for(language))
    }
}

fn read_context(json: &str) -> Result<Object, String> {
    match serde_json::from_str(json) {
        Ok(Value::Object(values)) => Ok(values),
        Ok(_) => Err("A context must be an object, with a field for each key".into()),
        Err(error) => Err(format!("The context cannot be read: {error}")),
    }
}

fn write_entry(entry: &Entry) -> String {
    Value::Object(entry.fields.clone()).to_string()
}

fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> String {
    Value::from_iter(items).to_string()
}
