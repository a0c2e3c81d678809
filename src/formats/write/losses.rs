//! Counts the rows that could not be saved exactly as their file has them, and says how they differ.

use std::collections::BTreeMap;

use crate::features::{Loss, Provenance};
use crate::text::number::grouped;
use crate::text::{clean, shortened};

/// A list of the names of columns is cut at this width.
const MAX_NAMES_WIDTH: usize = 40;

/// How a saved row differs from the row in its file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Lost(Loss),
    MeasuresInGeoJson,
    MissingHeights,
    CutAtDateLine,
    NotFinite,
    Binary,
    Formula,
    Style,
}

impl Change {
    fn description(self) -> &'static str {
        match self {
            Self::Lost(Loss::Unreadable) => "unreadable parts left out",
            Self::Lost(Loss::Curves) => "curves saved as short edges",
            Self::Lost(Loss::Surface) => "surfaces saved as polygons",
            Self::Lost(Loss::BentEdges) => "vertices added to long edges",
            Self::Lost(Loss::Measures) => "M values left out",
            Self::Lost(Loss::TrackReadings) => "readings along tracks left out",
            Self::Lost(Loss::TrackTimes) => "times along tracks left out",
            Self::MeasuresInGeoJson => "M values left out; CSV keeps them",
            Self::MissingHeights => "missing heights saved as 0",
            Self::CutAtDateLine => "cut at the date line",
            Self::NotFinite => "NaN or infinity saved as null",
            Self::Binary => "binary data saved as hex digits",
            Self::Formula => "' put before a spreadsheet formula",
            Self::Style => "colours and line widths left out",
        }
    }
}

#[derive(Default)]
pub(super) struct Tally {
    pub rows: u64,
    /// For each change, how many rows have it, and the number of the last of them.
    changes: BTreeMap<Change, (u64, Option<u64>)>,
    /// The names that columns were given, because their own were taken or could not be used.
    new_names: Vec<String>,
}

impl Tally {
    /// Notes a change to the row that is being written.
    pub fn add(&mut self, change: Change) {
        let (count, last_row) = self.changes.entry(change).or_default();
        *count += u64::from(last_row.replace(self.rows) != Some(self.rows));
    }

    pub fn add_new_name(&mut self, name: &str) {
        let name = clean(name);
        if self.new_names.len() < MAX_NAMES_WIDTH && !self.new_names.contains(&name) {
            self.new_names.push(name);
        }
    }

    /// One line for each way in which the saved file differs from the one that was read.
    pub fn remarks(&self, provenance: &Provenance, unread_count: usize) -> Vec<String> {
        let list = |names: &[String]| shortened(&names.join(", "), MAX_NAMES_WIDTH);
        let mut remarks = Vec::new();
        if let Some(system) = &provenance.crs {
            let code = shortened(system.code(), MAX_NAMES_WIDTH);
            remarks.push(format!("converted from {code} to degrees"));
        }
        if provenance.is_cut_short {
            remarks.push("the file that was read is cut short".into());
        }
        if unread_count > 0 {
            remarks.push(format!(
                "{}: unreadable, and left out",
                counted(unread_count as u64, "record")
            ));
        }
        if !provenance.unread_columns.is_empty() {
            remarks.push(format!("not read, and left out: {}", list(&provenance.unread_columns)));
        }
        for (change, &(count, _)) in &self.changes {
            remarks.push(format!("{}: {}", counted(count, "row"), change.description()));
        }
        if !self.new_names.is_empty() {
            remarks.push(format!("columns renamed to {}", list(&self.new_names)));
        }
        remarks
    }
}

/// A number with its noun, as in "1,200 rows".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}
