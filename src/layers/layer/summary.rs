//! The texts that describe a layer to the user: its credit, status, summary and notes.

use super::Layer;
use crate::layers::{Content, Status};
use crate::style::StyleOption;
use crate::text::clean;
use crate::text::number::grouped;
use crate::tiles::BUILT_IN_CREDIT;

impl Layer {
    /// Returns the attribution text that must be shown with the layer, if it has any.
    pub fn credit(&self) -> Option<String> {
        if self.credit.is_some() {
            return self.credit.clone();
        }
        match &self.content {
            Content::World => Some(BUILT_IN_CREDIT.into()),
            Content::Features(_) => None,
            Content::Tiles(tiles) => {
                let credit = tiles.info()?.credit;
                if !credit.is_empty() {
                    Some(credit)
                } else if tiles.source.raster.is_some() {
                    None
                } else {
                    // A tile source that states no attribution is credited by its name.
                    Some(self.name.clone())
                }
            }
        }
    }

    /// Returns whether the layer is ready, loading or failing in the view that was last drawn.
    pub fn status(&self) -> Status {
        if let Some(cause) = &self.origin.reload_error {
            return Status::Failing { cause: cause.clone(), retry_at: None };
        }
        if let Some(error) = self.supply.loader().and_then(|loader| loader.error()) {
            return Status::Failing { cause: clean(&error.to_string()), retry_at: None };
        }
        let bad_lines = self.supply.live().map_or(0, |live| live.bad_lines());
        if bad_lines > 0 {
            return Status::LeftOut(bad_lines);
        }
        match &self.content {
            Content::Tiles(tiles) if self.appearance.is_shown() => Status::from_tiles(tiles),
            Content::Features(set) if set.provenance.problem_count > 0 => {
                Status::LeftOut(set.provenance.problem_count)
            }
            _ => Status::Ready,
        }
    }

    /// Returns the status if no tiles are shown because the source is failing or offline.
    pub(crate) fn outage(&self) -> Option<Status> {
        let is_blank = self.tile_set()?.progress().shown == 0;
        let status = self.status();
        let is_unreachable = matches!(status, Status::Failing { .. } | Status::Offline);
        if is_blank && is_unreachable { Some(status) } else { None }
    }

    /// Describes the layer's content in a few words, such as "2 points, 1 area" or "vector, zoom
    /// 0-14".
    pub fn summary(&self) -> String {
        match &self.content {
            Content::World => "relief, coasts, towns".into(),
            Content::Features(_) if let Some(coverage) = self.supply.coverage() => {
                coverage.summary()
            }
            Content::Features(set) if set.styled().option(StyleOption::Where).is_some() => {
                let shown = grouped((set.len() - set.shown().hidden_count()) as f64);
                let all = grouped(set.len() as f64);
                format!("{shown} of {all} pass")
            }
            Content::Features(set) => set.summary(),
            Content::Tiles(tiles) if tiles.is_names_only => "names only".into(),
            Content::Tiles(tiles) if tiles.source.elevation.is_some() => "terrain".into(),
            Content::Tiles(_) if self.content.is_arrows() => "arrows".into(),
            Content::Tiles(_)
                if let Some(caption) = self
                    .slice()
                    .map(|slice| slice.caption())
                    .filter(|caption| !caption.is_empty()) =>
            {
                caption
            }
            Content::Tiles(tiles) if let Some(view) = &tiles.source.raster => {
                let [columns, rows] = view.raster.size();
                let bands = view.raster.band_count();
                format!("{columns}×{rows}, {bands} band{}", if bands == 1 { "" } else { "s" })
            }
            Content::Tiles(tiles) => {
                let Some(info) = tiles.info() else { return "tiles".into() };
                if let Some(capabilities) = &info.capabilities {
                    return format!("{}: {}", capabilities.kind, capabilities.shown);
                }
                let kind = if info.is_vector { "vector" } else { "raster" };
                format!("{kind}, zoom {}-{}", info.levels.start(), info.levels.end())
            }
        }
    }

    /// Returns what was assumed in reading the layer's file and which records were left out. Each
    /// note is one line that starts with the layer's name.
    pub fn notes(&self) -> Vec<String> {
        self.remarks(usize::MAX)
    }

    /// Like `notes`, but lists at most `max_problems` of the records that were left out.
    pub(crate) fn remarks(&self, max_problems: usize) -> Vec<String> {
        let with_layer_name = |line: &String| format!("{}: {line}", self.name);
        let Some(set) = self.feature_set() else {
            return self.origin.assumptions.iter().map(with_layer_name).collect();
        };
        let mut lines = Vec::new();
        if let Some(live) = self.supply.live() {
            lines.extend(live.last_bad_line());
        }
        lines.extend(set.styled().errors());
        if let Some(live) = self.supply.live() {
            lines.extend(live.notes());
        }
        lines.extend_from_slice(&self.origin.assumptions);
        lines.extend_from_slice(&set.provenance.notes);
        lines.extend(set.provenance.problems.iter().take(max_problems).cloned());
        match set.provenance.problem_count {
            0 => {}
            // A large layer knows only the records that have been read.
            count if self.supply.is_by_view() => lines.push(format!("at least {count} left out")),
            count => lines.push(format!("{count} left out, {} drawn", set.summary())),
        }
        if set.shown().hidden_count() > 0 && set.shown().indices().next().is_none() {
            lines.push("no feature passes the filter".into());
        }
        lines.iter().map(with_layer_name).collect()
    }
}
