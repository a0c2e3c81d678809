//! Describes a layer of features, of any size. All that the options ask for is gathered in one pass.

use serde_json::json;

use super::output::{Described, count_text};
use super::placement::Placement;
use super::wanted::Wanted;
use super::{faults, stats};
use crate::features::source::{Columns, Description};
use crate::features::stats::FieldStats;
use crate::features::{Census, Check, PassError, Provenance, Selection};
use crate::memory;

/// A local file with more rows than this takes seconds to count, so its header has to do.
const MAX_COUNTED_ROWS: u64 = 3_000_000;

pub(super) fn describe(selection: &Selection, wanted: &Wanted) -> Result<Described, PassError> {
    let description = &selection.description;
    let is_slow = description.is_remote || description.count > MAX_COUNTED_ROWS;
    let needs_pass = wanted.stats || wanted.check || selection.is_filtered();
    if is_slow && !needs_pass && !selection.is_in_memory() {
        return Ok(from_header(description));
    }

    let mut census = Census::default();
    let fields = if wanted.stats { &description.schema.fields[..] } else { &[] };
    let mut field_stats: Vec<_> = fields.iter().cloned().map(FieldStats::new).collect();
    let mut check = wanted.check.then(|| Check::new(selection, memory::available()));
    let columns = match &check {
        _ if wanted.stats => Columns::All,
        Some(check) => check.columns(),
        None => Columns::NONE,
    };
    let provenance = selection.read(columns, |batch| {
        census.add(batch);
        FieldStats::add_batch(&mut field_stats, batch);
        if let Some(check) = &mut check {
            check.survey(batch);
        }
    })?;

    let mut layer = from_census(&census, description, &provenance);
    if wanted.stats {
        stats::add_to(&mut layer, &field_stats);
    }
    if let Some(check) = check {
        faults::add_to(&mut layer, &check.finish(&provenance)?);
        if selection.is_filtered() && provenance.findings.left_out.count() > 0 {
            let note =
                "--where cannot test the records that were left out; check without it to list them";
            layer.notes.push(note.into());
        }
    }
    // A check lists each problem as a fault.
    if !wanted.check || selection.is_filtered() {
        layer.notes.extend(provenance.problems);
    }
    Ok(layer)
}

fn from_census(census: &Census, description: &Description, provenance: &Provenance) -> Described {
    let mut layer = Described::default();
    let vertex_count = census.vertex_count() as u64;
    let left_out = Some(provenance.problem_count as u64).filter(|&count| count > 0);
    let count = count_text(census.feature_count);
    layer.rows.push(("features", format!("{count} ({})", census.summary())));
    layer.rows.push(("vertices", count_text(vertex_count)));
    layer.rows.extend(left_out.map(|count| ("left out", count_text(count))));
    Placement::of_features(provenance, census.reported_bounds(), census.native_bounds())
        .add_to(&mut layer);
    layer.add_known(json!({ "features": census.feature_count, "vertices": vertex_count }));
    add_fields(&mut layer, description, provenance);
    layer.add_known(json!({ "left_out": left_out }));
    layer
}

/// Says what is known without reading any row.
fn from_header(description: &Description) -> Described {
    let Description { provenance, count, extent, native_extent, .. } = description;
    let mut layer = Described::default();
    let count = description.tiling.is_none().then_some(*count);
    layer.rows.push(("features", count.map_or("not counted".into(), count_text)));
    layer.rows.push(("vertices", "not counted".into()));
    Placement::of_features(provenance, *extent, *native_extent).add_to(&mut layer);
    layer.add_known(json!({ "features": count, "from_header": true }));
    add_fields(&mut layer, description, provenance);
    layer.notes.extend_from_slice(&provenance.problems);
    layer.notes.push(
        "the figures are those that the file states; --stats or --check reads every row".into(),
    );
    layer
}

fn add_fields(layer: &mut Described, description: &Description, provenance: &Provenance) {
    let fields = || description.schema.fields.iter();
    let as_json: Vec<_> = fields()
        .map(|field| json!({ "name": field.name(), "type": field.field_type().to_string() }))
        .collect();
    layer.add_known(json!({ "fields": as_json, "read_as": provenance.read_as }));
    layer.rows.extend(provenance.read_as.clone().map(|read_as| ("read", read_as)));
    layer.add_list(
        "fields",
        fields().map(|field| format!("{} ({})", field.name(), field.field_type())),
    );
    layer.notes.extend_from_slice(&provenance.notes);
}
