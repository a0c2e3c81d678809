//! The footer of an index's file holds all that is known without reading a feature.

use std::sync::Arc;

use super::file::IndexFile;
use super::options::IndexOptions;
use super::source::Index;
use crate::coords::System;
use crate::features::source::Description;
use crate::features::wire::{DecodeError, Wire};
use crate::features::{Envelope, Provenance};

/// Returns `None` if the CRS could not be restored from its code.
pub(super) fn encode(index: &Index) -> Option<Vec<u8>> {
    let Description { schema, provenance, count, extent, native_extent, .. } = &index.description;
    let crs = provenance.crs.as_deref();
    if crs.is_some_and(|crs| !System::parse(crs.code()).is_ok_and(|read| read == *crs)) {
        return None;
    }
    let mut footer = Vec::new();
    let out = &mut footer;
    schema.write(out);
    provenance.name.write(out);
    provenance.problems.write(out);
    provenance.problem_count.write(out);
    provenance.ends_in_problem.write(out);
    provenance.notes.write(out);
    crs.map(|crs| crs.code().to_owned()).write(out);
    provenance.read_as.write(out);
    provenance.unread_count.write(out);
    provenance.geometry_column.write(out);
    provenance.members.write(out);
    count.write(out);
    extent.write(out);
    native_extent.map(|extent| (extent.min.to_array(), extent.max.to_array())).write(out);
    index.typing.write(out);
    index.runs.write(out);
    index.unplaced.write(out);
    index.written_bytes.write(out);
    index.added_vertices.write(out);
    Some(footer)
}

/// The finished index for these options, if the cache has a sound one.
pub(super) fn load(options: &IndexOptions) -> Option<Index> {
    let (file, footer) = IndexFile::open(&options.path()?)?;
    let index = decode(&mut &footer[..]).ok()?;
    tracing::debug!(layer = index.description.provenance.name, "found an index in the cache");
    Some(Index { file: Some(Arc::new(file)), ..index })
}

fn decode(input: &mut &[u8]) -> Result<Index, DecodeError> {
    let system = |code: String| System::parse(&code).map(Arc::new).or(Err(DecodeError));
    let envelope = |(min, max): ([f64; 2], [f64; 2])| Envelope::new(min.into(), max.into());
    let description = Description {
        schema: Wire::read(input)?,
        provenance: Provenance {
            name: Wire::read(input)?,
            problems: Wire::read(input)?,
            problem_count: Wire::read(input)?,
            ends_in_problem: Wire::read(input)?,
            notes: Wire::read(input)?,
            crs: Option::read(input)?.map(system).transpose()?,
            read_as: Wire::read(input)?,
            unread_count: Wire::read(input)?,
            geometry_column: Wire::read(input)?,
            members: Wire::read(input)?,
            ..Provenance::default()
        },
        count: Wire::read(input)?,
        extent: Wire::read(input)?,
        native_extent: Option::read(input)?.map(envelope),
        has_index: true,
        ..Description::default()
    };
    Ok(Index {
        description,
        typing: Wire::read(input)?,
        runs: Wire::read(input)?,
        unplaced: Wire::read(input)?,
        written_bytes: Wire::read(input)?,
        added_vertices: Wire::read(input)?,
        ..Index::default()
    })
}
