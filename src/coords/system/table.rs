//! The built-in EPSG systems. `data/README.md` gives the format.

use std::io::Read;

use flate2::bufread::DeflateDecoder;

use super::Bounds;
use super::datum::{self, Trust};

static FILE: &[u8] = include_bytes!("../../../data/systems.bin");

pub(super) struct Entry {
    pub code: u32,
    pub title: String,
    pub standing: Standing,
    pub area: Option<Bounds>,
    pub trust: Trust,
    pub proj_string: String,
}

/// How likely a system is the one that somebody wants, likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Common,
    Modern,
    Old,
    Deprecated,
    Refused,
}

/// Decodes only the page that would hold the code.
pub(super) fn find(code: u32) -> Option<Entry> {
    let page =
        block(0)?.lines().position(|last| last.parse().is_ok_and(|last: u32| code <= last))?;
    let start = format!("{code}\t");
    block(page + 1)?.lines().find(|line| line.starts_with(&start)).and_then(entry)
}

pub(super) fn is_north_first(code: u32) -> bool {
    let run = |line: &str| {
        let (first, last) = line.split_once(' ')?;
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    include_str!("../../../data/axes.bin").lines().filter_map(run).any(|run| run.contains(&code))
}

pub(super) fn all() -> Vec<Entry> {
    let pages = block(0).map_or(0, |index| index.lines().count());
    let text: String = (1..=pages).filter_map(block).collect();
    text.lines().filter_map(entry).collect()
}

fn block(index: usize) -> Option<String> {
    let offset =
        |index: usize| Some(u32::from_le_bytes(*FILE.get(index * 4..)?.first_chunk()?) as usize);
    let packed = FILE.get(offset(index)?..offset(index + 1)?)?;
    let mut text = String::new();
    DeflateDecoder::new(packed).read_to_string(&mut text).ok()?;
    Some(text)
}

fn entry(line: &str) -> Option<Entry> {
    let mut fields = line.split('\t');
    Some(Entry {
        code: fields.next()?.parse().ok()?,
        title: fields.next()?.into(),
        area: bounds(fields.next()?),
        standing: match fields.next()? {
            "common" => Standing::Common,
            "modern" => Standing::Modern,
            "old" => Standing::Old,
            "deprecated" => Standing::Deprecated,
            _ => Standing::Refused,
        },
        trust: trust(fields.next()?)?,
        proj_string: fields.next()?.into(),
    })
}

fn trust(field: &str) -> Option<Trust> {
    Some(match field {
        "" => Trust::Everywhere,
        "grid" => Trust::Nowhere(datum::GRID),
        "ballpark" => Trust::Nowhere(datum::BALLPARK),
        "unchecked" => Trust::Nowhere(datum::UNCHECKED),
        _ => {
            let (area, cells) = field.split_once(' ')?;
            let doubtful_cells = u64::from_str_radix(cells, 16).ok()?;
            Trust::Within { area: bounds(area)?, doubtful_cells }
        }
    })
}

fn bounds(field: &str) -> Option<Bounds> {
    let mut edges = field.split(',').map(|edge| edge.parse().ok());
    Bounds::from_edges([edges.next()??, edges.next()??, edges.next()??, edges.next()??])
}
