//! Finds the number format of each cell style in an OpenDocument spreadsheet. OpenDocument spells a
//! format out as XML elements, which are translated here into the codes that xlsx uses.

use std::collections::HashMap;
use std::rc::Rc;

use super::error::WorkbookError;
use super::number_format::{MAX_CODE_CHARS, NumberFormat};
use super::package::{Item, Tag};
use crate::formats::limits::{Limit, MAX_STYLES};

/// No format needs more digits than a number has.
const MAX_DIGITS: u64 = 20;
/// A style may inherit through this many parents. The limit also ends a cycle.
const MAX_ANCESTORS: usize = 16;

#[derive(Default)]
pub(super) struct Styles {
    cell_styles: HashMap<String, CellStyle>,
    /// The code of each data style, and the format that it gives.
    data_styles: HashMap<String, (String, Rc<NumberFormat>)>,
    /// The data style that is being read.
    open: Option<DataStyle>,
}

struct CellStyle {
    parent: Option<String>,
    data_style: Option<String>,
}

#[derive(Default)]
struct DataStyle {
    name: String,
    /// The sections for the numbers that meet a condition, each followed by a semicolon.
    conditional: String,
    code: String,
    is_elapsed: bool,
    is_percentage: bool,
    /// The offset in `code` at which text is inserted, while an element that holds text is open.
    text_offset: Option<usize>,
    /// The offset of each digit's end in `code`, starting with the units.
    digit_ends: Vec<usize>,
}

impl Styles {
    pub fn format_of<'a>(&'a self, mut cell_style: &'a str) -> Option<Rc<NumberFormat>> {
        for _ in 0..MAX_ANCESTORS {
            let style = self.cell_styles.get(cell_style)?;
            if let Some(name) = &style.data_style {
                return self.data_styles.get(name).map(|(_, format)| format.clone());
            }
            cell_style = style.parent.as_deref()?;
        }
        None
    }

    pub fn visit(&mut self, item: &Item) -> Result<(), WorkbookError> {
        match (item, &mut self.open) {
            (Item::Start(tag), None) => self.start_style(tag),
            (Item::Start(tag), Some(style)) if tag.name() == "map" => {
                let name = tag.get("apply-style-name").unwrap_or_default();
                if let Some((code, _)) = self.data_styles.get(&*name) {
                    style.add_section(&tag.get("condition").unwrap_or_default(), code);
                }
            }
            (Item::Start(tag), Some(style)) => style.add_part(tag),
            (Item::Text(text), Some(style)) => style.add_text(text),
            (Item::End(name), Some(style)) if is_data_style(name) => {
                let format = NumberFormat::parse(&format!("{}{}", style.conditional, style.code));
                let code = std::mem::take(&mut style.code);
                self.data_styles.insert(std::mem::take(&mut style.name), (code, format.into()));
                self.open = None;
            }
            (Item::End(_), Some(style)) => style.text_offset = None,
            _ => {}
        }
        if self.cell_styles.len().max(self.data_styles.len()) > MAX_STYLES {
            return Err(Limit::Styles.into());
        }
        Ok(())
    }

    fn start_style(&mut self, tag: &Tag) {
        let text = |name| tag.get(name).map(String::from);
        if is_data_style(tag.name()) {
            let name = text("name").unwrap_or_default();
            let is_elapsed = tag.get("truncate-on-overflow").is_some_and(|value| value == "false");
            let is_percentage = tag.name() == "percentage-style";
            self.open = Some(DataStyle { name, is_elapsed, is_percentage, ..DataStyle::default() });
        } else if tag.name() == "style" && tag.get("family").is_some_and(|it| it == "table-cell") {
            let style = CellStyle {
                parent: text("parent-style-name"),
                data_style: text("data-style-name"),
            };
            self.cell_styles.insert(text("name").unwrap_or_default(), style);
        }
    }
}

fn is_data_style(element: &str) -> bool {
    matches!(element, "number-style" | "percentage-style" | "date-style" | "time-style")
}

impl DataStyle {
    /// `condition` is a text such as `value()>=0`.
    fn add_section(&mut self, condition: &str, code: &str) {
        if self.conditional.len() < MAX_CODE_CHARS {
            let condition = condition.trim_start_matches("value()").replace("!=", "<>");
            self.conditional.extend(["[", &condition, "]", code, ";"]);
        }
    }

    fn add_part(&mut self, tag: &Tag) {
        if self.code.len() > MAX_CODE_CHARS {
            return;
        }
        let count = |name| tag.number(name).unwrap_or(0).min(MAX_DIGITS) as usize;
        match tag.name() {
            "text" => self.text_offset = Some(self.code.len()),
            "embedded-text" => self.text_offset = self.digit_ends.get(count("position")).copied(),
            "number" if tag.is_true("grouping") => self.code.push_str("#,##0"),
            "number" => self.add_digits(count("min-integer-digits")),
            "scientific-number" | "fraction" => self.code.push_str("0/0"),
            "year" | "month" | "day" | "day-of-week" => self.code.push('d'),
            "hours" if self.is_elapsed => self.code.push_str("[h]"),
            "hours" => self.code.push('h'),
            "minutes" if self.is_elapsed => self.code.push_str("[m]"),
            "minutes" => self.code.push('m'),
            "seconds" => self.code.push('s'),
            _ => return,
        }
        if count("decimal-places") > 0 {
            self.code.extend([".", &"0".repeat(count("decimal-places"))]);
        }
        if self.is_percentage && tag.name() == "number" {
            self.code.push('%');
        }
    }

    /// Adds all the places that a number may have, so that text can be embedded at any of them.
    fn add_digits(&mut self, zeros: usize) {
        let start = self.code.len();
        self.code.extend(["#".repeat(MAX_DIGITS as usize - zeros), "0".repeat(zeros)]);
        self.digit_ends = (start..=self.code.len()).rev().collect();
    }

    fn add_text(&mut self, text: &str) {
        let Some(offset) = self.text_offset else { return };
        if self.code.len() + text.len() > MAX_CODE_CHARS {
            return;
        }
        let escaped: String = text.chars().flat_map(|c| ['\\', c]).collect();
        self.code.insert_str(offset, &escaped);
        self.text_offset = Some(offset + escaped.len());
        for end in self.digit_ends.iter_mut().filter(|end| **end > offset) {
            *end += escaped.len();
        }
    }
}
