//! The Rust host, with real frames and workers.

mod clients;
mod dialect_2018;
mod faults;
mod in_page;
mod rig;
