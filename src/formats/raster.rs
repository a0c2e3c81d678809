//! Opens GeoTIFFs and pictures with a world file. This file works out the georeferencing, and
//! [`crate::tiles`] reads and warps the pixels.

use std::io::Read;
use std::sync::Arc;

use euclid::{Box2D, Transform2D};

use super::error::ReadError;
use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::Input;
use super::raster_sidecars::Sidecars;
use super::remote::Remote;
use super::system::{ResolvedSystem, StatedCrs, exceeds_the_globe, not_angles_error, wgs84};
use crate::tiles::{GeoRaster, RasterStyle, RasterView, Source, SourceImage, TiffInput};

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

fn open_tiff(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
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
) -> Result<Vec<Dataset>, ReadError> {
    let input = |extension: &str| {
        TiffInput::Url(remote.url_with_suffix(extension), options.catalog.options.clone())
    };
    let image =
        SourceImage::from_tiff(input(""), |extension| Some(input(&format!(".{extension}"))))?;
    georeference(&remote.name(), image, Sidecars::default(), options)
}

fn open_picture(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let name = input.name().to_owned();
    let sidecars = Sidecars::read(&input);
    // For a picture, unlike a TIFF, GDAL prefers the world file to the `.aux.xml` file.
    let transform = sidecars.world_file.or(sidecars.aux_transform);
    let transform = transform.ok_or("its world file does not hold six numbers")?;
    let sidecars = Sidecars { aux_transform: Some(transform), ..sidecars };
    georeference(&name, SourceImage::from_picture(&bytes_of(input)?)?, sidecars, options)
}

/// Makes a tile source from an image. As in GDAL, the `.aux.xml` file takes precedence over the
/// image's own transform and CRS, and those over a world file and a `.prj` file.
fn georeference(
    name: &str,
    mut image: SourceImage,
    sidecars: Sidecars,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, ReadError> {
    let missing_transform_error =
        if image.has_control_points { CONTROL_POINTS } else { NO_POSITION };
    let to_world = sidecars.aux_transform.or(image.to_world).or(sidecars.world_file);
    let mut to_world = to_world.ok_or(missing_transform_error)?;
    let flags = &options.table.crs;
    if sidecars.is_north_first && !flags.is_override() {
        let swap_axes = Transform2D::new(0.0, 1.0, 1.0, 0.0, 0.0, 0.0);
        to_world = to_world.then(&swap_axes);
    }
    let stated = match (sidecars.aux_crs, image.crs.take()) {
        (Some(text), _) => StatedCrs::Forms(vec![text]),
        (None, Some(Ok(system))) => StatedCrs::Read(Arc::new(system)),
        (None, Some(Err(cause))) => {
            StatedCrs::first_of([sidecars.prj], StatedCrs::Unreadable(cause.into()))
        }
        (None, None) => StatedCrs::first_of([sidecars.prj], StatedCrs::NONE),
    };
    let whole = Box2D::from_size(image.size().to_f64());
    // Use the extent of the pixel centres, because the outer half of a pixel may reach past a pole.
    let centres = to_world.outer_transformed_box(&whole.inflate(-0.5, -0.5)).to_untyped();
    let ResolvedSystem { system, assumption, .. } = flags.resolve(&stated, Some(centres))?;
    if exceeds_the_globe(system.as_deref(), centres) {
        let extent = to_world.outer_transformed_box(&whole).to_untyped();
        return Err(not_angles_error(system.as_deref(), extent).into());
    }
    let system = system.map_or_else(wgs84, Ok)?;
    let damage = image.is_cut_short.then(|| CUT_SHORT.into());
    let raster = Arc::new(GeoRaster::new(image, to_world, system)?);
    let caveat = raster.caveat().map(|caveat| format!("approximate: {caveat}"));
    let view = RasterView::new(raster, RasterStyle::default())?;
    let source = Source::from_raster(name, view, &options.catalog.options);
    Ok(vec![Dataset {
        notes: assumption.into_iter().chain(caveat).chain(damage).collect(),
        ..Dataset::from_tiles(source)
    }])
}
