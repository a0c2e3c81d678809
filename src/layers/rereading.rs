//! Reloads layers when their file has changed.
//!
//! The file may be caught while another program is still writing it. So the new content is compared
//! with the old, and is rejected if it looks half-written.

use std::path::Path;
use std::sync::Arc;

use super::error::ReloadError;
use super::origin::FileOrigin;
use super::{Layer, LayerId};
use crate::features::FeatureSet;
use crate::formats::{OpenError, OpenOptions, Part, ends_with_newline};
use crate::raster::RasterView;
use crate::style::{FeatureStyle, RasterStyle};

/// What a reload needs to know about the old layer. Unlike the layer itself, this can be sent to
/// the thread that reads the file.
pub(crate) struct ReloadRequest {
    id: LayerId,
    name: String,
    file: Arc<FileOrigin>,
    feature_style: FeatureStyle,
    raster_style: Option<RasterStyle>,
    /// The view of a plane of a cube, whose step and colours the new layer takes over.
    plane: Option<Arc<RasterView>>,
    is_terrain: bool,
    tally: Tally,
}

/// How much a layer holds, and how much of its file could not be read.
struct Tally {
    /// `None` for a large layer, whose vertices are not counted.
    vertex_count: Option<usize>,
    row_count: u64,
    problem_count: usize,
    /// Whether the file seemed to end in the middle of a record or a raster.
    is_cut_short: bool,
}

impl Tally {
    fn of(layer: &Layer) -> Self {
        let set = layer.feature_set();
        let view = layer.tile_set().and_then(|tiles| tiles.source.raster.as_ref());
        let loader = layer.supply.loader();
        Self {
            vertex_count: loader.is_none().then(|| set.map_or(0, FeatureSet::vertex_count)),
            row_count: match loader {
                Some(loader) => loader.source().describe().count,
                None => set.map_or(0, |set| set.len() as u64),
            },
            problem_count: set.map_or(0, |set| set.provenance.problem_count),
            is_cut_short: set
                .is_some_and(|set| set.provenance.ends_in_problem || set.provenance.is_cut_short)
                || view.is_some_and(|view| view.raster.is_cut_short),
        }
    }

    fn is_smaller_than(&self, other: &Self) -> bool {
        match self.vertex_count.zip(other.vertex_count) {
            Some((own_count, other_count)) => own_count < other_count,
            None => self.row_count < other.row_count,
        }
    }
}

/// Reads a file again, and returns the replacement for each of its layers, or the reason why there
/// is none. All `requests` must be for the same file. This can be slow. `is_settled` says that the
/// file has stopped changing.
pub(crate) fn read_again(
    requests: Vec<ReloadRequest>,
    is_settled: bool,
) -> Vec<(LayerId, Result<Layer, ReloadError>)> {
    // The layers from the last read that no request has taken yet. One read usually serves all.
    let mut opened: Result<Vec<Layer>, OpenError> = Ok(Vec::new());
    let mut grids = None;
    let mut outcomes = Vec::new();
    for request in requests {
        let FileOrigin { spec, options, .. } = &*request.file;
        let has_unused_layers = opened.as_ref().is_ok_and(|layers| !layers.is_empty());
        if request.is_terrain {
            opened = Layer::open_terrain(spec, options).map(|layer| vec![layer]);
        } else if request.plane.as_ref().is_some_and(|view| !view.raster.bands()[0].is_computed) {
            // The variables of one file share one reading of it, though each was chosen by itself.
            let layer = Some(request.name.clone());
            let part =
                Part { layer, arrows: None, steps: Default::default(), ..options.part.clone() };
            opened = Layer::open_with(
                spec,
                &OpenOptions {
                    part,
                    calculation: None,
                    known_grids: grids.clone(),
                    ..options.clone()
                },
            );
            grids = opened.iter().flatten().find_map(|layer| layer.origin.grids.clone());
        } else if !has_unused_layers {
            opened = Layer::open_with(spec, options);
        }
        let outcome = match &mut opened {
            Ok(layers) => request.take_replacement(layers, is_settled),
            Err(cause) => Err(cause.clone().into()),
        };
        outcomes.push((request.id, outcome));
    }
    outcomes
}

impl ReloadRequest {
    /// Returns `None` unless the layer was read from a local file.
    pub fn of(id: LayerId, layer: &Layer) -> Option<Self> {
        Some(Self {
            id,
            name: layer.name().into(),
            file: layer.origin.file.clone()?,
            feature_style: layer.feature_style(),
            raster_style: layer.content().raster().map(|view| view.style),
            plane: layer.slice().and(layer.content().raster().cloned()),
            is_terrain: layer.content().elevation().is_some(),
            tally: Tally::of(layer),
        })
    }

    /// Takes the layer with the old layer's name out of `layers`, checks that it is complete, and
    /// gives it the old layer's filter and style.
    fn take_replacement(
        &self,
        layers: &mut Vec<Layer>,
        is_settled: bool,
    ) -> Result<Layer, ReloadError> {
        let Some(index) = layers.iter().position(|layer| layer.name() == self.name) else {
            return Err(ReloadError::LayerGone);
        };
        let mut new = layers.remove(index);
        if self.seems_half_written(&new, is_settled) {
            let last_problem =
                new.feature_set().and_then(|set| set.provenance.problems.last().cloned());
            return Err(ReloadError::HalfWritten { last_problem });
        }
        new.adopt_feature_style(&self.feature_style);
        // If the file has lost the chosen bands, the old style fails and the default one stays.
        if let Some(style) = self.raster_style {
            _ = new.set_raster_style(style);
        }
        if let Some(old) = &self.plane {
            new.continue_from(old);
        }
        Ok(new)
    }

    /// Whether the new layer should be rejected because its file seems incomplete.
    ///
    /// A table that is cut at the end of a line looks like a valid, shorter table. So a file that
    /// has shrunk is accepted only once it has stopped changing and shows no other sign of damage.
    fn seems_half_written(&self, new: &Layer, is_settled: bool) -> bool {
        let tally = Tally::of(new);
        // A model writes for hours, and its reader leaves out the step that is unfinished.
        if new.slice().is_some() {
            return false;
        }
        let is_newly_cut_short = tally.is_cut_short && !self.tally.is_cut_short;
        let Some(set) = new.feature_set() else {
            // Rasters and tiles have no vertex count to compare, so their file must have settled.
            return is_newly_cut_short || !is_settled;
        };
        let is_table = set.provenance.read_as.is_some();
        let has_lost_final_newline =
            self.file.ends_with_newline && !ends_with_newline(Path::new(&self.file.spec));
        let is_suspect = !is_settled
            || tally.problem_count > self.tally.problem_count
            || (is_table && has_lost_final_newline);
        is_newly_cut_short || (is_suspect && tally.is_smaller_than(&self.tally))
    }
}
