//! [`File`]: the arrays of one file, and the ways in which their attributes name each other.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

use super::packing::Packing;
use crate::arrays::{Array, ArrayError, ArraySet, Region};
use crate::raster::{Axis, Footprint};
use crate::text::clean;

/// The attributes by which a variable names arrays that only describe it.
const REFERENCES: [&str; 5] = ["coordinates", "bounds", "climatology", "grid_mapping", "edges"];
/// The same for arrays that are worth a look, but not the first.
const SIDE_REFERENCES: [&str; 3] = ["ancillary_variables", "cell_measures", "formula_terms"];

/// Something that has been read, with the notes about it.
pub(in crate::formats::grids) type Noted<T> = (Arc<T>, Vec<String>);

pub(in crate::formats::grids) struct File {
    pub name: String,
    pub set: ArraySet,
    by_path: HashMap<String, usize>,
    /// What several variables share is read once. The keys are made of the paths of the coordinates.
    pub(super) axes: Mutex<HashMap<String, Noted<Axis>>>,
    pub(super) footprints: Mutex<HashMap<String, Noted<Footprint>>>,
}

impl File {
    pub fn new(name: &str, set: ArraySet) -> Self {
        let by_path = set.arrays.iter().map(|array| array.path.clone()).zip(0..).collect();
        Self {
            name: clean(name),
            set,
            by_path,
            axes: Mutex::default(),
            footprints: Mutex::default(),
        }
    }

    pub fn forget_footprints(&self) {
        self.footprints.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    pub fn array(&self, path: &str) -> Option<&Array> {
        Some(&self.set.arrays[*self.by_path.get(path)?])
    }

    /// The array that a name in an attribute of `from` stands for. A bare name is looked for in the
    /// group of `from`, and then in the groups around that.
    pub(super) fn find(&self, from: &Array, name: &str) -> Option<&Array> {
        if let Some(path) = name.strip_prefix('/') {
            return self.array(path);
        }
        let mut groups: Vec<_> = from.path.split('/').collect();
        groups.truncate(groups.len().saturating_sub(name.matches("../").count()));
        let name = name.trim_start_matches("../").trim_start_matches("./");
        (0..groups.len())
            .rev()
            .find_map(|depth| self.array(&[&groups[..depth], &[name]].concat().join("/")))
    }

    /// The arrays that an attribute names.
    pub(super) fn named_by<'a>(
        &'a self,
        from: &'a Array,
        attribute: &str,
    ) -> impl Iterator<Item = &'a Array> + use<'a> {
        let names = from.attributes.text(attribute).unwrap_or_default().split([' ', ',', ':']);
        names.filter(|name| !name.is_empty()).filter_map(|name| self.find(from, name))
    }

    /// The array that is named like a dimension of `from`, and has only that dimension.
    pub(super) fn coordinate(&self, from: &Array, dimension: usize) -> Option<&Array> {
        let dimension = &from.dimensions[dimension];
        self.find(from, &dimension.name).filter(|array| array.dimensions == [dimension.clone()])
    }

    /// The paths of the arrays that only describe others, and of those that accompany others.
    pub fn supporting_paths(&self) -> [HashSet<&str>; 2] {
        [&REFERENCES[..], &SIDE_REFERENCES].map(|attributes| {
            let pairs = self
                .set
                .arrays
                .iter()
                .flat_map(|array| attributes.iter().map(move |name| (array, name)));
            pairs
                .flat_map(|(array, name)| self.named_by(array, name))
                .map(|array| array.path.as_str())
                .collect()
        })
    }
}

/// The values of a region of a coordinate. A missing one is NaN.
pub(super) fn coordinate_values(array: &Array, region: &Region) -> Result<Vec<f64>, ArrayError> {
    // Files often state a coordinate's valid range loosely, as -180 to 180 for longitudes up to 360.
    let packing = Packing::of(array, None).without_valid_range();
    Ok(packing.unpack(array.read(region)?))
}
