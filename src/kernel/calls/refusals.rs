//! Keeps a plugin outside the page from asking a person the same thing without end.

use crate::{
    kernel::{Kernel, Name},
    model::bucket::Bucket,
};

/// How often in a row one question may go without a yes.
const BURST: f64 = 10.0;
/// After that it may be put once in this many seconds.
const GAP: f64 = 30.0;
/// The most questions of one plugin that may lately have gone without a yes.
const MAX_QUESTIONS: usize = 32;

/// One question that has lately gone without a yes.
pub(in crate::kernel) struct Refusal {
    /// The caller, the plugin and the method.
    pub question: [Name; 3],
    asked: Bucket,
}

impl Kernel {
    /// Whether the policy may be asked if `from` can call `method` of `to`. If so, it counts as refused until
    /// [`allowed`](Self::allowed) says otherwise, since a prompt that is withdrawn has bothered a person too.
    pub fn may_prompt(&mut self, asker: Name, question: [Name; 3], now: f64) -> bool {
        let Some(party) = self.remote_party(asker, question) else { return true };
        let refusals = &mut self.plugins[party].refusals;
        refusals.retain_mut(|refusal| !refusal.asked.is_full(1.0 / GAP, now));
        let at = refusals.iter().position(|refusal| refusal.question == question).unwrap_or(refusals.len());
        if at == MAX_QUESTIONS {
            return false;
        }
        if at == refusals.len() {
            refusals.push(Refusal { question, asked: Bucket::default() });
        }
        refusals[at].asked.spend(1.0, BURST, 1.0 / GAP, now)
    }

    /// The policy has said yes to a question.
    pub fn allowed(&mut self, asker: Name, question: [Name; 3]) {
        if let Some(party) = self.remote_party(asker, question) {
            self.plugins[party].refusals.retain(|refusal| refusal.question != question);
        }
    }

    /// Who outside the page is behind a question, if anyone is.
    fn remote_party(&self, asker: Name, [from, ..]: [Name; 3]) -> Option<Name> {
        [asker, from].into_iter().find(|&name| self.plugins.get(name).is_some_and(|plugin| plugin.remote))
    }
}
