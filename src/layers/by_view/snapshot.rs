//! `Snapshot`: the features of a view, as far as they have been read.

use std::sync::Arc;

use super::coverage::Coverage;
use super::request::Request;
use crate::features::FeatureSet;
use crate::memory::Claim;

#[derive(Clone)]
pub(in crate::layers) struct Snapshot {
    pub set: Arc<FeatureSet>,
    /// Made-up points that show the density of the features that have not been read.
    pub density: Option<Arc<FeatureSet>>,
    pub coverage: Coverage,
    pub(super) request: Request,
    pub(super) _claim: Arc<Claim>,
}
