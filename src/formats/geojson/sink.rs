//! Adds the records that the decoder finds to a `Builder`, with their line numbers.

use std::sync::Arc;

use crate::coords::System;
use crate::features::{Builder, Feature};
use crate::formats::allowance::Allowance;
use crate::formats::error::ReadError;
use crate::formats::limits::Limit;
use crate::formats::records::{Record, Sink};

/// Collects the records of one pass through a file.
pub(super) struct Records<'a> {
    pub builder: &'a mut Builder,
    allowance: &'a Allowance,
    /// The CRS of the last record.
    system: Option<Arc<System>>,
    /// About how much memory the features would take.
    bytes: u64,
}

impl<'a> Records<'a> {
    pub fn new(builder: &'a mut Builder, allowance: &'a Allowance) -> Self {
        Self { builder, allowance, system: None, bytes: 0 }
    }

    pub fn add(&mut self, record: Record, line: u64) -> Result<(), ReadError> {
        let Record { feature, traced, system, .. } = record;
        // Comparing the systems themselves would be slow.
        if system.as_ref().map(Arc::as_ptr) != self.system.as_ref().map(Arc::as_ptr) {
            self.builder.native.use_system(system.clone());
            self.system = system;
        }
        let geometry = traced.into_geometry(line, self.builder);
        let feature = Feature { parts: Feature::new(geometry).parts, ..feature };
        self.bytes = self.bytes.saturating_add(feature.estimated_bytes() as u64);
        self.builder.add(feature);
        let limit = self.allowance.record_memory();
        if self.bytes > limit { Err(Limit::RecordMemory { limit }.into()) } else { Ok(()) }
    }
}

/// The sink for a text that is in memory whole. `line_of` finds the line of a part of that text.
pub(super) struct TextSink<'s, 'a, F> {
    pub records: &'s mut Records<'a>,
    pub line_of: F,
}

impl<F: FnMut(&str) -> u64> Sink for TextSink<'_, '_, F> {
    fn record(&mut self, record: Record, at: &str) -> Result<(), ReadError> {
        self.records.add(record, (self.line_of)(at))
    }

    fn problem(&mut self, cause: ReadError, at: &str) {
        self.records.builder.problem((self.line_of)(at), cause);
    }

    fn note(&mut self, note: String) {
        self.records.builder.note(note);
    }

    fn collection(&mut self, members: Vec<(String, String)>) {
        self.records.builder.members = Some(members);
    }
}
