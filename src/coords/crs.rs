//! The user's choice of world CS.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::projection::Projection;
use super::{Bounds, CoordError, LatLon, System};

/// A world CS: `web` (the default), `utm` for the zone of the map's centre,
/// `utm:33N`, `EPSG:27700`, a URN, a PROJ string, WKT or PROJJSON.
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
    Fixed(Arc<System>),
}

impl Crs {
    /// Whether its coordinates at this position may be more than 5 m off, as they are
    /// where the datum needs a grid file.
    pub fn is_approximate_at(&self, position: LatLon) -> bool {
        self.projection(position, 0.0).caveat(position).is_some()
    }

    /// The projection that this choice means for a map at this place and zoom.
    pub(crate) fn projection(&self, center: LatLon, zoom: f64) -> Projection {
        match &self.0 {
            Choice::Web => Projection::Web { level: zoom.round() as u8 },
            Choice::Utm => Projection::Other(System::utm_at(center)),
            Choice::Fixed(system) => Projection::Other(system.clone()),
        }
    }

    /// The projection, if it can be known without a zoom, from `near` at most.
    pub(crate) fn fixed_projection(&self, near: Option<LatLon>) -> Option<Projection> {
        match self.0 {
            Choice::Web => None,
            Choice::Utm => near.map(|near| self.projection(near, 0.0)),
            Choice::Fixed(_) => Some(self.projection(LatLon::default(), 0.0)),
        }
    }

    pub(crate) fn follows_center(&self) -> bool {
        self.0 == Choice::Utm
    }

    /// Where it is meant to be used, if that is known.
    pub(crate) fn area(&self) -> Option<Bounds> {
        match &self.0 {
            Choice::Fixed(system) => system.area(),
            _ => None,
        }
    }

    /// A position that it can show.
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
            _ => Choice::Fixed(Arc::new(System::parse(text.trim()).map_err(CoordError::Crs)?)),
        }))
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match &self.0 {
            Choice::Web => "web",
            Choice::Utm => "utm",
            Choice::Fixed(system) => system.code(),
        })
    }
}
