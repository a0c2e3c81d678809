//! The layers that make up a map.
//!
//! Each map has a [`Stack`] of layers, which are painted from bottom to top. The built-in world is
//! always at the bottom. Above it come the base map, if there is one, and any number of other
//! layers. A [`Layer`] holds either tiles or features:
//!
//! - [`Layer::features`] takes features that your code has built.
//! - [`Layer::open`] reads a file.
//! - [`Layer::tiles`] shows a tile source.
//! - [`Layer::live`] gives you a [`Feed`], through which another thread can move the features.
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

mod appearance;
mod by_view;
mod checking;
mod clock;
mod content;
mod error;
mod flags;
mod following;
mod large;
mod layer;
mod live;
mod open;
mod origin;
mod rereading;
mod restyling;
mod revision;
mod stack;
mod status;
mod supply;
mod tiled;
mod variables;

pub use layer::Layer;
pub use live::{Feed, FeedStatus, LiveOptions};
pub use open::OpenError;
pub use stack::{LayerId, Stack};
pub use status::Status;

pub(crate) use appearance::{Appearance, Symbol};
pub(crate) use by_view::Detail;
pub(crate) use checking::{CheckError, CheckRequest};
pub(crate) use content::{Content, TileSet};
pub(crate) use error::{ReloadError, RestyleError};
pub(crate) use flags::Flags;
pub(crate) use layer::Role;
pub(crate) use live::GpsdAddress;
pub(crate) use origin::FileOrigin;
pub(crate) use rereading::{ReloadRequest, read_again};
pub(crate) use revision::Touched;
pub(crate) use tiled::TileLayerRequest;
pub(crate) use variables::VariableRequest;

#[cfg(test)]
mod tests;
