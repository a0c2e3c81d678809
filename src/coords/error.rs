//! Why a number cannot stand in the chain.

/// A value outside the range that the chain is defined for.
///
/// ```
/// use mapglass::coords::LatLon;
/// let error = LatLon::new(95.0, 0.0).unwrap_err();
/// assert_eq!(error.to_string(), "latitude 95 is outside -90 to 90");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CoordError {
    /// A latitude beyond a pole.
    #[error("latitude {0} is outside -90 to 90")]
    Latitude(f64),
    /// A longitude beyond the date line.
    #[error("longitude {0} is outside -180 to 180")]
    Longitude(f64),
    /// A zoom outside the camera's range.
    #[error("zoom {0} is outside 0 to 22")]
    Zoom(f64),
    /// A scale that no zoom reaches at the map's centre.
    #[error(
        "scale 1:{asked} is outside 1:{closest:.0} to 1:{farthest:.0}, the range at this place"
    )]
    #[non_exhaustive]
    Scale {
        /// The denominator that was asked for.
        asked: f64,
        /// The smallest denominator possible.
        closest: f64,
        /// The largest denominator possible.
        farthest: f64,
    },
    /// A resolution that no screen has.
    #[error("dpi {0} is outside 1 to 10000")]
    Dpi(f64),
    /// A cell size that is malformed or out of range.
    #[error("a cell size is WxH, each from 1 to 128 pixels, such as 8x16")]
    CellSize,
    /// A point that the named world CS does not cover.
    #[error("the point is outside the area that {0} can show")]
    OutsideDomain(String),
    /// A world CS that is unknown or cannot be used.
    #[error("{0}")]
    Crs(String),
}
