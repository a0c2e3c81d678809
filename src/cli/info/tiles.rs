//! Describes a raster or a set of tiles.

use serde_json::{Value, json};

use super::grids;
use super::output::{Described, Row};
use super::placement::Placement;
use super::vector_layers;
use crate::cli::failure::Failure;
use crate::raster::{Band, GeoRaster, NumberType, Placement as PixelPlacement};
use crate::text::number::{grouped, significant};
use crate::text::table;
use crate::tiles::{Source, SourceInfo, TileReader, TilesUnread};

const MAX_LISTED_BANDS: usize = 20;

pub(super) fn describe_raster(raster: &GeoRaster) -> Described {
    let mut layer = Described { rows: raster_rows(raster), ..Described::default() };
    Placement::of_raster(raster).add_to(&mut layer);
    layer.add_known(raster_json(raster));
    if let Some(slice) = &raster.slice {
        layer.add_known(json!({ "grid": grid_name(raster), "long_name": raster.bands()[0].title }));
        grids::add_dimensions(slice, &mut layer);
    }
    layer
}

/// For a remote source, this waits for the server's answer.
pub(super) fn describe_tiles(source: &Source) -> Result<Described, Failure> {
    let reader = TileReader::new(source).map_err(|cause| match cause {
        TilesUnread::BuiltIn => Failure::about(source.name(), cause),
        _ => Failure::Failed(format!("{}: {cause}", source.name())),
    })?;
    let info = &reader.info;
    let mut layer = Described {
        json: Placement::of_tiles(info).json(),
        notes: info.capabilities.iter().flat_map(|service| service.notes.clone()).collect(),
        ..Described::default()
    };
    let vector_layers = vector_layers::find(&reader, &mut layer);
    let names: Vec<_> = vector_layers.iter().map(|layer| layer.name.as_str()).collect();
    layer.rows = tiles_rows(info, &names);
    layer.add_known(tiles_json(info, &names));
    vector_layers::add_to(&mut layer, &vector_layers);
    Ok(layer)
}

fn grid_name(raster: &GeoRaster) -> &'static str {
    if let PixelPlacement::Irregular(grid) = &raster.footprint.placement {
        grid.name()
    } else {
        "regular"
    }
}

fn raster_json(raster: &GeoRaster) -> Value {
    let [width, height] = raster.size();
    let band = |band: &Band| json!({ "name": band.name, "unit": band.unit, "scale": band.scale, "offset": band.offset });
    json!({
        "band_details": raster.bands().iter().map(band).collect::<Vec<_>>(),
        "files": raster.file_count,
        "width": width,
        "height": height,
        "bands": raster.band_count(),
        "type": raster.image.samples.number_type.name(),
        "no_data": raster.image.samples.no_data_of(0),
        "pixel_size": raster.footprint.pixel_size(),
        "overviews": raster.image.levels.len() - 1,
    })
}

fn raster_rows(raster: &GeoRaster) -> Vec<Row> {
    let [width, height] = raster.size();
    let system = raster.system();
    let pixel_size = match raster.footprint.pixel_sides().map(|side| significant(side, 6)) {
        [across, down] if across != down => format!("{across}×{down}"),
        _ => significant(raster.footprint.pixel_size(), 6),
    };
    let size = match grid_name(raster) {
        "regular" => format!("{width}×{height} pixels of {pixel_size} {}", system.unit()),
        name => format!("{width}×{height} cells, {name}"),
    };
    let mut rows = vec![
        ("raster", size),
        ("bands", format!("{} ({})", raster.band_count(), raster.image.samples.number_type.name())),
    ];
    rows.extend(raster.file_count.map(|count| ("files", grouped(count as f64))));
    if let Some(value) = raster.image.samples.no_data_of(0) {
        // A value such as -3.4e38 is common, and would otherwise be printed with 39 digits.
        let is_short = value.abs() < 1e15;
        let text = match raster.image.samples.number_type {
            NumberType::F32 if is_short => (value as f32).to_string(),
            NumberType::F32 => format!("{:e}", value as f32),
            _ if is_short => value.to_string(),
            _ => format!("{value:e}"),
        };
        rows.push(("no data", text));
    }
    let described =
        raster.bands().iter().enumerate().filter_map(|(index, band)| band_text(index, band));
    rows.extend(described.take(MAX_LISTED_BANDS).map(|text| ("band", text)));
    if raster.slice.is_none() {
        rows.push(("overviews", (raster.image.levels.len() - 1).to_string()));
    }
    rows
}

/// What the file says of a band, if anything.
fn band_text(index: usize, band: &Band) -> Option<String> {
    let formula = band.is_scaled().then(|| {
        let [scale, offset] = [band.scale.unwrap_or(1.0), band.offset.unwrap_or(0.0)];
        format!("scale {scale}, offset {offset}")
    });
    let unit = band.unit.as_ref().map(|unit| format!("in {unit}"));
    let facts: Vec<_> =
        [band.title.clone().or(band.name.clone()), unit, formula].into_iter().flatten().collect();
    (!facts.is_empty()).then(|| format!("{}: {}", index + 1, facts.join(", ")))
}

fn tile_type(info: &SourceInfo) -> &'static str {
    if info.is_vector { "vector" } else { "raster" }
}

fn tiles_json(info: &SourceInfo, layer_names: &[&str]) -> Value {
    let tile_size = if info.is_vector { None } else { Some(info.tile_size) };
    let service_layers = info.capabilities.as_ref().map(|capabilities| {
        let layers = capabilities.layers.iter();
        layers.map(|[name, title]| json!({ "name": name, "title": title })).collect::<Vec<_>>()
    });
    json!({
        "tile_type": tile_type(info),
        "tile_size": tile_size,
        "min_zoom": info.levels.start(),
        "max_zoom": info.levels.end(),
        "credit": Some(&info.credit).filter(|credit| !credit.is_empty()),
        "vector_layers": Some(layer_names).filter(|names| !names.is_empty()),
        "read_as": info.remark,
        "service": info.capabilities.as_ref().map(|capabilities| &capabilities.kind),
        "service_layers": service_layers,
        "service_styles": info.capabilities.as_ref().map(|service| &service.styles).filter(|styles| !styles.is_empty()),
        "max_scale_denominator": info.farthest_scale,
    })
}

fn tiles_rows(info: &SourceInfo, layer_names: &[&str]) -> Vec<Row> {
    let levels = format!("{}, zoom {}-{}", tile_type(info), info.levels.start(), info.levels.end());
    let mut rows = vec![("tiles", levels)];
    if let Some(scale) = info.farthest_scale {
        rows.push(("scales", format!("1:{} and closer", grouped(scale))));
    }
    rows.extend(Placement::of_tiles(info).rows());
    rows.push(("layers", layer_names.join(", ")));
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
