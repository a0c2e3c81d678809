//! Reads the values of rasters, and the terrain's height, under the pointer. Values that are not in
//! memory are read in the background.

use std::sync::Arc;

use super::request::{Request, Requests};
use crate::coords::LatLon;
use crate::layers::{Layer, LayerId};
use crate::raster::{GeoRaster, PixelPlace, RasterError, Values};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum ProbeAction {
    /// A background read has finished.
    Read(Spot, Result<Values, RasterError>),
}

/// One pixel of one raster layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    layer: LayerId,
    /// A file that has been read again may have other values.
    revision: u64,
    place: PixelPlace,
}

/// The values of one raster layer under the pointer.
pub(crate) struct Reading<'a> {
    pub layer: &'a Layer,
    pub place: PixelPlace,
    /// The value of each band, or the error. It is `None` while they are being read.
    pub values: Option<Result<Values, &'a RasterError>>,
}

#[derive(Default)]
pub(crate) struct Probe {
    is_reading: bool,
    /// The last pixel read from each layer, with its values or its error. The values must outlast their
    /// block in the cache, and a failed read must not be retried endlessly.
    tried: Vec<(Spot, Result<Values, RasterError>)>,
}

impl Probe {
    /// The readings of all visible rasters at this position, the topmost first.
    pub fn readings<'a>(
        &'a self,
        map: &'a MapState,
        at: LatLon,
    ) -> impl Iterator<Item = Reading<'a>> {
        let rasters = spots(map, at).filter(|(_, layer, _)| layer.content().raster().is_some());
        rasters.map(|(spot, layer, raster)| Reading {
            layer,
            place: spot.place,
            values: self.values_at(spot, raster),
        })
    }

    fn values_at(&self, spot: Spot, raster: &GeoRaster) -> Option<Result<Values, &RasterError>> {
        match self.tried.iter().find(|(tried, _)| *tried == spot) {
            Some((_, outcome)) => Some(outcome.as_ref().cloned()),
            None => raster.cached_values(spot.place).map(Ok),
        }
    }

    /// The height of the terrain in metres, if it is in memory.
    pub fn height(&self, map: &MapState, at: LatLon) -> Option<f64> {
        let (id, terrain) = map.layers().terrain()?;
        match &terrain.tile_set()?.source.raster {
            Some(view) => {
                let spot = Spot {
                    layer: id,
                    revision: terrain.revision(),
                    place: view.raster.pixel_at(at)?,
                };
                let values = self.values_at(spot, &view.raster)?.ok()?;
                let first_band = values.first()?.as_ref()?;
                Some(view.raster.bands().first()?.metres_of(first_band.parse().ok()?))
            }
            None => map.inspection().height_in_tiles(id, at).map(f64::from),
        }
    }

    pub(super) fn update(&mut self, ProbeAction::Read(spot, outcome): ProbeAction) {
        self.is_reading = false;
        self.tried.retain(|(tried, _)| tried.layer != spot.layer);
        self.tried.push((spot, outcome));
    }

    /// Starts reading a pixel under the pointer that is not in memory. Only one read runs at a
    /// time, so that a moving pointer does not build up a queue.
    pub(super) fn settle(&mut self, map: &MapState, at: Option<LatLon>) -> Requests<ProbeAction> {
        if self.is_reading {
            return Vec::new();
        }
        let needs_reading = |(spot, _, raster): &(Spot, &Layer, &Arc<GeoRaster>)| {
            self.values_at(*spot, raster).is_none()
        };
        let Some((spot, _, raster)) = at.and_then(|at| spots(map, at).find(needs_reading)) else {
            return Vec::new();
        };
        let raster = raster.clone();
        self.is_reading = true;
        vec![Request::run(move || Ok(ProbeAction::Read(spot, raster.read_values(spot.place))))]
    }
}

/// The pixel at this position in each visible raster, terrain included, the topmost first.
fn spots(map: &MapState, at: LatLon) -> impl Iterator<Item = (Spot, &Layer, &Arc<GeoRaster>)> {
    map.layers().shown().rev().filter_map(move |(id, layer)| {
        let raster = &layer.tile_set()?.source.raster.as_ref()?.raster;
        Some((
            Spot { layer: id, revision: layer.revision(), place: raster.pixel_at(at)? },
            layer,
            raster,
        ))
    })
}
