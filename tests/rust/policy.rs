//! Names, routes, and what a plugin may do whatever its grants are.

use mortise::{
    kernel::{Fault, Goal, Grant, Kernel, Name, PluginSpec, Route, is_plugin_name, may_list_methods},
    protocol::{Client, Phase},
};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

/// Whether a plugin with these grants reaches a method of `files`.
fn reach(remote: bool, grants: &[&str], path: &str, method: &str) -> Result<(), Fault> {
    let mut kernel = Kernel::default();
    let [caller, files, method_id] = ["caller", "files", method].map(|text| kernel.intern(text));
    let grants = grants.iter().map(|entry| Grant::parse(entry)).collect();
    kernel.register(caller, PluginSpec { grants, ..PluginSpec::default() }, 0.0).unwrap();
    kernel.register(files, PluginSpec { remote, ..PluginSpec::default() }, 0.0).unwrap();
    let listed = ["read", "disk.size", "cloud.*", "*"].map(String::from);
    kernel.may_reach(caller, files, method_id, &Route::new(path, method), &listed)
}

#[test]
fn a_call_reaches_only_a_listed_method_or_one_of_an_announced_service() {
    for (path, method) in [("files", "read"), ("files.disk", "size"), ("files.cloud", "any")] {
        assert_eq!(reach(true, &["*"], path, method), Ok(()), "{path} {method}");
    }
    for (path, method) in [("files", "write"), ("files.cloudy", "any"), ("files.cloud", "handshake")] {
        assert_eq!(reach(true, &["*"], path, method), Err(Fault::NotExposed), "{path} {method}");
    }
    assert_eq!(Route::new("files.disk.cache", "size").plugin(), "files");
}

#[test]
fn a_grant_to_a_service_does_not_reach_the_plugins_own_method() {
    assert_eq!(reach(true, &["files.disk.*"], "files.disk", "read"), Err(Fault::NotGranted));
    assert_eq!(reach(true, &["files.*"], "files.disk", "read"), Ok(()));
    assert_eq!(reach(false, &["files.*"], "files.disk", "read"), Err(Fault::NotExposed));
}

#[test]
fn names_and_lists_of_methods_are_bounded() {
    let long = "x".repeat(1_025);
    assert!(is_plugin_name("files") && is_plugin_name(&long[1..]));
    assert!(!["", "a.b", "(unknown)", &long].into_iter().any(is_plugin_name));
    assert!(may_list_methods(&vec![long[1..].into(); 2_000]));
    assert!(!may_list_methods(&vec!["m".into(); 2_001]) && !may_list_methods(&[long]));
}

#[test]
fn a_plugin_may_act_once_its_start_has_begun_and_may_stop_only_itself() {
    let mut kernel = Kernel::default();
    let [files, other] = ["files", "other"].map(|text| kernel.intern(text));
    kernel.register(files, PluginSpec::default(), 0.0).unwrap();
    assert_eq!(kernel.may_act(files), Err(Fault::NotActive));
    kernel.request(Name::HOST, files, Goal::Start, false, 0.0).unwrap();
    assert_eq!(kernel.may_act(files), Ok(()));
    assert!(kernel.may_stop(files, files) && kernel.may_stop(Name::MANAGER, files));
    assert!(!kernel.may_stop(other, files) && !kernel.may_stop(Name::MANAGER, Name::MANAGER));
}

#[test]
fn only_a_hello_with_the_known_token_is_a_repeat() {
    let [first, second] = ["1", "2"].map(|token| Client::OwnInFrame(token.into()));
    assert!(first.repeats(&first, Phase::Ready));
    assert!(!first.repeats(&first, Phase::Lost) && !second.repeats(&first, Phase::Ready));
    assert!(!Client::Own.repeats(&Client::Own, Phase::Ready));
}
