//! `Provenance`: what reading a file has shown, besides its features.

use std::sync::Arc;

use super::findings::Findings;
use crate::coords::System;

/// How many problems, and how many notes, are kept as text. Further problems are only counted.
pub(crate) const MAX_LISTED: usize = 20;

/// Where features came from, and what was assumed or left out in reading them.
#[derive(Clone, Default)]
pub(crate) struct Provenance {
    pub name: String,
    /// Messages about the first few records that were left out, each with its line number.
    pub problems: Vec<String>,
    /// The number of records that were left out, including those that `problems` does not list.
    pub problem_count: usize,
    /// How many of those problems concern records of which not even the attributes were kept.
    pub unread_count: usize,
    /// The columns whose values cannot be read, or not all of them.
    pub unread_columns: Vec<String>,
    /// Whether the file's last record was bad, as it is in a file that was cut short.
    pub ends_in_problem: bool,
    /// Whether the file is shorter than its header says. A note then tells what is missing.
    pub is_cut_short: bool,
    /// The assumptions that were made in reading the file.
    pub notes: Vec<String>,
    /// The file's own coordinate system, if that is not degrees on WGS84.
    pub crs: Option<Arc<System>>,
    /// Where the positions were found in a table, such as which columns.
    pub read_as: Option<String>,
    /// The zoom level of the vector tiles that the features were read from, if they were.
    pub tile_zoom: Option<u8>,
    /// The column of a table that holds geometry, such as WKT, and so is no attribute to save.
    pub geometry_column: Option<String>,
    /// If the file is one collection of features in JSON, its other members, each as its name and
    /// its value in JSON. They are not safe to show.
    pub members: Option<Arc<Vec<(String, String)>>>,
    pub findings: Findings,
}

impl Provenance {
    /// Adds a note, unless it is there already.
    pub fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Adds what was found in reading a later part of the same file.
    pub fn merge(&mut self, later: &Self) {
        let room = MAX_LISTED.saturating_sub(self.problems.len());
        self.problems.extend(later.problems.iter().take(room).cloned());
        self.problem_count += later.problem_count;
        self.unread_count += later.unread_count;
        self.findings.merge(&later.findings);
        self.ends_in_problem = later.ends_in_problem;
        self.is_cut_short |= later.is_cut_short;
        for note in &later.notes {
            if self.notes.len() < MAX_LISTED {
                self.note(note.clone());
            }
        }
        self.crs = self.crs.take().or_else(|| later.crs.clone());
        self.tile_zoom = self.tile_zoom.or(later.tile_zoom);
        self.read_as = self.read_as.take().or_else(|| later.read_as.clone());
    }
}
