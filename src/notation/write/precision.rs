//! How finely a position is worth writing.

use crate::coords::METRES_PER_DEGREE;

/// How well a position is known, and the zoom that a tile or a link should have.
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
    /// Known to within this distance on the ground; a millimetre at best.
    pub fn metres(metres: f64) -> Self {
        let usual = Self::default();
        if metres.is_nan() { usual } else { Self { metres: metres.clamp(1e-3, 1e7), ..usual } }
    }

    /// Tiles and links take the nearest whole zoom.
    pub fn at_zoom(self, zoom: f64) -> Self {
        Self { zoom: (zoom.round() as u8).min(22), ..self }
    }

    pub(super) fn degrees(self) -> f64 {
        self.metres / METRES_PER_DEGREE
    }
}
