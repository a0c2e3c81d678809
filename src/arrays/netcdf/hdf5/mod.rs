//! Reads HDF5, and with it NetCDF-4.
//!
//! A file is a tree of groups, whose `links` lead to datasets. Each is an `object`, which is a list
//! of messages: a `datatype`, a layout, `attributes` and so on. The values of a dataset are in one
//! block, or in chunks that are found through an `index` and decoded by `filters`. NetCDF-4 adds
//! `dimensions` that datasets share.
//!
//! The crate `hdf5-reader` parses the superblock, the heaps, most messages and most indexes. Its
//! `Group` and `Dataset` are not used, because one virtual dataset or one attribute of a named type
//! makes a whole group unreadable for them, and because they drop some of what a file states, such
//! as the precision of a number and whether the chunks at an edge are filtered.

mod attributes;
mod btree;
mod chunks;
mod dataset;
mod datatype;
mod dimensions;
mod entry;
mod file;
mod filters;
mod index;
mod links;
mod object;

use std::collections::HashSet;
use std::sync::Arc;

use hdf5_reader::messages::MSG_DATA_LAYOUT;
use hdf5_reader::superblock::HDF5_MAGIC;

use self::attributes::Annotations;
use self::dataset::Dataset;
use self::file::File;
use self::object::Object;
use super::source::Source;
use crate::arrays::{ArrayError, ArraySet};

const MAX_GROUP_DEPTH: usize = 64;
/// A file may start with a block of other content, whose size is this or a larger power of two.
const MIN_USER_BLOCK_BYTES: usize = 512;

pub(super) fn has_signature(start: &[u8]) -> bool {
    let next = |&offset: &usize| Some((2 * offset).max(MIN_USER_BLOCK_BYTES));
    let mut rests = std::iter::successors(Some(0), next).map_while(|offset| start.get(offset..));
    rests.any(|rest| rest.starts_with(&HDF5_MAGIC))
}

/// Collects the datasets of all groups.
struct Walk<'a> {
    file: &'a File,
    /// An object may have several names, and a group may hold itself.
    seen: HashSet<u64>,
    datasets: Vec<Dataset>,
    left_out: Vec<(String, ArrayError)>,
}

impl Walk<'_> {
    fn group(&mut self, group: &Object, prefix: &str, depth: usize) -> Result<(), ArrayError> {
        if depth > MAX_GROUP_DEPTH {
            return Err(ArrayError::unsupported("groups that are nested so deeply"));
        }
        let file = self.file;
        let mut links = links::of_group(file, group)?;
        links.retain(|link| link.address.is_none_or(|address| self.seen.insert(address)));
        // One object that cannot be read does not hide the others, but a failing server ends it all.
        let members = file.source.read_each(&links, |link| {
            match Member::read(file, link.address, format!("{prefix}{}", link.name)) {
                Err(error @ ArrayError::Io(_)) => Err(error),
                member => Ok(member),
            }
        })?;
        let mut groups = Vec::new();
        for (link, member) in links.iter().zip(members) {
            let path = format!("{prefix}{}", link.name);
            match member {
                Ok(Member::Dataset(dataset)) => self.datasets.push(*dataset),
                Ok(Member::Group(group)) => groups.push((path, group)),
                Err(error) => self.left_out.push((path, error)),
            }
        }
        for (path, group) in groups {
            match self.group(&group, &format!("{path}/"), depth + 1) {
                Err(error @ ArrayError::Io(_)) => return Err(error),
                Err(error) => self.left_out.push((path, error)),
                Ok(()) => {}
            }
        }
        Ok(())
    }
}

enum Member {
    Dataset(Box<Dataset>),
    /// A named type counts as a group without links.
    Group(Object),
}

impl Member {
    fn read(file: &File, address: Option<u64>, path: String) -> Result<Self, ArrayError> {
        let address = address.ok_or_else(|| ArrayError::unsupported("a link to another file"))?;
        let object = Object::read(file, address)?;
        if object.find(MSG_DATA_LAYOUT).is_none() {
            return Ok(Self::Group(object));
        }
        Ok(Self::Dataset(Box::new(Dataset::read(file, object, address, path)?)))
    }
}

pub(super) fn open(source: Source) -> Result<ArraySet, ArrayError> {
    let file = Arc::new(File::open(source)?);
    let root_address = file.superblock.root_object_header_address()?;
    let root = Object::read(&file, root_address)?;
    let annotations = Annotations::read(&file, &root)?;
    let seen = HashSet::from([root_address]);
    let mut walk = Walk { file: &file, seen, datasets: Vec::new(), left_out: Vec::new() };
    walk.group(&root, "", 0)?;
    let Walk { datasets, left_out, .. } = walk;

    let all_dimensions = dimensions::of_all(&datasets);
    let variables = datasets.into_iter().zip(all_dimensions);
    let arrays: Vec<_> = variables
        .filter(|(dataset, _)| !dataset.annotations.is_only_dimension)
        .map(|(dataset, dimensions)| dataset.into_array(&file, dimensions, annotations.is_netcdf))
        .collect();
    if let ([], [(_, error), ..]) = (&arrays[..], &left_out[..]) {
        return Err(error.clone());
    }
    let notes = left_out.iter().map(|(path, error)| format!("{path} is left out, because {error}"));
    Ok(ArraySet {
        attributes: annotations.attributes,
        arrays,
        notes: notes.collect(),
        is_cut_short: file.is_cut_short(),
        server: None,
    })
}
