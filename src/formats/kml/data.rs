//! A placemark's ExtendedData, with the types that the document gives it.

use std::collections::HashMap;

use crate::features::{Feature, FieldType, Value};
use crate::formats::xml::Element;

/// The type of each field, by its name.
#[derive(Default)]
pub(super) struct Schema {
    declared: HashMap<String, FieldType>,
    /// For fields that no Schema declares: the type that fits all of their values.
    inferred: HashMap<String, FieldType>,
}

/// Keys and values as they were written.
pub(super) type Texts = Vec<(String, String)>;

impl Schema {
    /// Takes in a SimpleField.
    pub fn declare(&mut self, field: &Element) {
        let field_type = match field.attribute("type").as_deref() {
            Some("int" | "uint" | "short" | "ushort" | "float" | "double") => FieldType::Number,
            Some("bool") => FieldType::Boolean,
            _ => FieldType::Text,
        };
        if let Some(name) = field.attribute("name") {
            agree(&mut self.declared, name, field_type);
        }
    }

    /// Takes in an ExtendedData, whose values get their types once all are known.
    pub fn learn(&mut self, data: &Element) -> Texts {
        let mut texts = Vec::new();
        each_value(data, &mut |key, text| {
            if !text.is_empty() {
                agree(&mut self.inferred, key.clone(), FieldType::of_text(text, false));
            }
            texts.push((key, text.to_owned()));
        });
        texts
    }

    pub fn add_to(&self, feature: &mut Feature, texts: Texts) {
        for (key, text) in texts {
            let field_type = self.declared.get(&key).or(self.inferred.get(&key));
            let value = match (field_type.copied().unwrap_or(FieldType::Text), text.as_str()) {
                (FieldType::Boolean, "0" | "1") => Value::Boolean(text == "1"),
                (field_type, _) => Value::read(&text, field_type),
            };
            feature.push_attribute(&key, value);
        }
    }
}

/// A field that is given two types is text.
fn agree(types: &mut HashMap<String, FieldType>, name: String, field_type: FieldType) {
    let known = types.entry(name).or_insert(field_type);
    if *known != field_type {
        *known = FieldType::Text;
    }
}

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
