//! From a scene to cells: which tiles and chunks its view needs, the chunks that are kept
//! between frames, and where labels go. The widget, `render` and the exports all draw here.

mod cache;
mod credit;
mod data_legend;
mod grid_labels;
mod image;
mod ink;
mod labels;
mod legend;
mod lettering;
mod level;
mod markers;
mod renderer;
mod requests;
mod track_ends;
mod viewport;

pub(crate) use ink::Ink;
pub(crate) use legend::{LegendEntry, legend};
pub(crate) use lettering::Lettering;
pub(crate) use markers::glyph_of;
pub(crate) use renderer::Renderer;
pub(crate) use track_ends::ENDS as TRACK_ENDS;
pub(crate) use viewport::cells_of;

#[cfg(test)]
mod tests;
