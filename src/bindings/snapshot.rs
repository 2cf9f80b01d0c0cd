//! The snapshot, as rows without field names. For those, serde-wasm-bindgen would link in a hash table.

use crate::kernel::{PluginView, Snapshot, State, Subject, TaskView};
use serde::Serialize;
use wasm_bindgen::JsValue;

/// The rows of the plugins, and those of the pending tasks.
pub fn rows(snapshot: &Snapshot) -> Result<JsValue, JsValue> {
    let plugins: Vec<_> = snapshot.plugins.iter().map(plugin_row).collect();
    let pending: Vec<_> = snapshot.pending.iter().map(task_row).collect();
    Ok(serde_wasm_bindgen::to_value(&(plugins, pending))?)
}

fn plugin_row(plugin: &PluginView) -> impl Serialize {
    let &PluginView { name, state, running, queued, abandoned, subscriptions } = plugin;
    let state = match state {
        State::Inactive => "inactive",
        State::Activating => "activating",
        State::Active => "active",
        State::Deactivating => "deactivating",
    };
    (name, state, running, queued, abandoned, subscriptions)
}

fn task_row(view: &TaskView) -> impl Serialize {
    let TaskView { task, subject, state, age, awaits } = view;
    (task, subject_row(subject), state, age, awaits.as_ref().map(subject_row))
}

fn subject_row(&Subject { kind, from, to, method }: &Subject) -> impl Serialize {
    (kind, from, to, method)
}
