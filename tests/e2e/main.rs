//! The real binary, driven as its users drive it.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod explorer;
mod http;
mod render;
mod samples;
mod terminal;
mod transform;
