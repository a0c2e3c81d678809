//! `Supply`: how the features of a layer arrive.

use super::by_view::{Coverage, Loader};
use super::live::Live;
use crate::features::FeatureSet;

pub(crate) enum Supply {
    /// The layer has all its features already, or is not a layer of features.
    Held,
    /// A feed sends updates.
    Live(Box<Live>),
    /// The features are too many to hold, so those of each view are read when it is shown.
    ByView(Box<Loader>),
}

impl Supply {
    pub fn is_live(&self) -> bool {
        self.live().is_some()
    }

    pub fn is_by_view(&self) -> bool {
        self.loader().is_some()
    }

    /// How much of the view the layer shows. `None` unless it is read by view.
    pub fn coverage(&self) -> Option<Coverage> {
        Some(self.loader()?.coverage())
    }

    /// Made-up points that show where the features lie that have not been read.
    pub fn density(&self) -> Option<&FeatureSet> {
        self.loader()?.density()
    }

    pub(super) fn live(&self) -> Option<&Live> {
        if let Self::Live(live) = self { Some(live) } else { None }
    }

    pub(super) fn loader(&self) -> Option<&Loader> {
        if let Self::ByView(loader) = self { Some(loader) } else { None }
    }
}
