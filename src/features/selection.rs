//! `Selection`: the features of a layer that pass a filter, to be read from first to last as often
//! as is needed. It serves a set in memory and a source of any size alike.

use std::ops::ControlFlow;

use super::error::StyleError;
use super::provenance::Provenance;
use super::set::FeatureSet;
use super::source::{Columns, Description, FeatureSource, Query, ScanError, SharedSource};
use crate::style::StyleOption;

/// Called at the start of each pass with the number of rows. The closure that it returns is called
/// with the number of rows in each batch.
pub(crate) type PassHook = Box<dyn Fn(u64) -> Box<dyn FnMut(u64)>>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum PassError {
    #[error(transparent)]
    Filter(#[from] StyleError),
    #[error(transparent)]
    Scan(#[from] ScanError),
}

pub(crate) struct Selection {
    /// This describes the whole layer, whatever the filter.
    pub description: Description,
    pub on_pass: Option<PassHook>,
    filter: Option<String>,
    features: Features,
}

enum Features {
    /// The filter has been applied already.
    Whole(Box<FeatureSet>),
    Source(SharedSource),
}

impl Selection {
    pub fn of_set(mut set: FeatureSet, filter: Option<&str>) -> Result<Self, StyleError> {
        let description = set.describe();
        if let Some(filter) = filter {
            set.keep_matching(filter)?;
        }
        // As in a batch of a source, what the description holds is not repeated.
        set.provenance.findings = Default::default();
        let features = Features::Whole(set.into());
        Ok(Self { description, on_pass: None, filter: filter.map(String::from), features })
    }

    /// A mistake in the filter shows when the first feature is read.
    pub fn of_source(source: SharedSource, filter: Option<&str>) -> Self {
        let description = source.describe();
        let features = Features::Source(source);
        Self { description, on_pass: None, filter: filter.map(String::from), features }
    }

    pub fn is_filtered(&self) -> bool {
        self.filter.is_some()
    }

    pub fn is_in_memory(&self) -> bool {
        matches!(self.features, Features::Whole(_))
    }

    /// Passes each batch to `take`, and returns all that reading has shown about the file.
    pub fn read(
        &self,
        columns: Columns,
        mut take: impl FnMut(&FeatureSet),
    ) -> Result<Provenance, PassError> {
        let mut provenance = self.description.provenance.clone();
        let source = match &self.features {
            Features::Whole(set) => {
                take(set);
                return Ok(provenance);
            }
            Features::Source(source) => source,
        };
        let columns = self.with_filtered_fields(columns);
        let mut report = self.on_pass.as_ref().map(|hook| hook(self.description.count));
        let mut outcome = Ok(());
        source.scan(&Query { columns, ..Query::default() }, &mut |mut batch| {
            if let Some(report) = &mut report {
                report(batch.len() as u64);
            }
            if let Some(filter) = &self.filter {
                outcome = batch.keep_matching(filter);
            }
            if outcome.is_err() {
                return ControlFlow::Break(());
            }
            take(&batch);
            // There can be any number of these, so they are not gathered.
            batch.provenance.findings.in_features = Default::default();
            provenance.merge(&batch.provenance);
            ControlFlow::Continue(())
        })?;
        outcome?;
        Ok(provenance)
    }

    fn with_filtered_fields(&self, columns: Columns) -> Columns {
        let Columns::Named(names) = columns else { return columns };
        let mut model = FeatureSet::with_schema(&self.description.schema, Provenance::default());
        match model.styler().set(StyleOption::Where, self.filter.as_deref()) {
            Ok(()) => Columns::Named([names, model.styled().fields()].concat()),
            // The filter may refer to the features' own names or ids, which no schema lists.
            Err(_) => Columns::All,
        }
    }
}
