//! Opens GeoTIFFs and pictures with a world file. This file works out the georeferencing, and
//! [`crate::tiles`] reads and warps the pixels.

use std::io::Read;
use std::sync::Arc;

use euclid::{Box2D, Transform2D};

use super::error::{ContentError, ReadError};
use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::{Input, Probe};
use super::raster_sidecars::{Pam, prj, world_file};
use super::system::{ResolvedSystem, StatedCrs, exceeds_the_globe, not_angles_error, wgs84};
use crate::io::Access;
use crate::tiles::{GeoRaster, RasterStyle, RasterView, Source, SourceImage, ToWorld};

/// The note for a raster file that is truncated.
const CUT_SHORT: &str = "the file is cut short, and what it lacks is left as holes";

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

#[derive(Debug, thiserror::Error)]
enum PlacementError {
    #[error("it does not say where it lies, and has no world file beside it")]
    NoPosition,
    #[error(
        "it is placed by control points, which mapglass does not read; gdalwarp makes a GeoTIFF of it"
    )]
    ControlPoints,
    #[error("its world file does not hold six numbers")]
    BadWorldFile,
}

impl ContentError for PlacementError {}

/// Whether the input is a picture with a world file or a georeferencing `.aux.xml` beside it.
pub(super) fn is_georeferenced_picture(input: &Input, probe: &Probe) -> bool {
    // The signatures of JPEG, PNG and WebP.
    let is_picture = matches!(
        probe.bytes[..],
        [0xff, 0xd8, 0xff, ..] | [0x89, b'P', b'N', b'G', ..] | [b'R', b'I', b'F', b'F', ..]
    );
    is_picture && (input.world_file().is_some() || Pam::read(input).transform.is_some())
}

/// Only the header is read here. The blocks are read as they come into view.
fn open_tiff(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let beside = input.without_bytes().read_as(Access::View);
    let image = SourceImage::from_tiff(input.into_bytes(Access::View)?, |extension| {
        beside.appended_sidecar(extension)?.into_bytes(Access::View).ok()
    })?;
    let pam = Pam::read(&beside);
    let to_world = pam.transform.or(image.to_world).or_else(|| world_file(&beside));
    let has_control_points = image.has_control_points;
    let missing =
        if has_control_points { PlacementError::ControlPoints } else { PlacementError::NoPosition };
    georeference(&beside, image, to_world.ok_or(missing)?, pam, options)
}

fn open_picture(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let beside = input.without_bytes();
    let mut bytes = Vec::new();
    input.into_limited().read_to_end(&mut bytes)?;
    let pam = Pam::read(&beside);
    // For a picture, unlike a TIFF, GDAL prefers the world file to the `.aux.xml` file.
    let to_world = world_file(&beside).or(pam.transform).ok_or(PlacementError::BadWorldFile)?;
    georeference(&beside, SourceImage::from_picture(&bytes)?, to_world, pam, options)
}

/// Makes a tile source from an image. As in GDAL, the `.aux.xml` file takes precedence over the
/// image's own CRS, and that over a `.prj` file. `input` is only for its name and its sidecars.
fn georeference(
    input: &Input,
    mut image: SourceImage,
    mut to_world: ToWorld,
    pam: Pam,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, ReadError> {
    image.read_pam(&pam.xml);
    if let Some(value) = options.no_data {
        image.set_no_data(value);
    }
    let flags = &options.table.crs;
    if pam.is_north_first && !flags.is_override() {
        let swap_axes = Transform2D::new(0.0, 1.0, 1.0, 0.0, 0.0, 0.0);
        to_world = to_world.then(&swap_axes);
    }
    let stated = match (pam.crs, image.crs.take()) {
        (Some(text), _) => StatedCrs::Forms(vec![text]),
        (None, Some(Ok(system))) => StatedCrs::Read(Arc::new(system)),
        (None, Some(Err(cause))) => {
            StatedCrs::first_of([prj(input)], StatedCrs::Unreadable(cause.into()))
        }
        (None, None) => StatedCrs::first_of([prj(input)], StatedCrs::NONE),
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
    let source = Source::from_raster(input.name(), view, &options.catalog.options);
    Ok(vec![Dataset {
        notes: assumption.into_iter().chain(caveat).chain(damage).collect(),
        ..Dataset::from_tiles(source)
    }])
}
