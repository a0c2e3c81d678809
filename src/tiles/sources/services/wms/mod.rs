//! Reads the capabilities of a Web Map Service (WMS), version 1.1 or 1.3.0, and builds its GetMap
//! requests.

mod area;
mod layer;

use euclid::size2;
use reqwest::Url;
use roxmltree::Node;

use self::area::{Area, NamedSystem};
use self::layer::{Layer, LayerTree};
use super::address::UserUrl;
use super::crs::WorldBox;
use super::description::{Description, Plan, choose_format, find_layers};
use super::dimension::{Dimension, settle};
use super::error::ServiceError;
use super::grid::{Grid, ImageRules, ImageSize, MAX_IMAGE_SIDE, image_size_within};
use super::scales::{OGC_PIXEL_M, Scales};
use super::xml::{find, link, number, text, texts};
use crate::io::query::with_parameters;

pub(super) struct Wms {
    version: &'static str,
    /// The URL that the capabilities give for GetMap requests.
    advertised_url: Option<Url>,
    formats: Vec<String>,
    /// The largest width and height of an image.
    max_size: [Option<usize>; 2],
    /// The most layers that one request may name.
    layer_limit: usize,
    credit: String,
    tree: LayerTree,
}

impl Wms {
    pub fn read(root: Node) -> Result<Self, ServiceError> {
        let capability = find(root, "Capability").ok_or(ServiceError::NoMaps)?;
        let get_map = find(capability, "Request/GetMap").ok_or(ServiceError::NoMaps)?;
        let version = match root.attribute("version") {
            Some("1.1.0") => "1.1.0",
            stated if stated < Some("1.3") => "1.1.1",
            _ => "1.3.0",
        };
        let credit =
            text(root, "Service/ContactInformation/ContactPersonPrimary/ContactOrganization")
                .or(text(root, "Service/Title"));
        let limit = |path| number(root, path).filter(|&limit: &usize| limit > 0);
        Ok(Self {
            version,
            advertised_url: find(get_map, "DCPType/HTTP/Get/OnlineResource").and_then(link),
            formats: texts(get_map, "Format"),
            max_size: ["Service/MaxWidth", "Service/MaxHeight"].map(limit),
            layer_limit: limit("Service/LayerLimit").unwrap_or(usize::MAX),
            credit: credit.unwrap_or_default(),
            tree: LayerTree::read(capability),
        })
    }

    /// The URL for GetMap requests, with all the parameters that they share but the image's size.
    fn get_map_url(
        &self,
        area: &Area,
        crs: &NamedSystem,
        user: &UserUrl,
        notes: &mut Vec<String>,
    ) -> Result<Url, ServiceError> {
        let endpoint = user.endpoint(self.advertised_url.as_ref()).ok_or(ServiceError::NoUrl)?;
        let format = choose_format(&self.formats, user, notes)?;
        let is_transparent = user.wants_transparency() && !format.starts_with("image/jp");
        let mut pairs = vec![
            ("SERVICE", "WMS"),
            ("REQUEST", "GetMap"),
            ("VERSION", self.version),
            (if area.has_epsg_order { "CRS" } else { "SRS" }, crs.name),
            ("FORMAT", &format),
            ("TRANSPARENT", if is_transparent { "TRUE" } else { "FALSE" }),
        ];
        let settings = settle(&dimensions_of(area.layers), user, notes);
        // The default is left to the server, since it may be newer than the cached capabilities.
        let chosen = settings.iter().filter(|setting| !setting.is_default);
        pairs.extend(chosen.map(|setting| (setting.parameter.as_str(), setting.value.as_str())));
        Ok(with_parameters(&endpoint, &pairs))
    }

    /// The URL templates for images of this size. There are several if the server limits the number
    /// of layers in a request.
    fn patterns(
        &self,
        url: &Url,
        names_and_styles: &[[&str; 2]],
        size: ImageSize,
        is_north_first: bool,
    ) -> Vec<String> {
        let bbox = if is_north_first { "{bbox-north-first}" } else { "{bbox}" };
        let [width, height] = size.to_array().map(|pixels| pixels.to_string());
        let pattern = |part: &[[&str; 2]]| {
            let [names, styles] = [0, 1]
                .map(|column| part.iter().map(|row| row[column]).collect::<Vec<_>>().join(","));
            let has_styles = part.iter().any(|[_, style]| !style.is_empty());
            let styles = if has_styles { styles.as_str() } else { "" };
            let pairs = [
                ("LAYERS", names.as_str()),
                ("STYLES", styles),
                ("WIDTH", &width),
                ("HEIGHT", &height),
            ];
            format!("{}&BBOX={bbox}", with_parameters(url, &pairs))
        };
        names_and_styles.chunks(self.layer_limit).map(pattern).collect()
    }

    /// The size of the images to request. `whole` is the layers' box, if only that can be drawn.
    fn image_size(
        &self,
        layers: &[Layer],
        whole: Option<WorldBox>,
    ) -> Result<ImageSize, ServiceError> {
        let free_size = match whole {
            Some(extent) => {
                let [max_width, max_height] = self
                    .max_size
                    .map(|limit| limit.unwrap_or(MAX_IMAGE_SIDE).min(MAX_IMAGE_SIDE) as f64);
                let pixel = (extent.width() / max_width).max(extent.height() / max_height);
                extent.size().to_array().map(|length| ((length / pixel).round() as usize).max(1))
            }
            None => image_size_within(self.max_size).to_array(),
        };
        let [width, height] = [0, 1].map(|axis| {
            layers.iter().find_map(|layer| layer.fixed_size()[axis]).unwrap_or(free_size[axis])
        });
        if width.max(height) > MAX_IMAGE_SIDE {
            return Err(ServiceError::FixedSizeTooLarge { width, height, limit: MAX_IMAGE_SIDE });
        }
        Ok(size2(width, height))
    }

    /// The style that the user's URL gives each layer, or an empty text for its default. If the URL
    /// names layers too, then its styles belong to those, and not to others that were chosen later.
    fn styles_for(&self, chosen: &[usize], user: &UserUrl) -> Vec<String> {
        let given = user.styles().unwrap_or_default();
        let owners = match user.layers() {
            Some(names) => find_layers(&self.layers(), Some(&names)).unwrap_or_default(),
            None => chosen.to_vec(),
        };
        let style_at = |position| given.split(',').nth(position).unwrap_or_default().to_owned();
        if owners == chosen {
            return (0..chosen.len()).map(style_at).collect();
        }
        let style_of = |index| owners.iter().position(|owner| owner == index).map(style_at);
        chosen.iter().map(|index| style_of(index).unwrap_or_default()).collect()
    }

    fn credit_for(&self, layers: &[Layer]) -> String {
        distinct(layers.iter().map(|layer| layer.credit().unwrap_or(&self.credit))).join("; ")
    }
}

impl Description for Wms {
    fn protocol(&self) -> String {
        format!("WMS {}", self.version)
    }

    fn layers(&self) -> Vec<[String; 2]> {
        self.tree.named().map(|layer| [layer.name().into(), layer.title().into()]).collect()
    }

    fn plan(&self, wanted: Option<&str>, user: &UserUrl) -> Result<Plan, ServiceError> {
        let chosen = find_layers(&self.layers(), wanted)?;
        let named: Vec<_> = self.tree.named().collect();
        let layers: Vec<_> = chosen.iter().map(|&index| named[index]).collect();
        let area = Area { layers: &layers, has_epsg_order: self.version == "1.3.0" };
        let crs = area.best_system()?;
        let mut notes = Vec::new();
        let url = self.get_map_url(&area, &crs, user, &mut notes)?;

        let whole = match layers.iter().find(|layer| layer.has_no_subsets()) {
            Some(&layer) => Some(area.stated_box(layer, &crs).ok_or(ServiceError::NoExtent)?),
            None => None,
        };
        let size = self.image_size(&layers, whole)?;
        let styles = self.styles_for(&chosen, user);
        let names_and_styles: Vec<_> = layers
            .iter()
            .zip(&styles)
            .map(|(layer, style)| [layer.name(), style.as_str()])
            .collect();
        let patterns = self.patterns(&url, &names_and_styles, size, area.is_north_first(&crs));
        let grid = if let Some(extent) = whole {
            Grid::for_whole_image(crs.system.clone(), extent, size, patterns)
        } else {
            let scales = Scales::around(layers.iter().map(|layer| layer.scales()));
            notes.extend(
                layers.iter().filter_map(|layer| layer.scales().note_on_part(layer.name(), scales)),
            );
            let rules = ImageRules { size, scales, nominal_pixel_m: OGC_PIXEL_M };
            Grid::for_images(crs.system.clone(), area.extent(&crs), &rules, patterns)?
        };
        Ok(Plan {
            name: layers.iter().map(|layer| layer.name()).collect::<Vec<_>>().join(","),
            grid,
            credit: self.credit_for(&layers),
            bounds: area.bounds_to_show(&crs),
            styles: distinct(layers.iter().flat_map(|layer| layer.styles()).cloned()),
            notes,
            is_whole_map: false,
        })
    }
}

/// The dimensions of all the layers. One parameter serves every layer with a dimension of that name.
fn dimensions_of(layers: &[Layer]) -> Vec<Dimension> {
    let mut all: Vec<Dimension> = Vec::new();
    for dimension in layers.iter().flat_map(|layer| layer.dimensions()) {
        if all.iter().all(|other| other.parameter != dimension.parameter) {
            all.push(dimension.clone());
        }
    }
    all
}

/// The items in their order, without repeats.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut all = Vec::new();
    for item in items {
        if !all.contains(&item) {
            all.push(item);
        }
    }
    all
}
