//! The crate's tests. They are one program, because each program costs a start of each browser.

mod envelope;
#[cfg(all(feature = "host", target_arch = "wasm32"))]
mod host;
mod json;
mod kernel;
mod link;
#[cfg(all(feature = "connector", target_arch = "wasm32"))]
mod listeners;
mod model;
mod policy;
mod session;
mod world;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);
