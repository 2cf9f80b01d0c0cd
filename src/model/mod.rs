//! The engine's vocabulary. It depends on nothing else in the crate.

#[cfg(feature = "host")]
pub(crate) mod error;
