//! Opens a folder of Parquet files or of Shapefiles. The files that belong together are one layer.
//!
//! Each file is opened as it would be on its own. `grouping` then decides which belong together,
//! and `joined` makes one source of them, with the fields that `partitions` finds in their paths.

mod grouping;
mod joined;
mod partitions;

use std::path::Path;
use std::sync::Arc;

use self::grouping::{FileLayer, Kinship, groups_of, name_of};
use self::joined::Joined;
use super::source::OpenFile;
use super::{parquet, shapefile};
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};
use crate::formats::{parallel, tile_sets};
use crate::io::{Access, FolderFile, IoError, Location};
use crate::text::clean;

/// Opening a file mostly waits for a disk or a server.
const OPENING_THREADS: usize = 8;
/// So many files that could not be opened are named. Any others are only counted.
const MAX_NAMED_FAILURES: usize = 5;

pub(in crate::formats) const SHAPEFILES: Format = Format {
    title: "a folder of Shapefiles",
    extensions: &[],
    recognises: |probe| SHAPEFILE_KIND.is_in(probe),
    opener: Opener::Datasets(|input, options| SHAPEFILE_KIND.open(&input, options)),
    ..shapefile::FORMAT
};

pub(in crate::formats) const PARQUET: Format = Format {
    title: "a folder of Parquet files",
    extensions: &[],
    recognises: |probe| {
        PARQUET_KIND.is_in(probe) && !probe.path.as_deref().is_some_and(tile_sets::has_zoom_levels)
    },
    opener: Opener::Datasets(|input, options| PARQUET_KIND.open(&input, options)),
    ..parquet::FORMAT
};

/// A format whose files can be joined.
struct Kind {
    format: Format,
    open_file: fn(Input, &OpenOptions) -> Result<OpenFile, ReadError>,
    kinship: Kinship,
}

const SHAPEFILE_KIND: Kind =
    Kind { format: shapefile::FORMAT, open_file: shapefile::open_file, kinship: Kinship::Named };
const PARQUET_KIND: Kind =
    Kind { format: parquet::FORMAT, open_file: parquet::open_file, kinship: Kinship::Parts };

#[derive(Debug, thiserror::Error)]
enum FolderError {
    #[error("{path}: {cause}")]
    InFile {
        path: String,
        #[source]
        cause: ReadError,
    },
    #[error("it is not {0}")]
    OtherFormat(&'static str),
    #[error("its files were removed while it was being opened")]
    Emptied,
}

impl ContentError for FolderError {}

/// The format of a folder in a bucket, if it has files that can be opened together.
pub(in crate::formats) fn format_at(folder: &Location) -> Result<Option<Format>, IoError> {
    let files = folder.files()?;
    let kinds = [(SHAPEFILE_KIND, SHAPEFILES), (PARQUET_KIND, PARQUET)];
    let found = kinds.into_iter().find(|(kind, _)| !kind.own_files(&files).is_empty());
    Ok(found.map(|(_, format)| format))
}

impl Kind {
    fn is_in(&self, probe: &Probe) -> bool {
        let Some(path) = &probe.path else { return false };
        match Location::Path(path.clone()).files() {
            Ok(files) => !self.own_files(&files).is_empty(),
            // Opening the folder gives this error, which says what to do.
            Err(error) => {
                matches!(error, IoError::TooManyFiles { .. }) && self.kinship == Kinship::Parts
            }
        }
    }

    fn own_files<'a>(&self, files: &'a [FolderFile]) -> Vec<&'a FolderFile> {
        let name_of = |file: &'a FolderFile| file.path.rsplit('/').next().unwrap_or_default();
        // A dot marks checksums and resource forks, and an underscore marks Parquet's summaries.
        let is_data = |file: &&'a FolderFile| {
            let name = name_of(file);
            let is_summary = self.kinship == Kinship::Parts && name.starts_with('_');
            !name.starts_with('.') && !is_summary
        };
        let data = files.iter().filter(is_data);
        let has_extension = |file: &&FolderFile| {
            let own = Path::new(&file.path).extension().unwrap_or_default();
            self.format.extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
        };
        let named: Vec<_> = data.clone().filter(has_extension).collect();
        if !named.is_empty() || self.kinship == Kinship::Named {
            return named;
        }
        // Hive and Athena give their files no extension.
        let bare: Vec<_> = data.filter(|file| !name_of(file).contains('.')).collect();
        let is_own = |file: &&FolderFile| {
            let mut input = Input::new(file.location.clone(), Access::Scan, None);
            input.probe().is_ok_and(|probe| (self.format.recognises)(&probe))
        };
        if bare.last().is_some_and(is_own) { bare } else { Vec::new() }
    }

    fn open(&self, folder: &Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
        let all_files = folder.location().map_or(Ok(Vec::new()), Location::files)?;
        let mut files = self.own_files(&all_files);
        let is_chosen = |file: &&FolderFile| options.part.is_layer(&file.path);
        if files.iter().any(is_chosen) {
            files.retain(is_chosen);
        }
        let mut layers = Vec::new();
        let mut failures = Vec::new();
        let outcomes = parallel::map(&files, OPENING_THREADS, |file| self.open_one(file, options));
        for (file, outcome) in files.iter().zip(outcomes) {
            let path = file.path.clone();
            match outcome {
                Ok(file) => layers.push(FileLayer { path, file }),
                // A layer with a hole in it is worse than none, if another try may give all of it.
                Err(cause @ ReadError::Io(IoError::Fetch(_) | IoError::Changed)) => {
                    return Err(cause);
                }
                Err(cause) => failures.push(FolderError::InFile { path, cause }),
            }
        }
        let groups = groups_of(layers, self.kinship);
        let is_only_layer = groups.len() == 1;
        let mut datasets = Vec::new();
        for group in groups {
            let path = if is_only_layer && group.len() > 1 {
                folder.name().into()
            } else {
                name_of(&group)
            };
            match self.dataset(group, &path, options) {
                Ok(dataset) => datasets.push(dataset),
                Err(cause) if is_only_layer && failures.is_empty() => return Err(cause),
                Err(cause) => failures.push(FolderError::InFile { path, cause }),
            }
        }
        let Some(first) = datasets.first_mut() else {
            return Err(failures.into_iter().next().unwrap_or(FolderError::Emptied).into());
        };
        for failure in failures.iter().take(MAX_NAMED_FAILURES) {
            first.note(clean(&format!("left out {failure}")));
        }
        if failures.len() > MAX_NAMED_FAILURES {
            first.note(format!("left out {} files in all", failures.len()));
        }
        Ok(datasets)
    }

    fn open_one(&self, file: &FolderFile, options: &OpenOptions) -> Result<OpenFile, ReadError> {
        let mut input = Input::new(file.location.clone(), Access::Scan, None);
        if !(self.format.recognises)(&input.probe()?) {
            return Err(FolderError::OtherFormat(self.format.title).into());
        }
        let incidents = input.incidents().clone();
        let mut file = incidents.overrule((self.open_file)(input, options))?;
        file.source.add_notes(incidents.take_notes());
        Ok(file)
    }

    fn dataset(
        &self,
        group: Vec<FileLayer>,
        name: &str,
        options: &OpenOptions,
    ) -> Result<Dataset, ReadError> {
        match <[FileLayer; 1]>::try_from(group) {
            Ok([only]) if !only.path.contains('/') => only.file.into_dataset(options),
            Ok(only) => self.joined(only.into(), name, options),
            Err(group) => self.joined(group, name, options),
        }
    }

    fn joined(
        &self,
        group: Vec<FileLayer>,
        name: &str,
        options: &OpenOptions,
    ) -> Result<Dataset, ReadError> {
        let file_bytes = group.iter().map(|layer| layer.file.bytes).sum();
        let joined = Joined::new(group, clean(name), self.kinship)?;
        Dataset::from_source(Arc::new(joined), file_bytes, options)
    }
}
