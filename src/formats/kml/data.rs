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

impl Schema {
    pub fn of(document: &Element) -> Self {
        let mut schema = Self::default();
        schema.collect(document);
        schema
    }

    pub fn read(&self, data: &Element, feature: &mut Feature) {
        each_value(data, &mut |key, text| {
            let field_type = self.declared.get(&key).or(self.inferred.get(&key));
            let value = match (field_type.copied().unwrap_or(FieldType::Text), text) {
                (FieldType::Boolean, "0" | "1") => Value::Boolean(text == "1"),
                (field_type, _) => Value::read(text, field_type),
            };
            feature.push_attribute(&key, value);
        });
    }

    fn collect(&mut self, parent: &Element) {
        for element in &parent.children {
            if element.is("SimpleField") {
                let field_type = match element.attribute("type").as_deref() {
                    Some("int" | "uint" | "short" | "ushort" | "float" | "double") => {
                        FieldType::Number
                    }
                    Some("bool") => FieldType::Boolean,
                    _ => FieldType::Text,
                };
                if let Some(name) = element.attribute("name") {
                    agree(&mut self.declared, name, field_type);
                }
            } else if element.is("ExtendedData") {
                each_value(element, &mut |key, text| {
                    if !text.is_empty() {
                        agree(&mut self.inferred, key, FieldType::of_text(text, false));
                    }
                });
            } else {
                self.collect(element);
            }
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
            let key = field.attribute("name").unwrap_or_else(|| field.name.into());
            visit(key, field.text_of("value").unwrap_or(field.text()));
        } else {
            each_value(field, visit);
        }
    }
}
