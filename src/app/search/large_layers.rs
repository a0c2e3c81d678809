//! Says how much of each large layer a search has covered.

use crate::features::source::Description;
use crate::layers::Layer;
use crate::text::clean;
use crate::text::number::grouped;
use crate::widget::{MapState, Searched, Selection, SourceSearches};

/// A line for each shown large layer that is being searched, or has been.
pub(super) fn coverage(map: &MapState, searches: &SourceSearches) -> Vec<String> {
    let line = |layer: &Layer| {
        let selection = Selection::of(layer)?;
        let searched = searches.searched(&selection)?;
        Some(in_words(layer.name(), &searched, &selection.source().describe()))
    };
    map.layers().shown().rev().filter_map(|(_, layer)| line(layer)).collect()
}

fn in_words(name: &str, searched: &Searched, source: &Description) -> String {
    match *searched {
        Searched::Failed(ref error) => {
            format!("Not all of {name} was searched: {}", clean(&error.to_string()))
        }
        Searched::Partly(0) => format!("Searching {name}…"),
        Searched::Partly(rows) => {
            let percent = (rows.saturating_mul(100) / source.count.max(1)).min(99);
            let view = if source.has_index { "around the view and " } else { "" };
            format!("Searched {view}{percent}% of {name} so far…")
        }
        Searched::Wholly(rows) if source.is_growing => {
            format!(
                "Searched the first {} rows of {name}, which is still being read.",
                grouped(rows as f64)
            )
        }
        Searched::Wholly(_) => format!("Searched all of {name}."),
    }
}
