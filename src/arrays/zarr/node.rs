//! [`Node`]: the documents that describe one group or one array.

use serde_json::Value;

use super::json;
use super::store::joined;
use crate::arrays::error::ArrayError;

/// Version 3 has one document for each node. It may repeat those of all nodes below it.
pub(super) const NODE_3: &str = "zarr.json";
/// Version 2 may repeat all documents of a store in this one.
pub(super) const CONSOLIDATED_2: &str = ".zmetadata";
pub(super) const GROUP_2: &str = ".zgroup";
pub(super) const ARRAY_2: &str = ".zarray";
pub(super) const ATTRIBUTES_2: &str = ".zattrs";
/// The documents that show a folder to be Zarr.
pub(super) const DOCUMENT_NAMES: [&str; 4] = [NODE_3, CONSOLIDATED_2, GROUP_2, ARRAY_2];

const FIELDS_3: [&str; 12] = [
    "attributes",
    "chunk_grid",
    "chunk_key_encoding",
    "codecs",
    "consolidated_metadata",
    "data_type",
    "dimension_names",
    "fill_value",
    "node_type",
    "shape",
    "storage_transformers",
    "zarr_format",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Two,
    Three,
}

#[derive(Clone)]
pub(super) struct Node {
    pub version: Version,
    pub is_array: bool,
    pub document: Value,
    /// The attributes of version 2, which have a document of their own.
    separate_attributes: Value,
}

pub(super) fn is_metadata(document: &Value) -> bool {
    document["zarr_format"].is_number() || document["zarr_consolidated_format"].is_number()
}

impl Node {
    pub fn of_version_2(is_array: bool, document: Value, attributes: Value) -> Self {
        Self { version: Version::Two, is_array, document, separate_attributes: attributes }
    }

    pub fn of_version_3(document: Value) -> Self {
        let is_array = document["node_type"] != "group";
        Self { version: Version::Three, is_array, document, separate_attributes: Value::Null }
    }

    pub fn attributes(&self) -> &Value {
        match self.version {
            Version::Two => &self.separate_attributes,
            Version::Three => &self.document["attributes"],
        }
    }

    /// Fails for a later version, and for an extension that a reader must understand.
    pub fn check_is_understood(&self) -> Result<(), ArrayError> {
        let stated = self.document["zarr_format"].as_u64();
        match (self.version, stated.ok_or_else(|| json::invalid("zarr_format"))?) {
            (Version::Two, 2) => return Ok(()),
            (Version::Three, 3) => {}
            (_, 2 | 3) => return Err(json::invalid("zarr_format")),
            (_, other) => return Err(ArrayError::unsupported(format!("version {other} of Zarr"))),
        }
        let is_needed = |extension: &Value| extension["must_understand"] != false;
        let mut fields = json::fields(&self.document);
        if let Some((name, _)) =
            fields.find(|(name, own)| !FIELDS_3.contains(name) && is_needed(own))
        {
            return Err(ArrayError::unsupported(format!("the extension {name}")));
        }
        let mut transformers =
            self.document["storage_transformers"].as_array().into_iter().flatten();
        if let Some(transformer) = transformers.find(|own| is_needed(own)) {
            let (name, _) = json::named(transformer).ok_or_else(|| json::invalid("transformer"))?;
            return Err(ArrayError::unsupported(format!("the storage transformer {name}")));
        }
        Ok(())
    }
}

/// The nodes that a root's consolidated metadata lists, with their paths.
pub(super) fn consolidated_3(root: &Node) -> Option<Vec<(String, Node)>> {
    let consolidated = &root.document["consolidated_metadata"];
    if consolidated["kind"] != "inline" {
        return None;
    }
    let nodes = json::fields(&consolidated["metadata"]);
    Some(nodes.map(|(path, own)| (path.into(), Node::of_version_3(own.clone()))).collect())
}

/// The same for version 2, where the list includes the root.
pub(super) fn consolidated_2(document: &Value) -> Option<Vec<(String, Node)>> {
    let documents = &document["metadata"];
    let node = |(key, own): (&str, &Value)| {
        let (path, name) = key.rsplit_once('/').unwrap_or(("", key));
        [GROUP_2, ARRAY_2].contains(&name).then(|| {
            let attributes = documents[joined(path, ATTRIBUTES_2)].clone();
            (path.into(), Node::of_version_2(name == ARRAY_2, own.clone(), attributes))
        })
    };
    let is_known = document["zarr_consolidated_format"] == 1;
    is_known.then(|| json::fields(documents).filter_map(node).collect())
}
