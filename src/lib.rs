//! The rules of the Mortise plugin engine.

#![deny(missing_docs)]
