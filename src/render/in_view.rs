//! Finds the values and the classes that a raster shows in the view, from the pieces that are loaded.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cache::{CachedChunk, ChunkCache};
use crate::layers::{LayerId, TileSet};
use crate::paint::{Resolution, Scene};

/// The samples across and down a cell from which the histogram is made.
const VALUE_SAMPLES: [usize; 2] = [2, 4];
/// Classes are sampled as finely as the finest glyphs show them, so that a rare one is listed too.
const CLASS_SAMPLES: [usize; 2] = [4, 8];

/// The values of each shown band, at evenly spaced points of the view that have data.
pub(super) fn values(scene: &Scene, chunks: &ChunkCache, tiles: &TileSet) -> Vec<Vec<f64>> {
    let Some(view) = &tiles.source.raster else { return Vec::new() };
    let bands: Vec<_> = view.shown_bands().iter().map(|&band| &view.raster.bands()[band]).collect();
    let mut values = vec![Vec::new(); bands.len()];
    let resolution = Resolution::for_picture(VALUE_SAMPLES[0], VALUE_SAMPLES[1]);
    for cached in chunks.in_window() {
        cached.chunk.sample_raster(scene, tiles, resolution, &mut |channel, stored| {
            values[channel].push(bands[channel].value_of(stored));
        });
    }
    values
}

/// For each raster that is shown by classes, the stored numbers in view, the commonest first.
#[derive(Default)]
pub(super) struct ClassesInView(Vec<(LayerId, Vec<i64>)>);

impl ClassesInView {
    pub fn find(scene: &Scene, chunks: &ChunkCache) -> Self {
        let by_classes = scene.layers.shown().filter_map(|(id, layer)| {
            let has_classes = layer.content().raster()?.has_classes();
            has_classes.then_some((id, layer.tile_set()?))
        });
        Self(by_classes.map(|(id, tiles)| (id, classes(scene, chunks, tiles))).collect())
    }

    pub fn of(&self, layer: LayerId) -> &[i64] {
        self.0.iter().find(|(id, _)| *id == layer).map_or(&[], |(_, classes)| classes)
    }
}

fn classes(scene: &Scene, chunks: &ChunkCache, tiles: &TileSet) -> Vec<i64> {
    let resolution = Resolution::for_picture(CLASS_SAMPLES[0], CLASS_SAMPLES[1]);
    let runs_in =
        |cached: &CachedChunk| {
            let mut runs: Vec<(i64, usize)> = Vec::new();
            cached.chunk.sample_raster(scene, tiles, resolution, &mut |_, stored| match runs
                .last_mut()
            {
                Some((class, length)) if *class == stored as i64 => *length += 1,
                _ => runs.push((stored as i64, 1)),
            });
            runs
        };
    let in_window: Vec<_> = chunks.in_window().collect();
    let mut counts = BTreeMap::<i64, usize>::new();
    for (class, length) in
        in_window.into_par_iter().map(runs_in).collect::<Vec<_>>().into_iter().flatten()
    {
        *counts.entry(class).or_default() += length;
    }
    let mut classes: Vec<_> = counts.keys().copied().collect();
    classes.sort_by_key(|class| Reverse(counts[class]));
    classes
}
