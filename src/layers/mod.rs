//! What a map is made of: a stack of layers, bottom first.
//!
//! The built-in world lies under everything. Over it come a base map, if there is one, and
//! any number of tile sets and sets of features.
//!
//! ```
//! use mapglass::coords::LatLon;
//! use mapglass::features::Feature;
//! use mapglass::layers::Layer;
//!
//! let mut map = mapglass::MapState::new(Default::default());
//! let ferry = Feature::point(LatLon::new(54.9, 13.2)?).with_id("7").named("Tom Sawyer");
//! let ships = map.layers_mut().push(Layer::features("ships", [ferry]));
//!
//! let layer = map.layers_mut().get_mut(ships).expect("just added");
//! layer.set_feature(Feature::point(LatLon::new(55.0, 13.1)?).with_id("7"));
//! layer.set_opacity(0.8);
//! assert_eq!(layer.summary(), "1 point");
//! # Ok::<(), mapglass::coords::CoordError>(())
//! ```

mod content;
mod following;
mod layer;
mod live;
mod open;
mod origin;
mod rereading;
mod revision;
mod stack;
mod status;

pub use layer::Layer;
pub use live::{Feed, FeedStatus, LiveOptions};
pub use open::OpenError;
pub use stack::{LayerId, Stack};
pub use status::Status;

pub(crate) use content::{Content, TileSet};
pub(crate) use layer::{Role, Symbol};
pub(crate) use live::GpsdAddress;
pub(crate) use rereading::read_again;
pub(crate) use revision::Touched;

#[cfg(test)]
mod tests;
