//! The rules of Mortise's shared state.
//!
//! They are a crate and a WebAssembly module of their own, so that a host without a store does not download them.

#![deny(missing_docs)]

pub mod access;
pub mod tree;

#[cfg(target_arch = "wasm32")]
mod bindings;
