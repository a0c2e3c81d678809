//! Chooses the shape and the view of a picture of the user's data, if the command line states
//! neither.

use euclid::Box2D;

use crate::app::data_extent;
use crate::coords::{Bounds, CoordError, Crs, LatLon, ViewSize};
use crate::widget::MapState;

/// The picture gets as many rows as suit the shape of the data, within these limits.
const MIN_ROWS: f64 = 20.0;
const MAX_ROWS: f64 = 32.0;
/// Data that spans this many degrees of longitude is shown on a map of the whole world.
const WORLDWIDE_DEGREES: f64 = 240.0;
/// Equal Earth. Web Mercator would repeat the world, and make Greenland as large as Africa.
const WORLD_CRS: &str = "EPSG:8857";
const WORLD: Bounds = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };
/// The share of the picture's width that the world fills.
const WORLD_SHARE: f64 = 0.97;
const SAMPLES_PER_SIDE: u8 = 9;

pub(super) fn fit_to_data(map: &mut MapState) -> Result<(), CoordError> {
    let Some(bounds) = data_extent(map.layers()) else { return Ok(()) };
    if !map.view.is_crs_chosen {
        // A polar raster has been given a view of its own.
        if *map.camera().crs() != Crs::default() {
            return Ok(());
        }
        if bounds.east - bounds.west >= WORLDWIDE_DEGREES && map.camera().bearing() == 0.0 {
            return show_world(map);
        }
    }
    shape_like(size_in_view(bounds, map), map);
    map.framing().show_data(bounds)
}

fn show_world(map: &mut MapState) -> Result<(), CoordError> {
    let center = LatLon::default();
    map.camera_mut().set_crs_at(WORLD_CRS.parse()?, center)?;
    map.camera_mut().look_at(center, 0.0)?;
    let size = size_in_view(WORLD, map);
    shape_like(size, map);
    let magnification = map.chain().pane().size().width * WORLD_SHARE / size.width;
    map.camera_mut().set_zoom(magnification.log2())
}

fn size_in_view(bounds: Bounds, map: &MapState) -> ViewSize {
    let chain = map.chain();
    let share = |step: u8| f64::from(step) / f64::from(SAMPLES_PER_SIDE - 1);
    let point = |index: u8| {
        let position = bounds.at(share(index % SAMPLES_PER_SIDE), share(index / SAMPLES_PER_SIDE));
        Some(chain.at_geodetic(position)?.view)
    };
    Box2D::from_points((0..SAMPLES_PER_SIDE * SAMPLES_PER_SIDE).filter_map(point)).size()
}

fn shape_like(size: ViewSize, map: &mut MapState) {
    let height = map.chain().pane().size().width * size.height / size.width;
    // A single point has no shape.
    if height.is_finite() {
        let rows = (height / map.cell_size().height()).ceil();
        map.view.area.height = rows.clamp(MIN_ROWS, MAX_ROWS) as u16;
    }
}
