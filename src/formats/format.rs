//! What a format is given, and what it gives back.

use std::sync::Arc;

use super::input::{Input, Probe};
use super::progress::ProgressHook;
use crate::coords::{Bounds, Crs, System};
use crate::features::{Builder, FeatureSet};
use crate::tiles::{Catalog, Source};

pub(super) struct Format {
    /// One word in lower case.
    pub name: &'static str,
    /// As in "it is GeoJSON".
    pub title: &'static str,
    /// A word that ends in one of these was meant as a file, whether or not it is there.
    pub extensions: &'static [&'static str],
    pub recognises: fn(&Probe) -> bool,
    pub opener: Opener,
}

/// An error is the cause alone: the caller names the input.
pub(super) enum Opener {
    Datasets(fn(Input, &OpenOptions) -> Result<Vec<Dataset>, String>),
    /// For a container: the inputs within it, each of which has a format of its own.
    Members(fn(Input) -> Result<Vec<Input>, String>),
    /// For a spreadsheet: its sheets as CSV.
    Tables(fn(Input) -> Result<Vec<Input>, String>),
}

#[derive(Clone, Default)]
pub(crate) struct OpenOptions {
    pub table: TableOptions,
    pub part: Part,
    pub catalog: Catalog,
    pub progress: Option<ProgressHook>,
}

/// Which part of a file to open.
#[derive(Clone, Default)]
pub(crate) struct Part {
    pub layer: Option<String>,
    pub bounds: Option<Bounds>,
    /// The layer may be meant for another file, so a file of one layer opens anyway.
    pub is_among_others: bool,
}

/// What a table cannot say about itself.
#[derive(Clone, Default)]
pub(crate) struct TableOptions {
    /// A name, or a number from 1. The same column for both holds a whole position.
    pub lat_column: Option<String>,
    pub lon_column: Option<String>,
    /// The system of numbers that need one and whose file states none.
    pub from: Option<Crs>,
    /// There is no other file that `from` could be meant for.
    pub is_only_input: bool,
}

impl TableOptions {
    pub(super) fn system(&self) -> Result<Option<Arc<System>>, String> {
        match &self.from {
            Some(crs) if crs.fixed_projection(None).is_none() => Err(format!(
                "--from {crs} is not one fixed system; use a form such as utm:33N or EPSG:3857"
            )),
            Some(crs) => Ok(Some(Arc::new(System::parse(&crs.to_string())?))),
            None => Ok(None),
        }
    }
}

pub(crate) struct Opened {
    /// Of the data, and not of any container around it.
    pub format: &'static str,
    /// About the input as a whole. A set of features has notes of its own.
    pub notes: Vec<String>,
    /// At least one.
    pub datasets: Vec<Dataset>,
}

pub(crate) struct Dataset {
    pub name: String,
    pub data: Data,
    /// Of tiles. A set of features has its own.
    pub notes: Vec<String>,
}

#[expect(clippy::large_enum_variant, reason = "a file has few datasets, and each is moved once")]
pub(crate) enum Data {
    Features(FeatureSet),
    Tiles(Source),
}

impl Dataset {
    /// Refuses a set with nothing in it.
    pub(super) fn of_features(name: &str, builder: Builder) -> Result<Self, String> {
        let set = builder.finish(name);
        match (set.len(), set.problems.first()) {
            (0, Some(first)) => Err(format!("nothing to draw: {first}")),
            (0, None) => {
                let causes = ["nothing to draw: it holds no points, lines or areas".into()];
                Err([&causes, &set.notes[..]].concat().join("; "))
            }
            _ => Ok(Self { name: set.name.clone(), data: Data::Features(set), notes: Vec::new() }),
        }
    }

    /// The first error, if none did.
    pub(super) fn those_that_opened(
        outcomes: Vec<Result<Self, String>>,
    ) -> Result<Vec<Self>, String> {
        let mut datasets = Vec::new();
        let mut failures = Vec::new();
        for outcome in outcomes {
            match outcome {
                Ok(dataset) => datasets.push(dataset),
                Err(cause) => failures.push(cause),
            }
        }
        match datasets.first_mut() {
            Some(Self { data: Data::Features(set), .. }) => {
                set.notes.extend(failures.iter().map(|cause| format!("left out a layer: {cause}")));
            }
            Some(_) => {}
            None => return Err(failures.into_iter().next().unwrap_or("it is empty".into())),
        }
        Ok(datasets)
    }

    pub(super) fn of_tiles(source: Source) -> Self {
        Self { name: source.name().into(), data: Data::Tiles(source), notes: Vec::new() }
    }
}

/// For a format that holds one set of features, which `read` collects.
pub(super) fn one_set(
    input: Input,
    read: impl FnOnce(Input, &mut Builder) -> Result<(), String>,
) -> Result<Vec<Dataset>, String> {
    let name = input.name().to_owned();
    let mut builder = Builder::default();
    read(input, &mut builder)?;
    Ok(vec![Dataset::of_features(&name, builder)?])
}
