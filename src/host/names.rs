//! The kernel's id for each text.

use crate::kernel::{Kernel, Name, Topic};
use std::collections::{HashMap, HashSet};

/// An id lasts until the next sweep, unless one of the kernel's tables holds it.
pub struct Names(HashMap<String, Name>);

impl Default for Names {
    fn default() -> Self {
        Self(HashMap::from([(String::new(), Name::HOST), ("manager".into(), Name::MANAGER)]))
    }
}

impl Names {
    pub fn find(&self, text: &str) -> Option<Name> {
        self.0.get(text).copied()
    }

    pub fn find_topic(&self, source: &str, event: &str) -> Option<Topic> {
        Some(Topic { source: self.find(source)?.0, event: self.find(event)?.0 })
    }

    pub fn intern(&mut self, kernel: &mut Kernel, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| *self.0.entry(text.into()).or_insert(kernel.intern(text)))
    }

    /// Lets go of the names that nothing holds, once there are many. No effect may be waiting.
    pub fn sweep(&mut self, kernel: &mut Kernel) {
        if kernel.wants_sweep() {
            let released: HashSet<u32> = kernel.sweep().iter().map(|name| name.0).collect();
            self.0.retain(|_, name| !released.contains(&name.0));
        }
    }
}
