//! Interned names of plugins, methods and events, and their release.

use super::{Kernel, Name, slab::Slab};

/// The fewest names for which a sweep is worth its cost.
const SWEEP_FLOOR: usize = 2048;

pub(super) struct Names {
    texts: Slab<Box<str>>,
    sweep_at: usize,
}

impl Default for Names {
    fn default() -> Self {
        let mut texts = Slab::default();
        texts.insert("".into());
        texts.insert("manager".into());
        Self { texts, sweep_at: SWEEP_FLOOR }
    }
}

impl Names {
    pub(super) fn text(&self, name: Name) -> &str {
        self.texts.get(name.0).map_or("", |text| text)
    }
}

impl Kernel {
    /// Gives a text its id. The caller keeps the map from text to id, and asks once for each text.
    pub fn intern(&mut self, text: &str) -> Name {
        Name(self.names.texts.insert(text.into()))
    }

    /// The text that a name stands for.
    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    /// Whether enough names have piled up to call [`sweep`](Self::sweep).
    pub fn wants_sweep(&self) -> bool {
        self.names.texts.len() >= self.names.sweep_at
    }

    /// Releases the names that no table holds, and returns them. Call it with no effect waiting.
    pub fn sweep(&mut self) -> Vec<Name> {
        let mut held = vec![false; self.names.texts.bound()];
        let mut hold = |name: Name| {
            if let Some(flag) = held.get_mut(name.0 as usize) {
                *flag = true;
            }
        };
        hold(Name::HOST);
        hold(Name::MANAGER);
        for (_, task) in self.tasks.iter() {
            [task.from, task.to, task.method].into_iter().for_each(&mut hold);
        }
        for (name, plugin) in self.plugins.iter() {
            if plugin.registered || !plugin.callers.is_empty() {
                hold(name);
                plugin.callers.names().for_each(&mut hold);
                plugin.refusals.iter().flat_map(|refusal| refusal.question).for_each(&mut hold);
                plugin.listed_needs.iter().chain(plugin.needs()).for_each(|need| hold(need.plugin));
            }
        }
        self.events.names().for_each(&mut hold);

        let names = self.names.texts.iter().map(|(id, _)| Name(id));
        let released: Vec<Name> = names.filter(|name| !held[name.0 as usize]).collect();
        for &name in &released {
            self.names.texts.remove(name.0);
            self.plugins.forget(name);
        }
        self.names.sweep_at = SWEEP_FLOOR.max(self.names.texts.len() * 2);
        released
    }
}
