//! The rules of the Mortise plugin engine.
//!
//! [`kernel`] and [`protocol`] are pure, and are tested natively on virtual time. The rest exists only in WebAssembly.

#![deny(missing_docs)]

pub mod kernel;
pub mod protocol;

#[cfg(target_arch = "wasm32")]
mod bindings;
#[cfg(target_arch = "wasm32")]
pub mod connector;
