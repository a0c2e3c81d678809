//! `Joined`: one source of features that is made of several files. Their rows are numbered as one
//! sequence, so a sample is as fair as that of a single file.

use std::ops::{ControlFlow, Range};

use super::grouping::{FileLayer, Kinship};
use super::partitions::{FileField, partition_fields};
use crate::coords::Bounds;
use crate::features::source::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::features::{Schema, enclosing, union_of};
use crate::formats::gis::source::{GisSource, Membership, is_selective};
use crate::formats::parallel;
use crate::text::clean;
use crate::text::number::grouped;

/// This field holds the name of the file, where those names mean something.
const FILE_FIELD: &str = "file";
/// The files' indexes are tried at the centres of up to this many files.
const TRIED_PLACES: usize = 16;

pub(super) struct Joined {
    members: Vec<Member>,
    /// They follow the files' own fields.
    added_fields: Vec<FileField>,
    description: Description,
}

struct Member {
    path: String,
    source: GisSource,
    /// The numbers of the file's rows in the layer.
    rows: Range<u64>,
    /// `None` if the file may have features anywhere.
    reach: Option<Bounds>,
}

impl Joined {
    pub fn new(layers: Vec<FileLayer>, name: String, kinship: Kinship) -> Result<Self, ScanError> {
        let paths: Vec<_> = layers.iter().map(|layer| layer.path.as_str()).collect();
        let mut added_fields = partition_fields(&paths);
        if kinship == Kinship::Named {
            let names = paths.iter().map(|&path| Some(path.into())).collect();
            added_fields.push(FileField::of_text(FILE_FIELD, names));
        }
        let mut members: Vec<Member> = Vec::new();
        for FileLayer { path, file } in layers {
            let first_row = members.last().map_or(0, |last| last.rows.end);
            let rows = first_row..first_row.saturating_add(file.source.describe().count);
            let reach = file.source.reach();
            members.push(Member { path: clean(&path), source: file.source, rows, reach });
        }
        let mut description = description_of(&members, name);
        let Schema { fields, .. } = &mut description.schema;
        // Some writers keep a partition's column in the files as well.
        added_fields.retain(|added| fields.iter().all(|own| own.name() != added.field.name()));
        fields.extend(added_fields.iter().map(|added| added.field.clone()));
        let mut joined = Self { members, added_fields, description };
        joined.description.has_index = joined.finds_places_quickly()?;
        Ok(joined)
    }

    /// Files without an index are as good as one, if each covers a small area of its own.
    fn finds_places_quickly(&self) -> Result<bool, ScanError> {
        let extents: Vec<_> = self.members.iter().filter_map(|member| member.reach).collect();
        let mut counts = Vec::new();
        for extent in extents.iter().step_by(extents.len().div_ceil(TRIED_PLACES).max(1)) {
            let clusters = self.clusters(Some(Bounds::of_point(extent.at(0.5, 0.5))), 1)?;
            counts.push(clusters.iter().map(|cluster| cluster.count).sum());
        }
        Ok(!counts.is_empty() && is_selective(counts, self.description.count))
    }

    /// The files that may have features in `bounds`, each with its number.
    fn members_in(&self, bounds: Option<Bounds>) -> impl Iterator<Item = (usize, &Member)> {
        self.members.iter().enumerate().filter(move |(_, member)| {
            let overlaps = |(own, wanted): (Bounds, Bounds)| own.overlaps(&wanted);
            !member.rows.is_empty() && member.reach.zip(bounds).is_none_or(overlaps)
        })
    }
}

fn description_of(members: &[Member], name: String) -> Description {
    let descriptions: Vec<_> = members.iter().map(|member| member.source.describe()).collect();
    let mut all = descriptions.first().cloned().unwrap_or_default();
    all.provenance.name = name;
    all.provenance.notes.clear();
    for (member, description) in members.iter().zip(&descriptions) {
        let mut provenance = description.provenance.clone();
        for note in &mut provenance.notes {
            if !descriptions.iter().all(|other| other.provenance.notes.contains(note)) {
                *note = format!("{}: {note}", member.path);
            }
        }
        all.provenance.merge(&provenance);
    }
    let plural = if members.len() == 1 { "" } else { "s" };
    let files = format!("{} file{plural}", grouped(members.len() as f64));
    let columns = all.provenance.read_as.map(|columns| format!(", {columns}"));
    all.provenance.read_as = Some(files + &columns.unwrap_or_default());
    let filled = descriptions.iter().filter(|description| description.count > 0);
    let extents: Option<Vec<_>> = filled.clone().map(|filled| filled.extent).collect();
    let envelopes: Option<Vec<_>> = filled.map(|filled| filled.native_extent).collect();
    let widened = |all, envelope| Some(enclosing(all, envelope));
    Description {
        count: members.last().map_or(0, |last| last.rows.end),
        extent: extents.and_then(union_of),
        native_extent: envelopes.and_then(|envelopes| envelopes.into_iter().fold(None, widened)),
        is_thinning_slow: descriptions.iter().any(|description| description.is_thinning_slow),
        ..all
    }
}

impl Member {
    /// The query in the file's own row numbers. `None` if it wants no row of this file.
    fn own_query(&self, query: &Query) -> Option<Query> {
        let Range { start: first_row, end } = self.rows;
        let mut own =
            Query { rows: None, thinning: query.thinning.starting_at(first_row), ..query.clone() };
        if let Some(wanted) = &query.rows {
            let shared = wanted.start.max(first_row)..wanted.end.min(end);
            if shared.is_empty() {
                return None;
            }
            own.rows = Some(shared.start - first_row..shared.end - first_row);
        }
        Some(own)
    }
}

impl FeatureSource for Joined {
    fn describe(&self) -> Description {
        self.description.clone()
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        let members: Vec<_> = self.members_in(bounds).map(|(_, member)| member).collect();
        let row_count = |member: &Member| (member.rows.end - member.rows.start) as f64;
        let all_rows: f64 = members.iter().map(|member| row_count(member)).sum();
        let mut clusters = Vec::new();
        for member in members {
            let share = (limit as f64 * row_count(member) / all_rows) as usize;
            clusters.extend(member.source.clusters(bounds, share.max(1))?);
        }
        Ok(clusters)
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let mut members: Vec<_> = self.members_in(query.bounds).collect();
        if !query.thinning.picks_all() {
            members = parallel::spread_out(members);
        }
        let mut flow = ControlFlow::Continue(());
        for (number, member) in members {
            let Some(own_query) = member.own_query(query) else { continue };
            let membership = Membership {
                layer: &self.description,
                file_name: &member.path,
                first_row: member.rows.start,
                added_cells: self.added_fields.iter().map(|added| added.cell_of(number)).collect(),
            };
            member.source.scan_as(Some(&membership), &own_query, &mut |batch| {
                flow = take(batch);
                flow
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
    }
}
