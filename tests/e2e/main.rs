//! The real binary, driven as its users drive it.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod archives;
mod cache;
mod config;
mod explorer;
mod http;
mod network;
mod render;
mod samples;
mod terminal;
mod transform;
