//! The details of `AsWritten` as bytes. Each is a tag and a small number, followed by any values.

use super::packed_value::{Kind, PackedValue, read_varint, write_cell, write_text, write_varint};
use crate::features::as_written::{AsWritten, Detail, GeometryType, Loss, Step};
use crate::features::cell::Cell;

/// How many of the low bits of a detail's first number hold its tag.
const TAG_BITS: u32 = 4;

const PART: usize = 0;
const EMPTY: usize = 1;
const OPEN: usize = 2;
const CLOSE: usize = 3;
const SHIFT: usize = 4;
const ADDED: usize = 5;
const MEASURE: usize = 6;
const ZERO_HEIGHTS: usize = 7;
const SHORT_EDGES: usize = 8;
const KEY: usize = 9;
const PROPERTY: usize = 10;
const MEMBER: usize = 11;
const LOSS: usize = 12;

pub(super) fn pack(as_written: &AsWritten) -> Vec<u8> {
    let mut out = Vec::new();
    for detail in &as_written.0 {
        let (tag, number) = head_of(detail);
        write_varint(&mut out, number << TAG_BITS | tag);
        match detail {
            Detail::Shift { by: [x, y], .. } => {
                write_float(&mut out, *x);
                write_float(&mut out, *y);
            }
            Detail::Measure(measure) => write_float(&mut out, *measure),
            Detail::Key(_, key) => write_text(&mut out, Kind::Text, key),
            Detail::Property(key, json) | Detail::Member(key, json) => {
                write_text(&mut out, Kind::Text, key);
                write_text(&mut out, Kind::Json, json);
            }
            _ => {}
        }
    }
    out
}

fn head_of(detail: &Detail) -> (usize, usize) {
    match *detail {
        Detail::Step(Step::Part(kind)) => (PART, kind as usize),
        Detail::Step(Step::Empty(kind)) => (EMPTY, kind as usize),
        Detail::Step(Step::Open(kind)) => (OPEN, kind as usize),
        Detail::Step(Step::Close) => (CLOSE, 0),
        Detail::Shift { vertex, .. } => (SHIFT, vertex),
        Detail::Added(vertex) => (ADDED, vertex),
        Detail::Measure(_) => (MEASURE, 0),
        Detail::ZeroHeights => (ZERO_HEIGHTS, 0),
        Detail::ShortEdges => (SHORT_EDGES, 0),
        Detail::Key(attribute, _) => (KEY, attribute),
        Detail::Property(..) => (PROPERTY, 0),
        Detail::Member(..) => (MEMBER, 0),
        Detail::Loss(loss) => (LOSS, loss as usize),
    }
}

/// The low bytes of a round number such as 360 are zero. Turned round, they take no space.
fn write_float(out: &mut Vec<u8>, number: f64) {
    write_cell(out, &Cell::Unsigned(number.to_bits().swap_bytes()));
}

/// Damaged bytes end the list.
pub(super) fn unpack(mut bytes: &[u8]) -> impl Iterator<Item = Detail> {
    std::iter::from_fn(move || read_detail(&mut bytes))
}

fn read_detail(input: &mut &[u8]) -> Option<Detail> {
    let head = read_varint(input)?;
    let number = head >> TAG_BITS;
    let kind = GeometryType::ALL.get(number).copied();
    Some(match head % (1 << TAG_BITS) {
        PART => Detail::Step(Step::Part(kind?)),
        EMPTY => Detail::Step(Step::Empty(kind?)),
        OPEN => Detail::Step(Step::Open(kind?)),
        CLOSE => Detail::Step(Step::Close),
        SHIFT => Detail::Shift { vertex: number, by: [read_float(input)?, read_float(input)?] },
        ADDED => Detail::Added(number),
        MEASURE => Detail::Measure(read_float(input)?),
        ZERO_HEIGHTS => Detail::ZeroHeights,
        SHORT_EDGES => Detail::ShortEdges,
        KEY => Detail::Key(number, read_text(input)?),
        PROPERTY => Detail::Property(read_text(input)?, read_text(input)?),
        MEMBER => Detail::Member(read_text(input)?, read_text(input)?),
        LOSS => Detail::Loss(*Loss::ALL.get(number)?),
        _ => return None,
    })
}

fn read_float(input: &mut &[u8]) -> Option<f64> {
    Some(f64::from_bits(PackedValue::read(input)?.bits().swap_bytes()))
}

fn read_text(input: &mut &[u8]) -> Option<Box<str>> {
    Some(PackedValue::read(input)?.text().into())
}
