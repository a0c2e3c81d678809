//! What a layer says of itself.

use super::Layer;
use crate::features::StyleOption;
use crate::layers::{Content, Status};
use crate::text::number::grouped;
use crate::tiles::BUILT_IN_CREDIT;

impl Layer {
    /// Whom to name while it shows.
    pub fn credit(&self) -> Option<String> {
        self.credit.clone().or_else(|| match &self.content {
            Content::World => Some(BUILT_IN_CREDIT.into()),
            Content::Tiles(tiles) if tiles.source.raster.is_some() => {
                tiles.info().map(|info| info.credit).filter(|credit| !credit.is_empty())
            }
            Content::Tiles(tiles) => tiles
                .info()
                .map(|info| if info.credit.is_empty() { self.name.clone() } else { info.credit }),
            Content::Features(_) => None,
        })
    }

    /// How it is doing in the view that was last drawn.
    pub fn status(&self) -> Status {
        let bad_lines = self.live.as_ref().map_or(0, |live| live.bad_lines());
        match &self.content {
            _ if let Some(cause) = self.staleness.clone() => {
                Status::Failing { cause, retry_at: None }
            }
            _ if bad_lines > 0 => Status::LeftOut(bad_lines),
            Content::Tiles(tiles) if self.is_shown() => Status::of_tiles(tiles),
            Content::Features(set) if set.problem_count > 0 => Status::LeftOut(set.problem_count),
            _ => Status::Ready,
        }
    }

    /// Why none of its tiles shows, if that is because its server is out of reach.
    pub(crate) fn outage(&self) -> Option<Status> {
        let is_blank = self.tile_set()?.progress().shown == 0;
        Some(self.status())
            .filter(|status| is_blank && matches!(status, Status::Failing { .. } | Status::Offline))
    }

    /// What it holds, such as "2 points, 1 area" or "vector, zoom 0-14".
    pub fn summary(&self) -> String {
        match &self.content {
            Content::World => "relief, coasts, towns".into(),
            Content::Features(set) if set.style_option(StyleOption::Where).is_some() => {
                let [shown, all] =
                    [set.len() - set.hidden_count(), set.len()].map(|n| grouped(n as f64));
                format!("{shown} of {all} pass")
            }
            Content::Features(set) => set.summary(),
            Content::Tiles(tiles) if tiles.is_names_only => "names only".into(),
            Content::Tiles(tiles) if tiles.source.elevation.is_some() => "terrain".into(),
            Content::Tiles(tiles) if let Some(view) = &tiles.source.raster => {
                let [columns, rows] = view.raster.size();
                let bands = view.raster.band_count();
                format!("{columns}×{rows}, {bands} band{}", if bands == 1 { "" } else { "s" })
            }
            Content::Tiles(tiles) => tiles.info().map_or("tiles".into(), |info| {
                if let Some(capabilities) = &info.capabilities {
                    return format!(
                        "{}: {}",
                        capabilities.kind, capabilities.layers[capabilities.shown][0]
                    );
                }
                let kind = if info.is_vector { "vector" } else { "raster" };
                format!("{kind}, zoom {}-{}", info.levels.start(), info.levels.end())
            }),
        }
    }

    /// What was assumed in reading its file, and what was left out, a line each.
    pub fn notes(&self) -> Vec<String> {
        self.remarks(usize::MAX)
    }

    /// Its notes, with only the first few of the records that were left out.
    pub(crate) fn remarks(&self, most_problems: usize) -> Vec<String> {
        let Some(set) = self.feature_set() else {
            let lines = self.assumptions.iter();
            return lines.map(|line| format!("{}: {line}", self.name)).collect();
        };
        let count = (set.problem_count > 0)
            .then(|| format!("{} left out, {} drawn", set.problem_count, set.summary()));
        let is_all_hidden = set.hidden_count() > 0 && set.shown().next().is_none();
        let count = Vec::from_iter(
            count.into_iter().chain(is_all_hidden.then(|| "no feature passes the filter".into())),
        );
        let last_bad_line = self.live.as_ref().and_then(|live| live.last_bad_line());
        let notes = self.live.iter().flat_map(|live| live.notes());
        let latest =
            Vec::from_iter(last_bad_line.into_iter().chain(set.style_errors()).chain(notes));
        let lines = latest
            .iter()
            .chain(&set.notes)
            .chain(set.problems.iter().take(most_problems))
            .chain(&count);
        lines.map(|line| format!("{}: {line}", self.name)).collect()
    }
}
