//! The engine's vocabulary. It depends on nothing else in the crate.

pub(crate) mod bucket;
#[cfg(feature = "host")]
pub(crate) mod error;
pub(crate) mod fault;
pub(crate) mod grants;
pub(crate) mod limits;
pub(crate) mod names;
pub(crate) mod route;
