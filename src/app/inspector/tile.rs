//! Words what the inspector shows of the tile under the pointer, while the tile grid is on.

use crate::coords::LatLon;
use crate::text::number::grouped;
use crate::text::{Description, clean};
use crate::tiles::{Tile, TileState, USUAL_LIMIT_BYTES, VectorTile};
use crate::widget::MapState;

type Attribute = (String, String);

pub(super) fn describe_tile(at: LatLon, map: &MapState) -> Option<Description> {
    let inspection = map.inspection();
    let (layer, id, state) = inspection.gridded_tile_at(at)?;
    let only = |text: &str| vec![("state".into(), clean(text))];
    let attributes = match state {
        TileState::Loaded(tile) => contents_of(&tile),
        TileState::Loading => only("loading"),
        TileState::Waiting(error) => {
            only(&format!("not asked for yet; the server is failing: {error}"))
        }
        TileState::NotCached => only("offline, and not in the cache"),
        TileState::OutOfBounds => {
            only("not asked for; it is outside the bounds that the source states")
        }
        TileState::Missing { was_forbidden: true } => only("missing or forbidden (403)"),
        TileState::Missing { .. } => only("missing"),
        TileState::Failed(error) => only(&format!("failed: {error}")),
    };
    Some(Description { name: format!("tile {id}"), source: layer.name().into(), attributes })
}

fn bytes_text(bytes: usize) -> String {
    format!("{} B", grouped(bytes as f64))
}

fn rough_bytes_text(bytes: usize) -> String {
    if bytes < 10_000 {
        bytes_text(bytes)
    } else {
        format!("{} KB", grouped(bytes as f64 / 1000.0))
    }
}

fn contents_of(tile: &Tile) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    if tile.is_empty() {
        attributes.push(("state".into(), "empty".into()));
    }
    if let Some(bytes) = tile.stored_bytes {
        let mut text = bytes_text(bytes);
        if tile.is_oversized() {
            text += &format!(", over {} KB", USUAL_LIMIT_BYTES / 1000);
        }
        attributes.push(("stored".into(), text));
    }
    if let Some([width, height]) = tile.raster().map(|raster| raster.size) {
        attributes.push(("pixels".into(), format!("{width}×{height}")));
    }
    if let Some(vector) = tile.vector() {
        attributes.push(("unpacked".into(), bytes_text(vector.unpacked_bytes())));
        attributes.extend(layers_of(vector));
    }
    attributes
}

/// Each layer with its number of features and its unpacked size, the largest first.
fn layers_of(tile: &VectorTile) -> Vec<Attribute> {
    let mut sizes = tile.layer_sizes();
    let mut layers = Vec::new();
    tile.for_each_layer(|layer| {
        let size = sizes.next();
        let count = layer.feature_count();
        let plural = if count == 1 { "" } else { "s" };
        let size_text =
            size.map(|size| format!(", {}", rough_bytes_text(size))).unwrap_or_default();
        let text = format!("{} feature{plural}{size_text}", grouped(count as f64));
        layers.push((size, (clean(layer.name()), text)));
    });
    layers.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
    layers.into_iter().map(|(_, attribute)| attribute).collect()
}
