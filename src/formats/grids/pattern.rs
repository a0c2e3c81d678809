//! One argument that stands for several files of grids: `run/out_*.nc`, or `run/{jan,feb}.nc`.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::catalog::Grids;
use super::open::{has_extension, is_grid_file, read_file};
use crate::formats::error::ReadError;
use crate::formats::format::OpenOptions;
use crate::formats::locating::locate;
use crate::io::Location;
use crate::raster::{Date, Footprint};
use crate::tiles::{Catalog, Source};

/// Up to this many files are each looked into, to see which continue another. Of more, only the first two
/// are among those whose names differ in nothing but their digits.
const MAX_COMPARED_FILES: usize = 16;
/// Only so many files of a Zarr store are watched for changes.
const MAX_WATCHED_ARRAYS: usize = 200;

fn matches(pattern: &[u8], name: &[u8]) -> bool {
    // `reached[n]` says whether the pattern so far matches the first n bytes of the name.
    let mut reached: Vec<_> = (0..=name.len()).map(|length| length == 0).collect();
    for &symbol in pattern {
        let before = reached.clone();
        reached[0] = symbol == b'*' && before[0];
        for (index, &byte) in name.iter().enumerate() {
            reached[index + 1] = match symbol {
                b'*' => before[index + 1] || reached[index],
                _ => before[index] && (symbol == b'?' || symbol == byte),
            };
        }
    }
    reached[name.len()]
}

/// The folder with its slash, and the name.
fn split(spec: &str) -> (&str, &str) {
    spec.split_at(spec.rfind(['/', '\\']).map_or(0, |slash| slash + 1))
}

fn alternatives(spec: &str) -> Option<Vec<String>> {
    let (start, rest) = spec.split_once('{')?;
    let (list, end) = rest.rsplit_once('}')?;
    let names = list.split(',').map(|own| format!("{start}{own}{end}"));
    (list.contains(',') && !Source::is_template(spec)).then(|| names.collect())
}

fn is_grid(spec: &str) -> bool {
    let is_store = spec.trim_end_matches('/').ends_with(".zarr");
    is_store
        || if spec.contains("://") { has_extension(spec) } else { is_grid_file(Path::new(spec)) }
}

/// The paths that a pattern stands for, or `None` if it is no local pattern.
fn local_matches(spec: &str) -> Option<Vec<String>> {
    let (folder, pattern) = split(spec);
    if spec.contains("://") || Path::new(spec).exists() {
        return None;
    }
    if let Some(paths) = alternatives(spec) {
        return Some(paths);
    }
    let entries = if pattern.contains(['*', '?']) {
        fs::read_dir(Path::new(".").join(folder)).ok()?
    } else {
        return None;
    };
    let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let is_meant =
        |name: &String| !name.starts_with('.') && matches(pattern.as_bytes(), name.as_bytes());
    let mut paths: Vec<_> = names.filter(is_meant).map(|name| format!("{folder}{name}")).collect();
    paths.sort();
    Some(paths)
}

pub(crate) fn is_pattern_of_grids(spec: &str) -> bool {
    match local_matches(spec) {
        Some(paths) => has_extension(spec) || paths.iter().take(2).any(|path| is_grid(path)),
        None if spec.contains("://") => {
            alternatives(spec).is_some_and(|urls| is_grid(&urls[0]))
                || split(spec).1.contains('*') && has_extension(spec)
        }
        None => false,
    }
}

/// The files of a pattern, or those of a folder that are named like grids.
pub(in crate::formats) fn files_of(
    spec: &str,
    catalog: &Catalog,
) -> Result<Vec<Location>, ReadError> {
    let location_of =
        |spec: &str| locate(spec, catalog).map_err(|error| ReadError::Content(Arc::new(error)));
    if let Some(paths) = local_matches(spec).or_else(|| alternatives(spec)) {
        // A pattern also matches the index files that other programs leave beside GRIB.
        let is_meant = |path: &&String| !spec.contains(['*', '?']) || is_grid(path);
        return paths.iter().filter(is_meant).map(|path| location_of(path)).collect();
    }
    let (folder, pattern) = if is_pattern_of_grids(spec) { split(spec) } else { (spec, "*") };
    let mut files = location_of(folder)?.files()?;
    files.retain(|file| {
        !file.path.starts_with('.')
            && has_extension(&file.path)
            && matches(pattern.as_bytes(), file.path.as_bytes())
    });
    Ok(files.into_iter().map(|file| file.location).collect())
}

/// The files that change when a model adds a step to what an argument names.
pub(in crate::formats) fn watched_paths(path: &Path) -> Vec<PathBuf> {
    if let Some(paths) = local_matches(&path.to_string_lossy()) {
        return paths.into_iter().map(PathBuf::from).collect();
    }
    let entries = || fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_store = [".zgroup", "zarr.json"].iter().any(|name| path.join(name).is_file());
    let mut paths: Vec<_> = if is_store {
        let arrays = entries().take(MAX_WATCHED_ARRAYS);
        arrays
            .flat_map(|array| {
                [array.join(".zarray"), array.join("zarr.json"), array.join("c"), array]
            })
            .collect()
    } else {
        entries().filter(|entry| has_extension(&entry.to_string_lossy())).collect()
    };
    paths.sort();
    paths
}

/// What a file must share with another to continue it.
struct Signature {
    variable: String,
    footprint: Arc<Footprint>,
    dates: [Date; 2],
}

impl Signature {
    fn of(spec: &str, options: &OpenOptions) -> Option<Self> {
        let (file, format) = read_file(&locate(spec, &options.catalog).ok()?).ok()?;
        let grids = Grids::new(vec![file], format);
        let wanted = options.part.layer.as_ref().and_then(|name| grids.find(name));
        let variable = wanted.or(grids.by_interest().first().copied())?;
        let slice = grids.open(variable, options, &mut Vec::new()).ok()?;
        let dates = slice.axes()[slice.time_axis()?].dates()?.all();
        Some(Self {
            variable: variable.name.clone(),
            footprint: slice.raster().footprint,
            dates: [*dates.first()?, *dates.last()?],
        })
    }

    /// A restart may repeat the last step of the file before.
    fn goes_with(&self, other: &Self) -> bool {
        let [earlier, later] = if self.dates < other.dates {
            [self.dates, other.dates]
        } else {
            [other.dates, self.dates]
        };
        let follows = earlier[0] < later[0] && earlier[1] <= later[0];
        follows && self.variable == other.variable && self.footprint.is_same_grid(&other.footprint)
    }
}

/// Replaces the files that continue one axis of time by one pattern. With `--arrows`, files that have no
/// vectors of their own are all joined, because some models write each component to a file.
pub(crate) fn with_runs_joined(words: &[String], options: &OpenOptions) -> Vec<String> {
    let is_plain = |word: &&String| !word.contains([',', '{', '}', '*', '?', '@']) && is_grid(word);
    let files: Vec<_> =
        if words.len() > 1 { words.iter().filter(is_plain).collect() } else { Vec::new() };
    let runs = if files.len() < 2 {
        Vec::new()
    } else if options.part.arrows.is_some() && !files.iter().any(|file| has_vectors(file, options))
    {
        vec![files]
    } else {
        runs_among(&files, options)
    };
    let mut joined = words.to_vec();
    for run in runs.iter().filter(|run| run.len() > 1) {
        if let Some(first) = joined.iter().position(|word| run.contains(&word)) {
            joined.retain(|word| !run.contains(&word));
            joined.insert(first, pattern_of(run));
        }
    }
    joined
}

fn has_vectors(spec: &str, options: &OpenOptions) -> bool {
    let read = locate(spec, &options.catalog).ok().and_then(|location| read_file(&location).ok());
    read.is_some_and(|(file, format)| !Grids::new(vec![file], format).pairs().is_empty())
}

fn runs_among<'a>(files: &[&'a String], options: &OpenOptions) -> Vec<Vec<&'a String>> {
    let mut runs: Vec<(Vec<&String>, Vec<Signature>)> = Vec::new();
    let shape = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    for &file in files {
        let is_proven =
            |(run, _): &&mut (Vec<&String>, _)| run.len() > 1 && shape(run[0]) == shape(file);
        if files.len() > MAX_COMPARED_FILES
            && let Some((run, _)) = runs.iter_mut().find(is_proven)
        {
            run.push(file);
            continue;
        }
        let Some(own) = Signature::of(file, options) else { continue };
        match runs.iter_mut().find(|(_, known)| known.iter().all(|other| own.goes_with(other))) {
            Some((run, known)) => {
                run.push(file);
                known.push(own);
            }
            None => runs.push((vec![file], vec![own])),
        }
    }
    runs.into_iter().map(|(run, _)| run).collect()
}

/// A pattern with a star if that matches just these files, so that later ones will join them, and else a list.
fn pattern_of(files: &[&String]) -> String {
    let first = files[0].as_str();
    let is_varying = |c: char| c.is_ascii_digit() || c == '-' || c == ':';
    let starts = (0..=first.len()).filter(|&at| first.is_char_boundary(at));
    let shared_start =
        starts.clone().rfind(|&at| files.iter().all(|file| file.starts_with(&first[..at])));
    let start = &first[..shared_start.unwrap_or(0)];
    let is_shared_end =
        |&at: &usize| files.iter().all(|file| file[start.len()..].ends_with(&first[at..]));
    let end =
        &first[starts.filter(|&at| at >= start.len()).find(is_shared_end).unwrap_or(first.len())..];
    let mut sorted: Vec<_> = files.iter().map(|&file| file.clone()).collect();
    sorted.sort();
    let wide =
        format!("{}*{}", start.trim_end_matches(is_varying), end.trim_start_matches(is_varying));
    let matches_exactly = |pattern: &String| {
        local_matches(pattern).is_some_and(|paths| {
            paths.into_iter().filter(|path| is_grid(path)).eq(sorted.iter().cloned())
        })
    };
    [wide, format!("{start}*{end}")].into_iter().find(matches_exactly).unwrap_or_else(|| {
        let middles: Vec<_> =
            sorted.iter().map(|file| &file[start.len()..file.len() - end.len()]).collect();
        format!("{start}{{{}}}{end}", middles.join(","))
    })
}
