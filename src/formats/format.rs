//! What a format is given, and what it gives back.

use super::input::{Input, Probe, ProgressHook};
use crate::coords::Crs;
use crate::features::{Builder, FeatureSet};
use crate::tiles::{Catalog, Source};

pub(super) struct Format {
    /// One word in lower case.
    pub name: &'static str,
    /// A word that ends in one of these was meant as a file, whether or not it is there.
    pub endings: &'static [&'static str],
    pub recognises: fn(&Probe) -> bool,
    pub opener: Opener,
}

/// An error is the cause alone: the caller names the input.
pub(super) enum Opener {
    Datasets(fn(Input, &OpenOptions) -> Result<Vec<Dataset>, String>),
    /// For a container: the inputs within it, each of which has a format of its own.
    Members(fn(Input) -> Result<Vec<Input>, String>),
}

#[derive(Clone, Default)]
pub(crate) struct OpenOptions {
    pub table: TableOptions,
    pub catalog: Catalog,
    pub progress: Option<ProgressHook>,
}

/// What a table cannot say about itself.
#[derive(Clone, Default)]
pub(crate) struct TableOptions {
    /// A name, or a number from 1. The same column for both holds a whole position.
    pub lat_column: Option<String>,
    pub lon_column: Option<String>,
    /// Makes the two columns y and x in this system.
    pub from: Option<Crs>,
}

pub(crate) struct Opened {
    /// Of the data, and not of any container around it.
    #[allow(dead_code, reason = "no command prints it, but it is part of what opening finds out")]
    pub format: &'static str,
    /// About the input as a whole. A set of features has notes of its own.
    pub notes: Vec<String>,
    /// At least one.
    pub datasets: Vec<Dataset>,
}

pub(crate) struct Dataset {
    pub name: String,
    pub data: Data,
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
            (0, None) => Err("nothing to draw: it holds no points, lines or areas".into()),
            _ => Ok(Self { name: set.name.clone(), data: Data::Features(set) }),
        }
    }

    pub(super) fn of_tiles(source: Source) -> Self {
        Self { name: source.name().into(), data: Data::Tiles(source) }
    }
}

/// For a format that holds one set of features, which `read` collects.
pub(super) fn one_set(
    input: Input,
    read: impl FnOnce(Input, &mut Builder) -> Result<(), String>,
) -> Result<Vec<Dataset>, String> {
    let (name, mut builder) = (input.name().to_owned(), Builder::default());
    read(input, &mut builder)?;
    Ok(vec![Dataset::of_features(&name, builder)?])
}
