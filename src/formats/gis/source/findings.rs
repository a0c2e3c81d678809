//! `Findings`: what the geometries of a sample show about a layer and its CRS.

use crate::coords::System;
use crate::formats::strays::Strays;
use crate::formats::tracer::Traced;

/// The first look ends after this many rows or bytes of vertices, which one request can fetch.
const FIRST_ROWS: u64 = 200;
const FIRST_BYTES: usize = 32 << 10;

#[derive(Default)]
pub(super) struct Findings {
    pub is_first_look: bool,
    rows: u64,
    bytes: usize,
    pub strays: Strays,
    pub has_parts: bool,
    /// Whether any coordinate was too large to be degrees.
    pub needs_system: bool,
    /// Whether that was so in the first geometry that had coordinates.
    pub starts_beyond_degrees: bool,
}

impl Findings {
    pub fn for_first_look() -> Self {
        Self { is_first_look: true, ..Self::default() }
    }

    /// Keeps what only the first rows can show, for a sample from all over the layer.
    pub fn for_second_look(&self) -> Self {
        let Self { starts_beyond_degrees, has_parts, .. } = *self;
        Self { starts_beyond_degrees, has_parts, ..Self::default() }
    }

    pub fn add(&mut self, system: Option<&System>, traced: &Traced, bytes: usize) {
        self.rows += 1;
        self.bytes += bytes;
        self.strays.add(system, traced);
        self.starts_beyond_degrees |= traced.needs_system && !self.has_parts;
        self.needs_system |= traced.needs_system;
        self.has_parts |= !traced.parts.is_empty();
    }

    pub fn are_enough(&self) -> bool {
        self.is_first_look && (self.rows >= FIRST_ROWS || self.bytes >= FIRST_BYTES)
    }
}
