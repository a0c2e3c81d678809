//! The error type for positions, cameras and coordinate systems.

/// The error for a coordinate, camera setting or coordinate system that is out of range or invalid.
///
/// ```
/// use mapglass::coords::LatLon;
/// let error = LatLon::new(95.0, 0.0).unwrap_err();
/// assert_eq!(error.to_string(), "latitude 95 is outside -90 to 90");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CoordError {
    /// A latitude outside -90 to 90.
    #[error("latitude {0} is outside -90 to 90")]
    Latitude(f64),
    /// A longitude outside -180 to 180.
    #[error("longitude {0} is outside -180 to 180")]
    Longitude(f64),
    /// A zoom outside the camera's range.
    #[error("zoom {0} is outside 0 to 22")]
    Zoom(f64),
    /// A scale that no allowed zoom gives at the map's centre.
    #[error(
        "scale 1:{asked} is outside 1:{closest:.0} to 1:{farthest:.0}, the range at this place"
    )]
    #[non_exhaustive]
    Scale {
        /// The denominator that was requested.
        asked: f64,
        /// The smallest denominator possible.
        closest: f64,
        /// The largest denominator possible.
        farthest: f64,
    },
    /// A resolution outside 1 to 10,000 pixels per inch.
    #[error("dpi {0} is outside 1 to 10000")]
    Dpi(f64),
    /// A cell size that is malformed or out of range.
    #[error("a cell size is WxH, each from 1 to 128 pixels, such as 8x16")]
    CellSize,
    /// A point that the world coordinate system cannot show. The string names that system.
    #[error("the point is outside the area that {0} can show")]
    OutsideDomain(String),
    /// A coordinate system that is unknown or cannot be used. The string is the whole message.
    #[error("{0}")]
    Crs(String),
}
