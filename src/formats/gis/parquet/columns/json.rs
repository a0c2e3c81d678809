//! Puts a list or a map together again from the entries of its leaves, and writes it as JSON.

use std::io::Write;

use serde::de::IgnoredAny;

use super::leaf::Entries;
use super::tree::{Item, Levels, Node, Shape};
use crate::features::Cell;
use crate::text::hexadecimal;

/// Writes one row's value of `node`, whose leaves have these entries. Returns `None` if the value is
/// null, or if the leaves contradict each other.
pub(super) fn write(node: &Node, leaves: Vec<Entries>, text: &mut String) -> Option<()> {
    if leaves.first()?.peek()?.definition < node.present_at {
        return None;
    }
    let mut json = std::mem::take(text).into_bytes();
    json.clear();
    let mut writer = Writer { leaves, first_leaf: node.leaves.start, json, buffer: String::new() };
    writer.value(node)?;
    *text = String::from_utf8(writer.json).ok()?;
    Some(())
}

struct Writer<'a> {
    leaves: Vec<Entries<'a>>,
    /// The index in the file of the first of `leaves`.
    first_leaf: usize,
    json: Vec<u8>,
    buffer: String,
}

impl Writer<'_> {
    fn value(&mut self, node: &Node) -> Option<()> {
        let leader = node.leaves.start - self.first_leaf;
        let entry = self.leaves[leader].peek()?;
        match &node.shape {
            _ if entry.definition < node.present_at => self.pass(node, "null")?,
            Shape::Variant => self.pass(node, "null")?,
            Shape::Scalar(meaning) => {
                self.leaves[leader].next();
                write_cell(&meaning.cell(entry.value?, &mut self.buffer), &mut self.json)?;
            }
            Shape::Struct(members) => {
                for (index, (name, member)) in members.iter().enumerate() {
                    self.json.push(if index == 0 { b'{' } else { b',' });
                    serde_json::to_writer(&mut self.json, name).ok()?;
                    self.json.push(b':');
                    self.value(member)?;
                }
                self.json.push(b'}');
            }
            Shape::Repeated { levels, item } => {
                let is_map = matches!(**item, Item::Pair { .. });
                self.json.push(if is_map { b'{' } else { b'[' });
                if entry.definition < levels.definition {
                    self.pass(node, "")?;
                } else {
                    self.items(item, *levels, leader)?;
                }
                self.json.push(if is_map { b'}' } else { b']' });
            }
        }
        Some(())
    }

    /// Writes the items of a list or a map that is not empty. `leader` is its first leaf.
    fn items(&mut self, item: &Item, levels: Levels, leader: usize) -> Option<()> {
        loop {
            match item {
                Item::Element(element) => self.value(element)?,
                Item::Pair { key, value } => {
                    self.key(key)?;
                    self.json.push(b':');
                    self.value(value)?;
                }
            }
            if self.leaves[leader].peek().is_none_or(|next| next.repetition < levels.repetition) {
                return Some(());
            }
            self.json.push(b',');
        }
    }

    /// JSON allows only a string as a key, so any other value is put in quotes.
    fn key(&mut self, key: &Node) -> Option<()> {
        let start = self.json.len();
        self.value(key)?;
        if self.json.get(start) != Some(&b'"') {
            let written = String::from_utf8(self.json.split_off(start)).ok()?;
            serde_json::to_writer(&mut self.json, &written).ok()?;
        }
        Some(())
    }

    /// Writes `text` for a value that is null or empty, which takes one entry in each of its leaves.
    fn pass(&mut self, node: &Node, text: &str) -> Option<()> {
        for leaf in node.leaves.clone() {
            self.leaves[leaf - self.first_leaf].next()?;
        }
        self.json.extend(text.as_bytes());
        Some(())
    }
}

fn write_cell(cell: &Cell, json: &mut Vec<u8>) -> Option<()> {
    match cell {
        Cell::Null => write!(json, "null").ok(),
        Cell::Boolean(boolean) => write!(json, "{boolean}").ok(),
        Cell::Integer(number) | Cell::WholeReal(number) => write!(json, "{number}").ok(),
        Cell::Unsigned(number) => write!(json, "{number}").ok(),
        Cell::Float(number) => serde_json::to_writer(json, number).ok(),
        Cell::Float32(number) => serde_json::to_writer(json, number).ok(),
        Cell::Decimal(digits) => write!(json, "{digits}").ok(),
        Cell::Json(text) if serde_json::from_str::<IgnoredAny>(text).is_ok() => {
            write!(json, "{text}").ok()
        }
        Cell::Text(text) | Cell::Json(text) => serde_json::to_writer(json, text).ok(),
        Cell::Binary(bytes) => write!(json, "\"{}\"", hexadecimal(bytes)).ok(),
        Cell::Time(time) => write!(json, "\"{time}\"").ok(),
    }
}
