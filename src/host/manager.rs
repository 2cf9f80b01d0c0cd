//! The plugin named `manager`, which clients expect of every host.

use super::{Call, Context, Error, ErrorKind, Plugin, Profile, Value, wording};
use crate::{
    connector::peer::{HostSide, Outcome},
    kernel::{GUARDED_FIELDS, Goal, Name, Question, State, UNKNOWN_CALLER},
};
use futures_util::future::join_all;
use serde_json::Map;

pub struct Manager;

impl Manager {
    /// Its calls wait for other plugins' starts, and must not hold each other up meanwhile.
    pub fn profile() -> Profile {
        let methods = ["getProfile", "updateProfile", "activatePlugin", "deactivatePlugin", "isActive", "canCall"];
        let mut profile = Profile::new("manager").methods(methods).concurrent();
        profile.limits.queue_timeout = profile.limits.transition_timeout();
        profile
    }
}

impl Plugin for Manager {
    async fn call(&self, call: Call, context: &Context) -> Outcome {
        let caller = {
            let (engine, _) = context.parts()?;
            let record = engine.find(call.caller()).ok_or_else(|| wording::not_registered(call.caller()))?;
            Context::new(&engine, &record)
        };
        match call.method() {
            "activatePlugin" => change(&call, &caller, Goal::Start).await,
            "deactivatePlugin" => change(&call, &caller, Goal::Stop).await,
            "isActive" => Ok(is_active(context, call.arg(0)?).into()),
            "getProfile" => Ok(context.parts()?.0.find(call.arg(0)?).map(|record| record.describe()).into()),
            "updateProfile" => update_profile(&call, &caller),
            _ => can_call(&call, &caller),
        }
    }
}

/// Whether a plugin has started, and not yet stopped.
pub fn is_active(context: &Context, name: &str) -> bool {
    let Ok((engine, _)) = context.parts() else { return false };
    let state = engine.find(name).and_then(|record| engine.kernel.borrow().state(record.id));
    matches!(state, Some(State::Active | State::Deactivating))
}

/// Asks in the caller's name that a plugin start or stop.
pub fn request(caller: &Context, name: &str, goal: Goal) -> impl Future<Output = Result<(), Error>> + use<> {
    let asked = caller.parts().and_then(|(engine, from)| {
        let to = engine.find(name).ok_or_else(|| wording::not_registered(name))?;
        Ok(engine.change(&from, &to, goal))
    });
    async move { asked?.await }
}

/// Takes a name or a list of them. All that can change do, and the error is that of the first which cannot.
async fn change(call: &Call, caller: &Context, goal: Goal) -> Outcome {
    let names: Vec<&str> =
        if call.args().first().is_some_and(Value::is_array) { call.arg(0)? } else { vec![call.arg(0)?] };
    if !caller.charge(names.len() as f64) {
        return Err(wording::too_much_work(caller.name()));
    }
    let outcomes = join_all(names.iter().map(|name| request(caller, name, goal))).await;
    outcomes.into_iter().collect::<Result<(), Error>>().map(|()| Value::Null)
}

/// Clients announce a service by changing their `methods`. This host keeps no other field that a plugin may change.
fn update_profile(call: &Call, caller: &Context) -> Outcome {
    let mut changes: Map<String, Value> = call.arg(0)?;
    let renames = changes.get("name").is_some_and(|name| name != caller.name());
    let guarded = GUARDED_FIELDS.into_iter().find(|&field| changes.contains_key(field));
    if let Some(field) = guarded.or(renames.then_some("name")) {
        let message = format!("Plugin \"{}\" may not change \"{field}\" in a profile.", caller.name());
        return Err(Error::new(ErrorKind::Denied, message));
    }
    if let Some(methods) = changes.remove("methods") {
        let message = format!("The methods of \"{}\" must be a list of names.", caller.name());
        caller.set_methods(
            serde_json::from_value(methods).map_err(|_| Error::new(ErrorKind::InvalidArgument, message))?,
        )?;
    }
    Ok(Value::Null)
}

/// Answers a client's `askUserPermission`. No person is asked: a call that its permissions have let through may go on.
fn can_call(call: &Call, caller: &Context) -> Outcome {
    let [from, to, method]: [&str; 3] = [call.arg(0)?, call.arg(1)?, call.arg(2)?];
    // No such name could be called, and the kernel would keep its text until the next sweep.
    if [from, to, method].iter().any(|text| text.encode_utf16().count() > Name::MAX_LENGTH as usize) {
        return Ok(false.into());
    }
    let (engine, asker) = caller.parts()?;
    let question = engine.input(|kernel, names, _| {
        let from = (from != UNKNOWN_CALLER).then(|| names.intern(kernel, from));
        let [to, method] = [to, method].map(|text| names.intern(kernel, text));
        kernel.sort_question(asker.id, from, to, method, false)
    });
    match question {
        Question::AsAsked | Question::AboutCaller | Question::AboutEachCaller => Ok(true.into()),
        Question::AboutOthers => Ok(false.into()),
        Question::AboutNoCall => Err(Error::new(ErrorKind::Canceled, "The call that asks for permission is over.")),
    }
}
