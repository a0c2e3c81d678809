//! `Placement` says where a layer's own coordinates lie on the globe, and converts boxes both ways.

use std::sync::Arc;

use euclid::default::{Point2D, Vector2D};

use super::windows::Windows;
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE, System, wrap_degrees};
use crate::features::source::LARGE_SHARE;
use crate::features::{Envelope, union_of};
use crate::formats::format::TableOptions;
use crate::formats::tracer::{Tracer, unproject};
use crate::formats::wide_edges::WideEdges;

pub(super) const WORLD: Bounds = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };
/// An envelope is converted by a grid with steps of about this length, and at most this many a side.
const STEP_METRES: f64 = 100_000.0;
const MAX_STEPS: f64 = 32.0;
/// A point that comes back this far from where it was has been wrapped round the world.
const MIN_WRAP_METRES: f64 = 1_000_000.0;

pub(super) struct Placement {
    /// `None` for degrees on WGS84.
    pub system: Option<Arc<System>>,
    /// The box around the layer, in degrees.
    pub extent: Option<Bounds>,
    wrapping: Wrapping,
    wide_edges: WideEdges,
    validates: bool,
    /// The poles that the CRS can show, each with its latitude.
    poles: Vec<(Point2D<f64>, f64)>,
}

/// What happens to coordinates beyond the edge of the map.
#[derive(Clone, Copy)]
enum Wrapping {
    /// The layer has none.
    None,
    /// The world repeats after this distance in x.
    Every(f64),
    /// The layer has some, and they come back at no fixed distance.
    Irregular,
}

impl Placement {
    pub fn new(
        system: Option<Arc<System>>,
        envelope: Option<Envelope>,
        options: &TableOptions,
    ) -> Self {
        let mut poles = Vec::new();
        let mut wrapping = Wrapping::Every(360.0);
        if let Some(system) = &system {
            let pole = |lat| Some((system.project(LatLon::wrapping(lat, 0.0))?.to_untyped(), lat));
            poles.extend([90.0, -90.0].into_iter().filter_map(pole));
            wrapping = wrapping_of(system, envelope);
        }
        let mut placement = Self {
            system,
            extent: None,
            wrapping,
            wide_edges: options.crs.wide_edges,
            validates: options.validates,
            poles,
        };
        placement.extent = envelope.and_then(|envelope| placement.bounds_of(envelope));
        placement
    }

    /// A tracer for one geometry of the layer.
    pub fn tracer(&self) -> Tracer<'_> {
        Tracer::new(self.system.as_deref())
            .validating(self.validates)
            .with_wide_edges(self.wide_edges)
    }

    pub fn windows(&self, bounds: Option<Bounds>) -> Windows {
        let is_part = |bounds: &Bounds| {
            bounds.east - bounds.west < 360.0 || bounds.south > -90.0 || bounds.north < 90.0
        };
        let Some(bounds) = bounds.filter(is_part) else { return Windows::EVERYWHERE };
        match (&self.system, self.wrapping) {
            (None, _) => Windows::in_degrees(bounds),
            (Some(_), Wrapping::Irregular) => Windows::EVERYWHERE,
            (Some(system), Wrapping::Every(period)) => {
                Windows::in_crs(bounds, system, Some(period))
            }
            (Some(system), Wrapping::None) => Windows::in_crs(bounds, system, None),
        }
    }

    /// The length in the file's units above which a feature is large in a query of this box.
    pub fn large_size(&self, bounds: Option<Bounds>) -> f64 {
        let Bounds { west, south, east, north } = bounds.or(self.extent).unwrap_or(WORLD);
        let degrees = (east - west).max(north - south) * LARGE_SHARE;
        let in_units =
            |system: &Arc<System>| degrees * METRES_PER_DEGREE / system.metres_per_unit();
        self.system.as_ref().map_or(degrees, in_units)
    }

    /// The box in degrees around an envelope. `None` if no part of the envelope is on the globe.
    pub fn bounds_of(&self, envelope: Envelope) -> Option<Bounds> {
        let Envelope { min, max } = envelope;
        let Some(system) = &self.system else {
            let west = wrap_degrees(min.x);
            let east = west + envelope.width();
            let [south, north] = [min.y, max.y].map(|lat| lat.clamp(-90.0, 90.0));
            let bounds = Bounds { west, south, east, north };
            let is_valid = west <= east && south <= north;
            return is_valid.then_some(within_one_turn(bounds));
        };
        let metres = envelope.width().max(envelope.height()) * system.metres_per_unit();
        let steps = (metres / STEP_METRES).ceil().clamp(1.0, MAX_STEPS) as u32;
        let fractions = move || (0..=steps).map(move |step| f64::from(step) / f64::from(steps));
        let row = |northward: f64| {
            let y = min.y + envelope.height() * northward;
            let position =
                |eastward: f64| unproject(system, [min.x + envelope.width() * eastward, y]);
            bounds_of_path(fractions().flat_map(position))
        };
        let mut bounds = if steps == 1 {
            let corners = [[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]];
            bounds_of_path(corners.into_iter().flat_map(|corner| unproject(system, corner)))?
        } else {
            union_of(fractions().filter_map(row))?
        };
        for &(pole, lat) in &self.poles {
            if envelope.contains(pole) {
                let south = bounds.south.min(lat);
                bounds = Bounds { south, north: bounds.north.max(lat), ..WORLD };
            }
        }
        Some(bounds)
    }
}

/// The bounds of positions that follow each other closely, perhaps across the date line.
fn bounds_of_path(mut path: impl Iterator<Item = LatLon>) -> Option<Bounds> {
    let first = path.next()?;
    let mut bounds = Bounds::of_point(first);
    let mut lon = first.lon();
    for position in path {
        lon += wrap_degrees(position.lon() - lon);
        bounds.west = bounds.west.min(lon);
        bounds.east = bounds.east.max(lon);
        bounds.south = bounds.south.min(position.lat());
        bounds.north = bounds.north.max(position.lat());
    }
    let shift = wrap_degrees(bounds.west) - bounds.west;
    Some(within_one_turn(Bounds { west: bounds.west + shift, east: bounds.east + shift, ..bounds }))
}

fn within_one_turn(bounds: Bounds) -> Bounds {
    if bounds.east - bounds.west < 360.0 {
        bounds
    } else {
        Bounds { west: WORLD.west, east: WORLD.east, ..bounds }
    }
}

/// Finds out whether a layer runs over the edge of its map, as one of the Pacific may in Web Mercator.
fn wrapping_of(system: &System, envelope: Option<Envelope>) -> Wrapping {
    if let Some(turn) = system.full_turn() {
        return Wrapping::Every(turn);
    }
    let Some(Envelope { min, max }) = envelope else { return Wrapping::None };
    let corners = [[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]];
    let jump = |corner| {
        let back = system.project(unproject(system, corner).ok()?)?.to_untyped();
        let jump = (back - Point2D::from(corner)).abs();
        (jump.length() * system.metres_per_unit() > MIN_WRAP_METRES).then_some(jump)
    };
    let jumps: Vec<_> = corners.into_iter().filter_map(jump).collect();
    let Some(first) = jumps.first() else { return Wrapping::None };
    let is_same =
        |jump: &Vector2D<f64>| ((jump.x - first.x).abs() + jump.y) * system.metres_per_unit() < 1.0;
    if jumps.len() > 1 && jumps.iter().all(is_same) {
        Wrapping::Every(first.x)
    } else {
        Wrapping::Irregular
    }
}
