//! The exports to JavaScript. They convert, delegate and convert back.

mod bus;
mod connector;
mod envelope;
mod kernel;
mod link;
mod profile;
mod store;
