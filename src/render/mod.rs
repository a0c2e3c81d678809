//! Turns a scene into terminal cells or an image. This module decides which tiles and chunks a view
//! needs, caches painted chunks between frames, and places the labels. The widget, the `render`
//! command and the exports all draw through `Renderer`.

mod cache;
mod corners;
mod credit;
mod data_legend;
mod grid_labels;
mod image;
mod in_view;
mod ink;
mod labels;
mod legend;
mod legend_cells;
mod lettering;
mod level;
mod map_edge;
mod markers;
mod raster_legend;
mod renderer;
mod requests;
mod text_overlay;
mod tile_grid;
mod tile_labels;
mod track_ends;
mod viewport;

pub(crate) use self::image::{MARKER_OUTLINE, marker_radius};
pub(crate) use corners::{Corner, cells_with_data, may_show_in};
pub(crate) use ink::Ink;
pub(crate) use labels::TOWN;
pub(crate) use legend::{LegendEntry, legend};
pub(crate) use legend_cells::LegendPlace;
pub(crate) use lettering::{Lettering, Side};
pub(crate) use markers::glyph_of;
pub(crate) use renderer::Renderer;
pub(crate) use text_overlay::TextOverlay;
pub(crate) use track_ends::ENDS as TRACK_ENDS;
pub(crate) use viewport::cells_of;

#[cfg(test)]
mod tests;
