//! The part of `info` that `--stats` adds: one summary for each field, or each band of a raster.

use serde_json::{Map, Value, json};

use super::output::{Described, count_text, object, quoted_value};
use crate::features::stats::{FieldStats, Frequencies, Numbers, Summary, Tally};
use crate::features::{self, Field, FieldType};
use crate::formats::ProgressHook;
use crate::raster::{Band, GeoRaster, RasterError, Sample, Scan, ValueRange};
use crate::text::number::significant;
use crate::text::table;

const SIGNIFICANT_DIGITS: i32 = 7;
/// The text names fewer of the commonest values than the JSON, so that a field fits on a line.
const COMMONEST_IN_TEXT: usize = 3;

/// Reads the bands of a raster. Adds a note if the figures do not cover every pixel.
pub(super) fn of_bands(
    name: &str,
    raster: &GeoRaster,
    progress: Option<&ProgressHook>,
    notes: &mut Vec<String>,
) -> Result<Vec<FieldStats>, RasterError> {
    let scan = Scan::new(&raster.image);
    let band = |number| FieldStats::new(Field::new(&format!("band {number}"), FieldType::Number));
    let mut bands: Vec<_> = (1..=raster.band_count()).map(band).collect();
    let mut report = progress.map(|hook| hook(name, Some(scan.block_count() as u64)));
    let mut pixel_count = 0;
    for block in 0..scan.block_count() {
        pixel_count += scan.read_block(block, |band, sample| match sample {
            Sample::Signed(number) => bands[band].add(&number.into()),
            Sample::Unsigned(number) => bands[band].add(&number.into()),
            Sample::Float(number) => bands[band].add(&number.into()),
        })? as u64;
        if let Some(report) = &mut report {
            report(1);
        }
    }
    for band in &mut bands {
        band.add_missing(pixel_count - band.count());
    }
    if let Some([width, height]) = scan.overview_size() {
        notes.push(format!(
            "the statistics come from an overview of {width}×{height} pixels, so they are approximate"
        ));
    }
    for (stats, band) in bands.iter().zip(raster.bands()).filter(|(_, band)| band.is_scaled()) {
        notes.extend(scaled_note(stats, band));
    }
    if raster.image.fault_count() > 0 {
        notes.push("the pixels of damaged blocks count as missing in the statistics".into());
    }
    Ok(bands)
}

/// The statistics are of the stored numbers, as GDAL's are. This says what they come to.
fn scaled_note(stats: &FieldStats, band: &Band) -> Option<String> {
    let Summary::Numbers(numbers) = &stats.summary else { return None };
    let [min, max] = numbers.range()?.map(|end| number_json(end).as_f64());
    let ends = ValueRange { low: band.value_of(min?), high: band.value_of(max?) }.rising();
    let [low, high, mean] = [ends.low, ends.high, band.value_of(numbers.mean()?)]
        .map(|value| significant(value, SIGNIFICANT_DIGITS));
    Some(format!(
        "after its scale and offset, {} is {low} to {high}{}, mean {mean}",
        stats.field.name(),
        band.unit_suffix()
    ))
}

pub(super) fn add_to(layer: &mut Described, all: &[FieldStats]) {
    layer.json.insert("stats".into(), all.iter().map(field_json).collect());
    if !all.is_empty() {
        layer.tables.push(listing(all));
    }
}

/// Every field has `min`, `max` and `mean`, so that a script need not look at its type.
fn field_json(stats: &FieldStats) -> Map<String, Value> {
    let mut members = object(json!({
        "name": stats.field.name(),
        "type": stats.field.field_type().to_string(),
        "count": stats.count(),
        "missing": stats.missing(),
        "min": null,
        "max": null,
        "mean": null,
    }));
    members.extend(object(match &stats.summary {
        Summary::Numbers(numbers) => json!({
            "min": numbers.range().map(|[min, _]| number_json(min)),
            "max": numbers.range().map(|[_, max]| number_json(max)),
            "mean": numbers.mean(),
            "stddev": numbers.standard_deviation(),
        }),
        Summary::Times(times) => json!({
            "min": times.range.as_ref().map(|[earliest, _]| earliest.to_string()),
            "max": times.range.as_ref().map(|[_, latest]| latest.to_string()),
        }),
        Summary::Frequencies(texts) => frequencies_json(texts, stats.field.field_type()),
    }));
    members
}

fn number_json(value: &features::Value) -> Value {
    let features::Value::Number(number) = value else { return Value::Null };
    let integer = number.as_i64().map(Value::from).or_else(|| number.as_u64().map(Value::from));
    integer.unwrap_or_else(|| number.as_f64().into())
}

fn frequencies_json(texts: &Frequencies, field_type: FieldType) -> Value {
    let common = |(text, Tally { count, is_exact }): (&str, Tally)| {
        let value = match text.parse::<bool>() {
            Ok(boolean) if field_type == FieldType::Boolean => json!(boolean),
            _ => json!(text),
        };
        json!({ "value": value, "count": count, "exact": is_exact })
    };
    json!({
        "distinct": texts.distinct().count,
        "distinct_exact": texts.distinct().is_exact,
        "commonest": texts.commonest().into_iter().map(common).collect::<Vec<_>>(),
    })
}

/// A table with a row for each field.
fn listing(all: &[FieldStats]) -> String {
    let row = |stats: &FieldStats| {
        let values = match &stats.summary {
            _ if stats.count() == 0 => String::new(),
            Summary::Numbers(numbers) => numbers_text(numbers),
            Summary::Times(times) => times
                .range
                .iter()
                .map(|[earliest, latest]| format!("{earliest} to {latest}"))
                .collect(),
            Summary::Frequencies(texts) => frequencies_text(texts),
        };
        [stats.field.name().into(), count_text(stats.count()), count_text(stats.missing()), values]
    };
    let heading = ["name", "count", "missing", "values"].map(String::from);
    table(&[heading].into_iter().chain(all.iter().map(row)).collect::<Vec<_>>())
}

fn numbers_text(numbers: &Numbers) -> String {
    let rounded = |number: f64| match number.abs() {
        0.0 | 1e-6..1e15 => significant(number, SIGNIFICANT_DIGITS),
        _ => format!("{number:.*e}", SIGNIFICANT_DIGITS as usize - 1),
    };
    let parts = [
        numbers.range().map(|[min, max]| format!("{min} to {max}")),
        numbers.mean().map(|mean| format!("mean {}", rounded(mean))),
        numbers.standard_deviation().map(|deviation| format!("std dev {}", rounded(deviation))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn frequencies_text(texts: &Frequencies) -> String {
    let distinct = texts.distinct();
    if distinct.is_exact && distinct.count == texts.total() && distinct.count > 1 {
        return "all different".into();
    }
    let over = if distinct.is_exact { "" } else { "over " };
    let mut text = format!("{over}{} distinct", count_text(distinct.count));
    for (index, (value, tally)) in texts.commonest().iter().take(COMMONEST_IN_TEXT).enumerate() {
        let separator = if index == 0 { ':' } else { ',' };
        let at_least = if tally.is_exact { "" } else { "at least " };
        let count = count_text(tally.count);
        text += &format!("{separator} {} ({at_least}{count})", quoted_value(value));
    }
    text
}
