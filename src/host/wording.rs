//! The words for the kernel's faults.

use super::{Error, ErrorKind, engine::Record};
use crate::kernel::{Fault, Goal};

/// What a task is for.
pub enum Attempt {
    /// A call of this method.
    Call(String),
    /// A request that a plugin start or stop.
    Change(Goal),
    /// The plugin's own `activate` or `deactivate`.
    Hook(Goal),
}

pub fn disposed() -> Error {
    Error::new(ErrorKind::Disposed, "The host has been dropped.")
}

pub fn not_registered(name: &str) -> Error {
    Error::new(ErrorKind::NotRegistered, format!("Plugin \"{name}\" is not registered."))
}

pub fn already_registered(name: &str) -> Error {
    Error::new(ErrorKind::AlreadyRegistered, format!("Plugin \"{name}\" is registered already."))
}

pub fn not_active(name: &str) -> Error {
    Error::new(ErrorKind::NotActive, format!("Plugin \"{name}\" is not active. Activate it first."))
}

pub fn too_much_work(name: &str) -> Error {
    Error::new(ErrorKind::LimitExceeded, format!("Plugin \"{name}\" has asked for too much in too short a time."))
}

fn not_granted(asker: &str, grant: &str) -> Error {
    Error::new(ErrorKind::Denied, format!("The permissions of \"{asker}\" do not list \"{grant}\"."))
}

/// Why something that `from` asked of a plugin has failed.
pub fn of_fault(fault: Fault, from: &str, to: &Record, attempt: &Attempt) -> Error {
    let name = &to.name;
    let subject = match attempt {
        Attempt::Call(method) => format!("The call from \"{from}\" to {method} of \"{name}\""),
        Attempt::Change(Goal::Start) | Attempt::Hook(Goal::Start) => format!("The start of \"{name}\""),
        Attempt::Change(Goal::Stop) | Attempt::Hook(Goal::Stop) => format!("The stop of \"{name}\""),
    };
    let (kind, what) = match (fault, attempt) {
        (Fault::Disposed, _) => return disposed(),
        (Fault::NotRegistered, _) => return not_registered(name),
        (Fault::AlreadyRegistered, _) => return already_registered(name),
        (Fault::NotActive, _) => return not_active(from),
        (Fault::TooMuchWork, _) => return too_much_work(from),
        (Fault::NotGranted, Attempt::Call(method)) => return not_granted(from, &format!("{name}.{method}")),
        (Fault::NotGranted, Attempt::Change(Goal::Start)) => return not_granted(from, &format!("activate:{name}")),
        (Fault::NotGranted, _) => (ErrorKind::Denied, format!("is not for \"{from}\" to ask")),
        (Fault::Timeout, _) => (ErrorKind::Timeout, "did not end in time".into()),
        (Fault::Canceled, _) => (ErrorKind::Canceled, "was canceled".into()),
        (Fault::NotExposed, _) => (ErrorKind::NotExposed, "was refused: the plugin lists no such method".into()),
        (Fault::Deactivated, _) => (ErrorKind::Deactivated, "ended, as the plugin was stopped or removed".into()),
        (Fault::TooManyCalls | Fault::TooManySubscriptions, _) => {
            (ErrorKind::LimitExceeded, format!("was refused: \"{from}\" has too many pending"))
        }
        (Fault::Inherited | Fault::NeedFailed | Fault::NeedMissing | Fault::NeedCycle, _) => {
            let failure = to.failure.borrow().clone();
            return failure.unwrap_or_else(|| Error::new(ErrorKind::ActivationFailed, format!("{subject} failed.")));
        }
    };
    Error::new(kind, format!("{subject} {what}."))
}

/// Why a plugin did not start. `blamed` are its dependencies at fault, and `cause` is the failure of the first.
pub fn of_start(fault: Fault, plugin: &Record, blamed: &[String], cause: Option<Error>) -> Error {
    let (name, chain) = (&plugin.name, blamed.join(" -> "));
    let (kind, why) = match fault {
        Fault::NeedMissing => (ErrorKind::NotRegistered, format!("it requires \"{chain}\", which is not registered.")),
        Fault::NeedCycle => (ErrorKind::DependencyCycle, format!("its dependencies form a cycle, {name} -> {chain}.")),
        Fault::NeedFailed => {
            let cause = cause.map(|cause| format!(" {cause}")).unwrap_or_default();
            (ErrorKind::ActivationFailed, format!("it requires \"{chain}\", which did not start.{cause}"))
        }
        _ => return of_fault(fault, name, plugin, &Attempt::Hook(Goal::Start)),
    };
    Error::new(kind, format!("Plugin \"{name}\" cannot start: {why}"))
}

/// Why a plugin may not listen to an event.
pub fn of_listening(fault: Fault, owner: &str, source: &str, event: &str) -> Error {
    match fault {
        Fault::NotGranted => not_granted(owner, &format!("on:{source}.{event}")),
        Fault::TooManySubscriptions => {
            Error::new(ErrorKind::LimitExceeded, format!("Plugin \"{owner}\" has too many subscriptions."))
        }
        _ => not_active(owner),
    }
}
