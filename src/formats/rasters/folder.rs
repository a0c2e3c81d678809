//! Opens a folder of GeoTIFFs. The files that are tiles of one whole become one layer.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use euclid::Box2D;

use super::file::{self, dataset_of};
use super::grouping::{Grid, Header, have_overlaps, layers_of};
use super::member::{Rectangles, member_at};
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::parallel;
use crate::io::{Access, FolderFile, IoError, Location};
use crate::raster::{BandCopy, GeoRaster, Image, Placement, Samples};
use crate::text::clean;

/// Opening a file mostly waits for a disk or a server.
const OPENING_THREADS: usize = 8;
/// So many files that could not be opened are named. Any others are only counted.
const MAX_NAMED_FAILURES: usize = 5;
/// Each layer keeps its file open.
const MAX_LAYERS: usize = 64;

pub(in crate::formats) const FORMAT: Format = Format {
    title: "a folder of GeoTIFFs",
    extensions: &[],
    // A folder is tried for rasters once the other formats have had their turn.
    recognises: |_| false,
    opener: Opener::Datasets(|input, options| open(&input, options)),
    ..file::TIFF
};

#[derive(Debug, thiserror::Error)]
enum FolderError {
    #[error("{path}: {cause}")]
    InFile {
        path: String,
        #[source]
        cause: ReadError,
    },
    #[error(
        "its files are not tiles of one whole, and would be {0} layers; choose one with --layer, or \
         name the files that you want"
    )]
    TooManyLayers(usize),
    #[error("its files were removed while it was being opened")]
    Emptied,
}

impl ContentError for FolderError {}

/// The ending of an argument that stands for the GeoTIFFs of a folder, whatever else is in it.
pub(crate) const TILE_PATTERN: &str = "*.tif";

/// The folder that an argument such as `dem/*.tif` names, if no shell has expanded it.
pub(in crate::formats) fn folder_of_pattern(spec: &str) -> Option<Location> {
    let folder = spec.strip_suffix(TILE_PATTERN)?;
    let folder = if folder.is_empty() { "./" } else { folder };
    (folder.ends_with(['/', '\\']) && Path::new(folder).is_dir())
        .then(|| Location::Path(folder.into()))
}

/// Whether a folder, on a disk or in a bucket, has GeoTIFFs.
pub(in crate::formats) fn is_in(folder: &Location) -> Result<bool, IoError> {
    Ok(!rasters_in(folder)?.is_empty())
}

/// The names of the GeoTIFFs in a folder, if they are all tiles of one whole. Otherwise there are none.
pub(crate) fn tile_names(folder: &Path) -> HashSet<String> {
    let files = rasters_in(&Location::Path(folder.into())).unwrap_or_default();
    let options = OpenOptions::default();
    let headers = parallel::map(&files, OPENING_THREADS, |file| read_header(file, &options).ok());
    if layers_of(headers.into_iter().flatten().collect()).len() == 1 {
        files.into_iter().map(|file| file.path).collect()
    } else {
        HashSet::new()
    }
}

fn rasters_in(folder: &Location) -> Result<Vec<FolderFile>, IoError> {
    let is_raster = |file: &FolderFile| {
        let path = Path::new(&file.path);
        let extension = path.extension().unwrap_or_default();
        // A dot marks the resource forks that macOS leaves beside files.
        let is_hidden =
            path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
        !is_hidden
            && file::TIFF.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    Ok(folder.files()?.into_iter().filter(is_raster).collect())
}

fn open(folder: &Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let mut files = folder.location().map_or(Ok(Vec::new()), rasters_in)?;
    let is_chosen = |file: &FolderFile| options.part.is_layer(&file.path);
    if files.iter().any(is_chosen) {
        files.retain(is_chosen);
    }
    let mut headers = Vec::new();
    let mut failures = Vec::new();
    let outcomes = parallel::map(&files, OPENING_THREADS, |file| read_header(file, options));
    for (file, outcome) in files.iter().zip(outcomes) {
        match outcome {
            Ok(header) => headers.push(header),
            // A layer with a hole in it is worse than none, if another try may give all of it.
            Err(cause @ ReadError::Io(IoError::Fetch(_) | IoError::Changed)) => return Err(cause),
            Err(cause) => failures.push(FolderError::InFile { path: file.path.clone(), cause }),
        }
    }
    let layers = layers_of(headers);
    if layers.len() > MAX_LAYERS {
        return Err(FolderError::TooManyLayers(layers.len()).into());
    }
    let mut datasets = Vec::new();
    for tiles in &layers {
        datasets.push(
            if tiles.len() > 1
                && let Some(grid) = Grid::around(tiles)
            {
                mosaic(&name_of(tiles, &layers, folder), tiles, &grid, options)?
            } else {
                let input = Input::new(tiles[0].location.clone(), Access::View, None);
                file::place_tiff(input, options)?.into_dataset(&tiles[0].path, options)?
            },
        );
    }
    let Some(first) = datasets.first_mut() else {
        return Err(failures.into_iter().next().unwrap_or(FolderError::Emptied).into());
    };
    if layers.len() > 1 {
        first.note(format!(
            "the folder gives {} layers, because its files cover the same place or differ in CRS, bands or type",
            layers.len()
        ));
    }
    for failure in failures.iter().take(MAX_NAMED_FAILURES) {
        first.note(clean(&format!("left out {failure}")));
    }
    if failures.len() > MAX_NAMED_FAILURES {
        first.note(format!("left out {} files in all", failures.len()));
    }
    Ok(datasets)
}

/// The name of the folder if that has one mosaic, and otherwise what sets this mosaic apart.
fn name_of(tiles: &[Header], layers: &[Vec<Header>], folder: &Input) -> String {
    let mosaics = || layers.iter().filter(|layer| layer.len() > 1);
    let pattern = tiles[0].name_pattern();
    if mosaics().count() == 1 {
        folder.name().into()
    } else if mosaics().filter(|other| other[0].name_pattern() == pattern).count() == 1 {
        pattern
    } else {
        format!("{} and {} more", tiles[0].path, tiles.len() - 1)
    }
}

fn read_header(file: &FolderFile, options: &OpenOptions) -> Result<Header, ReadError> {
    let input = Input::new(file.location.clone(), Access::View, None);
    let incidents = input.incidents().clone();
    let mut placed = incidents.overrule(file::place_tiff(input, options))?;
    placed.notes.extend(incidents.take_notes());
    let credit = std::mem::take(&mut placed.image.credit);
    let image = placed.image.into_image();
    Ok(Header {
        path: file.path.clone(),
        location: file.location.clone(),
        size: image.size(),
        grain: image.grain(),
        samples: image.samples,
        placement: placed.placement,
        system: placed.system,
        credit,
        notes: placed.notes,
    })
}

fn mosaic(
    name: &str,
    tiles: &[Header],
    grid: &Grid,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    let first = &tiles[0];
    let no_data = options.no_data;
    let member = |tile: &Header| {
        let rectangles =
            Rectangles { source: Box2D::from_size(tile.size.to_f64()), target: grid.area_of(tile) };
        let bands = (0..first.samples.bands).map(BandCopy::plain).collect();
        let read = move |input| file::read_pixels(input, no_data);
        member_at(tile.location.clone(), rectangles, bands, options.catalog.options.offline, read)
    };
    let image = Image::mosaic(
        grid.size,
        shared_samples(tiles),
        tiles.iter().map(member).collect(),
        first.grain,
        None,
    );
    let raster = GeoRaster {
        credit: first.credit.clone(),
        file_count: Some(tiles.len()),
        ..GeoRaster::new(image, Placement::affine(grid.to_world)?, first.system.clone())?
    };
    let mut notes = shared_notes(tiles);
    if !tiles.iter().all(|tile| grid.fits(tile)) {
        notes.push("its files are on different grids, so each is resampled to the finest by nearest neighbour".into());
    }
    if have_overlaps(tiles) {
        notes.push("some of its files overlap, and there the last by name is shown".into());
    }
    dataset_of(name, raster, notes, options)
}

/// What the first file says of its bands, without whatever another file contradicts.
fn shared_samples(tiles: &[Header]) -> Samples {
    let mut samples = tiles[0].samples.clone();
    for Header { samples: other, .. } in tiles {
        if (0..samples.bands).any(|band| samples.no_data_of(band) != other.no_data_of(band)) {
            samples.set_no_data(None);
        }
        for (band, other) in samples.meanings.iter_mut().zip(&other.meanings) {
            if band.name != other.name {
                band.name = None;
            }
            if band.classes != other.classes {
                Arc::make_mut(&mut band.classes).add_missing(&other.classes);
            }
        }
    }
    samples
}

/// Each note of the files once. It names the first file that has it, unless they all do.
fn shared_notes(tiles: &[Header]) -> Vec<String> {
    let mut distinct: Vec<(&String, &Header)> = Vec::new();
    for tile in tiles {
        for note in &tile.notes {
            if distinct.len() < MAX_NAMED_FAILURES
                && distinct.iter().all(|(known, _)| *known != note)
            {
                distinct.push((note, tile));
            }
        }
    }
    let worded = |(note, first): (&String, &Header)| {
        let is_of_all = tiles.iter().all(|tile| tile.notes.contains(note));
        if is_of_all { note.clone() } else { clean(&format!("{}: {note}", first.path)) }
    };
    distinct.into_iter().map(worded).collect()
}
