//! What rasters and the terrain hold under the pointer. What is not in memory is read on a task.

use std::sync::Arc;

use super::request::{Request, Requests};
use crate::coords::LatLon;
use crate::layers::{Layer, LayerId};
use crate::tiles::{GeoRaster, PixelPlace, Values};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum ProbeAction {
    /// With the cause, if it could not be read.
    Read(Spot, Option<String>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    layer: LayerId,
    place: PixelPlace,
}

pub(crate) struct Reading<'a> {
    pub layer: &'a Layer,
    pub place: PixelPlace,
    /// `None` while they are on their way.
    pub values: Option<Result<Values, &'a str>>,
}

#[derive(Default)]
pub(crate) struct Probe {
    is_reading: bool,
    /// Those of the pointer's spots that have been read, so that no failure is tried again and again.
    tried: Vec<(Spot, Option<String>)>,
}

impl Probe {
    /// The uppermost raster's first.
    pub fn readings<'a>(
        &'a self,
        map: &'a MapState,
        at: LatLon,
    ) -> impl Iterator<Item = Reading<'a>> {
        spots(map, at).filter(|(_, layer, _)| layer.raster().is_some()).map(
            |(spot, layer, raster)| {
                let failure = self
                    .tried
                    .iter()
                    .find(|(tried, _)| *tried == spot)
                    .and_then(|(_, cause)| cause.as_deref());
                Reading {
                    layer,
                    place: spot.place,
                    values: failure.map(Err).or_else(|| raster.values_at_hand(spot.place).map(Ok)),
                }
            },
        )
    }

    /// In metres, from the terrain.
    pub fn height(&self, map: &MapState, at: LatLon) -> Option<f64> {
        let (id, terrain) = map.layers().terrain()?;
        match &terrain.tile_set()?.source.raster {
            Some(view) => view
                .raster
                .values_at_hand(view.raster.pixel_at(at)?)?
                .first()?
                .as_ref()?
                .parse()
                .ok(),
            None => map.height_in_tiles(id, at).map(f64::from),
        }
    }

    pub(super) fn update(&mut self, ProbeAction::Read(spot, failure): ProbeAction) {
        self.is_reading = false;
        self.tried.retain(|(tried, _)| tried.layer != spot.layer);
        self.tried.push((spot, failure));
    }

    /// One read at a time, so that a moving pointer leaves no queue behind.
    pub(super) fn settle(&mut self, map: &MapState, at: Option<LatLon>) -> Requests<ProbeAction> {
        let is_due = |(spot, _, raster): &(Spot, &Layer, &Arc<GeoRaster>)| {
            raster.values_at_hand(spot.place).is_none()
                && self.tried.iter().all(|(tried, _)| tried != spot)
        };
        let due = at.filter(|_| !self.is_reading).and_then(|at| spots(map, at).find(is_due));
        let Some((spot, raster)) = due.map(|(spot, _, raster)| (spot, raster.clone())) else {
            return Vec::new();
        };
        self.is_reading = true;
        vec![Request::run(move || {
            Ok(ProbeAction::Read(spot, raster.read_values(spot.place).err()))
        })]
    }
}

fn spots(map: &MapState, at: LatLon) -> impl Iterator<Item = (Spot, &Layer, &Arc<GeoRaster>)> {
    map.layers().shown().rev().filter_map(move |(id, layer)| {
        let raster = &layer.tile_set()?.source.raster.as_ref()?.raster;
        Some((Spot { layer: id, place: raster.pixel_at(at)? }, layer, raster))
    })
}
