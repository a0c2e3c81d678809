//! The methods of `Layer` for features that are read view by view. `by_view` does the work.

use std::sync::Arc;

use super::by_view::{Coverage, Loader};
use super::{Content, Layer};
use crate::features::source::SharedSource;
use crate::features::{FeatureSet, StyleOption};

impl Layer {
    /// Creates a layer that reads from `source` what each view needs. Its `feature_set` is that of
    /// the current view: it may be a sample, and has values only in the columns that are in use.
    pub(crate) fn from_source(name: &str, source: SharedSource) -> Self {
        let loader = Loader::new(source);
        let mut layer = Self::from_set(name, Arc::new(loader.empty_set().unwrap_or_default()));
        layer.loader = Some(Box::new(loader));
        layer
    }

    /// The source of all the layer's features, whether they are in memory or not.
    pub(crate) fn feature_source(&self) -> Option<SharedSource> {
        match (&self.loader, self.content()) {
            (Some(loader), _) => Some(loader.source().clone()),
            (None, Content::Features(set)) => Some(set.clone()),
            (None, _) => None,
        }
    }

    /// The layer's filter, or the field of another option. The set of a large layer has it only once
    /// the view has been read again.
    pub(crate) fn style_option(&self, option: StyleOption) -> Option<&str> {
        match &self.loader {
            Some(loader) => loader.style_option(option),
            None => self.feature_set()?.style_option(option),
        }
    }

    /// How much of the view the layer shows. `None` for a layer that is held whole.
    pub(crate) fn coverage(&self) -> Option<Coverage> {
        Some(self.loader.as_ref()?.coverage())
    }

    /// Made-up points that show where the features lie that have not been read.
    pub(crate) fn density(&self) -> Option<&FeatureSet> {
        self.loader.as_ref()?.density()
    }

    pub(super) fn take_arrival(&mut self) {
        if let Some(set) = self.loader.as_mut().and_then(|loader| loader.take_arrival()) {
            self.show_set(set);
        }
    }
}
