//! Opens GeoTIFFs and pictures with a world file. This file works out the georeferencing, and
//! [`crate::tiles`] reads and warps the pixels.

use std::io::Read;
use std::sync::Arc;

use euclid::{Box2D, vec2};

use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::Input;
use super::remote::Remote;
use super::system::{ResolvedSystem, resolve_system};
use crate::coords::System;
use crate::tiles::{GeoRaster, RasterStyle, RasterView, Source, SourceImage, TiffInput, ToWorld};

/// The note for a raster file that is truncated.
pub(crate) const CUT_SHORT: &str = "the file is cut short, and what it lacks is left as holes";

pub(super) const TIFF: Format = Format {
    name: "geotiff",
    title: "a TIFF",
    extensions: &["tif", "tiff"],
    recognises: |probe| {
        // Classic TIFF and BigTIFF, each in both byte orders.
        [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]
            .iter()
            .any(|signature| probe.bytes.starts_with(*signature))
    },
    opener: Opener::Datasets(open_tiff),
};

pub(super) const PICTURE: Format = Format {
    name: "picture",
    title: "a picture with a world file",
    extensions: &[],
    recognises: |probe| probe.is_georeferenced_picture,
    opener: Opener::Datasets(open_picture),
};

const NO_POSITION: &str = "it does not say where it lies, and has no world file beside it";
const CONTROL_POINTS: &str =
    "it is placed by control points, which mapglass does not read; gdalwarp makes a GeoTIFF of it";

/// The georeferencing found in a raster's sidecars: a world file, a `.prj` or GDAL's `.aux.xml`.
#[derive(Default)]
struct Sidecars {
    /// The affine transform from pixels to coordinates in the CRS.
    to_world: Option<ToWorld>,
    crs: Option<String>,
}

impl Sidecars {
    fn read(input: &Input) -> Self {
        let text = |sidecar: Option<Input>| sidecar?.into_text().ok();
        let aux_xml = text(input.appended_sidecar("aux.xml")).unwrap_or_default();
        let aux_element = |name: &str| {
            let (_, rest) = aux_xml.split_once(&format!("<{name}"))?.1.split_once('>')?;
            Some(html_escape::decode_html_entities(rest.split('<').next()?).into_owned())
        };
        let from_aux_xml = || {
            let [left, x_per_column, x_per_row, top, y_per_column, y_per_row] =
                six_numbers(&aux_element("GeoTransform")?)?;
            Some(ToWorld::new(x_per_column, y_per_column, x_per_row, y_per_row, left, top))
        };
        // A world file locates the centre of the first pixel, whereas `ToWorld` locates its corner.
        let from_world_file = six_numbers(&text(input.world_file()).unwrap_or_default())
            .map(|terms| ToWorld::from_array(terms).pre_translate(vec2(-0.5, -0.5)));
        Self {
            to_world: from_world_file.or_else(from_aux_xml),
            crs: aux_element("SRS").or_else(|| text(input.sidecar("prj"))),
        }
    }
}

/// Parses the six terms of an affine transform. Some programs write them with decimal commas.
fn six_numbers(text: &str) -> Option<[f64; 6]> {
    let numbers = text
        .split_whitespace()
        .map(|word| word.trim_end_matches(',').replace(',', ".").parse().ok());
    numbers.take(6).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn bytes_of(input: Input) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    input
        .into_seekable()
        .and_then(|mut file| file.read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    Ok(bytes)
}

fn tiff_input(input: Input) -> Result<TiffInput, String> {
    match input.path() {
        Some(path) => Ok(TiffInput::Path(path.into())),
        None => bytes_of(input).map(TiffInput::Bytes),
    }
}

fn open_tiff(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    let name = input.name().to_owned();
    let sidecars = Sidecars::read(&input);
    let sidecar_finder = input.without_bytes();
    let image = SourceImage::from_tiff(tiff_input(input)?, |extension| {
        tiff_input(sidecar_finder.appended_sidecar(extension)?).ok()
    })?;
    georeference(&name, image, sidecars, options)
}

/// Opens a TIFF on a web server. Only the blocks that come into view are downloaded.
pub(super) fn open_remote_tiff(
    remote: &Remote,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, String> {
    let input = |extension: &str| {
        TiffInput::Url(remote.url_with_suffix(extension), options.catalog.options.clone())
    };
    let image =
        SourceImage::from_tiff(input(""), |extension| Some(input(&format!(".{extension}"))))?;
    georeference(&remote.name(), image, Sidecars::default(), options)
}

fn open_picture(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    let name = input.name().to_owned();
    let sidecars = Sidecars::read(&input);
    if sidecars.to_world.is_none() {
        return Err("its world file does not hold six numbers".into());
    }
    georeference(&name, SourceImage::from_picture(&bytes_of(input)?)?, sidecars, options)
}

/// Makes a tile source from an image. The image's own transform and CRS take precedence over those
/// in its sidecars.
fn georeference(
    name: &str,
    mut image: SourceImage,
    sidecars: Sidecars,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, String> {
    let missing_transform_error =
        if image.has_control_points { CONTROL_POINTS } else { NO_POSITION };
    let to_world = image.to_world.or(sidecars.to_world).ok_or(missing_transform_error)?;
    let stated = match (image.crs.take(), sidecars.crs) {
        (Some(Ok(text)), _) | (_, Some(text)) => Ok(text),
        (Some(Err(cause)), None) if options.table.from.is_none() => {
            return Err(format!("{cause}; name it with --from"));
        }
        _ => Err("it states no CRS"),
    };
    // Use the extent of the pixel centres, because the outer half of a pixel may reach past a pole.
    let centres = Box2D::from_size(image.size().to_f64()).inflate(-0.5, -0.5);
    let envelope = to_world.outer_transformed_box(&centres).to_untyped();
    let ResolvedSystem { system, assumption } = resolve_system(&stated, Some(envelope), options)?;
    let system = system.map_or_else(|| System::parse("4326").map(Arc::new), Ok)?;
    let damage = image.is_cut_short.then(|| CUT_SHORT.into());
    let raster = Arc::new(GeoRaster::new(image, to_world, system)?);
    let caveat = raster
        .system()
        .caveat(raster.bounds().at(0.5, 0.5))
        .map(|caveat| format!("approximate: {caveat}"));
    let view = RasterView::new(raster, RasterStyle::default())?;
    let source = Source::from_raster(name, view, &options.catalog.options);
    Ok(vec![Dataset {
        notes: assumption.into_iter().chain(caveat).chain(damage).collect(),
        ..Dataset::from_tiles(source)
    }])
}
