//! The rules of the Mortise plugin engine.
//!
//! [`kernel`] is pure, and is tested natively on virtual time. The rest exists only in WebAssembly.

#![deny(missing_docs)]

pub mod kernel;

#[cfg(target_arch = "wasm32")]
mod bindings;
