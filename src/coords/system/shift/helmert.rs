//! The Helmert transformation, which moves, turns and scales one ellipsoid to fit another.

use crate::coords::LatLon;
use crate::coords::system::ellipsoid::{Ellipsoid, Geocentric};

/// A transformation between a local datum and WGS 84.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::coords::system) struct Helmert {
    /// The ellipsoid of the local datum.
    local: Ellipsoid,
    translation: Geocentric,
    /// The angles about the three axes in radians, in the position vector convention.
    rotation: Geocentric,
    scale: f64,
}

impl Helmert {
    /// Takes the parameters as `+towgs84` has them: three lengths in metres, three angles in
    /// seconds of arc, and a change of scale in parts per million. Returns `None` if the
    /// transformation would move nothing.
    pub fn new(local: Ellipsoid, parameters: [f64; 7]) -> Option<Self> {
        if parameters == [0.0; 7] && local.is_like(Ellipsoid::WGS84) {
            return None;
        }
        let [x, y, z, about_x, about_y, about_z, parts_per_million] = parameters;
        Some(Self {
            local,
            translation: Geocentric::new(x, y, z),
            rotation: Geocentric::new(about_x, about_y, about_z) * (1f64 / 3600.0).to_radians(),
            scale: 1.0 + parts_per_million / 1e6,
        })
    }

    /// Converts a position on the surface of the WGS 84 ellipsoid to the local datum.
    pub fn to_local(self, position: LatLon) -> LatLon {
        self.local.position_below(self.point_to_local(Ellipsoid::WGS84.to_geocentric(position)))
    }

    /// The exact inverse of [`Self::to_local`].
    pub fn to_wgs84(self, position: LatLon) -> LatLon {
        // The two surfaces are some tens of metres apart, and not quite parallel. So first move the
        // point along the local vertical until it lies on the surface of WGS 84.
        let on_local = self.local.to_geocentric(position);
        let height = Ellipsoid::WGS84.height_of(self.point_to_wgs84(on_local));
        let on_wgs84 = on_local - self.local.up_at(on_local) * height;
        Ellipsoid::WGS84.position_below(self.point_to_wgs84(on_wgs84))
    }

    /// As usual for this transformation, the angles are taken to be small.
    fn point_to_local(self, point: Geocentric) -> Geocentric {
        let unscaled = (point - self.translation) / self.scale;
        unscaled - self.rotation.cross(unscaled)
    }

    fn point_to_wgs84(self, point: Geocentric) -> Geocentric {
        let estimate = (point + self.rotation.cross(point)) * self.scale + self.translation;
        // The two small-angle formulas are not exact inverses, which one correction makes up for.
        estimate + (point - self.point_to_local(estimate))
    }
}
