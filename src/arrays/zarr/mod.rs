//! Reads Zarr, in versions 2 and 3.
//!
//! A Zarr *store* is a folder with a subfolder for each group and each array. JSON documents describe
//! them, and each chunk of an array is a file.
//!
//! `hierarchy` finds the arrays in a `store`, and `metadata` reads the description of each. Its `layout`
//! says whether the chunks lie in `shards`, and which `pipeline` of codecs turns them into values.

mod attributes;
mod chunks;
mod data_type;
mod filters;
mod hierarchy;
mod json;
mod layout;
mod metadata;
mod node;
mod pipeline;
mod plain;
mod scalar;
mod shards;
mod store;
mod texts;

use std::sync::Arc;

use self::hierarchy::Hierarchy;
use self::node::{DOCUMENT_NAMES, Node};
use self::store::Store;
use super::array::ArraySet;
use super::error::ArrayError;
use crate::io::{Archive, Location};

/// Opens the store, group or array in a folder. One of its JSON documents stands for the folder too.
pub(crate) fn open(root: &Location) -> Result<ArraySet, ArrayError> {
    let Hierarchy { folder, root, arrays, mut notes } = hierarchy::find(&folder_of(root))?;
    let store = Arc::new(Store::new(folder));
    let mut set = ArraySet { server: store.server(), ..ArraySet::default() };
    set.attributes = root.as_ref().map(Node::attributes).map(attributes::read).unwrap_or_default();
    let is_alone = arrays.len() == 1 && notes.is_empty();
    for found in arrays {
        match metadata::read_array(&store, &found) {
            Ok(array) => set.arrays.push(array),
            Err(error) if is_alone => return Err(error),
            Err(error) => notes.push(hierarchy::left_out(&found.path, &error)),
        }
    }
    Ok(ArraySet { notes, ..set })
}

/// Opens the store at the root of a zip archive, or in a folder there.
pub(crate) fn open_zip(archive: Archive) -> Result<ArraySet, ArrayError> {
    let folders = stores_in(&archive);
    let first = folders.first().ok_or(ArrayError::NoStore)?;
    let mut set = open(&Location::Member(archive.clone(), (*first).into()))?;
    if folders.len() > 1 {
        let count = folders.len();
        set.notes.push(format!("The archive holds {count} Zarr stores, and only {first} is read."));
    }
    Ok(set)
}

/// Whether [`open`] is the way to open a location. A server gets up to four requests.
pub(crate) fn is_store(root: &Location) -> bool {
    let store = Store::new(folder_of(root));
    for name in DOCUMENT_NAMES {
        match store.document(name) {
            Ok(Some(document)) if node::is_metadata(&document) => return true,
            // Some web servers answer any URL with a page. Elsewhere, `open` will name the damage.
            Err(ArrayError::Damaged(_)) if root.url().is_none() => return true,
            Err(error) if !store.may_mean_missing(&error) => return false,
            _ => {}
        }
    }
    false
}

pub(crate) fn is_in_zip(archive: &Archive) -> bool {
    archive.members().any(|path| store_of(path).is_some())
}

/// Whether every member of an archive belongs to a store, apart from what macOS adds.
pub(crate) fn fills_zip(archive: &Archive) -> bool {
    let stores = stores_in(archive);
    let is_in_store = |path: &str| {
        stores.iter().any(|store| store.is_empty() || hierarchy::is_within(path, store))
    };
    archive.members().all(|path| is_in_store(path) || path.starts_with("__MACOSX"))
}

fn folder_of(root: &Location) -> Location {
    match root.parent_and_name() {
        Some((folder, name)) if DOCUMENT_NAMES.contains(&name.as_str()) => folder,
        _ => root.clone(),
    }
}

/// The folder that a member of an archive describes, if it is one of Zarr's documents.
fn store_of(member: &str) -> Option<&str> {
    let (folder, name) = member.rsplit_once('/').unwrap_or(("", member));
    DOCUMENT_NAMES.contains(&name).then_some(folder)
}

/// The described folders of an archive that lie within no other.
fn stores_in(archive: &Archive) -> Vec<&str> {
    let mut folders: Vec<_> = archive.members().filter_map(store_of).collect();
    folders.sort_unstable_by(|one, other| one.split('/').cmp(other.split('/')));
    folders.dedup_by(|inner, outer| outer.is_empty() || hierarchy::is_within(inner, outer));
    folders
}

#[cfg(test)]
mod tests;
