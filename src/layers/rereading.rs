//! Reading a layer's file again when it has changed.

use std::path::Path;
use std::sync::Arc;

use super::origin::FileOrigin;
use super::{Layer, LayerId};
use crate::features::{FeatureSet, StyleOption};
use crate::formats::{RASTER_IS_CUT_SHORT, ends_a_line};
use crate::tiles::{RasterStyle, RasterView};

const HALF_WRITTEN: &str = "it seems half-written";

/// What a layer's successor must know of it. It can go to another thread, as a layer cannot.
pub(crate) struct Predecessor {
    id: LayerId,
    name: String,
    file: Arc<FileOrigin>,
    questions: Vec<(StyleOption, String)>,
    raster_style: Option<RasterStyle>,
    is_terrain: bool,
    vertices: usize,
    problems: usize,
    is_cut_short: bool,
}

impl Layer {
    /// `None` unless it is from a file on this machine.
    pub(crate) fn as_predecessor(&self, id: LayerId) -> Option<Predecessor> {
        let set = self.feature_set();
        let option = |option| Some((option, set?.style_option(option)?.into()));
        Some(Predecessor {
            id,
            name: self.name().into(),
            file: self.file.clone()?,
            questions: StyleOption::ALL.into_iter().filter_map(option).collect(),
            raster_style: self.raster().map(|view| view.style),
            is_terrain: self.elevation().is_some(),
            vertices: set.map_or(0, FeatureSet::vertex_count),
            problems: set.map_or(0, |set| set.problem_count),
            is_cut_short: self.is_cut_short(),
        })
    }

    fn is_cut_short(&self) -> bool {
        self.feature_set().is_some_and(|set| set.ends_in_problem)
            || self.assumptions.iter().any(|note| note == RASTER_IS_CUT_SHORT)
    }
}

/// Gives the successor of each layer of one file, or why there is none. It may take long.
/// `is_settled` says that the file has stopped changing.
pub(crate) fn read_again(
    layers: Vec<Predecessor>,
    is_settled: bool,
) -> Vec<(LayerId, Result<Layer, String>)> {
    let mut opened = Err(String::new());
    let mut outcomes = Vec::new();
    for old in layers {
        let FileOrigin { spec, options, .. } = &*old.file;
        if old.is_terrain {
            opened = Layer::open_terrain(spec, options).map(|layer| vec![layer]);
        } else if !opened.as_ref().is_ok_and(|left: &Vec<Layer>| !left.is_empty()) {
            opened = Layer::open_with(spec, options);
        }
        let new = match &mut opened {
            Ok(all) => match all.iter().position(|new| new.name() == old.name) {
                Some(at) => old.hand_over(all.remove(at), is_settled),
                None => Err("its file no longer has it".into()),
            },
            Err(cause) => Err(cause.strip_prefix(&format!("{spec}: ")).unwrap_or(cause).into()),
        };
        outcomes.push((old.id, new));
    }
    outcomes
}

impl Predecessor {
    fn hand_over(&self, mut new: Layer, is_settled: bool) -> Result<Layer, String> {
        if self.is_worth_more_than(&new, is_settled) {
            let problem = new.feature_set().and_then(|set| set.problems.last());
            return Err(problem.map_or(HALF_WRITTEN.into(), |it| format!("{HALF_WRITTEN} ({it})")));
        }
        self.questions.iter().for_each(|(option, text)| new.ask_or_wait(*option, text));
        if let Some(((view, tiles), style)) =
            new.raster().zip(new.tile_set()).zip(self.raster_style)
        {
            // The file may have lost the bands that were chosen, and then looks as it opens.
            let source =
                RasterView::new(view.raster.clone(), style).map(|it| tiles.source.showing(it));
            source.into_iter().for_each(|source| new.set_source(source));
        }
        Ok(new)
    }

    /// A table that is cut at the end of a line is a shorter table, and only time tells them apart.
    fn is_worth_more_than(&self, new: &Layer, is_settled: bool) -> bool {
        let breaks_off = new.is_cut_short() && !self.is_cut_short;
        let Some(set) = new.feature_set() else { return breaks_off || !is_settled };
        let ends_within_line = self.file.ends_a_line && !ends_a_line(Path::new(&self.file.spec));
        let is_doubtful = !is_settled
            || set.problem_count > self.problems
            || ends_within_line && set.read_as.is_some();
        breaks_off || is_doubtful && set.vertex_count() < self.vertices
    }
}
