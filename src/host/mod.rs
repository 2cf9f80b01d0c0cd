//! A Rust program as the host of plugins.
//!
//! A [`Host`] registers plugins of three kinds: a type that implements [`Plugin`], a page in a [`Frame`], and a script
//! in a [`Worker`]. They call and hear each other alike, under the permissions and deadlines of each one's [`Profile`].
//! Arguments, results and events are JSON.
//!
//! ```no_run
//! use mortise::host::{Call, Context, Error, Frame, Host, Plugin, Profile, Value};
//!
//! struct Greeter;
//!
//! impl Plugin for Greeter {
//!     async fn call(&self, call: Call, _: &Context) -> Result<Value, Error> {
//!         Ok(format!("Hello, {}", call.caller()).into())
//!     }
//! }
//!
//! # async fn run() -> Result<(), Error> {
//! let host = Host::new();
//! host.register(Profile::new("greeter").methods(["greet"]), Greeter)?;
//! host.register_frame(
//!     Profile::new("words").permissions(["greeter.greet"]),
//!     Frame::new("https://plugins.example.com/words/"),
//! )?;
//!
//! // A call starts its plugin.
//! let count: u32 = host.call("words", "count", ("one two three",)).await?;
//! # Ok(())
//! # }
//! ```

mod api;
mod calls;
mod context;
mod effects;
mod engine;
mod events;
mod lifecycle;
mod manager;
mod names;
mod plugin;
mod profile;
mod runner;
mod wording;

pub use crate::{
    connector::peer::{Frame, Worker},
    model::error::{Error, ErrorKind},
};
pub use api::Host;
pub use context::Context;
pub use events::Subscription;
pub use plugin::{Call, Plugin};
pub use profile::Profile;
pub use serde_json::{Value, json};
