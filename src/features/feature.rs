//! One thing in a user's file: its geometry, look and attributes.

use super::extent::Extent;
use super::outline;
use crate::coords::{Bounds, LatLon};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Geometry {
    Point(LatLon),
    Line(Vec<LatLon>),
    /// The outer ring, then its holes.
    Area(Vec<Vec<LatLon>>),
}

/// What the file says of a feature's look. Colours are straight RGBA.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub stroke: Option<[u8; 4]>,
    pub width: Option<f32>,
    pub fill: Option<[u8; 4]>,
    pub marker: Option<[u8; 3]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Feature {
    pub name: String,
    pub parts: Vec<Geometry>,
    pub style: Style,
    pub attributes: Vec<(String, String)>,
}

impl Geometry {
    pub(super) fn add_to(&self, extent: &mut Extent) {
        match self {
            Self::Point(position) => extent.add_position(*position),
            Self::Line(line) => extent.add_path(&outline::unwrapped(line)),
            Self::Area(rings) => {
                rings.iter().take(1).for_each(|ring| extent.add_path(&outline::ring(ring)));
            }
        }
    }
}

impl Style {
    /// This style, with its gaps filled from `base`.
    pub(crate) fn over(self, base: Self) -> Self {
        Self {
            stroke: self.stroke.or(base.stroke),
            width: self.width.or(base.width),
            fill: self.fill.or(base.fill),
            marker: self.marker.or(base.marker),
        }
    }
}

/// Longitudes a turn out are taken too: files count them to 360, or on past the date line.
pub(crate) fn position(lat: f64, lon: f64) -> Result<LatLon, String> {
    let lon = if lon.abs() <= 360.0 { LatLon::wrapping(0.0, lon).lon() } else { lon };
    LatLon::new(lat, lon).map_err(|error| error.to_string())
}

/// A line width that can be painted.
pub(crate) fn read_width(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|width: &f32| width.is_finite() && *width >= 0.0)
}

impl Feature {
    pub fn bounds(&self) -> Option<Bounds> {
        let mut extent = Extent::default();
        self.parts.iter().for_each(|part| part.add_to(&mut extent));
        extent.bounds()
    }
}
