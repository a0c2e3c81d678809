//! The methods of `Layer` for features that are read view by view. `by_view` does the work.

use std::sync::Arc;

use super::by_view::Loader;
use super::supply::Supply;
use super::{Content, Layer};
use crate::features::Styled;
use crate::features::source::SharedSource;
use crate::style::StyleOption;

impl Layer {
    /// Creates a layer that reads from `source` what each view needs. Its `feature_set` is that of
    /// the current view: it may be a sample, and has values only in the columns that are in use.
    pub(crate) fn from_source(name: &str, source: SharedSource) -> Self {
        let loader = Loader::new(source);
        let mut layer = Self::from_set(name, Arc::new(loader.empty_set().unwrap_or_default()));
        layer.supply = Supply::ByView(Box::new(loader));
        layer
    }

    /// The source of all the layer's features, whether they are in memory or not.
    pub(crate) fn feature_source(&self) -> Option<SharedSource> {
        match (self.supply.loader(), self.content()) {
            (Some(loader), _) => Some(loader.source().clone()),
            (None, Content::Features(set)) => Some(set.clone()),
            (None, _) => None,
        }
    }

    /// The style of the layer's features. The set of a large layer has a new one only once the view
    /// has been read again.
    pub(crate) fn styled(&self) -> Option<Styled<'_>> {
        Some(self.supply.loader().map(Loader::model).or(self.feature_set())?.styled())
    }

    /// The layer's filter, or the field of another option.
    pub(crate) fn style_option(&self, option: StyleOption) -> Option<&str> {
        self.styled()?.option(option)
    }

    pub(super) fn take_arrival(&mut self) {
        if let Supply::ByView(loader) = &mut self.supply
            && let Some(set) = loader.take_arrival()
        {
            self.show_set(set);
        }
    }
}
