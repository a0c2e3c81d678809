//! A map explorer for the terminal, and the parts of it that other programs can use.
//!
//! - [`coords`]: geodetic, world, view and document coordinates, and the chain between them.
//! - [`notation`]: positions read from text and written as text.
//! - [`Map`] and [`MapState`]: the map as a ratatui widget.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod coords;
pub mod notation;

mod app;
mod cells;
mod cli;
mod folders;
mod layers;
mod net;
mod paint;
mod places;
mod terminal;
#[cfg(test)]
mod testing;
mod text;
mod tiles;
mod ui;
mod widget;

pub use cells::{Colors, Glyphs};
#[doc(hidden)]
pub use cli::run;
pub use paint::{Detail, Theme, ThemeError};
pub use tiles::{Source, SourceError, SourceOptions};
pub use widget::{Map, MapState};
