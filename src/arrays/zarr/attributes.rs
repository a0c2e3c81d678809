//! Reads attributes, and what xarray and NetCDF's NCZarr keep among them.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::data_type::DataType;
use super::json;
use super::node::{Node, Version};
use super::scalar::Scalar;
use crate::arrays::attributes::{Attribute, Attributes};
use crate::arrays::error::ArrayError;
use crate::raster::NumberType;

const DIMENSIONS: &str = "_ARRAY_DIMENSIONS";
const FILL_VALUE: &str = "_FillValue";

/// NCZarr has written its keys in both cases.
fn nczarr<'a>(object: &'a Value, key: &str) -> &'a Value {
    object.get(key).unwrap_or(&object[key.to_uppercase()])
}

pub(super) fn read(attributes: &Value) -> Attributes {
    let types = &nczarr(attributes, "_nczarr_attr")["types"];
    let is_shown = |name: &str| name != DIMENSIONS && !name.to_lowercase().starts_with("_nc");
    let fields =
        json::fields(attributes).filter(|(name, value)| is_shown(name) && !value.is_null());
    let converted = fields.map(|(name, value)| {
        let stated = types[name].as_str().and_then(DataType::from_numpy);
        (name.into(), attribute(value, stated.map(|data_type| data_type.scalar)))
    });
    Attributes::from_distinct(converted.collect())
}

fn attribute(value: &Value, stated: Option<Scalar>) -> Attribute {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let number = |item: &Value| json::number(item).or(item.as_bool().map(f64::from));
    if let Some(numbers) = items.iter().map(number).collect::<Option<Vec<_>>>() {
        let is_integer = items.iter().all(|item| item.is_i64() || item.is_boolean());
        let number_type = if is_integer { NumberType::I64 } else { NumberType::F64 };
        let typed = stated.and_then(|scalar| numbers_of(scalar, &numbers));
        return typed.unwrap_or(Attribute::Numbers(number_type, numbers));
    }
    let texts: Option<Vec<_>> = items.iter().map(Value::as_str).collect();
    Attribute::Text(texts.map_or_else(|| value.to_string(), |texts| texts.join(" ")))
}

fn numbers_of(scalar: Scalar, numbers: &[f64]) -> Option<Attribute> {
    let rounded = numbers.iter().map(|&number| scalar.rounded(number));
    Some(Attribute::Numbers(scalar.number_type()?, rounded.collect()))
}

/// Sets `_FillValue` as xarray understands it. `fill` is the element that unwritten chunks hold.
///
/// In version 2, that element also marks missing values. In version 3, it may be an ordinary value, and
/// only the attribute counts.
pub(super) fn mark_missing(
    attributes: &mut Attributes,
    node: &Node,
    scalar: Scalar,
    fill: &[u8],
) -> Result<(), ArrayError> {
    let stated = &node.attributes()[FILL_VALUE];
    let marks = if node.version == Version::Two && !node.document["fill_value"].is_null() {
        scalar.floats(fill)
    } else if let Some(text) = stated.as_str()
        && attributes.numbers(FILL_VALUE).is_empty()
    {
        // xarray writes the bytes of a float64, whatever the array's type.
        let bytes = BASE64_STANDARD.decode(text).ok().and_then(|bytes| bytes.try_into().ok());
        vec![f64::from_le_bytes(bytes.ok_or_else(|| json::invalid(FILL_VALUE))?)]
    } else {
        attributes.numbers(FILL_VALUE)
    };
    // JSON gives a number no type, and only one of the array's type can equal an element.
    for (name, marks) in
        [(FILL_VALUE, marks), ("missing_value", attributes.numbers("missing_value"))]
    {
        if !marks.is_empty()
            && let Some(attribute) = numbers_of(scalar, &marks)
        {
            attributes.set(name, attribute);
        }
    }
    Ok(())
}

fn nczarr_array(node: &Node) -> [&Value; 2] {
    [node.attributes(), &node.document].map(|object| nczarr(object, "_nczarr_array"))
}

/// NCZarr stores a scalar as an array of one element.
pub(super) fn is_nczarr_scalar(node: &Node) -> bool {
    let says_so = |own: &&Value| own["scalar"] == 1 || own["storage"] == "scalar";
    node.version == Version::Two && nczarr_array(node).iter().any(says_so)
}

/// The names of an array's dimensions, if it has any. Version 3 may name only some.
pub(super) fn dimension_names(node: &Node) -> Option<Vec<Option<&str>>> {
    let usual = [&node.document["dimension_names"], &node.attributes()[DIMENSIONS]];
    let of_nczarr = nczarr_array(node).map(|own| [&own["dimension_references"], &own["dimrefs"]]);
    let names =
        usual.into_iter().chain(of_nczarr.into_iter().flatten()).find_map(Value::as_array)?;
    // NCZarr puts the groups before the name.
    let names = names.iter().map(|name| name.as_str()?.rsplit('/').next());
    Some(names.map(|name| name.filter(|name| !name.is_empty())).collect())
}
