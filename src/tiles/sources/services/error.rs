//! Why a map service, or one of its layers, cannot be shown.

use crate::io::FetchError;
use crate::raster::RasterError;
use crate::text::{clean, shortened};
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
    #[error("its capabilities give no URL for requests")]
    NoUrl,
    #[error("its URL for tiles has the placeholder {{{}}}, for which it gives no value", quoted(.name))]
    UnknownPlaceholder { name: String },
    #[error("it lists no layer with a name")]
    NoLayers,
    #[error("it has no layer \"{}\"; its layers are {}", quoted(.wanted), listed(.names))]
    NoSuchLayer { wanted: String, names: Vec<String> },
    #[error("its layer has no style \"{}\"; its styles are {}", quoted(.wanted), listed(.names))]
    NoSuchStyle { wanted: String, names: Vec<String> },
    #[error("a WMTS draws one layer at a time; give its URL once for each layer")]
    SeveralTiledLayers,
    #[error("it offers neither PNG, JPEG nor WebP{}", but_only(.offered))]
    NoFormat { offered: Vec<String> },
    #[error("it offers no CRS that mapglass knows{}", but_only(.offered))]
    UnknownCrs { offered: Vec<String> },
    #[error("these layers have no CRS in common; give its URL once for each layer")]
    NoSharedCrs,
    #[error("its vector tiles are in {}, and only those in Web Mercator can be drawn", quoted(.crs))]
    VectorTilesInOtherCrs { crs: String },
    #[error("it sends only images of {width}×{height} pixels, over the limit of {limit} a side")]
    FixedSizeTooLarge { width: usize, height: usize, limit: usize },
    #[error("{status}, no image at the URL that the service gives")]
    NoImage { status: u16 },
    #[error("the server sent an image of {}×{} pixels for one of {}×{}", .sent[0], .sent[1], .expected[0], .expected[1])]
    WrongShape { sent: [usize; 2], expected: [usize; 2] },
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
    shortened(&clean(&names.join(", ")), MAX_LIST_WIDTH)
}

fn but_only(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!(", only {}", listed(names)) }
}

impl From<ServiceError> for FetchError {
    fn from(error: ServiceError) -> Self {
        match error {
            // These concern one image, and the next may be fine.
            ServiceError::NoImage { .. } | ServiceError::WrongShape { .. } => Self::damaged(error),
            _ => Self::permanent(error),
        }
    }
}
