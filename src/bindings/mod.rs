//! The exports to JavaScript. They convert, delegate and convert back.

mod connector;
mod envelope;
mod grants;
mod kernel;
mod link;
mod profile;
