//! Why a feature service gives no features.

use crate::formats::error::ContentError;
use crate::text::shortened;

/// An error message lists names up to this width.
const MAX_LIST_WIDTH: usize = 600;

#[derive(Debug, thiserror::Error)]
pub(super) enum FeatureServiceError {
    #[error("it offers no layer of features")]
    NoLayers,
    #[error("choose one of its {} layers with --layer: {}", .names.len(), listed(.names))]
    LayerNotChosen { names: Vec<String> },
    #[error("it has no layer \"{wanted}\", but {}", listed(.names))]
    NoSuchLayer { wanted: String, names: Vec<String> },
    #[error(
        "it offers no GeoJSON, only {}; save the layer with ogr2ogr out.gpkg WFS:URL LAYER",
        listed(.formats)
    )]
    NoGeoJson { formats: Vec<String> },
    #[error("its answer is not a page of features")]
    NotAPage,
    #[error("its link to the next page is not one that can be followed")]
    UnusableLink,
    #[error("nothing to draw: the service has no features for this request")]
    NoFeatures,
}

impl ContentError for FeatureServiceError {}

fn listed(names: &[String]) -> String {
    shortened(&names.join(", "), MAX_LIST_WIDTH)
}
