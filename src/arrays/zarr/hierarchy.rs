//! Finds the arrays of a store, from its consolidated metadata or by listing its folders.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use serde_json::Value;

use super::attributes::dimension_names;
use super::node::{
    ARRAY_2, ATTRIBUTES_2, CONSOLIDATED_2, GROUP_2, NODE_3, Node, Version, consolidated_2,
    consolidated_3,
};
use super::store::{Store, joined};
use crate::arrays::concurrent::for_each_at_once;
use crate::arrays::error::ArrayError;
use crate::io::{IoError, Location};

/// Groups lie no deeper than this. The limit also ends a loop of symbolic links.
const MAX_DEPTH: usize = 16;
const MAX_FOLDERS: usize = 50_000;
/// The attributes by which the CF conventions name the arrays that belong to another.
const REFERENCES: [&str; 4] = ["coordinates", "grid_mapping", "bounds", "climatology"];
const MAX_COMPANIONS: usize = 64;

pub(super) struct Hierarchy {
    /// What the arrays' keys start from.
    pub folder: Location,
    /// The group that the arrays are in, if there is one.
    pub root: Option<Node>,
    pub arrays: Vec<FoundArray>,
    pub notes: Vec<String>,
}

pub(super) struct FoundArray {
    pub path: String,
    /// The same as the path, unless the array is the whole store.
    pub key: String,
    pub node: Node,
    /// Whether the array and the groups around it can do without extensions.
    pub understood: Result<(), ArrayError>,
}

type Nodes = BTreeMap<String, Node>;

struct Search {
    store: Store,
    notes: Mutex<BTreeSet<String>>,
}

pub(super) fn left_out(path: &str, error: &ArrayError) -> String {
    format!("{path} is left out, because {error}.")
}

/// Whether a path is that of a folder, or of something in it.
pub(super) fn is_within(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

pub(super) fn find(folder: &Location) -> Result<Hierarchy, ArrayError> {
    let search = Search::new(folder.clone());
    let (root, consolidated) = search.root()?;
    if root.is_array {
        return search.single_array(root);
    }
    // A model may have added to a local store since its metadata was consolidated.
    let nodes = match consolidated {
        Some(nodes) if search.store.server().is_some() => nodes,
        _ => match search.list(root.version)? {
            Some(nodes) => nodes,
            None => consolidated_above(folder)?,
        },
    };
    let array = |(path, node): (&String, &Node)| {
        let groups = path.match_indices('/').filter_map(|(end, _)| nodes.get(&path[..end]));
        let understood = groups.chain([&root, node]).try_for_each(Node::check_is_understood);
        FoundArray { path: path.clone(), key: path.clone(), node: node.clone(), understood }
    };
    let arrays = nodes.iter().filter(|(_, node)| node.is_array).map(array).collect();
    Ok(search.finish(Some(root), arrays))
}

/// The nodes in a group, as the consolidated metadata of a group around it lists them.
fn consolidated_above(group: &Location) -> Result<Nodes, ArrayError> {
    let mut folder = group.clone();
    let mut prefix = String::new();
    while let Some((parent, name)) = folder.parent_and_name() {
        prefix = format!("{name}/{prefix}");
        let Some((_, consolidated)) = Search::new(parent.clone()).root_if_group()? else { break };
        if let Some(nodes) = consolidated {
            let below =
                |(path, node): (String, Node)| Some((path.strip_prefix(&prefix)?.into(), node));
            return Ok(nodes.into_iter().filter_map(below).collect());
        }
        folder = parent;
    }
    Err(ArrayError::Unlistable)
}

impl Search {
    fn new(folder: Location) -> Self {
        Self { store: Store::new(folder), notes: Mutex::default() }
    }

    fn note(&self, note: String) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).insert(note);
    }

    fn finish(self, root: Option<Node>, arrays: Vec<FoundArray>) -> Hierarchy {
        let notes = self.notes.into_inner().unwrap_or_else(PoisonError::into_inner);
        Hierarchy { folder: self.store.folder, root, arrays, notes: notes.into_iter().collect() }
    }

    /// The root, and the nodes below it if their metadata is consolidated.
    fn root(&self) -> Result<(Node, Option<Nodes>), ArrayError> {
        let mut first_error = None;
        for look in [Self::root_3, Self::consolidated_root_2, Self::root_2] {
            match look(self) {
                Ok(Some(found)) => return Ok(found),
                Ok(None) => {}
                Err(error) if self.store.may_mean_missing(&error) => {
                    first_error.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        Err(first_error.unwrap_or(ArrayError::NoStore))
    }

    fn root_3(&self) -> Result<Option<(Node, Option<Nodes>)>, ArrayError> {
        let Some(root) = self.node("", Version::Three)? else { return Ok(None) };
        let nodes = consolidated_3(&root).map(Nodes::from_iter);
        Ok(Some((root, nodes)))
    }

    fn consolidated_root_2(&self) -> Result<Option<(Node, Option<Nodes>)>, ArrayError> {
        if self.store.server().is_none() {
            return Ok(None);
        }
        let nodes = self.store.document(CONSOLIDATED_2)?.as_ref().and_then(consolidated_2);
        let mut nodes = Nodes::from_iter(nodes.unwrap_or_default());
        Ok(nodes.remove("").map(|root| (root, Some(nodes))))
    }

    fn root_2(&self) -> Result<Option<(Node, Option<Nodes>)>, ArrayError> {
        Ok(self.node("", Version::Two)?.map(|root| (root, None)))
    }

    /// Like [`Self::root`], for a folder that the user has not asked for, and may not be allowed to read.
    fn root_if_group(&self) -> Result<Option<(Node, Option<Nodes>)>, ArrayError> {
        match self.root() {
            Err(error @ ArrayError::Io(IoError::Fetch(_)))
                if !self.store.may_mean_missing(&error) =>
            {
                Err(error)
            }
            found => Ok(found.ok().filter(|(root, _)| !root.is_array)),
        }
    }

    fn node(&self, path: &str, version: Version) -> Result<Option<Node>, ArrayError> {
        let document = |name| self.store.document(&joined(path, name));
        if version == Version::Three {
            return Ok(document(NODE_3)?.map(Node::of_version_3));
        }
        let (is_array, own) = match document(ARRAY_2) {
            Ok(Some(own)) => (true, own),
            Err(error) if !self.store.may_mean_missing(&error) => return Err(error),
            absent => match document(GROUP_2)? {
                Some(own) => (false, own),
                None => return absent.map(|_| None),
            },
        };
        let attributes = match document(ATTRIBUTES_2) {
            Err(ArrayError::Io(error))
                if self.store.folder.url().is_some() && error.means_missing() =>
            {
                let key = joined(path, ATTRIBUTES_2);
                self.note(format!("The server refuses {key}, so it is assumed not to exist."));
                None
            }
            attributes => attributes?,
        };
        Ok(Some(Node::of_version_2(is_array, own, attributes.unwrap_or(Value::Null))))
    }

    /// The nodes that exist at these paths. One that is damaged or refused is left out with a note.
    fn nodes(&self, paths: &[String], version: Version) -> Result<Nodes, ArrayError> {
        let nodes = Mutex::new(Nodes::new());
        for_each_at_once(paths.iter(), self.store.at_once().min(paths.len()), |path| {
            match self.node(path, version) {
                Ok(node) => {
                    let mut nodes = nodes.lock().unwrap_or_else(PoisonError::into_inner);
                    nodes.extend(node.map(|node| (path.clone(), node)));
                }
                Err(error @ ArrayError::Damaged(_)) => self.note(left_out(path, &error)),
                Err(error) if self.store.may_mean_missing(&error) => {
                    self.note(format!("{path} is left out: {error}."));
                }
                Err(error) => return Err(error),
            }
            Ok(())
        })?;
        Ok(nodes.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// All nodes below the root. `None` if its folder cannot be listed.
    fn list(&self, version: Version) -> Result<Option<Nodes>, ArrayError> {
        let mut nodes = Nodes::new();
        let mut groups = vec![String::new()];
        let mut folder_count = 0;
        while let Some(group) = groups.pop() {
            if group.matches('/').count() >= MAX_DEPTH {
                self.note(format!("Groups that lie more than {MAX_DEPTH} deep are left out."));
                continue;
            }
            let Some(names) = self.store.locate(&group)?.subfolders()? else { return Ok(None) };
            folder_count += names.len();
            if folder_count > MAX_FOLDERS {
                return Err(IoError::TooManyFiles { limit: MAX_FOLDERS }.into());
            }
            let paths: Vec<_> = names.iter().map(|name| joined(&group, name)).collect();
            for (path, node) in self.nodes(&paths, version)? {
                if !node.is_array {
                    groups.push(path.clone());
                }
                nodes.insert(path, node);
            }
        }
        Ok(Some(nodes))
    }

    /// An array that was opened by itself comes with its coordinates, if it is in a group.
    fn single_array(self, node: Node) -> Result<Hierarchy, ArrayError> {
        let found = |path: &str, key: &str, node: Node| FoundArray {
            path: path.into(),
            key: key.into(),
            understood: node.check_is_understood(),
            node,
        };
        let Some((parent, name)) = self.store.folder.parent_and_name() else {
            return Ok(self.finish(None, vec![found("array", "", node)]));
        };
        let around = Self::new(parent);
        let Some((group, _)) = around.root_if_group()? else {
            let name = name.strip_suffix(".zarr").filter(|stem| !stem.is_empty()).unwrap_or(&name);
            return Ok(self.finish(None, vec![found(name, "", node)]));
        };
        let mut arrays = vec![found(&name, &name, node)];
        let mut asked = BTreeSet::from([name]);
        let mut next = 0;
        while let Some(array) = arrays.get(next) {
            let mut names = companions_of(&array.node);
            names.retain(|name| asked.len() < MAX_COMPANIONS && asked.insert(name.clone()));
            let nodes = around.nodes(&names, array.node.version)?.into_iter();
            let nodes = nodes.filter(|(_, node)| node.is_array);
            arrays.extend(nodes.map(|(name, node)| found(&name, &name, node)));
            next += 1;
        }
        for note in self.finish(None, Vec::new()).notes {
            around.note(note);
        }
        Ok(around.finish(Some(group), arrays))
    }
}

/// The names of the arrays beside this one that may say where and when its values are.
fn companions_of(node: &Node) -> Vec<String> {
    let references = REFERENCES.iter().filter_map(|name| node.attributes()[name].as_str());
    let references =
        references.flat_map(str::split_whitespace).map(|name| name.trim_end_matches(':'));
    let dimensions = dimension_names(node).into_iter().flatten().flatten();
    let names = dimensions.chain(references);
    names.filter(|name| !name.contains('/')).map(String::from).collect()
}
