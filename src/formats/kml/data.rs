//! Reads a placemark's `<ExtendedData>` as attributes. Their types come from the document's
//! `<Schema>`, or are inferred from the values.

use std::collections::HashMap;

use crate::features::{Feature, FieldType, Value};
use crate::formats::xml::Element;

/// The type of each field, by its name.
#[derive(Default)]
pub(super) struct Schema {
    declared: HashMap<String, FieldType>,
    /// For each field, the type that fits all of its values. It is used if no schema declares the
    /// field.
    inferred: HashMap<String, FieldType>,
    /// The type as which each field's first value was read.
    applied: HashMap<String, FieldType>,
}

/// Attribute names and values as the file wrote them, before their types are known.
pub(super) type RawAttributes = Vec<(String, String)>;

impl Schema {
    /// Records the type declared by a `<SimpleField>`.
    pub fn declare(&mut self, field: &Element) {
        let name = field.attribute("type").unwrap_or_default().to_lowercase();
        // KML 2.3 has the names of XML Schema, such as xsd:unsignedInt.
        let field_type = match name.trim_start_matches("xsd:").trim_start_matches("unsigned") {
            "int" | "uint" | "short" | "ushort" | "long" | "float" | "double" => FieldType::Number,
            "bool" | "boolean" => FieldType::Boolean,
            _ => FieldType::Text,
        };
        if let Some(name) = field.attribute("name") {
            merge_type(&mut self.declared, name, field_type);
        }
    }

    /// Returns the values in an `<ExtendedData>` and updates the inferred types. The values stay
    /// text until their placemark is added.
    pub fn read_extended_data(&mut self, data: &Element) -> RawAttributes {
        let mut texts = Vec::new();
        each_value(data, &mut |key, text| {
            if !text.is_empty() {
                merge_type(&mut self.inferred, key.clone(), FieldType::infer(text, false));
            }
            texts.push((key, text.to_owned()));
        });
        texts
    }

    fn type_of(&self, key: &str) -> FieldType {
        self.declared.get(key).or(self.inferred.get(key)).copied().unwrap_or(FieldType::Text)
    }

    /// Whether a field has changed its type since `add_to` first converted one of its values.
    pub fn has_changed(&self) -> bool {
        self.applied.iter().any(|(key, applied)| self.type_of(key) != *applied)
    }

    /// Converts the values to the types that are known so far, and adds them to the feature.
    pub fn add_to(&mut self, feature: &mut Feature, texts: RawAttributes) {
        for (key, text) in texts {
            let field_type = self.type_of(&key);
            let value = match (field_type, text.as_str()) {
                (FieldType::Boolean, "0" | "1") => Value::Boolean(text == "1"),
                (FieldType::Number, _)
                    if let Ok(number) = text.parse::<f64>()
                        && !number.is_finite() =>
                {
                    Value::Null
                }
                (field_type, _) => Value::read(&text, field_type),
            };
            feature.push_attribute(&key, value);
            if !text.is_empty() {
                self.applied.entry(key).or_insert(field_type);
            }
        }
    }
}

/// Records a type for a field. A field with two different types becomes text.
fn merge_type(types: &mut HashMap<String, FieldType>, name: String, field_type: FieldType) {
    let known = types.entry(name).or_insert(field_type);
    if *known != field_type {
        *known = FieldType::Text;
    }
}

/// Calls `visit` with the name and text of each value, at any depth.
fn each_value(data: &Element, visit: &mut impl FnMut(String, &str)) {
    for field in &data.children {
        if field.is("Data") || field.children.is_empty() {
            let key = field.attribute("name").unwrap_or_else(|| field.name().into());
            visit(key, field.text_of("value").unwrap_or(field.text()));
        } else {
            each_value(field, visit);
        }
    }
}
