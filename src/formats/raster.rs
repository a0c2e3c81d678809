//! GeoTIFF, and pictures with a world file. They are placed here, and read by [`crate::tiles`].

use std::io::Read;
use std::sync::Arc;

use euclid::{Box2D, vec2};

use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::Input;
use super::remote::Remote;
use super::system::system_of;
use crate::coords::System;
use crate::tiles::{GeoRaster, RasterStyle, RasterView, Source, SourceImage, TiffInput, ToWorld};

pub(crate) const CUT_SHORT: &str = "the file is cut short, and what it lacks is left as holes";

pub(super) const TIFF: Format = Format {
    name: "geotiff",
    title: "a TIFF",
    extensions: &["tif", "tiff"],
    recognises: |probe| {
        [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|mark| probe.bytes.starts_with(*mark))
    },
    opener: Opener::Datasets(open_tiff),
};

pub(super) const PICTURE: Format = Format {
    name: "picture",
    title: "a picture with a world file",
    extensions: &[],
    recognises: |probe| probe.is_placed_picture,
    opener: Opener::Datasets(open_picture),
};

const NO_POSITION: &str = "it does not say where it lies, and has no world file beside it";
const CONTROL_POINTS: &str =
    "it is placed by control points, which mapglass does not read; gdalwarp makes a GeoTIFF of it";

/// What the files beside a raster say.
#[derive(Default)]
struct Sidecars {
    to_world: Option<ToWorld>,
    crs: Option<String>,
}

impl Sidecars {
    fn of(input: &Input) -> Self {
        let text = |sidecar: Option<Input>| sidecar?.into_text().ok();
        let notes = text(input.sidecar_after("aux.xml")).unwrap_or_default();
        let in_notes = |name: &str| {
            let (_, rest) = notes.split_once(&format!("<{name}"))?.1.split_once('>')?;
            Some(html_escape::decode_html_entities(rest.split('<').next()?).into_owned())
        };
        let of_gdal = || {
            six_numbers(&in_notes("GeoTransform")?)
                .map(|[x, a, b, y, c, d]| ToWorld::new(a, c, b, d, x, y))
        };
        // A world file gives the middle of the first pixel.
        let of_world_file = six_numbers(&text(input.world_file()).unwrap_or_default())
            .map(|it| ToWorld::from_array(it).pre_translate(vec2(-0.5, -0.5)));
        Self {
            to_world: of_world_file.or_else(of_gdal),
            crs: in_notes("SRS").or_else(|| text(input.sidecar("prj"))),
        }
    }
}

/// Some programs write a world file with decimal commas.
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
    let sidecars = Sidecars::of(&input);
    let beside = input.without_bytes();
    let image = SourceImage::of_tiff(tiff_input(input)?, |extension| {
        tiff_input(beside.sidecar_after(extension)?).ok()
    })?;
    placed(&name, image, sidecars, options)
}

/// Only the parts that are looked at are downloaded.
pub(super) fn open_remote_tiff(
    remote: &Remote,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, String> {
    let input = |extension: &str| {
        TiffInput::Url(remote.url_with(extension), options.catalog.options.clone())
    };
    let image = SourceImage::of_tiff(input(""), |extension| Some(input(&format!(".{extension}"))))?;
    placed(&remote.name(), image, Sidecars::default(), options)
}

fn open_picture(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    let name = input.name().to_owned();
    let sidecars = Sidecars::of(&input);
    if sidecars.to_world.is_none() {
        return Err("its world file does not hold six numbers".into());
    }
    placed(&name, SourceImage::of_picture(&bytes_of(input)?)?, sidecars, options)
}

fn placed(
    name: &str,
    mut image: SourceImage,
    sidecars: Sidecars,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, String> {
    let unplaced = if image.has_control_points { CONTROL_POINTS } else { NO_POSITION };
    let to_world = image.to_world.or(sidecars.to_world).ok_or(unplaced)?;
    let stated = match (image.crs.take(), sidecars.crs) {
        (Some(Ok(text)), _) | (_, Some(text)) => Ok(text),
        (Some(Err(cause)), None) if options.table.from.is_none() => {
            return Err(format!("{cause}; name it with --from"));
        }
        _ => Err("it states no CRS"),
    };
    // The outer half of a pixel may reach past a pole.
    let centres = Box2D::from_size(image.size().to_f64()).inflate(-0.5, -0.5);
    let envelope = to_world.outer_transformed_box(&centres).to_untyped();
    let (system, assumption) = system_of(&stated, Some(envelope), options)?;
    let system = system.map_or_else(|| System::parse("4326").map(Arc::new), Ok)?;
    let damage = image.is_cut_short.then(|| CUT_SHORT.into());
    let raster = Arc::new(GeoRaster::new(image, to_world, system)?);
    let caveat = raster
        .system()
        .caveat(raster.bounds().at(0.5, 0.5))
        .map(|caveat| format!("approximate: {caveat}"));
    let view = RasterView::new(raster, RasterStyle::default())?;
    let source = Source::of_raster(name, view, &options.catalog.options);
    Ok(vec![Dataset {
        notes: assumption.into_iter().chain(caveat).chain(damage).collect(),
        ..Dataset::of_tiles(source)
    }])
}
