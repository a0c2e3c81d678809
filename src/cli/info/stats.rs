//! The part of `info` that `--stats` adds: one summary for each field, or each band of a raster.

use serde_json::{Map, Value, json};

use super::output::{Described, count_text, object, quoted_value};
use crate::features::stats::{FieldStats, Frequencies, Numbers, Summary, Tally};
use crate::features::{self, Field, FieldType};
use crate::formats::ProgressHook;
use crate::raster::{Band, GeoRaster, PixelPoint, RasterError, Sample, Scan};
use crate::style::ValueRange;
use crate::text::number::significant;
use crate::text::table;

const SIGNIFICANT_DIGITS: i32 = 7;
/// The text names fewer of the commonest values than the JSON, so that a field fits on a line.
const COMMONEST_IN_TEXT: usize = 3;

/// The least and the greatest number of a band so far, each with the first pixel that has it.
type Extremes = Option<[(f64, PixelPoint); 2]>;

/// Reads the bands of a raster, and adds their statistics, with a note if those do not cover every pixel.
pub(super) fn add_bands(
    name: &str,
    raster: &GeoRaster,
    progress: Option<&ProgressHook>,
    layer: &mut Described,
) -> Result<(), RasterError> {
    let notes = &mut layer.notes;
    let scan = Scan::new(&raster.image);
    let band = |number| FieldStats::new(Field::new(&format!("band {number}"), FieldType::Number));
    let mut bands: Vec<_> = (1..=raster.band_count()).map(band).collect();
    let mut report = progress.map(|hook| hook(name, Some(scan.block_count() as u64)));
    let mut pixel_count = 0;
    let mut extremes: Vec<Extremes> = vec![None; bands.len()];
    for block in 0..scan.block_count() {
        pixel_count += scan.read_block(block, |band, sample, place| {
            let value = match sample {
                Sample::Signed(number) => features::Value::from(number),
                Sample::Unsigned(number) => number.into(),
                Sample::Float(number) => number.into(),
            };
            bands[band].add(&value);
            let new = (sample.as_f64(), place);
            let [least, greatest] = extremes[band].get_or_insert([new; 2]);
            if new.0 < least.0 {
                *least = new;
            } else if new.0 > greatest.0 {
                *greatest = new;
            }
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
    add_to(layer, &bands);
    add_places(layer, raster, &extremes);
    Ok(())
}

/// Says where each band has its least and its greatest number.
fn add_places(layer: &mut Described, raster: &GeoRaster, extremes: &[Extremes]) {
    let mut rows = vec![["name", "least at", "greatest at"].map(String::from)];
    for (band, extremes) in extremes.iter().enumerate() {
        let positions =
            extremes.map(|both| both.map(|(_, place)| raster.footprint.position_of(place)));
        let Some([Some(least), Some(greatest)]) = positions else { continue };
        for (key, position) in [("min_at", least), ("max_at", greatest)] {
            layer.json["stats"][band][key] =
                json!({ "lat": position.lat(), "lon": position.lon() });
        }
        let [least, greatest] =
            [least, greatest].map(|at| format!("{:.7},{:.7}", at.lat(), at.lon()));
        rows.push([format!("band {}", band + 1), least, greatest]);
    }
    if rows.len() > 1 {
        layer.tables.push(table(&rows));
    }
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
