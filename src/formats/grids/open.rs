//! The formats of grids, and the choice of the layers that a file gives.

use std::path::Path;
use std::sync::Arc;

use super::catalog::Grids;
use super::cf::File;
use super::error::{GridError, within};
use crate::arrays::{ArraySet, grib, netcdf, zarr};
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener, Variables};
use crate::formats::input::Input;
use crate::formats::parallel;
use crate::formats::rasters::file::dataset_of;
use crate::formats::variable::VariableInfo;
use crate::io::{Access, Archive, IoError, Location, SharedBytes, open_among_many};
use crate::raster::GeoRaster;
use crate::text::clean;

/// The value of `--arrows` that leaves the choice of the pair to mapglass.
const ANY_PAIR: &str = "auto";
const OPENING_THREADS: usize = 8;
/// This much of a file's start shows its format.
const SIGNATURE_BYTES: u64 = 4096;
/// So many variables are tried for one that opens.
const MAX_TRIED_VARIABLES: usize = 20;
const CUT_SHORT: &str = "the file is cut short, or is still being written";

pub(in crate::formats) const NETCDF: Format = Format {
    name: "netcdf",
    title: "NetCDF or HDF5",
    extensions: &["nc", "nc3", "nc4", "cdf", "netcdf", "h5", "hdf5", "he5"],
    recognises: |probe| netcdf::is_netcdf(&probe.bytes),
    opener: Opener::Datasets(open_file),
};

pub(in crate::formats) const GRIB: Format = Format {
    name: "grib",
    title: "GRIB",
    extensions: &["grib", "grib1", "grib2", "grb", "grb1", "grb2", "gb2"],
    recognises: |probe| grib::is_grib(&probe.bytes),
    opener: Opener::Datasets(open_file),
};

/// A store is a folder or a zip archive, so it is recognised before those are looked into.
pub(in crate::formats) const ZARR: Format = Format {
    name: "zarr",
    title: "a Zarr store",
    extensions: &["zarr"],
    recognises: |_| false,
    opener: Opener::Datasets(|_, _| Err(GridError::NoVariable.into())),
};

pub(super) fn has_extension(name: &str) -> bool {
    let extension =
        Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    [NETCDF, GRIB].iter().any(|format| format.extensions.contains(&extension.as_str()))
}

/// Whether a local file is NetCDF or GRIB. WRF's and NCEP's have no extension.
pub(super) fn is_grid_file(path: &Path) -> bool {
    let start = || open_among_many(path.into()).ok()?.read_up_to(0, SIGNATURE_BYTES).ok();
    path.is_file()
        && (has_extension(&path.to_string_lossy())
            || start().is_some_and(|start| netcdf::is_netcdf(&start) || grib::is_grib(&start)))
}

pub(in crate::formats) fn is_folder_of_grids(folder: &Location) -> bool {
    folder.files().is_ok_and(|files| files.iter().any(|file| has_extension(&file.path)))
}

fn read_arrays(bytes: SharedBytes) -> Result<(ArraySet, &'static str), ReadError> {
    let start = bytes.read_up_to(0, SIGNATURE_BYTES)?;
    if !netcdf::is_netcdf(&start) && grib::is_grib(&bytes.read_up_to(0, 16 * SIGNATURE_BYTES)?) {
        Ok((grib::open(bytes)?, GRIB.name))
    } else {
        Ok((netcdf::open(bytes)?, NETCDF.name))
    }
}

fn open_file(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let name = input.name().to_owned();
    let (set, format) = read_arrays(input.into_bytes(Access::View)?)?;
    Arc::new(Grids::new(vec![File::new(&name, set)], format)).datasets(options)
}

pub(in crate::formats) fn open_store(
    root: &Location,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, ReadError> {
    Arc::new(Grids::new(vec![File::new(&root.name(), zarr::open(root)?)], ZARR.name))
        .datasets(options)
}

pub(in crate::formats) fn open_zip(
    whole: Input,
    archive: &Archive,
    options: &OpenOptions,
) -> Result<Vec<Dataset>, ReadError> {
    let name = whole.name().to_owned();
    // An archive is opened to be scanned, whereas a store is read here and there, through the cache.
    let is_remote =
        whole.can_be_reopened() && whole.location().is_some_and(|own| own.url().is_some());
    let archive =
        if is_remote { Archive::new(whole.into_bytes(Access::View)?)? } else { archive.clone() };
    let mut set = zarr::open_zip(archive.clone())?;
    if !zarr::fills_zip(&archive) {
        set.notes.push(
            "the files beside the Zarr store are left out; unpack the archive to open them".into(),
        );
    }
    Arc::new(Grids::new(vec![File::new(&name, set)], ZARR.name)).datasets(options)
}

/// Reads the description of one of several files.
pub(super) fn read_file(location: &Location) -> Result<(File, &'static str), ReadError> {
    let (set, format) =
        if location.path().is_some_and(Path::is_dir) || location.name().ends_with(".zarr") {
            (zarr::open(location)?, ZARR.name)
        } else if let Some(path) = location.path() {
            read_arrays(open_among_many(path.into())?)?
        } else {
            read_arrays(Input::new(location.clone(), Access::View, None).into_bytes(Access::View)?)?
        };
    Ok((File::new(&location.name(), set), format))
}

/// Opens several files as one dataset. One that cannot be read becomes a note, since a model may just
/// have begun to write it.
pub(in crate::formats) fn open_files(
    locations: &[Location],
    options: &OpenOptions,
) -> Result<Vec<Dataset>, ReadError> {
    let mut files = Vec::new();
    let mut failures = Vec::new();
    let mut format = NETCDF.name;
    for (location, outcome) in
        locations.iter().zip(parallel::map(locations, OPENING_THREADS, read_file))
    {
        match outcome {
            Ok((file, own_format)) => {
                files.push(file);
                format = own_format;
            }
            Err(cause @ ReadError::Io(IoError::Fetch(_) | IoError::Changed)) => return Err(cause),
            Err(cause) => failures.push(GridError::In { name: clean(&location.name()), cause }),
        }
    }
    let Some(first) = files.first_mut() else {
        return Err(failures.into_iter().next().unwrap_or(GridError::NoMatch).into());
    };
    first.set.notes.extend(failures.first().map(|failure| format!("left out {failure}")));
    if failures.len() > 1 {
        first.set.notes.push(format!("left out {} files that cannot be read", failures.len()));
    }
    Arc::new(Grids::new(files, format)).datasets(options)
}

impl Variables for Grids {
    fn format(&self) -> &'static str {
        self.format
    }

    fn list(&self) -> &[VariableInfo] {
        &self.variables
    }

    fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    fn vector_names(&self) -> Vec<String> {
        self.pairs()
    }

    fn vector_for(&self, name: &str) -> Option<String> {
        self.best_pair_for(name)
    }

    fn raster_of(
        &self,
        name: &str,
        options: &OpenOptions,
        notes: &mut Vec<String>,
    ) -> Result<GeoRaster, ReadError> {
        Ok(self.open(self.require(name)?, options, notes)?.raster())
    }

    fn datasets(self: Arc<Self>, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
        open_layers(&self, options)
    }
}

fn open_layers(grids: &Arc<Grids>, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let part = &options.part;
    let is_known = |name: &&str| name.split(',').all(|own| grids.find(own).is_some());
    let wanted = part.layer.as_deref().filter(|name| !part.has_other_inputs || is_known(name));
    let mut first = match wanted {
        Some(name) => open_layer(grids, name, options)?,
        None => open_first(grids, options)?,
    };
    for file in &grids.files {
        let notes = file.set.notes.iter().map(|note| clean(note));
        for note in notes.chain(file.set.is_cut_short.then(|| CUT_SHORT.into())) {
            first.note(note);
        }
    }
    let pair = match part.arrows.as_deref() {
        Some(ANY_PAIR) => Some(grids.vector_for(&first.name).ok_or(GridError::NoVectors.into())),
        Some(pair) if !pair.contains(',') => Some(Err(GridError::NoVectors.into())),
        pair => pair.map(|pair| Ok(pair.to_owned())),
    };
    let mut datasets = vec![first];
    match pair.map(|pair: Result<_, ReadError>| open_layer(grids, &pair?, options)) {
        Some(Ok(arrows)) if arrows.name != datasets[0].name => datasets.push(arrows),
        Some(Err(cause)) if part.has_other_inputs => datasets[0].note(cause.to_string()),
        Some(Err(cause)) => return Err(cause),
        _ => {}
    }
    Ok(datasets)
}

fn open_first(grids: &Arc<Grids>, options: &OpenOptions) -> Result<Dataset, ReadError> {
    let mut first_failure = None;
    for variable in grids.by_interest().into_iter().take(MAX_TRIED_VARIABLES) {
        match open_layer(grids, &variable.name, options) {
            Ok(mut dataset) => {
                dataset.notes.extend(first_failure.map(|cause| format!("left out {cause}")));
                return Ok(dataset);
            }
            Err(cause @ ReadError::Io(_)) => return Err(cause),
            Err(cause) => _ = first_failure.get_or_insert(cause),
        }
    }
    Err(first_failure.unwrap_or(GridError::NoVariable.into()))
}

fn open_layer(grids: &Arc<Grids>, name: &str, options: &OpenOptions) -> Result<Dataset, ReadError> {
    let mut notes = Vec::new();
    let (name, raster): (String, GeoRaster) = match name.split_once(',') {
        Some((x, y)) if grids.find(name).is_none() => {
            let pair = [grids.require(x)?, grids.require(y)?];
            (
                format!("{},{}", pair[0].name, pair[1].name),
                grids.open_vector(pair, options, &mut notes)?,
            )
        }
        _ => {
            let variable = grids.require(name)?;
            (variable.name.clone(), grids.open(variable, options, &mut notes)?.raster())
        }
    };
    let dataset =
        dataset_of(&name, raster, notes, options).map_err(|cause| within(&name, cause))?;
    Ok(Dataset { name, grids: Some(grids.clone()), ..dataset })
}
