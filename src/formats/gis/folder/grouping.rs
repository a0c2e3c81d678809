//! Decides which files of a folder belong together, and what their layer is called.

use std::collections::HashMap;

use crate::features::source::FeatureSource;
use crate::formats::gis::source::{OpenFile, ShapeType};

/// How the files of a format usually relate to their neighbours.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kinship {
    /// They are the parts of a table, and their names mean nothing.
    Parts,
    /// Each has a name of its own, and may well be another theme with the same fields.
    Named,
}

pub(super) struct FileLayer {
    /// The file's path from the folder.
    pub path: String,
    pub file: OpenFile,
}

/// What must be the same in all files of a layer.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Likeness {
    field_names: Vec<String>,
    crs: Option<String>,
    shape_type: ShapeType,
}

impl FileLayer {
    fn likeness(&self) -> Likeness {
        let description = self.file.source.describe();
        let fields = description.schema.fields.iter();
        Likeness {
            field_names: fields.map(|field| field.name().into()).collect(),
            crs: description.provenance.crs.map(|system| system.code().into()),
            shape_type: self.file.shape_type,
        }
    }
}

/// The groups are in the order of their first files.
///
/// Among Shapefiles that are not all alike, the names must agree too, apart from their digits. An
/// extract of OpenStreetMap has the same fields for its shops as for its peaks.
pub(super) fn groups_of(layers: Vec<FileLayer>, kinship: Kinship) -> Vec<Vec<FileLayer>> {
    let likenesses: Vec<_> = layers.iter().map(FileLayer::likeness).collect();
    let are_all_alike = likenesses.array_windows().all(|[one, next]| one == next);
    let mut groups: Vec<Vec<FileLayer>> = Vec::new();
    let mut group_numbers = HashMap::new();
    for (layer, likeness) in layers.into_iter().zip(likenesses) {
        let name_pattern = if !layer.file.has_exact_count {
            // The rows of the next file could not be numbered, so this one stays alone.
            layer.path.clone()
        } else if kinship == Kinship::Parts || are_all_alike {
            String::new()
        } else {
            layer.path.replace(|c: char| c.is_ascii_digit(), "")
        };
        let number = *group_numbers.entry((likeness, name_pattern)).or_insert(groups.len());
        groups.resize_with(groups.len().max(number + 1), Vec::new);
        groups[number].push(layer);
    }
    groups
}

/// The folder that holds all the files of a group, or else their paths with `*` where they differ.
pub(super) fn name_of(group: &[FileLayer]) -> String {
    let paths: Vec<_> = group.iter().map(|layer| layer.path.as_str()).collect();
    common_name(&paths)
}

fn common_name(paths: &[&str]) -> String {
    let Some((&first, others)) = paths.split_first() else { return String::new() };
    let mut start = first;
    while !others.iter().all(|path| path.starts_with(start)) {
        start = &start[..start.floor_char_boundary(start.len() - 1)];
    }
    if let Some((folder, _)) = start.rsplit_once('/') {
        return folder.into();
    }
    if others.is_empty() {
        return first.into();
    }
    let mut end = &first[start.len()..];
    while !others.iter().all(|path| path[start.len()..].ends_with(end)) {
        end = &end[end.ceil_char_boundary(1)..];
    }
    let is_digit = |c: char| c.is_ascii_digit();
    format!("{}*{}", start.trim_end_matches(is_digit), end.trim_start_matches(is_digit))
}

#[test]
fn a_group_is_named_by_what_its_paths_share() {
    assert_eq!(common_name(&["roads.shp"]), "roads.shp");
    assert_eq!(common_name(&["tl_101_roads.shp", "tl_111_roads.shp"]), "tl_*_roads.shp");
    assert_eq!(common_name(&["ä1.parquet", "ö1.parquet"]), "*.parquet");
    assert_eq!(common_name(&["theme=a/type=x/0.parquet", "theme=a/type=y/0.parquet"]), "theme=a");
}
