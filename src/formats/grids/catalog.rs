//! [`Grids`]: the variables of one file or of a run of files.

use std::collections::HashSet;
use std::sync::Arc;

use super::cf::{File, Horizontal, is_time_dimension, title_of, unit_of};
use super::error::{GridError, within};
use super::field::Field;
use crate::arrays::{Array, Element};
use crate::formats::error::ReadError;
use crate::formats::format::OpenOptions;
use crate::formats::variable::VariableInfo;
use crate::raster::Slice;
use crate::text::clean;

const MAX_LISTED_VARIABLES: usize = 30;

pub(super) struct Grids {
    pub(super) files: Vec<Arc<File>>,
    pub(super) format: &'static str,
    pub variables: Vec<VariableInfo>,
}

/// WRF's first variable is the use of the land, and nobody opens a run for that.
fn is_favourite(file: &File, array: &Array) -> bool {
    array.path == "T2" && file.set.attributes.get("MAP_PROJ").is_some()
}

impl Grids {
    pub(super) fn new(files: Vec<File>, format: &'static str) -> Self {
        let mut variables: Vec<VariableInfo> = Vec::new();
        let mut seen = HashSet::new();
        for file in &files {
            if file.set.arrays.iter().all(|array| seen.contains(&array.path)) {
                continue;
            }
            let [describing, accompanying] = file.supporting_paths();
            for array in file.set.arrays.iter().filter(|array| seen.insert(array.path.clone())) {
                let is_coordinate = describing.contains(array.path.as_str())
                    || array.dimensions.iter().all(|own| own.name == array.name());
                if is_coordinate || !matches!(array.element, Element::Number(_)) {
                    continue;
                }
                let horizontal = Horizontal::of(file, array);
                if horizontal.as_ref().is_ok_and(|own| own.is_placed_by(array)) {
                    continue;
                }
                let is_time = |&index: &usize| is_time_dimension(file, array, index);
                let time = (0..array.dimensions.len()).rfind(is_time);
                let mut dimensions: Vec<_> =
                    array.dimensions.iter().map(|own| (clean(&own.name), own.length)).collect();
                if let Some(time) = time {
                    let lengths = files.iter().filter_map(|file| {
                        Some(file.array(&array.path)?.dimensions.get(time)?.length)
                    });
                    dimensions[time].1 = lengths.fold(0, usize::saturating_add);
                }
                let obstacle = (horizontal.as_ref().err().map(GridError::to_string)).or(array
                    .storage
                    .as_ref()
                    .err()
                    .map(|cause| clean(&cause.to_string())));
                let rank = [
                    matches!(horizontal, Err(GridError::NoCoordinates)),
                    !is_favourite(file, array),
                    accompanying.contains(array.path.as_str()),
                    time.is_none(),
                    array.attributes.get("flag_meanings").is_some()
                        || array.name().to_lowercase().contains("mask"),
                ];
                variables.push(VariableInfo {
                    name: clean(&array.path),
                    title: title_of(array),
                    unit: unit_of(array),
                    dimensions,
                    obstacle,
                    path: array.path.clone(),
                    rank,
                });
            }
        }
        Self { files: files.into_iter().map(Arc::new).collect(), format, variables }
    }

    /// The variable with this name. Its groups and its case may be left out, if that is clear enough.
    pub(super) fn find(&self, name: &str) -> Option<&VariableInfo> {
        let name = name.trim().trim_start_matches('/');
        let last_part =
            |own: &'_ VariableInfo| own.name.rsplit('/').next().unwrap_or_default().to_owned();
        let first_that = |is_meant: &dyn Fn(&VariableInfo) -> bool| {
            self.variables.iter().find(|own| is_meant(own))
        };
        first_that(&|own| own.name == name)
            .or_else(|| first_that(&|own| last_part(own) == name))
            .or_else(|| {
                first_that(&|own| {
                    own.name.eq_ignore_ascii_case(name) || last_part(own).eq_ignore_ascii_case(name)
                })
            })
    }

    pub(super) fn require(&self, name: &str) -> Result<&VariableInfo, ReadError> {
        self.find(name).ok_or_else(|| {
            let drawable = self.variables.iter().filter(|own| own.obstacle.is_none());
            let mut names: Vec<_> = drawable.map(|own| own.name.as_str()).collect();
            if names.len() > MAX_LISTED_VARIABLES {
                names.splice(MAX_LISTED_VARIABLES.., ["and more, which `mapglass info` lists"]);
            }
            GridError::NoSuchVariable { wanted: name.into(), names: names.join(", ") }.into()
        })
    }

    /// The variables in the order in which they are worth a first look.
    pub(super) fn by_interest(&self) -> Vec<&VariableInfo> {
        let mut all: Vec<_> = self.variables.iter().filter(|own| !own.rank[0]).collect();
        all.sort_by_key(|own| (own.obstacle.is_some(), own.rank));
        all
    }

    /// The first file that has a variable, and its array there.
    pub(super) fn array_of(&self, variable: &VariableInfo) -> Option<(&File, &Array)> {
        self.files.iter().find_map(|file| Some((&**file, file.array(&variable.path)?)))
    }

    /// Reads a variable's coordinates, and returns its first plane.
    pub(super) fn open(
        &self,
        variable: &VariableInfo,
        options: &OpenOptions,
        notes: &mut Vec<String>,
    ) -> Result<Slice, ReadError> {
        let field = Field::open(&self.files, &variable.path, options, notes);
        Ok(Slice::first_of(field.map_err(|cause| within(&variable.name, cause))?))
    }
}
