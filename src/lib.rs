//! mapglass is a map explorer for the terminal. This library holds the parts of it that other
//! programs can use: a map widget for [ratatui](https://ratatui.rs), coordinate transformations,
//! and readers and writers for many ways of writing a position.
//!
//! # Where to start
//!
//! | To | Use | Cargo feature |
//! |---|---|---|
//! | draw a map in a ratatui application | `Map` and `MapState` | `widget` |
//! | put tiles, files or live positions on that map | `layers` | `widget` |
//! | build points, lines and areas with attributes | `features` | `widget` |
//! | convert between geodetic, projected and screen coordinates | [`coords`] | none |
//! | read a position from text, or write one as text | [`notation`] | none |
//!
//! The default feature, `cli`, builds the `mapglass` command and includes `widget`. A program that
//! only embeds the map should turn off the default features and enable `widget`. The file
//! `examples/embed.rs` is a complete program of that kind.

#![deny(unsafe_code)]
#![warn(missing_docs)]
// Some items are used only by the command. The build with `cli` still reports unused code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod coords;
#[cfg(feature = "widget")]
pub mod features;
pub mod notation;

#[cfg(feature = "cli")]
mod app;
#[cfg(feature = "widget")]
mod arrays;
#[cfg(feature = "widget")]
mod cells;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "widget")]
mod folders;
#[cfg(feature = "widget")]
mod formats;
#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(all(test, feature = "cli"))]
mod fuzzing;
#[cfg(feature = "widget")]
mod graphics;
#[cfg(feature = "widget")]
mod guard;
#[cfg(feature = "widget")]
mod io;
#[cfg(feature = "widget")]
pub mod layers;
#[cfg(feature = "widget")]
mod memory;
#[cfg(feature = "widget")]
mod paint;
#[cfg(feature = "widget")]
mod places;
#[cfg(feature = "widget")]
mod raster;
#[cfg(feature = "widget")]
mod render;
#[cfg(feature = "cli")]
mod saved_map;
#[cfg(feature = "cli")]
mod settings;
#[cfg(feature = "widget")]
mod style;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(test)]
mod testing;
mod text;
#[cfg(feature = "widget")]
mod tiles;
#[cfg(feature = "cli")]
mod ui;
#[cfg(feature = "widget")]
mod widget;

#[cfg(feature = "widget")]
pub use cells::{Colors, Glyphs};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
#[cfg(feature = "widget")]
pub use paint::{Detail, Theme, ThemeError};
#[cfg(feature = "widget")]
pub use tiles::{Source, SourceError, SourceOptions};
#[cfg(feature = "widget")]
pub use widget::{Hit, Map, MapState, Response};

// These crates' types appear in the public API. The re-exports give users the matching versions.
pub use euclid;
#[cfg(feature = "widget")]
pub use {crossterm, geo_types, ratatui};
