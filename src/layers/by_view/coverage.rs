//! `Coverage` says how much of a large layer is on the map, and puts that into words.

use crate::text::number::{grouped, significant};

const MILLION: f64 = 1e6;

/// What a layer shows of the features in and around the view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Detail {
    /// Nothing has been read yet.
    #[default]
    Nothing,
    /// Only their density, as the file's index gives it.
    Density,
    Sample,
    Complete,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Coverage {
    pub detail: Detail,
    /// The number of features that are held.
    pub held: u64,
    /// The number of features in and around the view that pass the filter.
    pub in_view: u64,
    /// Whether `in_view` is an estimate.
    pub is_estimate: bool,
    /// The number of rows in the whole source.
    pub total: u64,
    pub is_filtered: bool,
    /// Whether more would be shown if the memory budget were larger.
    pub is_short_of_memory: bool,
    /// Whether the features of the current view are still being read.
    pub is_loading: bool,
    /// Whether the file is still being indexed, so that `total` will rise.
    pub is_growing: bool,
    /// Whether the features come from tiles, so that `total` is not known.
    pub is_tiled: bool,
    /// The zoom level of the tiles that have been read.
    pub tile_zoom: Option<u8>,
}

impl Coverage {
    /// Whether everything in the view is shown.
    pub fn is_complete(&self) -> bool {
        self.detail == Detail::Complete && !self.is_loading && !self.is_growing
    }

    /// A few words for a status line, such as "1.2 of 10 million".
    pub fn summary(&self) -> String {
        let total = rounded(self.total);
        let pass = if self.is_filtered { " pass" } else { "" };
        let shown = match self.detail {
            _ if self.is_growing => return format!("indexing, {total} so far"),
            Detail::Nothing if self.is_tiled => "vector tiles".into(),
            Detail::Complete if let Some(zoom) = self.tile_zoom => {
                format!("{}{pass} here, at zoom {zoom}", grouped(self.held as f64))
            }
            Detail::Nothing => format!("{total} features"),
            Detail::Density => format!("density of {}", self.in_view_in_words()),
            // Nothing tells how many of the rows that are still to be read will count.
            Detail::Sample if self.is_loading && self.held == self.in_view => {
                format!("{}{pass} so far", rounded(self.held))
            }
            Detail::Sample => format!("{}{pass}", self.share()),
            Detail::Complete => format!("all {}{pass} here, of {total}", grouped(self.held as f64)),
        };
        if self.is_loading {
            format!("{shown}, loading")
        } else if self.is_short_of_memory {
            format!("{shown}, memory full")
        } else {
            shown
        }
    }

    /// The sentence for a view that lacks features, with the way to get them.
    pub fn note(&self) -> Option<String> {
        match self.detail {
            Detail::Nothing | Detail::Complete => None,
            Detail::Density => Some(format!(
                "showing only the density of {} features, from the file's index; zoom in to see them",
                self.in_view_in_words()
            )),
            Detail::Sample if self.is_short_of_memory => Some(format!(
                "showing a sample of {} features, since memory is short; zoom in or raise --memory",
                self.share()
            )),
            Detail::Sample => {
                Some(format!("showing a sample of {} features; zoom in to see all", self.share()))
            }
        }
    }

    fn in_view_in_words(&self) -> String {
        if self.is_estimate {
            let leading = significant(self.in_view as f64, 2).parse().unwrap_or(self.in_view);
            format!("about {}", rounded(leading))
        } else {
            rounded(self.in_view)
        }
    }

    /// "1.2 of 10 million", or "620,000 of about 2.5 million".
    fn share(&self) -> String {
        let held = rounded(self.held);
        let held = held.strip_suffix(" million").unwrap_or(&held);
        format!("{held} of {}", self.in_view_in_words())
    }
}

/// A count in full, or in millions with one decimal.
fn rounded(count: u64) -> String {
    let count = count as f64;
    if count < MILLION {
        return grouped(count);
    }
    let tenths = (count / MILLION * 10.0).round();
    let whole = grouped((tenths / 10.0).floor());
    match tenths % 10.0 {
        0.0 => format!("{whole} million"),
        tenth => format!("{whole}.{tenth} million"),
    }
}
