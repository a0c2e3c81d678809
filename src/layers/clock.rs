//! Moves the layers that are cubes through time and their other dimensions, all together.
//!
//! A new plane loads beside the one that is shown, and takes its place only when the new planes of all
//! layers are complete. So the map never blinks, and never mixes two steps.

use std::sync::Arc;

use super::content::TileSet;
use super::flags::Flags;
use super::{Layer, Stack};
use crate::raster::{Axis, AxisKind, RasterView, Slice, SliceChoice};
use crate::tiles::Source;

impl Layer {
    /// The plane that is shown, if the layer is a cube.
    pub(crate) fn slice(&self) -> Option<&Slice> {
        self.content().raster()?.raster.slice.as_ref()
    }

    fn source_at(&self, slice: &Slice, keeps_range: bool) -> Option<Source> {
        let view = self.content().raster()?;
        let keeps_range = keeps_range || self.slice()?.is_level_with(slice);
        let view = view.of_plane(Arc::new(slice.raster()), keeps_range).ok()?;
        Some(self.tile_set()?.source.showing(view))
    }

    /// Starts to load what the layer has in view from another source on the same grid.
    pub(super) fn prepare_source(&mut self, source: Source) {
        let tiles = TileSet::new(source);
        if let Some((new, old)) = tiles.store.as_ref().zip(self.tile_store()) {
            if let Some(waker) = old.waker() {
                new.set_waker(waker);
            }
            new.want_like(old);
        }
        self.upcoming = Some(Box::new(tiles));
    }

    /// Takes the step and the colours of an earlier reading of the same file. Someone who was looking at
    /// the latest time is watching the model run, and so gets the new latest.
    pub(super) fn continue_from(&mut self, old: &RasterView) {
        let Some((own, before)) = self.slice().zip(old.raster.slice.as_ref()) else { return };
        let mut slice = own.like(before);
        let was_latest = before
            .time_axis()
            .is_some_and(|axis| before.index()[axis] + 1 == before.axes()[axis].len());
        if let Some(axis) = slice.time_axis()
            && was_latest
        {
            slice = slice.at(axis, slice.axes()[axis].len() - 1);
        }
        let view = old.of_plane(Arc::new(slice.raster()), false);
        if let Some((view, tiles)) = view.ok().zip(self.tile_set()) {
            self.set_source(tiles.source.showing(view));
        }
    }

    /// Shows the plane that is nearest to a plane of another cube, at once.
    pub(super) fn move_like(&mut self, other: &Slice) {
        let slice =
            self.slice().map(|own| own.like(other)).filter(|slice| self.slice() != Some(slice));
        if let Some(source) = slice.and_then(|slice| self.source_at(&slice, false)) {
            self.set_source(source);
        }
        self.origin.is_on_clock = true;
    }

    /// The flags that choose the plane that is shown.
    pub(crate) fn slice_flags(&self) -> Flags {
        let mut flags = Flags::default();
        let mut others = SliceChoice::default();
        for (axis, step) in
            self.slice().into_iter().flat_map(Slice::steps).filter(|(axis, _)| axis.len() > 1)
        {
            if axis.kind == AxisKind::Time {
                flags.set(Flags::TIME, axis.choice_of(step));
            } else {
                others.0.push((axis.name.clone(), axis.choice_of(step)));
            }
        }
        if !others.0.is_empty() {
            flags.set(Flags::SLICE, others.to_string());
        }
        flags
    }
}

impl Stack {
    /// The planes of the shown layers, from bottom to top.
    pub(crate) fn slices(&self) -> impl DoubleEndedIterator<Item = &Slice> {
        self.shown().filter_map(|(_, layer)| layer.slice())
    }

    /// The dimensions along which the shown layers can move, with the step that is shown. Time comes
    /// first, and has the dates of all layers.
    pub(crate) fn dials(&self) -> Vec<(Arc<Axis>, usize)> {
        let mut groups: Vec<Vec<(&Arc<Axis>, usize)>> = Vec::new();
        for slice in self.slices() {
            for axis in slice.long_axes() {
                let own = (&slice.axes()[axis], slice.index()[axis]);
                match groups.iter_mut().find(|group| group[0].0.is_like(own.0)) {
                    Some(group) => group.push(own),
                    None => groups.push(vec![own]),
                }
            }
        }
        let dial_of = |group: Vec<(&Arc<Axis>, usize)>| {
            let (longest, step) = group.iter().copied().rev().max_by_key(|(axis, _)| axis.len())?;
            let axes: Vec<_> = group.iter().map(|(axis, _)| &***axis).collect();
            let merged =
                if axes.iter().all(|axis| *axis == axes[0]) { None } else { Axis::merged(&axes) };
            Some(merged.map_or((longest.clone(), step), |(axis, _)| {
                let step = axis.nearest_to(longest, step);
                (Arc::new(axis), step)
            }))
        };
        let mut dials: Vec<_> = groups.into_iter().filter_map(dial_of).collect();
        dials.sort_by_key(|(axis, _)| axis.kind != AxisKind::Time);
        dials
    }

    /// Brings each new layer to the step of the lowest that has one, unless the user has chosen its own.
    pub(crate) fn align_new_cubes(&mut self) {
        let mut leader: Option<Slice> = None;
        for layer in self.iter_mut().filter(|layer| layer.slice().is_some()) {
            match &leader {
                Some(leader) if !layer.origin.is_on_clock => layer.move_like(leader),
                Some(_) => {}
                None => leader = layer.slice().cloned(),
            }
            layer.origin.is_on_clock = true;
        }
    }

    /// Starts to move every cube to these steps, or to the nearest that it has. A step in time leaves the
    /// colour ranges as they are, and so does any step if `keeps_range` is set.
    pub(crate) fn begin_step(&mut self, steps: &[(&Axis, usize)], keeps_range: bool) {
        for layer in self.iter_mut() {
            let Some(own) = layer.slice() else { continue };
            let slice =
                steps.iter().fold(own.clone(), |slice, &(axis, step)| slice.following(axis, step));
            if slice != *own
                && let Some(source) = layer.source_at(&slice, keeps_range)
            {
                layer.prepare_source(source);
            }
        }
    }

    pub(crate) fn is_stepping(&self) -> bool {
        self.iter().any(|(_, layer)| layer.upcoming.is_some())
    }

    /// Shows the new planes if they have all loaded what is in view.
    pub(crate) fn finish_step_if_ready(&mut self) {
        let is_loading = |layer: &Layer| {
            let new = layer.upcoming.as_ref().and_then(|tiles| tiles.store.as_ref());
            let Some((new, old)) = new.zip(layer.tile_store()) else { return false };
            // The view may have moved meanwhile.
            new.want_like(old);
            let progress = new.progress();
            progress.loading > 0 && progress.error.is_none()
        };
        if self.iter().filter(|(_, layer)| is_loading(layer)).count() == 0 {
            self.finish_step();
        }
    }

    /// Shows the new planes, whether they have loaded or not.
    pub(crate) fn finish_step(&mut self) {
        for layer in self.iter_mut() {
            layer.show_upcoming();
        }
    }
}
