//! Reads the document that describes an array.

use std::sync::Arc;

use serde_json::Value;

use super::attributes::{self, dimension_names, is_nczarr_scalar, mark_missing};
use super::chunks::{KeyEncoding, StoredChunks};
use super::data_type::DataType;
use super::hierarchy::FoundArray;
use super::json::{self, invalid};
use super::layout::Layout;
use super::node::{Node, Version};
use super::plain::Plain;
use super::scalar::Kind;
use super::store::Store;
use super::texts::Texts;
use crate::arrays::array::{Array, Dimension, Element, Storage};
use crate::arrays::chunked::Chunked;
use crate::arrays::error::ArrayError;
use crate::io::Location;

/// NumPy allows no more.
const MAX_DIMENSIONS: usize = 64;

/// Fails only if the array cannot even be listed. Any other fault is kept in its `storage`.
pub(super) fn read_array(store: &Arc<Store>, found: &FoundArray) -> Result<Array, ArrayError> {
    let node = &found.node;
    store.locate(&found.key)?;
    let shape = lengths(node, &node.document["shape"]).filter(|own| own.len() <= MAX_DIMENSIONS);
    let shape = shape.ok_or_else(|| found.understood.clone().err().unwrap_or(invalid("shape")))?;
    let mut array = Array {
        path: found.path.clone(),
        dimensions: dimensions(node, &shape)?,
        element: Element::Other,
        attributes: attributes::read(node.attributes()),
        default_fill: None,
        chunk: vec![1; shape.len()],
        storage: Err(ArrayError::NoStore),
    };
    array.storage = open_storage(store, found, shape, &mut array);
    Ok(array)
}

/// The shape of an array or of its chunks.
fn lengths(node: &Node, stated: &Value) -> Option<Vec<usize>> {
    let lengths = json::counts(stated)?;
    Some(if lengths == [1] && is_nczarr_scalar(node) { Vec::new() } else { lengths })
}

fn dimensions(node: &Node, shape: &[usize]) -> Result<Vec<Dimension>, ArrayError> {
    let names = dimension_names(node).unwrap_or_else(|| vec![None; shape.len()]);
    if names.len() != shape.len() && !shape.is_empty() {
        return Err(ArrayError::damaged("it names another number of dimensions than it has"));
    }
    let dimension = |(place, (name, &length)): (usize, (Option<&str>, &usize))| Dimension {
        name: name.map_or_else(|| format!("dim_{place}"), String::from),
        length,
    };
    Ok(names.into_iter().zip(shape).enumerate().map(dimension).collect())
}

/// Also completes the description of the array, as far as it can be read.
fn open_storage(
    store: &Arc<Store>,
    found: &FoundArray,
    shape: Vec<usize>,
    array: &mut Array,
) -> Result<Arc<dyn Storage>, ArrayError> {
    let node = &found.node;
    let data_type = data_type(node)?;
    let scalar = data_type.scalar;
    array.element = data_type.element();
    let joins_characters = scalar.kind == Kind::Utf8 && scalar.bytes == 1 && !shape.is_empty();
    if joins_characters {
        array.dimensions.pop();
        array.chunk.pop();
    }
    found.understood.clone()?;
    let fill = data_type.fill(&node.document["fill_value"]).ok_or_else(|| invalid("fill_value"))?;
    if let Some(time) = data_type.time {
        time.describe(&mut array.attributes);
    } else if array.element != Element::Text {
        mark_missing(&mut array.attributes, node, scalar, &fill)?;
    }
    let fill = data_type.convert(fill)?;

    let outer_chunk = chunk_shape(node, shape.len())?;
    let layout = match node.version {
        Version::Two => Layout::of_version_2(&node.document, scalar, &outer_chunk)?,
        Version::Three => Layout::of_version_3(&node.document["codecs"], scalar, &outer_chunk)?,
    };
    let chunk = layout.chunk.clone();
    let encoding = key_encoding(store, found, shape.len())?;
    let chunks = StoredChunks {
        store: store.clone(),
        folder: found.key.clone(),
        encoding,
        layout,
        data_type,
    };
    if array.element == Element::Text {
        Ok(Arc::new(Texts { chunks, shape, fill, joins_characters }))
    } else if Plain::suits(&chunks) {
        Ok(Arc::new(Plain { chunks, fill }))
    } else {
        array.chunk.clone_from(&chunk);
        Ok(Arc::new(Chunked::new(chunks, chunk, fill)?))
    }
}

fn data_type(node: &Node) -> Result<DataType, ArrayError> {
    let (name, data_type) = match (node.version, &node.document["dtype"]) {
        (Version::Two, Value::String(name)) => (name.as_str(), DataType::from_numpy(name)),
        (Version::Two, Value::Array(_)) => {
            return Err(ArrayError::unsupported("a compound data type"));
        }
        (Version::Two, _) => return Err(invalid("dtype")),
        (Version::Three, _) => {
            let named = json::named(&node.document["data_type"]);
            let (name, configuration) = named.ok_or_else(|| invalid("data_type"))?;
            (name, DataType::from_name(name, configuration))
        }
    };
    data_type.ok_or_else(|| ArrayError::unsupported(format!("the data type {name}")))
}

fn chunk_shape(node: &Node, rank: usize) -> Result<Vec<usize>, ArrayError> {
    let stated = match (node.version, json::named(&node.document["chunk_grid"])) {
        (Version::Two, _) => &node.document["chunks"],
        (_, Some(("regular", configuration))) => &configuration["chunk_shape"],
        (_, Some((name, _))) => {
            return Err(ArrayError::unsupported(format!("the chunk grid {name}")));
        }
        (_, None) => return Err(invalid("chunk_grid")),
    };
    let shape = lengths(node, stated).filter(|shape| shape.len() == rank);
    // An array without elements may state chunks without any.
    let is_empty = json::counts(&node.document["shape"]).is_some_and(|own| own.contains(&0));
    let shape = shape.filter(|shape| is_empty || !shape.contains(&0));
    Ok(shape.ok_or_else(|| invalid("chunk shape"))?.iter().map(|&length| length.max(1)).collect())
}

fn key_encoding(store: &Store, found: &FoundArray, rank: usize) -> Result<KeyEncoding, ArrayError> {
    let document = &found.node.document;
    let (has_prefix, separator) =
        match (found.node.version, json::named(&document["chunk_key_encoding"])) {
            (Version::Two, _) => (false, &document["dimension_separator"]),
            (_, Some(("default", configuration))) => (true, &configuration["separator"]),
            (_, Some(("v2", configuration))) => (false, &configuration["separator"]),
            (_, Some((name, _))) => {
                return Err(ArrayError::unsupported(format!("the chunk key encoding {name}")));
            }
            (_, None) => return Err(invalid("chunk_key_encoding")),
        };
    let separator = match separator.as_str() {
        Some("/") => "/",
        Some(".") => ".",
        None if has_prefix || rank > 1 && has_nested_chunks(store, &found.key) => "/",
        None => ".",
        _ => return Err(invalid("separator")),
    };
    Ok(KeyEncoding { has_prefix, separator })
}

/// Old libraries put chunks in subfolders without saying so. Asking a server would slow every opening.
fn has_nested_chunks(store: &Store, folder: &str) -> bool {
    match store.locate(folder) {
        // Listing a folder of many chunks would be slow too.
        Ok(Location::Path(path)) => path.join("0").is_dir(),
        Ok(member @ Location::Member(..)) => {
            member.subfolders().is_ok_and(|names| names.is_some_and(|names| !names.is_empty()))
        }
        _ => false,
    }
}
