//! The exports to JavaScript. They convert, delegate and convert back.

mod kernel;
mod profile;
