//! How many digits are worth writing for a position.

use crate::coords::METRES_PER_DEGREE;
use crate::notation::reading::MAX_ZOOM;

/// How precisely a position is known, and the zoom to use when it is written as a tile or a link.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    pub(super) metres: f64,
    pub(super) zoom: u8,
}

impl Default for Precision {
    fn default() -> Self {
        Self { metres: 1.0, zoom: 16 }
    }
}

impl Precision {
    /// A precision of this distance on the ground, limited to the range from 1 mm to 10,000 km.
    pub fn metres(metres: f64) -> Self {
        let usual = Self::default();
        if metres.is_nan() { usual } else { Self { metres: metres.clamp(1e-3, 1e7), ..usual } }
    }

    /// Sets the zoom for tiles and links, rounded to a whole level.
    pub fn at_zoom(self, zoom: f64) -> Self {
        Self { zoom: (zoom.round() as u8).min(MAX_ZOOM as u8), ..self }
    }

    pub(super) fn degrees(self) -> f64 {
        self.metres / METRES_PER_DEGREE
    }
}
