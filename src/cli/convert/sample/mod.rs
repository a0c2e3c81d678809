//! `--sample`: appends the values of a raster, or the attributes of an area, at each row's position.
//!
//! A row is converted without these cells, and leaves a gap for them. The gaps of many rows are
//! then filled at once, so that the sampled file is read in its own order and not in the table's.

mod areas;
mod batches;
mod headers;
mod outcome;
mod pixels;

use std::fmt::Display;
use std::sync::Arc;

use self::areas::{AreaCells, Areas};
pub(super) use self::batches::{Tally, fill_gaps};
use self::headers::Headers;
pub(super) use self::outcome::Outcome;
use self::pixels::PixelCells;
use super::addition::CellWriter;
use crate::cli::failure::{Failure, quoted, warn};
use crate::coords::LatLon;
use crate::formats::table::Layout;
use crate::formats::{OpenOptions, TableOptions};
use crate::layers::Layer;
use crate::raster::GeoRaster;
use crate::text::clean;

/// The most layer names in an error message.
const MAX_LISTED_LAYERS: usize = 30;

#[derive(Debug, thiserror::Error)]
enum NotSampled {
    #[error("it has several layers; choose one with --layer: {names}")]
    SeveralLayers { names: String },
    #[error("it is a set of map tiles, and --sample reads a raster or areas")]
    Tiles,
    #[error("it holds no areas, and --sample reads a raster or areas")]
    NoAreas,
}

/// One file that is sampled.
pub(super) struct Sampler {
    /// How messages name the file.
    name: String,
    /// The layer's name without a file extension.
    stem: String,
    content: Content,
}

enum Content {
    Raster(Arc<GeoRaster>),
    Areas(Areas),
}

/// What one file has at each position of a batch.
enum Cells<'a> {
    Pixels(PixelCells<'a>),
    Areas(AreaCells),
}

impl Sampler {
    /// Opens a file, and prints its notes. The flags for columns and the CRS describe the table, so
    /// they are not applied here.
    pub fn open(spec: &str, options: &OpenOptions) -> Result<Self, Failure> {
        let table = TableOptions { date_order: options.table.date_order, ..Default::default() };
        let options = OpenOptions { table, wants_values: true, ..options.clone() };
        let layers = Layer::open_with(spec, &options).map_err(|error| {
            if error.is_about_crs() {
                Failure::usage(format_args!(
                    "{error} (in convert, --from and --override-crs describe only the table, so a \
                     sampled file must state its own CRS)"
                ))
            } else {
                Failure::usage(error)
            }
        })?;
        let refusal = |cause: NotSampled| Failure::about(spec, cause);
        // The last file that `--expr` names brings the result with it, which is sampled in its place.
        let shown =
            &layers[usize::from(layers.len() == 2 && layers[1].content().is_calculated())..];
        let [layer] = shown else {
            let names: Vec<_> = layers.iter().take(MAX_LISTED_LAYERS).map(Layer::name).collect();
            return Err(refusal(NotSampled::SeveralLayers { names: names.join(", ") }));
        };
        let name = quoted(spec);
        let content = match layer.content().raster() {
            Some(view) => Content::Raster(view.raster.clone()),
            None if layer.feature_set().is_none() => return Err(refusal(NotSampled::Tiles)),
            None => {
                let areas = Areas::of(layer).map_err(|cause| unreadable(&name, cause))?;
                Content::Areas(areas.ok_or_else(|| refusal(NotSampled::NoAreas))?)
            }
        };
        layer.notes().iter().for_each(warn);
        if let Some(slice) = layer.slice().filter(|slice| !slice.long_axes().is_empty()) {
            warn(format!(
                "{name}: the values are those of {}; --time and --slice choose the step",
                slice.caption()
            ));
        }
        Ok(Self { name, stem: headers::stem_of(&clean(layer.name())), content })
    }

    /// Roughly how much memory the cells of one row take until they are written.
    fn bytes_per_row(&self) -> usize {
        match &self.content {
            Content::Raster(raster) => raster.band_count() * size_of::<f64>(),
            Content::Areas(areas) => areas.bytes_per_row(),
        }
    }

    fn look_up(&self, positions: &[LatLon], writer: CellWriter) -> Result<Cells<'_>, Failure> {
        let name = &self.name;
        match &self.content {
            Content::Raster(raster) => PixelCells::read(raster, positions)
                .map(Cells::Pixels)
                .map_err(|cause| unreadable(name, cause)),
            Content::Areas(areas) => areas
                .look_up(positions, writer)
                .map(Cells::Areas)
                .map_err(|cause| unreadable(name, cause)),
        }
    }
}

impl Cells<'_> {
    /// Appends the cells for the position with this index.
    fn push(&self, index: usize, writer: CellWriter, row: &mut String) -> Outcome {
        match self {
            Self::Pixels(cells) => cells.push(index, writer, row),
            Self::Areas(cells) => cells.push(index, writer, row),
        }
    }
}

/// The headers of all sampled columns. None repeats one of the table's, or one of `added`.
pub(super) fn headers(samplers: &[Sampler], layout: &Layout, added: Vec<String>) -> Vec<String> {
    let mut headers = Headers::after(layout.headers().iter().chain(&added));
    let mut all = Vec::new();
    for Sampler { name, stem, content } in samplers {
        match content {
            Content::Areas(areas) => {
                all.extend(areas.names().map(|field| headers.claim(field, stem)));
            }
            Content::Raster(raster) => {
                for (index, band) in raster.bands().iter().enumerate() {
                    let header = match &band.name {
                        Some(own) => headers.claim(own, stem),
                        None if raster.band_count() == 1 => headers.claim_numbered(stem),
                        None => headers.claim_numbered(&format!("{stem}_{}", index + 1)),
                    };
                    // A cell has no room for its unit, and metres are what everyone expects.
                    let unit = band.unit_suffix();
                    if !["", " m"].contains(&unit.as_str()) {
                        warn(format!("{name}: the column \"{header}\" is in{unit}"));
                    }
                    let class = (!band.classes.is_empty())
                        .then(|| headers.claim_numbered(&format!("{header}_class")));
                    all.push(header);
                    all.extend(class);
                }
            }
        }
    }
    all
}

fn unreadable(name: &str, cause: impl Display) -> Failure {
    Failure::Failed(format!("{name}: {cause}"))
}
