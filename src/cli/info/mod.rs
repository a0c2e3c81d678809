//! `mapglass info`: describes what a file contains, and what was assumed in reading it.
//!
//! Each kind of layer (features, a raster or tiles) has one function that makes its JSON and one
//! that makes its rows of text. `placement` adds the CRS and the bounds to both.

mod placement;

use std::sync::Arc;

use clap::Args;
use serde_json::{Map, Value, json};

use self::placement::{Placement, Row};
use super::examples;
use super::failure::{Failure, print, warn};
use super::progress;
use crate::features::FeatureSet;
use crate::formats::{self, Data, Dataset, OpenError, Opened};
use crate::settings::{Group, Settings, flags};
use crate::text::number::{grouped, significant};
use crate::text::{clean, table};
use crate::tiles::{GeoRaster, Source, SourceInfo, TileStore};

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Data, Group::Network]))]
#[command(after_help = examples::INFO)]
pub(super) struct Arguments {
    /// A data file, a folder or URL of tiles, or the name of a source; - reads stdin
    #[arg(value_name = "FILE|URL", required = true)]
    files: Vec<String>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// Describes each file. If one cannot be read, the others are still described, and the command
/// fails at the end.
pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let options = settings.open_options(progress::hook(), arguments.files.len());
    let mut outcome = Ok(());
    let mut separator = "";
    for spec in &arguments.files {
        let report = formats::open(spec, &options)
            .map_err(|error| match error {
                // Such a URL may well be right, and only its server be failing.
                OpenError::Input { .. }
                    if spec.contains("://") && !formats::is_url_of_data(spec) =>
                {
                    Failure::Failed(error.to_string())
                }
                _ => error.into(),
            })
            .and_then(|opened| Report::new(spec, opened));
        match report {
            Ok(report) if arguments.json => print(format_args!("{}\n", report.json()))?,
            Ok(report) => {
                print(format_args!("{separator}{}", report.listing()))?;
                separator = "\n";
            }
            Err(failure) => {
                let (message, code) = failure.into_parts();
                if let Some(message) = message {
                    warn(message);
                }
                outcome = Err(Failure::Silent(code));
            }
        }
    }
    outcome
}

/// The description of one file.
struct Report {
    /// The path, or the dataset's name in place of a URL, which may contain an API key.
    file: String,
    format: &'static str,
    notes: Vec<String>,
    layers: Vec<(String, LayerContent)>,
}

enum LayerContent {
    Features(Box<FeatureSet>),
    Raster(Arc<GeoRaster>),
    Tiles(SourceInfo),
}

impl Report {
    fn new(spec: &str, opened: Opened) -> Result<Self, Failure> {
        let Opened { format, mut notes, datasets } = opened;
        let file = clean(if spec.contains("://") { &datasets[0].name } else { spec });
        let has_several = datasets.len() > 1;
        let mut layers = Vec::new();
        for Dataset { name, data, notes: own_notes } in datasets {
            notes.extend(own_notes);
            let content = match data {
                Data::Tiles(Source { raster: Some(view), .. }) => {
                    LayerContent::Raster(view.raster.clone())
                }
                Data::Tiles(source) => {
                    let info = source_info(&source)?;
                    notes
                        .extend(info.capabilities.iter().flat_map(|service| service.notes.clone()));
                    LayerContent::Tiles(info)
                }
                Data::Source(source) => {
                    let set = source.read(&Default::default());
                    LayerContent::Features(Box::new(
                        set.map_err(|cause| Failure::about(&name, cause))?,
                    ))
                }
                Data::Features(set) => {
                    let prefix = if has_several { format!("{name}: ") } else { String::new() };
                    notes.extend(
                        set.provenance
                            .notes
                            .iter()
                            .chain(&set.provenance.problems)
                            .map(|note| format!("{prefix}{note}")),
                    );
                    LayerContent::Features(Box::new(set))
                }
            };
            layers.push((name, content));
        }
        Ok(Self { file, format, notes, layers })
    }

    fn json(&self) -> Value {
        let layer_json = |(name, content): &(String, LayerContent)| {
            let (kind, placement, details) = match content {
                LayerContent::Features(set) => {
                    ("features", Placement::of_features(set), features_json(set))
                }
                LayerContent::Raster(raster) => {
                    ("raster", Placement::of_raster(raster), raster_json(raster))
                }
                LayerContent::Tiles(info) => ("tiles", Placement::of_tiles(info), tiles_json(info)),
            };
            let mut layer = object(json!({ "name": name, "kind": kind }));
            layer.extend(placement.json());
            layer.extend(details.into_iter().filter(|(_, value)| !value.is_null()));
            layer
        };
        let layers: Vec<_> = self.layers.iter().map(layer_json).collect();
        json!({ "file": self.file, "format": self.format, "notes": self.notes, "layers": layers })
    }

    fn listing(&self) -> String {
        let mut rows = vec![("file", self.file.clone()), ("format", self.format.into())];
        for (name, content) in &self.layers {
            if self.layers.len() > 1 {
                rows.push(("layer", name.clone()));
            }
            rows.extend(match content {
                LayerContent::Features(set) => features_rows(set),
                LayerContent::Raster(raster) => raster_rows(raster),
                LayerContent::Tiles(info) => tiles_rows(info),
            });
        }
        rows.extend(self.notes.iter().map(|note| ("note", note.clone())));
        table(&rows.into_iter().map(|(key, value)| [key.into(), value]).collect::<Vec<_>>())
    }
}

/// Returns a tile source's details. For a remote source, this waits for the server's answer.
fn source_info(source: &Source) -> Result<SourceInfo, Failure> {
    let Some(store) = TileStore::new(source, None) else {
        return Err(Failure::about(
            source.name(),
            "this source is built into mapglass; `mapglass sources` describes it",
        ));
    };
    store.wait_while(None, |progress| progress.loading > 0);
    store.info().ok_or_else(|| {
        let cause = match store.progress().error {
            Some((cause, _)) => cause,
            None => "offline, and not in the cache".into(),
        };
        Failure::Failed(format!("{}: {cause}", source.name()))
    })
}

/// Unwraps the map of a `json!({ ... })`.
fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(members) = value { members } else { Map::new() }
}

fn features_json(set: &FeatureSet) -> Map<String, Value> {
    let fields = set.fields();
    let fields = fields
        .iter()
        .map(|field| json!({ "name": field.name(), "type": field.field_type().to_string() }));
    object(json!({
        "features": set.len(),
        "vertices": set.vertex_count(),
        "fields": fields.collect::<Vec<_>>(),
        "read_as": set.provenance.read_as,
        "left_out": Some(set.provenance.problem_count).filter(|&count| count > 0),
    }))
}

fn features_rows(set: &FeatureSet) -> Vec<Row> {
    let count = |count: usize| grouped(count as f64);
    let mut rows = vec![
        ("features", format!("{} ({})", count(set.len()), set.summary())),
        ("vertices", count(set.vertex_count())),
    ];
    if set.provenance.problem_count > 0 {
        rows.push(("left out", count(set.provenance.problem_count)));
    }
    rows.extend(Placement::of_features(set).rows());
    if let Some(read_as) = &set.provenance.read_as {
        rows.push(("read", read_as.clone()));
    }
    for (index, field) in set.fields().iter().enumerate() {
        let label = if index == 0 { "fields" } else { "" };
        rows.push((label, format!("{} ({})", field.name(), field.field_type())));
    }
    rows
}

fn raster_json(raster: &GeoRaster) -> Map<String, Value> {
    let [width, height] = raster.size();
    object(json!({
        "width": width,
        "height": height,
        "bands": raster.band_count(),
        "type": raster.number_type(),
        "no_data": raster.no_data(),
        "pixel_size": raster.pixel_size(),
        "overviews": raster.overview_count(),
    }))
}

fn raster_rows(raster: &GeoRaster) -> Vec<Row> {
    let [width, height] = raster.size();
    let system = raster.system();
    let pixel_size = significant(raster.pixel_size(), 6);
    let mut rows = vec![
        ("raster", format!("{width}×{height} pixels of {pixel_size} {}", system.unit())),
        ("bands", format!("{} ({})", raster.band_count(), raster.number_type())),
    ];
    if let Some(value) = raster.no_data() {
        // A value such as -3.4e38 is common, and would otherwise be printed with 39 digits.
        let text = if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") };
        rows.push(("no data", text));
    }
    rows.push(("overviews", raster.overview_count().to_string()));
    rows.extend(Placement::of_raster(raster).rows());
    rows
}

fn tile_type(info: &SourceInfo) -> &'static str {
    if info.is_vector { "vector" } else { "raster" }
}

fn tiles_json(info: &SourceInfo) -> Map<String, Value> {
    let tile_size = if info.is_vector { None } else { Some(info.tile_size) };
    let service_layers = info.capabilities.as_ref().map(|capabilities| {
        let layers = capabilities.layers.iter();
        layers.map(|[name, title]| json!({ "name": name, "title": title })).collect::<Vec<_>>()
    });
    object(json!({
        "tile_type": tile_type(info),
        "tile_size": tile_size,
        "min_zoom": info.levels.start(),
        "max_zoom": info.levels.end(),
        "credit": Some(&info.credit).filter(|credit| !credit.is_empty()),
        "vector_layers": Some(info.declared.names()).filter(|names| !names.is_empty()),
        "read_as": info.remark,
        "service": info.capabilities.as_ref().map(|capabilities| &capabilities.kind),
        "service_layers": service_layers,
        "service_styles": info.capabilities.as_ref().map(|service| &service.styles).filter(|styles| !styles.is_empty()),
        "max_scale_denominator": info.farthest_scale,
    }))
}

fn tiles_rows(info: &SourceInfo) -> Vec<Row> {
    let levels = format!("{}, zoom {}-{}", tile_type(info), info.levels.start(), info.levels.end());
    let mut rows = vec![("tiles", levels)];
    if let Some(scale) = info.farthest_scale {
        rows.push(("scales", format!("1:{} and closer", grouped(scale))));
    }
    rows.extend(Placement::of_tiles(info).rows());
    rows.push(("layers", info.declared.names().join(", ")));
    rows.push(("credit", info.credit.clone()));
    if let Some(remark) = info.remark {
        rows.push(("read", remark.into()));
    }
    if let Some(capabilities) = &info.capabilities {
        rows.push(("styles", capabilities.styles.join(", ")));
        let shown_layer = &capabilities.shown;
        let service =
            format!("{}; the figures below are for layer {shown_layer}", capabilities.kind);
        rows.insert(0, ("service", service));
        for (index, line) in table(&capabilities.layers).lines().enumerate() {
            let label = if index == 0 { "layers" } else { "" };
            rows.push((label, line.into()));
        }
    }
    rows.retain(|(_, value)| !value.is_empty());
    rows
}
