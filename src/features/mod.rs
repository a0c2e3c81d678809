//! Points, lines and areas with typed attributes, and sets of them with a spatial index.
//!
//! A [`Feature`] is a [`Geometry`] with an optional name, an optional [`Id`] and attributes, each
//! of which is a [`Value`]. A [`FeatureSet`] holds any number of features, and can replace or
//! remove one by its id. To show features on a map, see
//! [`Layer::features`](crate::layers::Layer::features).
//!
//! ```
//! use mapglass::coords::LatLon;
//! use mapglass::features::{Feature, FeatureSet};
//!
//! let bus = |position| Feature::point(position).with_id(38).named("Bus 38").with("seats", 87);
//! let mut fleet = FeatureSet::from_iter([bus(LatLon::new(51.496, -0.144)?)]);
//! fleet.insert(bus(LatLon::new(51.503, -0.150)?));
//! assert_eq!(fleet.len(), 1);
//! assert_eq!(fleet.get(38).unwrap().get("seats").unwrap().as_f64(), Some(87.0));
//! # Ok::<(), mapglass::coords::CoordError>(())
//! ```

mod as_written;
mod builder;
mod cell;
mod census;
mod check;
mod counts;
pub(crate) mod date_line;
mod dates;
mod edits;
mod error;
mod extent;
mod fault;
mod feature;
mod fields;
mod findings;
mod geo;
mod geometry;
mod heights;
mod id;
mod index;
pub(crate) mod measure;
mod motion;
mod native;
mod number;
mod outline;
pub(crate) mod planar;
mod profile;
mod provenance;
mod query;
mod scatter;
mod schema;
mod selection;
mod set;
mod shown;
pub(crate) mod source;
pub(crate) mod stats;
mod store;
mod style;
mod styling;
mod text_table;
mod time;
mod validity;
mod value;
pub(crate) mod wire;

pub use feature::Feature;
pub use fields::Field;
pub use geometry::Geometry;
pub use id::Id;
pub use number::Number;
pub use set::FeatureSet;
pub use time::Time;
pub use value::{FieldType, Value};

pub(crate) use as_written::{AsWritten, Detail, GeometryType, Loss, Step};
pub(crate) use builder::{Builder, Collected, Outlet};
pub(crate) use cell::Cell;
pub(crate) use census::Census;
pub(crate) use check::Check;
pub(crate) use dates::DateOrder;
pub(crate) use edits::Edits;
pub(crate) use error::StyleError;
pub(crate) use extent::{bounds_of, union_of};
pub(crate) use fault::{Fault, FaultKind};
pub(crate) use feature::Original;
pub(crate) use findings::Faults;
pub(crate) use motion::Motion;
pub(crate) use native::{CaveatFinder, Envelope, enclosing, envelope_at, visit_positions};
pub(crate) use number::is_json_number;
pub(crate) use outline::Outline;
pub(crate) use profile::{Fix, Profile, ProfileBuilder, Station};
pub(crate) use provenance::{MAX_LISTED, Provenance};
pub(crate) use query::{Column, Found, NameQuery, Styled, ids_written_as};
pub(crate) use scatter::Scatter;
pub(crate) use schema::Schema;
pub(crate) use selection::{PassError, Selection};
pub(crate) use set::{DateSurveys, Typing};
pub(crate) use shown::extent_around;
pub(crate) use store::Shape;
pub(crate) use style::Style;
pub(crate) use styling::{Classes, Rank};
pub(crate) use text_table::Header;
pub(crate) use time::date_after_epoch;
pub(crate) use validity::Validator;

#[cfg(test)]
mod tests;
