//! Plugins in the host's own program.

use super::rig::{Probe, Rig, assert_fails, guest};
use futures_util::{
    StreamExt,
    future::{join, select},
};
use mortise::host::{Call, Context, Error, ErrorKind::*, Plugin, Profile, Value, json};
use std::{future::pending, time::Duration};
use wasm_bindgen_test::wasm_bindgen_test as test;

const SOON: Duration = Duration::from_millis(20);

/// Its start fails with this error, or never ends.
struct BadStart(Option<Error>);

impl Plugin for BadStart {
    async fn call(&self, _: Call, _: &Context) -> Result<Value, Error> {
        panic!("it has not started")
    }

    async fn activate(&self, _: &Context) -> Result<(), Error> {
        match &self.0 {
            Some(error) => Err(error.clone()),
            None => pending().await,
        }
    }
}

#[test]
async fn a_call_starts_its_plugin_which_is_told_its_caller() {
    let rig = Rig::new().await;
    rig.add(guest());
    assert!(!rig.host.is_active("guest"));
    assert_eq!(rig.probe.call("guest", "caller", ()).await, Ok(json!("probe")));
    assert_eq!(rig.ask("caller", json!([])).await, Ok(json!("manager")));
    assert!(rig.host.is_active("guest"));
}

#[test]
async fn each_way_for_a_call_to_fail_has_its_kind_and_names_the_cause() {
    let Rig { host, .. } = Rig::new().await;
    assert_eq!(host.call("probe", "double", (21,)).await, Ok(42));
    assert_fails(host.call::<Value>("nobody", "echo", ()).await, NotRegistered, "nobody");
    assert_fails(host.call::<Value>("probe", "secret", ()).await, NotExposed, "secret");
    assert_fails(host.call::<Value>("probe", "fail", ()).await, Plugin, "Out of coffee");
    assert_fails(host.call::<Value>("probe", "double", ("two",)).await, InvalidArgument, "Argument 0 for double");
    assert_fails(host.call::<Value>("probe", "double", 2).await, InvalidArgument, "not a list");
    assert_fails(host.call::<String>("probe", "double", (2,)).await, InvalidArgument, "result of double");
}

#[test]
async fn a_bad_profile_is_refused() {
    let rig = Rig::new().await;
    let register = |profile| rig.host.register(profile, BadStart(None));
    assert_fails(register(Profile::new("probe")), AlreadyRegistered, "probe");
    assert_fails(register(Profile::new("a.b")), InvalidArgument, "no dot");
    assert_fails(register(guest().permissions(["files"])), InvalidArgument, "\"files\"");
}

#[test]
async fn a_plugin_may_do_only_what_its_permissions_list() {
    let rig = Rig::new().await;
    let guest = rig.add(guest().permissions(["probe.echo", "on:probe.saved"]));
    rig.host.activate("guest").await.unwrap();
    assert_eq!(guest.call("probe", "echo", (1,)).await, Ok([1]));
    assert_fails(guest.call::<Value>("probe", "caller", ()).await, Denied, "probe.caller");
    assert!(guest.listen("probe", "saved", |_| {}).is_ok());
    assert_fails(guest.listen("probe", "opened", |_| {}), Denied, "on:probe.opened");
}

#[test]
async fn an_inactive_plugin_may_not_call_emit_or_listen() {
    let rig = Rig::new().await;
    let guest = rig.add(guest());
    assert_fails(guest.call::<Value>("probe", "echo", ()).await, NotActive, "guest");
    assert_fails(guest.emit("saved", ()), NotActive, "guest");
    assert_fails(guest.listen("probe", "saved", |_| {}), NotActive, "guest");
}

#[test]
async fn a_call_that_passes_its_deadline_is_dropped_and_the_next_has_its_turn() {
    let mut rig = Rig::new().await;
    rig.add(guest().call_timeout(SOON));
    let (hung, next) = join(rig.ask("hang", json!([])), rig.ask("note", json!(["next"]))).await;
    assert_fails(hung, Timeout, "hang of \"guest\"");
    assert_eq!(next, Ok(Value::Null));
    assert_eq!(rig.notes_so_far(), json!([["hanging"], ["dropped"], ["next"]]));
}

#[test]
async fn dropping_a_call_cancels_it() {
    let mut rig = Rig::new().await;
    drop(select(Box::pin(rig.host.call::<Value>("probe", "hang", ())), rig.notes.next()).await);
    assert_eq!(rig.next_note().await, json!(["dropped"]));
}

#[test]
async fn a_concurrent_plugin_serves_a_call_while_another_hangs() {
    let mut rig = Rig::new().await;
    rig.add(guest().concurrent());
    let hanging = Box::pin(rig.host.call::<Value>("guest", "hang", ()));
    let _held = select(hanging, rig.notes.next()).await;
    assert_eq!(rig.host.call("guest", "double", (1,)).await, Ok(2));
}

#[test]
async fn a_listener_hears_until_it_is_dropped_and_a_later_one_gets_the_last_payload() {
    let mut rig = Rig::new().await;
    let first = rig.host.listen("probe", "saved", rig.noter()).unwrap();
    rig.probe.emit("saved", ("a", 1)).unwrap();
    drop(first);
    rig.probe.emit("saved", ("b", 2)).unwrap();
    assert_eq!(rig.notes_so_far(), json!([["a", 1]]));
    let _second = rig.host.listen("probe", "saved", rig.noter()).unwrap();
    assert_eq!(rig.notes_so_far(), json!([["b", 2]]));
}

#[test]
async fn a_stop_ends_a_plugins_subscriptions_and_their_handles_end_no_others() {
    let mut rig = Rig::new().await;
    let guest = rig.add(guest());
    rig.host.activate("guest").await.unwrap();
    let stale = guest.listen("probe", "saved", |_| panic!("it has stopped")).unwrap();
    rig.host.deactivate("guest").await.unwrap();
    rig.host.listen("probe", "saved", rig.noter()).unwrap().detach();
    drop(stale);
    rig.probe.emit("saved", (1,)).unwrap();
    assert_eq!(rig.notes_so_far(), json!([[1]]));
}

#[test]
async fn what_a_plugin_requires_starts_before_it_and_stops_after_it() {
    let mut rig = Rig::new().await;
    rig.add(Profile::new("files"));
    rig.add(guest().requires(["files"]));
    rig.host.listen("manager", "pluginDeactivated", rig.noter()).unwrap().detach();
    rig.host.activate("guest").await.unwrap();
    assert!(rig.host.is_active("files"));
    rig.host.deactivate("files").await.unwrap();
    assert_eq!(rig.next_note().await[0]["name"], "guest");
    assert_eq!(rig.next_note().await[0]["name"], "files");
}

#[test]
async fn a_start_that_fails_tells_its_callers_and_dependants_why() {
    let rig = Rig::new().await;
    rig.host.register(Profile::new("disk").methods(["read"]), BadStart(Some(Error::plugin("No disk")))).unwrap();
    rig.host.register(Profile::new("slow").activation_timeout(SOON), BadStart(None)).unwrap();
    for (name, need) in [("files", "disk"), ("orphan", "nobody"), ("hen", "egg"), ("egg", "hen")] {
        rig.add(Profile::new(name).requires([need]));
    }
    assert_fails(rig.host.call::<Value>("disk", "read", ()).await, Plugin, "No disk");
    assert_fails(rig.host.activate("slow").await, Timeout, "start of \"slow\"");
    assert_fails(rig.host.activate("files").await, ActivationFailed, "No disk");
    assert_fails(rig.host.activate("orphan").await, NotRegistered, "nobody");
    assert_fails(rig.host.activate("hen").await, DependencyCycle, "hen -> egg -> hen");
}

#[test]
async fn a_removed_plugins_context_cannot_act_for_the_next_of_its_name() {
    let rig = Rig::new().await;
    let old = rig.add(guest());
    rig.host.activate("guest").await.unwrap();
    rig.host.unregister("guest").await.unwrap();
    rig.add(guest());
    rig.host.activate("guest").await.unwrap();
    assert_fails(old.emit("saved", ()), NotRegistered, "guest");
    assert_fails(rig.host.unregister("manager").await, Denied, "manager");
}

#[test]
async fn through_the_manager_a_plugin_starts_what_it_may_and_stops_only_itself() {
    let rig = Rig::new().await;
    let guest = rig.add(guest().permissions(["activate:files", "manager.deactivatePlugin"]));
    rig.add(Profile::new("files"));
    rig.host.activate("guest").await.unwrap();
    let ask = |method, arg: Value| guest.call::<Value>("manager", method, [arg]);
    assert_fails(ask("activatePlugin", json!(["files", "probe"])).await, Denied, "activate:probe");
    assert!(rig.host.is_active("files"));
    assert_fails(ask("deactivatePlugin", json!("files")).await, Denied, "stop of \"files\"");
    assert_fails(ask("updateProfile", json!({"permissions": ["*"]})).await, Denied, "permissions");
    ask("deactivatePlugin", json!("guest")).await.unwrap();
    assert!(!rig.host.is_active("guest"));
}

#[test]
async fn names_that_are_swept_leave_listeners_and_permissions_as_they_were() {
    let mut rig = Rig::new().await;
    let guest = rig.add(guest().permissions(["probe.echo"]));
    rig.host.activate("guest").await.unwrap();
    rig.host.listen("probe", "saved", rig.noter()).unwrap().detach();
    for number in 0..2_500 {
        assert_fails(guest.call::<Value>("probe", &format!("m{number}"), ()).await, Denied, "probe.m");
    }
    assert_eq!(guest.call("probe", "echo", (1,)).await, Ok([1]));
    rig.probe.emit("saved", (1,)).unwrap();
    assert_eq!(rig.notes_so_far(), json!([[1]]));
}

#[test]
async fn dropping_the_host_fails_what_is_pending_and_lets_go_of_its_plugins() {
    let host = mortise::host::Host::new();
    let (sender, mut notes) = futures_channel::mpsc::unbounded();
    let probe = host.register(Profile::new("probe").methods(Probe::METHODS), Probe(sender)).unwrap();
    host.activate("probe").await.unwrap();
    let drop_host = async {
        notes.next().await;
        drop(host);
    };
    assert_fails(join(probe.call::<Value>("probe", "hang", ()), drop_host).await.0, Disposed, "dropped");
    assert_eq!(notes.collect::<Vec<_>>().await, [json!(["dropped"])]);
}
