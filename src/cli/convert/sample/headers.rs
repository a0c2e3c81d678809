//! Names the sampled columns, so that no two columns of the result have the same header.

use std::collections::HashSet;
use std::path::Path;

use crate::formats::has_known_extension;

/// The headers that are in use. They are kept in lower case, because databases ignore the case.
pub(super) struct Headers(HashSet<String>);

impl Headers {
    pub fn after<'a>(taken: impl Iterator<Item = &'a String>) -> Self {
        Self(taken.map(|header| header.to_lowercase()).collect())
    }

    /// Returns `name` if it is free, and otherwise puts the file's `stem` before it.
    pub fn claim(&mut self, name: &str, stem: &str) -> String {
        if self.0.insert(name.to_lowercase()) {
            name.into()
        } else {
            self.claim_numbered(&format!("{stem}_{name}"))
        }
    }

    /// Returns `name` if it is free, and otherwise puts a number after it.
    pub fn claim_numbered(&mut self, name: &str) -> String {
        let mut header = name.to_owned();
        let mut number = 1;
        while !self.0.insert(header.to_lowercase()) {
            number += 1;
            header = format!("{name}_{number}");
        }
        header
    }
}

/// A layer's name without its folder and its file extensions, as `dem` for `dem.tif.gz`.
pub(super) fn stem_of(name: &str) -> String {
    let mut stem = name.rsplit('/').next().unwrap_or(name);
    while has_known_extension(stem)
        && let Some(shorter) = Path::new(stem).file_stem().and_then(|stem| stem.to_str())
    {
        stem = shorter;
    }
    stem.into()
}
