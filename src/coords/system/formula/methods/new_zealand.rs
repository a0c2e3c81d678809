//! The New Zealand Map Grid (EPSG method 9811), a conformal projection that is defined by
//! polynomials. The coefficients are those that Land Information New Zealand publishes.

use crate::coords::system::formula::method::{Angles, Method, Xy, complex_polynomial, polynomial};
use crate::coords::system::formula::setup::Setup;
use crate::coords::system::formula::solve;

/// The equatorial radius of the International 1924 ellipsoid, to which the polynomials were fitted.
const RADIUS_M: f64 = 6_378_388.0;
const LAT_0: f64 = -41_f64.to_radians();
const LON_0: f64 = 173_f64.to_radians();
const FALSE_ORIGIN: Xy = Xy::new(2_510_000.0, 6_023_150.0);

/// Further than this from the origin, the polynomials fold the map over.
const MAX_ANGLE: f64 = 20_f64.to_radians();

/// The first polynomial's variable is a difference in latitude, in units of 100,000 seconds of arc.
const LATITUDE_UNIT: f64 = (1e5_f64 / 3600.0).to_radians();

/// Gives the difference in isometric latitude.
const ISOMETRIC: [f64; 11] = [
    0.0,
    0.639_917_507_3,
    -0.135_879_761_3,
    0.063_294_409,
    -0.025_268_53,
    0.011_787_9,
    -0.005_516_1,
    0.002_690_6,
    -0.001_333,
    0.000_67,
    -0.000_34,
];

/// Gives the northing plus i times the easting, from the isometric latitude plus i times the
/// longitude.
const GRID: [[f64; 2]; 7] = [
    [0.0, 0.0],
    [0.755_785_322_8, 0.0],
    [0.249_204_646, 0.003_371_507],
    [-0.001_541_739, 0.041_058_56],
    [-0.101_629_07, 0.017_276_09],
    [-0.266_234_89, -0.362_492_18],
    [-0.687_098_3, -1.165_196_7],
];

pub(super) struct MapGrid;

impl MapGrid {
    /// As in PROJ, the grid's own origin and ellipsoid replace those of the definition.
    pub fn new(setup: &mut Setup) -> Self {
        setup.scale = RADIUS_M;
        setup.centre.lat = LAT_0;
        setup.lon_0 = LON_0;
        setup.false_origin = FALSE_ORIGIN;
        Self
    }
}

impl Method for MapGrid {
    fn forward(&self, Angles { lat, lon }: Angles) -> Option<Xy> {
        if (lat - LAT_0).abs() > MAX_ANGLE || lon.abs() > MAX_ANGLE {
            return None;
        }
        let isometric = polynomial(&ISOMETRIC, (lat - LAT_0) / LATITUDE_UNIT);
        let [north, east] = complex_polynomial(&GRID, [isometric, lon]);
        Some(Xy::new(east, north))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let lat = (LAT_0 + point.y).clamp(LAT_0 - MAX_ANGLE / 2.0, LAT_0 + MAX_ANGLE / 2.0);
        let lon = (point.x / lat.cos()).clamp(-MAX_ANGLE / 2.0, MAX_ANGLE / 2.0);
        solve::newton(self, point, Angles { lat, lon })
    }
}
