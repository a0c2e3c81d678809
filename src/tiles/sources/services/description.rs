//! What WMS, WMTS and ArcGIS have in common: a list of layers, and a plan for showing some of them.

use super::address::UserUrl;
use super::error::ServiceError;
use super::grid::Grid;
use crate::coords::Bounds;

/// The prefixes of the image formats that can be read, in order of preference.
const FORMATS: [&str; 5] =
    ["image/png", "image/vnd.jpeg-png", "image/jpeg", "image/jpg", "image/webp"];

/// The parsed description of a map service that sends images.
pub(super) trait Description: Send + Sync {
    /// The protocol, such as "WMS 1.3.0".
    fn protocol(&self) -> String;

    /// The name and the title of each layer that a user can choose.
    fn layers(&self) -> Vec<[String; 2]>;

    /// Works out how to request the `wanted` layers, or the first layer if none is named. A service
    /// may have thousands of layers, so this work is done only for those that are shown.
    fn plan(&self, wanted: Option<&str>, user: &UserUrl) -> Result<Plan, ServiceError>;
}

/// How to show the chosen layers.
pub(super) struct Plan {
    /// The names of the layers, in the form that `--layer` takes.
    pub name: String,
    pub grid: Grid,
    pub credit: String,
    pub bounds: Option<Bounds>,
    /// The styles that the URL could choose.
    pub styles: Vec<String>,
    /// What was assumed, and what the service or the URL states that could not be obeyed.
    pub notes: Vec<String>,
    /// Whether the first layer is the whole map, so that the user need not choose one.
    pub is_whole_map: bool,
}

/// The index of each layer that `wanted` names, or of the first layer if it is `None`. Several names
/// are separated by commas. The error lists the layers that exist.
pub(super) fn find_layers(
    layers: &[[String; 2]],
    wanted: Option<&str>,
) -> Result<Vec<usize>, ServiceError> {
    if layers.is_empty() {
        return Err(ServiceError::NoLayers);
    }
    let Some(wanted) = wanted else { return Ok(vec![0]) };
    // A title may have commas of its own.
    if let Some(index) = find_layer(layers, wanted) {
        return Ok(vec![index]);
    }
    let find = |name: &str| {
        find_layer(layers, name.trim()).ok_or_else(|| ServiceError::NoSuchLayer {
            wanted: name.into(),
            names: layers.iter().map(|[name, _]| name.clone()).collect(),
        })
    };
    wanted.split(',').map(find).collect()
}

/// The layer with exactly this name or, failing that, with this name or title in any case. GeoServer
/// also accepts a name with or without its workspace, as in `topp:states`.
fn find_layer(layers: &[[String; 2]], wanted: &str) -> Option<usize> {
    let lower_wanted = wanted.to_lowercase();
    let is_loosely = |text: &String| !text.is_empty() && text.to_lowercase() == lower_wanted;
    let is_short_for = |short: &str, long: &str| {
        long.split_once(':').is_some_and(|(_workspace, rest)| rest == short)
    };
    let position = |is_match: &dyn Fn(&[String; 2]) -> bool| layers.iter().position(is_match);
    position(&|[name, _]| name == wanted)
        .or_else(|| position(&|texts| texts.iter().any(is_loosely)))
        .or_else(|| position(&|[name, _]| is_short_for(wanted, name) || is_short_for(name, wanted)))
}

/// The format that the user's URL asks for, if it is on offer and can be read, and otherwise the
/// best on offer. Of several variants the shortest name wins, so `image/png` is chosen over
/// `image/png; mode=8bit`.
pub(super) fn choose_format(
    offered: &[String],
    user: &UserUrl,
    notes: &mut Vec<String>,
) -> Result<String, ServiceError> {
    let variants_of = |prefix: &'static str| {
        offered.iter().filter(move |format| format.to_lowercase().starts_with(prefix))
    };
    let best = FORMATS
        .into_iter()
        .find_map(|prefix| variants_of(prefix).min_by_key(|format| format.len()))
        .ok_or_else(|| ServiceError::NoFormat { offered: offered.to_vec() })?;
    // In a request for the capabilities, FORMAT is that of the document.
    let asked = user.parameter("format").filter(|format| format.starts_with("image/"));
    let Some(asked) = asked else { return Ok(best.clone()) };
    let mut readable = FORMATS.into_iter().flat_map(variants_of);
    let found = readable.find(|format| format.eq_ignore_ascii_case(&asked));
    if found.is_none() {
        notes.push(format!(
            "showing {best}, because the URL's FORMAT is not on offer or cannot be read"
        ));
    }
    Ok(found.unwrap_or(best).clone())
}
