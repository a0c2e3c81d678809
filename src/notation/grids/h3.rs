//! Reads and writes the indexes of H3's hexagonal cells, such as `881f115839fffff`.

use h3o::{CellIndex, LatLng, Resolution};

use super::{GridResult, after, after_label};
use crate::coords::{Bounds, LatLon};
use crate::notation::error::GridError;
use crate::notation::reading::Reading;

/// Writes the index of the cell around the position, at the coarsest resolution whose average edge
/// is at most `metres` long, or else at the finest.
pub(crate) fn write(position: LatLon, metres: f64) -> Option<String> {
    let mut resolutions = Resolution::range(Resolution::Zero, Resolution::Fifteen);
    let resolution = resolutions.find(|resolution| resolution.edge_length_m() <= metres);
    let point = LatLng::new(position.lat(), position.lon()).ok()?;
    Some(point.to_cell(resolution.unwrap_or(Resolution::Fifteen)).to_string())
}

/// Reads an index in hexadecimal, or in decimal after the label `H3`. A hexadecimal index needs no
/// label, because it has so many fixed bits that other numbers hardly ever pass for one.
pub(super) fn read(text: &str) -> Option<GridResult> {
    let labelled = after_label(text, "H3");
    let text = labelled.unwrap_or(text);
    let digits = after(text, "0x").unwrap_or(text);
    let index = match digits.len() {
        // Fifteen decimal digits are much more likely to be a card number or a phone's serial
        // number.
        15 if labelled.is_none() && digits.bytes().all(|b| b.is_ascii_digit()) => return None,
        15 | 16 => u64::from_str_radix(digits, 16).ok()?,
        18 if labelled.is_some() => digits.parse().ok()?,
        _ => return None,
    };
    match CellIndex::try_from(index) {
        Ok(cell) => Some(Ok(reading(cell))),
        Err(_) if labelled.is_some() => Some(Err(GridError::NotH3)),
        Err(_) => None,
    }
}

/// The centre of the cell, with the cell's bounding box as the extent.
fn reading(cell: CellIndex) -> Reading {
    let centre = LatLng::from(cell);
    let lat = centre.lat();
    let lon = centre.lng();
    let mut edges = Bounds { west: lon, south: lat, east: lon, north: lat };
    for corner in cell.boundary().iter() {
        // Measure from the centre, so that a cell on the date line stays in one piece.
        let corner_lon = lon + LatLon::wrapping(0.0, corner.lng() - lon).lon();
        edges.west = edges.west.min(corner_lon);
        edges.east = edges.east.max(corner_lon);
        edges.south = edges.south.min(corner.lat());
        edges.north = edges.north.max(corner.lat());
    }
    // `Bounds` crosses the date line by exceeding 180 in the east, never -180 in the west.
    let turn = if edges.west < -180.0 { 360.0 } else { 0.0 };
    let extent = Some(Bounds { west: edges.west + turn, east: edges.east + turn, ..edges });
    Reading { extent, ..Reading::new(LatLon::wrapping(lat, lon), "H3 cell") }
}
