//! The chart of a variable's values at one place, along time or another dimension. They are read in the
//! background, and appear as they arrive.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::request::{Request, Requests, notify};
use super::timeline::Timeline;
use crate::coords::LatLon;
use crate::io::Cancel;
use crate::layers::Stack;
use crate::raster::{Axis, GeoRaster, PixelPlace, RasterError, Slice};
use crate::tiles::Waker;

/// The chart is drawn again at most this often while values arrive.
const REDRAW_INTERVAL: Duration = Duration::from_millis(80);

#[derive(Clone, Debug)]
pub(crate) enum SeriesAction {
    /// Shows the chart for this place.
    Show(LatLon),
    /// Goes on to the next dimension, such as from time to height.
    NextAxis,
    Close,
    /// A reading has ended, which needs no more than another frame.
    Finished,
}

/// What has been read so far.
pub(crate) struct Progress {
    /// NaN stands for no data, and for a value that has not been read.
    pub values: Vec<f64>,
    pub read_count: usize,
    pub error: Option<RasterError>,
    woke_at: Instant,
}

pub(crate) struct Chart {
    pub name: String,
    pub raster: Arc<GeoRaster>,
    pub axis: Arc<Axis>,
    /// The cell, or `None` if the place is off the grid.
    pub place: Option<PixelPlace>,
    /// The first slice of the series, which tells whether another plane belongs to the same one.
    start: Slice,
    progress: Arc<Mutex<Progress>>,
    cancel: Cancel,
}

pub(crate) struct Series {
    position: Option<LatLon>,
    /// Counts through the axes that have several steps.
    axis_number: usize,
    chart: Option<Chart>,
    waker: Waker,
}

impl Chart {
    pub fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Chart {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

impl Series {
    pub fn new(waker: Waker) -> Self {
        Self { position: None, axis_number: 0, chart: None, waker }
    }

    pub fn chart(&self) -> Option<&Chart> {
        self.chart.as_ref()
    }

    /// Whether a click at this place has a chart to show.
    pub(super) fn is_offered_at(at: LatLon, timeline: &Timeline, stack: &Stack) -> bool {
        let view = timeline.subject(stack).and_then(|(_, layer)| layer.content().raster());
        view.is_some_and(|view| {
            let has_steps =
                view.raster.slice.as_ref().is_some_and(|slice| !slice.long_axes().is_empty());
            has_steps && view.raster.pixel_at(at).is_some()
        })
    }

    pub(super) fn update(
        &mut self,
        action: SeriesAction,
        pointed: Option<LatLon>,
    ) -> Requests<SeriesAction> {
        match action {
            SeriesAction::Show(at) => self.position = Some(at),
            SeriesAction::NextAxis if self.chart.is_none() => self.position = pointed,
            SeriesAction::NextAxis => {
                let start = self.chart.as_ref().map(|chart| &chart.start);
                if start.is_some_and(|slice| slice.long_axes().len() < 2) {
                    return notify("This variable has no other dimension with several steps.");
                }
                self.axis_number += 1;
            }
            SeriesAction::Close => self.position = None,
            SeriesAction::Finished => {}
        }
        Vec::new()
    }

    /// Starts to read the series again if the place, the variable or a step along another axis has changed.
    pub(super) fn settle(&mut self, timeline: &Timeline, stack: &Stack) -> Requests<SeriesAction> {
        let wanted = || {
            let (_, layer) = timeline.subject(stack)?;
            let axes = layer.slice()?.long_axes();
            let axis = *axes.get(self.axis_number % axes.len().max(1))?;
            Some((
                layer,
                layer.content().raster()?.raster.clone(),
                layer.slice()?,
                axis,
                self.position?,
            ))
        };
        let Some((layer, raster, slice, axis_index, position)) = wanted() else {
            self.position = None;
            self.chart = None;
            return Vec::new();
        };
        let start = slice.at(axis_index, 0);
        let axis = slice.axes()[axis_index].clone();
        let place = raster.pixel_at(position);
        if self.chart.as_ref().is_some_and(|chart| {
            chart.start == start && chart.place == place && Arc::ptr_eq(&chart.axis, &axis)
        }) {
            return Vec::new();
        }
        let count = axis.len();
        let progress = Arc::new(Mutex::new(Progress {
            values: vec![f64::NAN; count],
            read_count: 0,
            error: None,
            woke_at: Instant::now(),
        }));
        let cancel = Cancel::default();
        let name = layer.name().into();
        self.chart = Some(Chart {
            name,
            raster,
            axis,
            place,
            start: start.clone(),
            progress: progress.clone(),
            cancel: cancel.clone(),
        });
        let Some(place) = place else { return Vec::new() };
        let wake = self.waker.clone();
        vec![Request::run(move || {
            let lock = || progress.lock().unwrap_or_else(PoisonError::into_inner);
            let take = |first: usize, values: &[f64]| {
                let mut progress = lock();
                progress.values[first..][..values.len()].copy_from_slice(values);
                progress.read_count += values.len();
                if progress.woke_at.elapsed() >= REDRAW_INTERVAL {
                    progress.woke_at = Instant::now();
                    wake();
                }
            };
            let outcome = start.read_series(place, axis_index, 0..count, &cancel, &take);
            lock().error = outcome.err();
            Ok(SeriesAction::Finished)
        })]
    }
}
