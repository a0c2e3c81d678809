//! Whether a sampled file had an answer for a row, and what the user is told if it had none.

/// What became of one row's cells from one file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::cli::convert) enum Outcome {
    Filled,
    Outside,
    NoData,
    /// Some bands have data, and others have none.
    PartlyNoData,
    Damaged,
    InNoArea,
    InSeveralAreas,
}

impl Outcome {
    /// What to tell the user about one such row, and about several. `file` is the sampled file.
    pub fn remarks(self, file: &str) -> Option<[String; 2]> {
        let empty = "new cells from it are empty";
        let (place, result) = match self {
            Self::Filled => return None,
            Self::Outside => (format!("outside {file}"), empty),
            Self::NoData => (format!("where {file} has no data"), empty),
            Self::PartlyNoData => {
                (format!("where some bands of {file} have no data"), "cells of those are empty")
            }
            Self::Damaged => (format!("where {file} is damaged"), empty),
            Self::InNoArea => (format!("in no area of {file}"), empty),
            Self::InSeveralAreas => {
                (format!("in several areas of {file}"), "new cells are from the first in the file")
            }
        };
        Some([
            format!("row lies {place}, so its {result}"),
            format!("rows lie {place}, so their {result}"),
        ])
    }
}
