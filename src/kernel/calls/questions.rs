//! What becomes of a question that a plugin puts to the manager's `canCall` itself.

use crate::kernel::{Kernel, Name, Right};
#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// How a plugin's question, whether `from` may call `to`, is to be treated.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// It is the manager's, or about the asker's own rights. The policy answers it as it stands.
    AsAsked,
    /// It is about a call that the asker is serving. The policy answers, unless that call fails first.
    AboutCaller,
    /// The asker cannot tell which of its callers it asks for. The policy must allow each of them.
    AboutEachCaller,
    /// It is about a call to the asker that has failed, ended or never been made. It is rejected.
    AboutNoCall,
    /// It is about other plugins, or about a call that the asker's grants rule out. The answer is no.
    AboutOthers,
}

impl Kernel {
    /// Sorts a question. `from` is `None` if the asker says that it does not know its caller. An asker that is not
    /// `exact` names whoever called it last, as the published clients do.
    pub fn sort_question(&self, asker: Name, from: Option<Name>, to: Name, method: Name, exact: bool) -> Question {
        let Some(row) = self.plugins.get(asker) else { return Question::AboutOthers };
        let callers = &row.callers;
        let has_caller = from.is_none_or(|from| callers.names().any(|caller| caller == from));
        if asker == to && has_caller && callers.is_serving() {
            let is_sure = from.is_some() && (exact || !callers.in_doubt());
            return if is_sure { Question::AboutCaller } else { Question::AboutEachCaller };
        }
        if asker == Name::MANAGER {
            Question::AsAsked
        } else if from == Some(asker) {
            if self.allows(Right::Call, asker, to, method) { Question::AsAsked } else { Question::AboutOthers }
        } else if asker == to {
            Question::AboutNoCall
        } else {
            Question::AboutOthers
        }
    }
}
