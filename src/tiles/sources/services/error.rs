//! Why a map service, or one of its layers, cannot be shown.

use crate::io::FetchError;
use crate::text::{clean, shortened};
use crate::tiles::georaster::RasterError;
use crate::tiles::sources::template::TemplateError;

/// An error message lists names up to this width.
const MAX_LIST_WIDTH: usize = 300;
/// An error message quotes a name that the user gave up to this width.
const MAX_NAME_WIDTH: usize = 40;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ServiceError {
    #[error("{status}, no service at this URL")]
    NotFound { status: u16 },
    #[error("its answer is not that of a map service")]
    NotAService,
    #[error("not the description of an ArcGIS map")]
    NotAnArcGisMap,
    #[error("its capabilities are damaged: {}", clean(&.0.to_string()))]
    DamagedXml(#[from] roxmltree::Error),
    #[error("its capabilities offer no maps")]
    NoMaps,
    #[error("its capabilities give no URL for GetMap requests")]
    NoMapUrl,
    #[error("it lists no layer with a name")]
    NoLayers,
    #[error("it has no layer \"{}\"; its layers are {}", quoted(.wanted), listed(.names))]
    NoSuchLayer { wanted: String, names: Vec<String> },
    #[error("it offers neither PNG, JPEG nor WebP")]
    NoFormat,
    #[error("it offers no CRS that mapglass knows")]
    UnknownCrs,
    #[error("it does not say where it lies")]
    NoExtent,
    #[error("it lists no level of tiles")]
    NoLevels,
    #[error(transparent)]
    Url(#[from] TemplateError),
    #[error(transparent)]
    Raster(#[from] RasterError),
}

fn quoted(name: &str) -> String {
    shortened(&clean(name), MAX_NAME_WIDTH)
}

fn listed(names: &[String]) -> String {
    shortened(&names.join(", "), MAX_LIST_WIDTH)
}

impl From<ServiceError> for FetchError {
    fn from(error: ServiceError) -> Self {
        Self::Permanent(error.to_string())
    }
}

// This conversion serves the callers whose errors are still text.
impl From<ServiceError> for String {
    fn from(error: ServiceError) -> Self {
        error.to_string()
    }
}
