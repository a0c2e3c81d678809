//! `Crs`, the user's choice of world coordinate system (CS).

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::projection::Projection;
use super::{Bounds, CoordError, Globe, LatLon, System};

/// The coordinate reference system that a map is drawn in, also called its world CS.
///
/// Parse one from any of these:
///
/// - `web`, the default: Web Mercator, measured in pixels of the nearest whole zoom level
/// - `utm`: the UTM zone that the map's centre is in, which changes as the map moves
/// - `globe`: the earth as seen from far above the map's centre, which turns as the map moves
/// - a fixed UTM zone, such as `utm:33N`
/// - an EPSG or Esri code, such as `EPSG:27700` or `ESRI:54030`, or its URN
/// - a PROJ string, WKT or PROJJSON
///
/// ```
/// use mapglass::coords::{Camera, LatLon};
/// let mut camera = Camera::new(LatLon::new(39.739, -104.985)?, 12.0)?;
/// camera.set_crs("EPSG:32613".parse()?)?;
/// assert_eq!(camera.center_world().x.round(), 501_285.0);
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Crs(Choice);

#[derive(Clone, Debug, Default, PartialEq)]
enum Choice {
    #[default]
    Web,
    Utm,
    Globe,
    Fixed(Arc<System>),
}

impl Crs {
    pub(crate) const GLOBE: Self = Self(Choice::Globe);

    pub(crate) fn fixed(system: Arc<System>) -> Self {
        Self(Choice::Fixed(system))
    }

    /// Whether coordinates at this position may be more than 5 m off. That happens, for example,
    /// where the datum shift needs a grid file.
    pub fn is_approximate_at(&self, position: LatLon) -> bool {
        self.projection(position, 0.0).caveat(position).is_some()
    }

    /// The projection that this choice means for a map at this place and zoom.
    pub(crate) fn projection(&self, center: LatLon, zoom: f64) -> Projection {
        match &self.0 {
            Choice::Web => Projection::Web { level: zoom.round() as u8 },
            Choice::Utm => Projection::Other(System::utm_at(center)),
            Choice::Globe => Projection::Globe(Globe::facing(center)),
            Choice::Fixed(system) => Projection::Other(system.clone()),
        }
    }

    /// The projection, unless it changes with every zoom or pan. For `utm`, `near`
    /// must be given to choose the zone.
    pub(crate) fn fixed_projection(&self, near: Option<LatLon>) -> Option<Projection> {
        match self.0 {
            Choice::Web | Choice::Globe => None,
            Choice::Utm => near.map(|near| self.projection(near, 0.0)),
            Choice::Fixed(_) => Some(self.projection(LatLon::default(), 0.0)),
        }
    }

    /// The one system that this choice stands for. `None` for `web`, `utm` and `globe`.
    pub(crate) fn fixed_system(&self) -> Option<&Arc<System>> {
        match &self.0 {
            Choice::Fixed(system) => Some(system),
            _ => None,
        }
    }

    /// Whether this is `utm`, whose zone changes with the map's centre.
    pub(crate) fn follows_center(&self) -> bool {
        self.0 == Choice::Utm
    }

    /// The system's area of use, if that is known.
    pub(crate) fn area(&self) -> Option<Bounds> {
        match &self.0 {
            Choice::Fixed(system) => system.area(),
            _ => None,
        }
    }

    /// A position that the system can show.
    pub(crate) fn home(&self) -> LatLon {
        match &self.0 {
            Choice::Fixed(system) => system.home(),
            _ => LatLon::default(),
        }
    }
}

impl FromStr for Crs {
    type Err = CoordError;

    fn from_str(text: &str) -> Result<Self, CoordError> {
        Ok(Self(match text.trim().to_lowercase().as_str() {
            "web" => Choice::Web,
            "utm" => Choice::Utm,
            "globe" => Choice::Globe,
            _ => Choice::Fixed(Arc::new(
                System::parse(text.trim()).map_err(|error| CoordError::Crs(error.to_string()))?,
            )),
        }))
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match &self.0 {
            Choice::Web => "web",
            Choice::Utm => "utm",
            Choice::Globe => "globe",
            Choice::Fixed(system) => system.code(),
        })
    }
}
