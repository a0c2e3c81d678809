//! From a scene to cells: which tiles and chunks its view needs, the chunks that are kept
//! between frames, and where labels go. The widget, `render` and the exports all draw here.

mod cache;
mod credit;
mod grid_labels;
mod image;
mod labels;
mod lettering;
mod level;
mod markers;
mod renderer;
mod requests;
mod viewport;

pub(crate) use lettering::{Ink, Lettering};
pub(crate) use renderer::Renderer;
pub(crate) use viewport::cells_of;

#[cfg(test)]
mod tests;
