//! The names and colours of the classes in a band such as land cover, and the forms in which files
//! state them.

use std::collections::BTreeMap;

use roxmltree::Node;

use crate::text::{clean, shortened};

const MAX_NAME_WIDTH: usize = 80;

// GDAL's numbers for what a column of a raster attribute table holds.
const USAGE_NAME: &str = "2";
const USAGE_VALUE: &str = "5";
const USAGE_COLORS: [&str; 4] = ["6", "7", "8", "9"];
const TYPE_TEXT: &str = "2";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Class {
    pub name: Option<String>,
    /// Red, green, blue and alpha.
    pub color: Option<[u8; 4]>,
}

/// The classes by their stored number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Classes(BTreeMap<i64, Class>);

impl Classes {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (i64, &Class)> {
        self.0.iter().map(|(&value, class)| (value, class))
    }

    pub fn name_of(&self, stored: i64) -> Option<&str> {
        self.0.get(&stored)?.name.as_deref()
    }

    pub fn set_name(&mut self, stored: i64, name: &str) {
        let name = shortened(clean(name).trim(), MAX_NAME_WIDTH);
        if !name.is_empty() {
            self.0.entry(stored).or_default().name = Some(name);
        }
    }

    /// Takes over the classes that only `other` has. The table of a tile lists only its own classes.
    pub fn add_missing(&mut self, other: &Self) {
        for (stored, class) in other.iter() {
            self.0.entry(stored).or_insert_with(|| class.clone());
        }
    }

    fn set_color(&mut self, stored: i64, color: [u8; 4]) {
        self.0.entry(stored).or_default().color = Some(color);
    }

    /// Reads an element of a band in GDAL's XML, if it is one that describes classes.
    pub(super) fn read_element(&mut self, element: Node) {
        match element.tag_name().name() {
            "CategoryNames" => {
                for (stored, category) in (0..).zip(children(element, "Category")) {
                    self.set_name(stored, category.text().unwrap_or_default());
                }
            }
            "ColorTable" => {
                for (stored, entry) in (0..).zip(children(element, "Entry")) {
                    let level = |name| entry.attribute(name)?.parse().ok();
                    self.set_color(
                        stored,
                        ["c1", "c2", "c3", "c4"].map(|name| level(name).unwrap_or(u8::MAX)),
                    );
                }
            }
            "GDALRasterAttributeTable" if element.attribute("tableType") != Some("athematic") => {
                self.read_attribute_table(element);
            }
            _ => {}
        }
    }

    fn read_attribute_table(&mut self, table: Node) {
        let fields: Vec<_> = children(table, "FieldDefn").collect();
        let column_with = |property: &str, wanted: &str| {
            let has_it = |field: &Node| {
                let text = children(*field, property).next().and_then(|node| node.text());
                text.is_some_and(|text| text.trim().eq_ignore_ascii_case(wanted))
            };
            fields.iter().position(has_it)
        };
        let value = column_with("Usage", USAGE_VALUE).or_else(|| column_with("Name", "value"));
        let name = column_with("Usage", USAGE_NAME).or_else(|| column_with("Type", TYPE_TEXT));
        let colors = USAGE_COLORS.map(|usage| column_with("Usage", usage));
        // Without a column of values, the rows count up from this one.
        let first = table.attribute("Row0Min").and_then(|text| text.parse::<f64>().ok());
        for (index, row) in children(table, "Row").enumerate() {
            let cells: Vec<_> =
                children(row, "F").map(|cell| cell.text().unwrap_or_default()).collect();
            let cell = |column: Option<usize>| cells.get(column?).copied();
            let number = |column| cell(column)?.trim().parse::<f64>().ok();
            let stored = number(value).unwrap_or(first.unwrap_or(0.0) + index as f64) as i64;
            self.set_name(stored, cell(name).unwrap_or_default());
            if let [Some(red), Some(green), Some(blue), alpha] = colors.map(number) {
                let levels = [red, green, blue, alpha.unwrap_or(u8::MAX.into())];
                self.set_color(stored, levels.map(|level| level as u8));
            }
        }
    }

    /// Reads the attributes `flag_values` and `flag_meanings` of the CF conventions.
    pub(super) fn read_flags(&mut self, values: &str, meanings: &str) {
        let values = values.split(['{', '}', ',', ' ']).filter_map(|word| word.parse().ok());
        for (stored, meaning) in values.zip(meanings.split_whitespace()) {
            self.set_name(stored, &meaning.replace('_', " "));
        }
    }

    /// Reads lines such as `10  Tree cover`, as ESA WorldCover has them.
    pub(super) fn read_legend(&mut self, text: &str) {
        for line in text.lines() {
            if let Some((number, name)) = line.trim().split_once(char::is_whitespace)
                && let Ok(stored) = number.parse()
            {
                self.set_name(stored, name);
            }
        }
    }
}

fn children<'a, 'i>(node: Node<'a, 'i>, name: &'a str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(name))
}
