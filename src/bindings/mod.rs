//! The exports to JavaScript. They convert, delegate and convert back.

mod bus;
mod kernel;
mod profile;
mod store;
