//! Geometry with attributes, indexed by place, and its measures.

mod builder;
mod extent;
pub(crate) mod feature;
pub(crate) mod measure;
mod near;
mod outline;
mod rows;
mod set;

pub(crate) use builder::Builder;
pub(crate) use extent::union_of;
pub(crate) use feature::{Feature, Geometry, Style};
pub(crate) use set::FeatureSet;
