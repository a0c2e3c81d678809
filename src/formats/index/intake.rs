//! `Intake` watches a `Builder`. It shows what has arrived, and moves the features into an index
//! once they are too many to hold.

use std::io;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::error::IndexError;
use super::footer;
use super::options::IndexOptions;
use super::source::{Growing, Index};
use super::writer::IndexWriter;
use crate::features::source::{ScanError, SharedSource};
use crate::features::{
    Builder, Collected, DateSurveys, FeatureSet, Outlet, Typing, enclosing, union_of,
};
use crate::io::FailureLog;
use crate::memory::Claim;
use crate::text::clean;

/// A read that takes longer than this shows what it has.
const FIRST_SHOWING: Duration = Duration::from_millis(100);
const SHOWING_INTERVAL: Duration = Duration::from_millis(250);
/// Showing features copies them. Larger ones than this are so few that they may wait for the end.
const MAX_SHOWN_FEATURE_BYTES: u64 = 1 << 20;
/// The names of the fields stay in memory, however many features are written.
const MAX_FIELDS: usize = 1_000_000;

/// A builder whose features go into an index if they are many. If that fails, the cause is recorded
/// in `failures`, which stops the input.
pub(in crate::formats) fn indexing_builder(
    name: &str,
    options: IndexOptions,
    failures: FailureLog,
) -> Builder {
    Builder::with_outlet(Box::new(Intake::new(clean(name), options, failures)))
}

/// The source that reading the input would give, if an earlier run has left it in the cache.
pub(in crate::formats) fn cached_source(options: &IndexOptions) -> Option<SharedSource> {
    // An earlier run may have had less memory, and needed an index where this one does not.
    let of_whole_file = footer::load(&IndexOptions { bounds: None, ..options.clone() })
        .filter(|index| index.written_bytes > options.max_whole_bytes);
    let of_box = || options.bounds.and_then(|_| footer::load(options));
    Some(Arc::new(of_whole_file.or_else(of_box)?))
}

struct Intake {
    name: String,
    writer: IndexWriter,
    dates: DateSurveys,
    /// The field after which the features that were written first are named.
    name_field: Option<usize>,
    /// Whether the builder has had to give up features.
    has_overflowed: bool,
    /// Whether some features have no x and y of the file's own.
    lacks_native_extent: bool,
    /// The source that has been passed to the hook.
    shown: Option<Weak<Growing>>,
    next_showing: Instant,
    claim: Claim,
    failures: FailureLog,
    has_failed: bool,
}

impl Intake {
    fn new(name: String, options: IndexOptions, failures: FailureLog) -> Self {
        Self {
            name,
            writer: IndexWriter::new(options),
            dates: DateSurveys::default(),
            name_field: None,
            has_overflowed: false,
            lacks_native_extent: false,
            shown: None,
            next_showing: Instant::now() + FIRST_SHOWING,
            claim: Claim::default(),
            failures,
            has_failed: false,
        }
    }

    fn keep_up_with(&mut self, builder: &mut Builder) -> Result<(), IndexError> {
        let options = &self.writer.options;
        let is_shown = options.on_arrival.is_some();
        // What lies outside a box is not worth holding, so that is dropped run by run.
        let may_hold_all = !self.has_overflowed && options.bounds.is_none();
        let limit = if may_hold_all { options.max_whole_bytes } else { self.writer.run_bytes() };
        let bytes = builder.bytes();
        self.claim.resize(bytes);
        if bytes > limit {
            self.write(builder.held_features(), bytes)?;
            builder.drop_held_features();
        }
        let is_worth_showing = bytes < MAX_SHOWN_FEATURE_BYTES * builder.len().max(1) as u64;
        if is_shown && is_worth_showing && Instant::now() >= self.next_showing {
            self.show(builder)?;
            self.next_showing = Instant::now() + SHOWING_INTERVAL;
        }
        Ok(())
    }

    fn within_box(&self, set: FeatureSet) -> FeatureSet {
        match &self.writer.options.bounds {
            Some(bounds) => set.within(bounds),
            None => set,
        }
    }

    fn write(&mut self, set: FeatureSet, bytes: u64) -> Result<(), IndexError> {
        if set.field_count() > MAX_FIELDS {
            return Err(IndexError::TooManyFields { limit: MAX_FIELDS });
        }
        self.has_overflowed = true;
        self.dates.add(&set);
        self.name_field = self.name_field.or(set.schema().name_field);
        let count = set.len() as u64;
        let mut set = self.within_box(set);
        self.writer.write_unplaced(&mut set)?;
        let native_extent = &mut self.writer.index.description.native_extent;
        match set.native_bounds() {
            Some(bounds) => *native_extent = Some(enclosing(*native_extent, bounds)),
            None => self.lacks_native_extent |= !set.is_empty(),
        }
        // The types may still change, so they are stored once, at the end, and not in each block.
        set.set_typing(&Typing::default());
        set.provenance = Default::default();
        self.writer.write(&set, bytes * set.len() as u64 / count.max(1))
    }

    fn show(&mut self, builder: &mut Builder) -> Result<(), IndexError> {
        let held = self.within_box(builder.held_features());
        let mut index = self.writer.index.clone();
        let description = &mut index.description;
        description.extent = union_of(description.extent.into_iter().chain(held.shown().bounds()));
        if description.extent.is_none() {
            return Ok(());
        }
        let typing = builder.typing();
        description.schema = typing.schema(self.name_field.or(held.schema().name_field));
        description.provenance.name.clone_from(&self.name);
        description.provenance.crs.clone_from(&held.provenance.crs);
        description.count = builder.audit.row;
        description.has_index = true;
        description.is_growing = true;
        self.publish(Index { held, typing: Some(Arc::new(typing)), ..index })
    }

    fn publish(&mut self, index: Index) -> Result<(), IndexError> {
        if let Some(shown) = &self.shown {
            shown.upgrade().ok_or(IndexError::Abandoned)?.set(index);
        } else if let Some(hook) = &self.writer.options.on_arrival {
            let source = Arc::new(Growing::default());
            source.set(index);
            self.shown = Some(Arc::downgrade(&source));
            hook(source);
        }
        Ok(())
    }
}

impl Outlet for Intake {
    fn inspect(&mut self, builder: &mut Builder) {
        if self.has_failed {
            builder.drop_held_features();
        } else if let Err(cause) = self.keep_up_with(builder) {
            self.has_failed = true;
            self.failures.record(io::Error::other(cause).into());
        }
    }

    fn start_over(&mut self) {
        if self.has_overflowed || self.shown.is_some() {
            *self =
                Self::new(self.name.clone(), self.writer.options.clone(), self.failures.clone());
        }
    }

    fn finish(mut self: Box<Self>, builder: Builder) -> Result<Collected, ScanError> {
        if !self.has_overflowed || self.has_failed || builder.is_empty() {
            return Ok(Collected::Whole(builder.finish(&self.name)));
        }
        let mut typing = builder.typing();
        let bytes = builder.bytes();
        let count = builder.audit.row;
        let added_vertices = builder.added_vertices;
        let last = builder.finish(&self.name);
        let mut provenance = last.provenance.clone();
        self.write(last, bytes)?;
        let dates = std::mem::take(&mut self.dates);
        provenance.notes.extend(typing.read_written_dates(dates, self.writer.options.date_order));
        let index = &mut self.writer.index;
        let description = &mut index.description;
        description.schema = typing.schema(self.name_field);
        description.provenance = provenance;
        description.count = count;
        description.has_index = true;
        if self.lacks_native_extent {
            description.native_extent = None;
        }
        index.typing = Some(Arc::new(typing));
        index.added_vertices = added_vertices;
        self.writer.keep();
        Ok(Collected::Indexed(Arc::new(self.writer.index.clone())))
    }
}

/// However the read ends, what has been shown stops growing.
impl Drop for Intake {
    fn drop(&mut self) {
        if let Some(shown) = self.shown.as_ref().and_then(Weak::upgrade) {
            let mut index = Index::clone(&shown.get());
            index.description.is_growing = false;
            shown.set(index);
        }
    }
}
