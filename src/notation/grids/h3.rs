//! H3 cells, as in `881f115839fffff`.

use h3o::{CellIndex, LatLng, Resolution};

use super::{Attempt, after, after_label};
use crate::coords::{Bounds, LatLon};
use crate::notation::reading::Reading;

/// The coarsest cell whose edges are within `metres`.
pub(crate) fn write(position: LatLon, metres: f64) -> Option<String> {
    let mut resolutions = Resolution::range(Resolution::Zero, Resolution::Fifteen);
    let resolution = resolutions.find(|resolution| resolution.edge_length_m() <= metres);
    let point = LatLng::new(position.lat(), position.lon()).ok()?;
    Some(point.to_cell(resolution.unwrap_or(Resolution::Fifteen)).to_string())
}

/// An index has so many fixed bits that other hex digits hardly ever pass for one.
pub(super) fn read(text: &str) -> Option<Attempt> {
    let labelled = after_label(text, "H3");
    let text = labelled.unwrap_or(text);
    let digits = after(text, "0x").unwrap_or(text);
    let index = match digits.len() {
        // Fifteen decimal digits are far likelier a card or a phone's serial number.
        15 if labelled.is_none() && digits.bytes().all(|b| b.is_ascii_digit()) => return None,
        15 | 16 => u64::from_str_radix(digits, 16).ok()?,
        18 if labelled.is_some() => digits.parse().ok()?,
        _ => return None,
    };
    match CellIndex::try_from(index) {
        Ok(cell) => Some(Ok(reading(cell))),
        Err(_) => labelled.map(|_| Err("this is not the index of an H3 cell; check it".into())),
    }
}

fn reading(cell: CellIndex) -> Reading {
    let centre = LatLng::from(cell);
    let lat = centre.lat();
    let lon = centre.lng();
    let mut edges = Bounds { west: lon, south: lat, east: lon, north: lat };
    for corner in cell.boundary().iter() {
        let corner_lon = lon + LatLon::wrapping(0.0, corner.lng() - lon).lon();
        edges.west = edges.west.min(corner_lon);
        edges.east = edges.east.max(corner_lon);
        edges.south = edges.south.min(corner.lat());
        edges.north = edges.north.max(corner.lat());
    }
    let turn = if edges.west < -180.0 { 360.0 } else { 0.0 };
    let extent = Some(Bounds { west: edges.west + turn, east: edges.east + turn, ..edges });
    Reading { extent, ..Reading::new(LatLon::wrapping(lat, lon), "H3 cell") }
}
