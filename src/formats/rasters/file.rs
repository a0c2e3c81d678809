//! Opens a GeoTIFF or a picture with a world file, and works out its georeferencing.

use std::io::Read;
use std::sync::Arc;

use euclid::{Box2D, Size2D, Transform2D};

use super::sidecars::{Pam, prj, world_file};
use crate::coords::System;
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};
use crate::formats::system::{
    ResolvedSystem, StatedCrs, exceeds_the_globe, not_angles_error, wgs84,
};
use crate::io::Access;
use crate::raster::{
    ControlPoint, GeoRaster, Image, Pixel, Placement, RasterView, SourceImage, ToWorld,
};
use crate::style::RasterStyle;
use crate::tiles::Source;

/// The note for a raster file that is truncated.
const CUT_SHORT: &str = "the file is cut short, and what it lacks is left as holes";
const SIGNATURE_BYTES: u64 = 4;
/// A fit to control points gets a note if it misses one by more pixels than this.
const MAX_UNREMARKED_ERROR: f64 = 0.5;

pub(in crate::formats) const TIFF: Format = Format {
    name: "geotiff",
    title: "a TIFF",
    extensions: &["tif", "tiff"],
    recognises: |probe| is_tiff(&probe.bytes),
    opener: Opener::Datasets(open_tiff),
};

pub(in crate::formats) const PICTURE: Format = Format {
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
    #[error("its world file does not hold six numbers")]
    BadWorldFile,
    #[error("the files of a mosaic must be TIFF, PNG, JPEG, WebP or VRT")]
    OtherFormat,
}

impl ContentError for PlacementError {}

/// Whether the input is a picture with a world file or a georeferencing `.aux.xml` beside it.
pub(in crate::formats) fn is_georeferenced_picture(input: &Input, probe: &Probe) -> bool {
    is_picture(&probe.bytes) && (input.world_file().is_some() || Pam::read(input).has_position())
}

/// Looks for the signatures of classic TIFF and BigTIFF, each in both byte orders.
fn is_tiff(start: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|signature| start.starts_with(*signature))
}

/// Whether the input is a TIFF or a picture. A whole probe would take longer than reading a few rows.
pub(super) fn is_image(input: &mut Input) -> Result<bool, ReadError> {
    let start = input.peek(SIGNATURE_BYTES, |_| false)?;
    Ok(is_tiff(start) || is_picture(start))
}

/// Looks for the signatures of JPEG, PNG and WebP.
fn is_picture(start: &[u8]) -> bool {
    matches!(
        start,
        [0xff, 0xd8, 0xff, ..] | [0x89, b'P', b'N', b'G', ..] | [b'R', b'I', b'F', b'F', ..]
    )
}

/// Only the header is read here. The blocks are read as they come into view.
fn open_tiff(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let name = input.name().to_owned();
    Ok(vec![place_tiff(input, options)?.into_dataset(&name, options)?])
}

pub(super) fn place_tiff(input: Input, options: &OpenOptions) -> Result<Placed, ReadError> {
    let beside = input.without_bytes().read_as(Access::View);
    let image = read_tiff(input, &beside)?;
    let pam = Pam::read(&beside);
    let to_world = pam.transform.or(image.to_world).or_else(|| world_file(&beside));
    place(&beside, image, to_world, pam, options)
}

fn read_tiff(input: Input, beside: &Input) -> Result<SourceImage, ReadError> {
    Ok(SourceImage::from_tiff(input.into_bytes(Access::View)?, |extension| {
        beside.appended_sidecar(extension)?.into_bytes(Access::View).ok()
    })?)
}

fn read_picture(input: Input) -> Result<SourceImage, ReadError> {
    let mut bytes = Vec::new();
    input.into_limited().read_to_end(&mut bytes)?;
    Ok(SourceImage::from_picture(&bytes)?)
}

/// Opens a TIFF or a picture for its pixels alone, as the file of a mosaic.
pub(super) fn read_pixels(mut input: Input, no_data: Option<f64>) -> Result<Image, ReadError> {
    let beside = input.without_bytes();
    let start = input.peek(SIGNATURE_BYTES, |_| false)?;
    let mut image = if is_tiff(start) {
        read_tiff(input, &beside)?
    } else if is_picture(start) {
        read_picture(input)?
    } else {
        return Err(PlacementError::OtherFormat.into());
    };
    image.read_pam(&Pam::read(&beside).xml);
    if let Some(value) = no_data {
        image.set_no_data(value);
    }
    Ok(image.into_image())
}

fn open_picture(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let beside = input.without_bytes();
    let pam = Pam::read(&beside);
    // For a picture, unlike a TIFF, GDAL prefers the world file to the `.aux.xml` file.
    let to_world = world_file(&beside).or(pam.transform);
    if to_world.is_none() && pam.control_points.is_empty() {
        return Err(PlacementError::BadWorldFile.into());
    }
    let placed = place(&beside, read_picture(input)?, to_world, pam, options)?;
    Ok(vec![placed.into_dataset(beside.name(), options)?])
}

/// An image whose place and CRS have been worked out.
pub(in crate::formats) struct Placed {
    pub image: SourceImage,
    pub placement: Placement,
    pub system: Arc<System>,
    pub notes: Vec<String>,
}

/// As in GDAL, the `.aux.xml` file takes precedence over the image's own CRS, and that over a `.prj`
/// file. Without a transform, the image is placed by its control points.
fn place(
    input: &Input,
    mut image: SourceImage,
    to_world: Option<ToWorld>,
    pam: Pam,
    options: &OpenOptions,
) -> Result<Placed, ReadError> {
    image.read_pam(&pam.xml);
    if let Some(value) = options.no_data {
        image.set_no_data(value);
    }
    let mut notes = Vec::new();
    let points =
        if pam.control_points.is_empty() { &image.control_points } else { &pam.control_points };
    let placement = placement_of(to_world, points, &pam, options, &mut notes)?;
    let stated = match (pam.crs, image.crs.take()) {
        (Some(text), _) => StatedCrs::Forms(vec![text]),
        (None, Some(Ok(system))) => StatedCrs::Read(Arc::new(system)),
        (None, Some(Err(cause))) => {
            StatedCrs::first_of([prj(input)], StatedCrs::Unreadable(cause.into()))
        }
        (None, None) => StatedCrs::first_of([prj(input)], StatedCrs::NONE),
    };
    let system = resolve_system(&stated, &placement, image.size(), options, &mut notes)?;
    notes.extend(image.is_cut_short.then(|| CUT_SHORT.into()));
    notes.append(&mut image.notes);
    Ok(Placed { image, placement, system, notes })
}

/// The transform if there is one, and else a fit to the control points.
pub(super) fn placement_of(
    to_world: Option<ToWorld>,
    points: &[ControlPoint],
    pam: &Pam,
    options: &OpenOptions,
    notes: &mut Vec<String>,
) -> Result<Placement, ReadError> {
    let to_east_first = if pam.is_north_first && !options.table.crs.is_override() {
        Transform2D::new(0.0, 1.0, 1.0, 0.0, 0.0, 0.0)
    } else {
        Transform2D::identity()
    };
    if let Some(to_world) = to_world {
        return Ok(Placement::affine(to_world.then(&to_east_first))?);
    }
    let turned = |point: &ControlPoint| ControlPoint {
        world: to_east_first.transform_point(point.world),
        ..*point
    };
    fit_control_points(&points.iter().map(turned).collect::<Vec<_>>(), notes)
}

fn fit_control_points(
    points: &[ControlPoint],
    notes: &mut Vec<String>,
) -> Result<Placement, ReadError> {
    if points.is_empty() {
        return Err(PlacementError::NoPosition.into());
    }
    let placement = Placement::fitted(points)?;
    let error = placement.worst_error(points);
    if error > MAX_UNREMARKED_ERROR {
        notes.push(format!(
            "approximate: it is placed by a fit to {} control points, which misses one by {error:.1} pixels",
            points.len()
        ));
    }
    Ok(placement)
}

/// The CRS of a grid, after `--from` and `--override-crs` have had their say.
pub(in crate::formats) fn resolve_system(
    stated: &StatedCrs,
    placement: &Placement,
    size: Size2D<usize, Pixel>,
    options: &OpenOptions,
    notes: &mut Vec<String>,
) -> Result<Arc<System>, ReadError> {
    let whole = Box2D::from_size(size.to_f64());
    // Use the extent of the pixel centres, because the outer half of a pixel may reach past a pole.
    let centres = placement.extent_of(whole.inflate(-0.5, -0.5)).to_untyped();
    let ResolvedSystem { system, assumption, .. } =
        options.table.crs.resolve(stated, Some(centres))?;
    if exceeds_the_globe(system.as_deref(), centres) {
        return Err(
            not_angles_error(system.as_deref(), placement.extent_of(whole).to_untyped()).into()
        );
    }
    notes.splice(..0, assumption);
    Ok(system.map_or_else(wgs84, Ok)?)
}

impl Placed {
    pub fn into_dataset(mut self, name: &str, options: &OpenOptions) -> Result<Dataset, ReadError> {
        let raster = GeoRaster {
            credit: std::mem::take(&mut self.image.credit),
            is_cut_short: self.image.is_cut_short,
            ..GeoRaster::new(self.image.into_image(), self.placement, self.system)?
        };
        dataset_of(name, raster, self.notes, options)
    }
}

pub(in crate::formats) fn dataset_of(
    name: &str,
    raster: GeoRaster,
    mut notes: Vec<String>,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    // A model's latitudes on its sphere are meant as those of the real earth, so they need no datum shift.
    let is_on_sphere = raster.slice.is_some() && raster.system().is_on_bare_sphere();
    if !is_on_sphere {
        notes.extend(
            raster.footprint.caveat.as_ref().map(|caveat| format!("approximate: {caveat}")),
        );
    }
    let view = RasterView::new(Arc::new(raster), RasterStyle::default())?;
    let source = Source::from_raster(name, view, &options.catalog.options);
    Ok(Dataset { notes, ..Dataset::from_tiles(source) })
}
