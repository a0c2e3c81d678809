//! Reads the built-in table of EPSG systems. `data/README.md` describes the format in full.
//!
//! The file is a list of offsets followed by compressed blocks of text. Block 0 lists the last code
//! of each page. Every further block is a page, with one tab-separated line per system.

use std::io::Read;

use flate2::bufread::DeflateDecoder;

use super::Bounds;
use super::datum::{self, Accuracy};

static FILE: &[u8] = include_bytes!("../../../data/systems.bin");

/// One system in the table.
pub(super) struct Entry {
    pub code: u32,
    pub title: String,
    pub relevance: Relevance,
    pub area: Option<Bounds>,
    pub accuracy: Accuracy,
    pub proj_string: String,
}

/// How likely a system is to be the one that a user wants, most likely first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relevance {
    /// On a short list of widely used systems.
    Common,
    Modern,
    Old,
    Deprecated,
    /// proj4rs cannot use this system.
    Refused,
}

/// Looks up a code. Only the page that would hold it is decompressed.
pub(super) fn find(code: u32) -> Option<Entry> {
    let page =
        block(0)?.lines().position(|last| last.parse().is_ok_and(|last: u32| code <= last))?;
    let start = format!("{code}\t");
    block(page + 1)?.lines().find(|line| line.starts_with(&start)).and_then(parse_entry)
}

/// Whether EPSG lists the northing first. `axes.bin` has one range of such codes per line.
pub(super) fn is_north_first(code: u32) -> bool {
    let range = |line: &str| {
        let (first, last) = line.split_once(' ')?;
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    include_str!("../../../data/axes.bin")
        .lines()
        .filter_map(range)
        .any(|range| range.contains(&code))
}

pub(super) fn all() -> Vec<Entry> {
    let pages = block(0).map_or(0, |index| index.lines().count());
    let text: String = (1..=pages).filter_map(block).collect();
    text.lines().filter_map(parse_entry).collect()
}

/// Decompresses one block.
fn block(index: usize) -> Option<String> {
    let offset =
        |index: usize| Some(u32::from_le_bytes(*FILE.get(index * 4..)?.first_chunk()?) as usize);
    let packed = FILE.get(offset(index)?..offset(index + 1)?)?;
    let mut text = String::new();
    DeflateDecoder::new(packed).read_to_string(&mut text).ok()?;
    Some(text)
}

fn parse_entry(line: &str) -> Option<Entry> {
    let mut fields = line.split('\t');
    Some(Entry {
        code: fields.next()?.parse().ok()?,
        title: fields.next()?.into(),
        area: parse_bounds(fields.next()?),
        relevance: match fields.next()? {
            "common" => Relevance::Common,
            "modern" => Relevance::Modern,
            "old" => Relevance::Old,
            "deprecated" => Relevance::Deprecated,
            _ => Relevance::Refused,
        },
        accuracy: parse_accuracy(fields.next()?)?,
        proj_string: fields.next()?.into(),
    })
}

fn parse_accuracy(field: &str) -> Option<Accuracy> {
    Some(match field {
        "" => Accuracy::Everywhere,
        "grid" => Accuracy::Nowhere(datum::NEEDS_GRID),
        "ballpark" => Accuracy::Nowhere(datum::BALLPARK),
        "unchecked" => Accuracy::Nowhere(datum::UNCHECKED),
        _ => {
            let (area, cells) = field.split_once(' ')?;
            let doubtful_cells = u64::from_str_radix(cells, 16).ok()?;
            Accuracy::Within { area: parse_bounds(area)?, doubtful_cells }
        }
    })
}

fn parse_bounds(field: &str) -> Option<Bounds> {
    let mut edges = field.split(',').map(|edge| edge.parse().ok());
    Bounds::from_edges([edges.next()??, edges.next()??, edges.next()??, edges.next()??])
}
