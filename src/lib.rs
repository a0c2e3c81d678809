//! A map explorer for the terminal, and the parts of it that other programs can use.
//!
//! - [`coords`]: geodetic, world, view and document coordinates, and the chain between them.
//! - [`notation`]: positions read from text and written as text.
//! - `features`: points, lines and areas with attributes, with the `widget` feature.
//! - `Map` and `MapState`: the map as a ratatui widget, with the `widget` feature.
//! - `layers` and `features`: what the map shows, from code or from files, with that feature too.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Each module serves the command too; the full build checks that nothing is unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod coords;
#[cfg(feature = "widget")]
pub mod features;
pub mod notation;

#[cfg(feature = "cli")]
mod app;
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
pub mod layers;
#[cfg(feature = "widget")]
mod net;
#[cfg(feature = "widget")]
mod paint;
#[cfg(feature = "widget")]
mod places;
#[cfg(feature = "widget")]
mod render;
#[cfg(feature = "cli")]
mod settings;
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

// The crates whose types stand in this one's signatures, in the versions that it uses.
pub use euclid;
#[cfg(feature = "widget")]
pub use {crossterm, geo_types, ratatui};
