//! `Outlet` takes features off a `Builder` while a file is read, so that they need not all be held.

use super::Builder;
use crate::features::set::{FeatureSet, Typing};
use crate::features::source::{ScanError, SharedSource};

/// The outlet is called after this many features, or sooner if they take this much memory.
const FEATURES_PER_INSPECTION: usize = 64;
const BYTES_PER_INSPECTION: u64 = 64 << 10;

/// All the features of a layer.
#[expect(clippy::large_enum_variant, reason = "a file has few layers, and each is moved once")]
pub(crate) enum Collected {
    Whole(FeatureSet),
    Indexed(SharedSource),
}

pub(crate) trait Outlet: Send {
    /// Called whenever some more features have been added.
    fn inspect(&mut self, builder: &mut Builder);

    /// Forgets all features, because the file is going to be read again.
    fn start_over(&mut self);

    fn finish(self: Box<Self>, builder: Builder) -> Result<Collected, ScanError>;
}

impl Builder {
    pub fn with_outlet(outlet: Box<dyn Outlet>) -> Self {
        Self { outlet: Some(outlet), ..Self::default() }
    }

    /// Forgets all that has been added, so that the file can be read again.
    pub fn start_over(&mut self) {
        *self = Self { outlet: self.outlet.take(), ..Self::default() };
        if let Some(outlet) = &mut self.outlet {
            outlet.start_over();
        }
    }

    pub(super) fn call_outlet_if_due(&mut self) {
        let is_due = |builder: &Self| {
            (builder.len() + builder.unplaced.len()).is_multiple_of(FEATURES_PER_INSPECTION)
                || builder.bytes() > builder.bytes_at_inspection + BYTES_PER_INSPECTION
        };
        if self.outlet.is_some()
            && is_due(self)
            && let Some(mut outlet) = self.outlet.take()
        {
            outlet.inspect(self);
            self.outlet = Some(outlet);
            self.bytes_at_inspection = self.bytes();
        }
    }

    /// The features that have not been dropped. They are shared, and not copied.
    pub fn held_features(&mut self) -> FeatureSet {
        let mut set = FeatureSet::from_packed(self.writer.share().into(), self.writer.fields());
        set.unplaced = self.typed_unplaced();
        set.native_bounds = self.native.bounds;
        set.provenance.crs.clone_from(&self.native.system);
        set
    }

    /// Frees the features. They still count for `len`, and for the types of the fields.
    pub fn drop_held_features(&mut self) {
        self.writer.drop_batches();
        self.unplaced.drop_batches();
    }

    /// How the values of all the features so far are to be read.
    pub fn typing(&self) -> Typing {
        Typing::new(self.writer.keys(), self.writer.fields())
    }

    /// Like `finish`, but the outlet has its say.
    pub fn collect(mut self, name: &str) -> Result<Collected, ScanError> {
        match self.outlet.take() {
            Some(outlet) => outlet.finish(self),
            None => Ok(Collected::Whole(self.finish(name))),
        }
    }
}
