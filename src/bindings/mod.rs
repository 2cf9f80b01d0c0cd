//! The exports to JavaScript. They convert, delegate and convert back.

mod connector;
mod grants;
mod kernel;
mod profile;
mod session;
mod snapshot;

/// A quarter of the size of Rust's own allocator for wasm, and every operation takes constant time.
#[global_allocator]
static ALLOCATOR: rlsf::GlobalTlsf = rlsf::GlobalTlsf::new();
