//! `mapglass info`: what a file holds, and what was assumed in reading it.

use std::sync::Arc;

use clap::Args;
use serde_json::{Map, Value, json};

use super::examples;
use super::failure::{Failure, print, warn};
use super::progress;
use crate::coords::Bounds;
use crate::features::FeatureSet;
use crate::formats::{self, Data, Dataset, Opened};
use crate::settings::{Group, Settings, flags};
use crate::text::number::{grouped, significant, trimmed};
use crate::text::{clean, table};
use crate::tiles::{GeoRaster, Source, SourceInfo, TileStore};

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::Data, Group::Network]))]
#[command(after_help = examples::INFO)]
pub(super) struct Arguments {
    /// A file, a folder of tiles, a URL of tiles or a source's name; - reads stdin
    #[arg(value_name = "FILE|URL", required = true)]
    files: Vec<String>,
    /// Print one line of JSON for each
    #[arg(long)]
    json: bool,
}

/// A file that cannot be read does not keep the others from being described.
pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let options = settings.open_options(progress::hook(), arguments.files.len());
    let mut outcome = Ok(());
    let mut gap = "";
    for spec in &arguments.files {
        let report = formats::open(spec, &options)
            .map_err(Failure::Usage)
            .and_then(|opened| Report::of(spec, opened));
        match report {
            Ok(report) if arguments.json => print(format_args!("{}\n", report.json()))?,
            Ok(report) => {
                print(format_args!("{}{}", std::mem::replace(&mut gap, "\n"), report.listing()))?;
            }
            Err(failure) => {
                let (message, code) = failure.into_parts();
                message.iter().for_each(warn);
                outcome = Err(Failure::Silent(code));
            }
        }
    }
    outcome
}

struct Report {
    /// Never a URL, which may hold a key.
    file: String,
    format: &'static str,
    notes: Vec<String>,
    layers: Vec<(String, Described)>,
}

enum Described {
    Features(Box<FeatureSet>),
    Raster(Arc<GeoRaster>),
    Tiles(SourceInfo),
}

impl Report {
    fn of(spec: &str, opened: Opened) -> Result<Self, Failure> {
        let Opened { format, mut notes, datasets } = opened;
        let file = clean(if spec.contains("://") { &datasets[0].name } else { spec });
        let has_several = datasets.len() > 1;
        let mut layers = Vec::new();
        for Dataset { name, data, notes: own_notes } in datasets {
            notes.extend(own_notes);
            let described = match data {
                Data::Tiles(Source { raster: Some(view), .. }) => {
                    Described::Raster(view.raster.clone())
                }
                Data::Tiles(source) => Described::Tiles(described(&source)?),
                Data::Features(set) => {
                    let prefix = if has_several { format!("{name}: ") } else { String::new() };
                    notes.extend(
                        set.notes.iter().chain(&set.problems).map(|note| format!("{prefix}{note}")),
                    );
                    Described::Features(Box::new(set))
                }
            };
            layers.push((name, described));
        }
        Ok(Self { file, format, notes, layers })
    }

    fn json(&self) -> Value {
        let layer = |(name, described): &(String, Described)| {
            let mut object = match described {
                Described::Features(set) => features_json(set),
                Described::Raster(raster) => raster_json(raster),
                Described::Tiles(info) => tiles_json(info),
            };
            object.retain(|_, value| !value.is_null());
            object.shift_insert(0, "name".into(), name.as_str().into());
            object
        };
        let layers: Vec<_> = self.layers.iter().map(layer).collect();
        json!({ "file": self.file, "format": self.format, "notes": self.notes, "layers": layers })
    }

    fn listing(&self) -> String {
        let mut rows = vec![("file", self.file.clone()), ("format", self.format.into())];
        for (name, described) in &self.layers {
            rows.extend((self.layers.len() > 1).then(|| ("layer", name.clone())));
            rows.extend(match described {
                Described::Features(set) => features_rows(set),
                Described::Raster(raster) => raster_rows(raster),
                Described::Tiles(info) => tiles_rows(info),
            });
        }
        rows.extend(self.notes.iter().map(|note| ("note", note.clone())));
        table(&rows.into_iter().map(|(key, value)| [key.into(), value]).collect::<Vec<_>>())
    }
}

/// Asks a server, if need be.
fn described(source: &Source) -> Result<SourceInfo, Failure> {
    let Some(store) = TileStore::new(source, None) else {
        return Err(Failure::about(
            source.name(),
            "it is no file; `mapglass sources` describes it",
        ));
    };
    store.wait_while(None, |progress| progress.loading > 0);
    store.info().ok_or_else(|| {
        let cause = store
            .progress()
            .error
            .map_or("offline, and not in the cache".into(), |(cause, _)| cause);
        Failure::Failed(format!("{}: {cause}", source.name()))
    })
}

/// West is greater than east across the date line.
fn edges(bounds: Bounds) -> [f64; 4] {
    let Bounds { west, south, east, north } = bounds;
    let east = if east > 180.0 + 1e-9 { east - 360.0 } else { east };
    [west, south, east, north].map(|degrees| (degrees * 1e9).round() / 1e9 + 0.0)
}

fn bounds_row(bounds: Option<Bounds>) -> Option<(&'static str, String)> {
    let [west, south, east, north] = edges(bounds?).map(|degrees| trimmed(degrees, 6));
    Some(("bounds", format!("west {west}, south {south}, east {east}, north {north}")))
}

fn crs_of(set: &FeatureSet) -> &str {
    set.crs.as_deref().unwrap_or("EPSG:4326")
}

fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(members) = value { members } else { Map::new() }
}

fn features_json(set: &FeatureSet) -> Map<String, Value> {
    let fields = set.fields();
    let fields = fields
        .iter()
        .map(|field| json!({ "name": field.name(), "type": field.field_type().to_string() }));
    object(json!({
        "kind": "features",
        "crs": crs_of(set),
        "bounds": set.stated_bounds().map(edges),
        "features": set.len(),
        "vertices": set.vertex_count(),
        "fields": fields.collect::<Vec<_>>(),
        "read_as": set.read_as,
        "left_out": Some(set.problem_count).filter(|&count| count > 0),
    }))
}

fn features_rows(set: &FeatureSet) -> Vec<(&'static str, String)> {
    let count = |count: usize| grouped(count as f64);
    let mut rows = vec![
        ("features", format!("{} ({})", count(set.len()), set.summary())),
        ("vertices", count(set.vertex_count())),
    ];
    rows.extend((set.problem_count > 0).then(|| ("left out", count(set.problem_count))));
    rows.push(("crs", crs_of(set).into()));
    rows.extend(bounds_row(set.stated_bounds()));
    rows.extend(set.read_as.clone().map(|text| ("read", text)));
    for (index, field) in set.fields().iter().enumerate() {
        rows.push((
            if index == 0 { "fields" } else { "" },
            format!("{} ({})", field.name(), field.field_type()),
        ));
    }
    rows
}

fn raster_json(raster: &GeoRaster) -> Map<String, Value> {
    let [width, height] = raster.size();
    object(json!({
        "kind": "raster",
        "crs": raster.system().code(),
        "bounds": edges(raster.bounds()),
        "width": width,
        "height": height,
        "bands": raster.band_count(),
        "type": raster.number_type(),
        "no_data": raster.no_data(),
        "pixel_size": raster.pixel_size(),
        "overviews": raster.overview_count(),
    }))
}

fn raster_rows(raster: &GeoRaster) -> Vec<(&'static str, String)> {
    let [width, height] = raster.size();
    let system = raster.system();
    let mut rows = vec![
        (
            "raster",
            format!(
                "{width}×{height} pixels of {} {}",
                significant(raster.pixel_size(), 6),
                system.unit()
            ),
        ),
        ("bands", format!("{} ({})", raster.band_count(), raster.number_type())),
    ];
    rows.extend(raster.no_data().map(|value| {
        ("no data", if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") })
    }));
    rows.extend([
        ("overviews", raster.overview_count().to_string()),
        ("crs", system.code().into()),
    ]);
    rows.extend(bounds_row(Some(raster.bounds())));
    rows
}

fn crs_of_tiles(info: &SourceInfo) -> &str {
    info.capabilities.as_ref().map_or("EPSG:3857", |capabilities| &capabilities.crs)
}

fn tile_type(info: &SourceInfo) -> &'static str {
    if info.is_vector { "vector" } else { "raster" }
}

fn tiles_json(info: &SourceInfo) -> Map<String, Value> {
    object(json!({
        "kind": "tiles",
        "crs": crs_of_tiles(info),
        "bounds": info.bounds.or(info.found).map(edges),
        "tile_type": tile_type(info),
        "tile_size": Some(info.tile_size).filter(|_| !info.is_vector),
        "min_zoom": info.levels.start(),
        "max_zoom": info.levels.end(),
        "credit": Some(&info.credit).filter(|credit| !credit.is_empty()),
        "vector_layers": Some(info.declared.names()).filter(|names| !names.is_empty()),
        "read_as": info.remark,
        "service": info.capabilities.as_ref().map(|capabilities| &capabilities.kind),
        "service_layers": info.capabilities.as_ref().map(|capabilities| Vec::from_iter(capabilities.layers.iter().map(|[name, title]| json!({ "name": name, "title": title })))),
    }))
}

fn tiles_rows(info: &SourceInfo) -> Vec<(&'static str, String)> {
    let levels = format!("{}, zoom {}-{}", tile_type(info), info.levels.start(), info.levels.end());
    let mut rows = vec![("tiles", levels), ("crs", crs_of_tiles(info).into())];
    rows.extend(bounds_row(info.bounds.or(info.found)));
    rows.push(("layers", info.declared.names().join(", ")));
    rows.push(("credit", info.credit.clone()));
    rows.extend(info.remark.map(|remark| ("read", remark.into())));
    if let Some(capabilities) = &info.capabilities {
        rows.insert(
            0,
            (
                "service",
                format!(
                    "{}; the figures are of {}",
                    capabilities.kind, capabilities.layers[capabilities.shown][0]
                ),
            ),
        );
        let listing = table(&capabilities.layers);
        rows.extend(
            listing
                .lines()
                .enumerate()
                .map(|(at, line)| (if at == 0 { "layers" } else { "" }, line.into())),
        );
    }
    rows.retain(|(_, value)| !value.is_empty());
    rows
}
