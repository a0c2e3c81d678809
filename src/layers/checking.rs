//! Checks a layer's features for faults.
//!
//! A layer holds repaired features, so its file is read again if it can be. A pipe or a live stream
//! cannot, and the features that the layer holds are checked in its place.

use std::sync::Arc;

use super::Layer;
use super::origin::Opening;
use crate::features::source::SharedSource;
use crate::features::{Check, Faults, PassError, Selection, StyleError};
use crate::formats::{self, Data, OpenError};
use crate::memory;
use crate::style::StyleOption;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CheckError {
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("its file no longer has this layer")]
    LayerGone,
    #[error(transparent)]
    Filter(#[from] StyleError),
    #[error(transparent)]
    Pass(#[from] PassError),
}

/// What a check needs to know about a layer. It can be sent to another thread, and equals an earlier
/// request as long as the result would be the same.
#[derive(Clone)]
pub(crate) struct CheckRequest {
    name: String,
    filter: Option<String>,
    subject: Subject,
}

#[derive(Clone)]
enum Subject {
    File(Arc<Opening>),
    Held(SharedSource),
}

impl PartialEq for CheckRequest {
    fn eq(&self, other: &Self) -> bool {
        let is_same_subject = match (&self.subject, &other.subject) {
            (Subject::File(one), Subject::File(other)) => Arc::ptr_eq(one, other),
            (Subject::Held(one), Subject::Held(other)) => Arc::ptr_eq(one, other),
            _ => false,
        };
        is_same_subject && self.name == other.name && self.filter == other.filter
    }
}

impl CheckRequest {
    /// Returns `None` unless the layer has features.
    pub fn of(layer: &Layer) -> Option<Self> {
        let filter = layer.feature_set()?.styled().option(StyleOption::Where).map(String::from);
        let subject = match &layer.origin.opening {
            Some(opening) => Subject::File(opening.clone()),
            None => Subject::Held(layer.feature_source()?),
        };
        Some(Self { name: layer.name().into(), filter, subject })
    }

    /// Reads every feature, which can be slow.
    pub fn run(&self) -> Result<Faults, CheckError> {
        let filter = self.filter.as_deref();
        let data = match &self.subject {
            Subject::File(opening) => self.read_again(opening)?,
            Subject::Held(source) => Data::Source(source.clone()),
        };
        let selection = match data {
            Data::Features(set) => Selection::of_set(set, filter)?,
            Data::Source(source) => Selection::of_source(source, filter),
            Data::Tiles(_) => return Err(CheckError::LayerGone),
        };
        Ok(Check::new(&selection, memory::available()).run()?)
    }

    fn read_again(&self, opening: &Opening) -> Result<Data, CheckError> {
        let mut options = opening.options.clone();
        options.table.validates = true;
        let mut datasets = formats::open(&opening.spec, &options)?.datasets.into_iter();
        let dataset = datasets.find(|dataset| dataset.name == self.name);
        Ok(dataset.ok_or(CheckError::LayerGone)?.data)
    }
}
