//! What the tiles of a table hold, and how they are decoded: as pictures, or as the numbers of a
//! gridded coverage.

use std::sync::Arc;

use euclid::point2;
use image::DynamicImage;
use rusqlite::{Connection, OptionalExtension};

use super::super::package::failed;
use crate::formats::error::{ContentError, ReadError};
use crate::formats::rasters::embedded::decode_picture;
use crate::io::sqlite::quoted;
use crate::io::{CachePolicy, parse_xml};
use crate::raster::{Block, BlockId, Interpretation, NumberType, Samples, SourceImage};
use crate::text::{clean, shortened};

const MAX_NAME_WIDTH: usize = 60;
const CORNER_NOTE: &str =
    "its values are for a corner of each cell, and are shown for the whole cell";

#[derive(Debug, thiserror::Error)]
#[error("it does not say what its numbers mean, which gpkg_2d_gridded_coverage_ancillary should")]
struct Undescribed;

impl ContentError for Undescribed {}

pub(super) enum Pixels {
    /// Any tile may be PNG, JPEG or WebP, with its own number of channels.
    Pictures {
        bands: usize,
        no_data: Option<f64>,
    },
    Coverage(Coverage),
}

pub(super) struct Coverage {
    scaling: Scaling,
    scales_each_tile: bool,
    /// The stored number that marks a missing value, before any scaling.
    null: Option<f64>,
    name: Option<String>,
    unit: Option<String>,
    /// Whether the values are rounded, as GDAL does where integers are scaled and the precision is 1.
    is_whole: bool,
    is_at_corners: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Scaling {
    scale: f64,
    offset: f64,
}

#[derive(Default)]
pub(super) struct StoredTile {
    pub bytes: Vec<u8>,
    pub scaling: Scaling,
}

impl Default for Scaling {
    fn default() -> Self {
        Self { scale: 1.0, offset: 0.0 }
    }
}

impl Scaling {
    pub fn of_tile(database: &Connection, table: &str, id: i64) -> rusqlite::Result<Self> {
        let sql = "SELECT scale, offset FROM gpkg_2d_gridded_tile_ancillary \
                   WHERE tpudt_name = ? AND tpudt_id = ?";
        let found = database.prepare_cached(sql)?.query_row((table, id), Self::in_row);
        Ok(found.optional()?.unwrap_or_default())
    }

    fn in_row(row: &rusqlite::Row) -> rusqlite::Result<Self> {
        Ok(Self {
            scale: row.get::<_, Option<f64>>("scale")?.unwrap_or(1.0),
            offset: row.get::<_, Option<f64>>("offset")?.unwrap_or(0.0),
        })
    }

    fn apply(self, number: f64) -> f64 {
        number * self.scale + self.offset
    }
}

impl Pixels {
    /// The pictures have four bands, unless GDAL has noted that it made them from fewer.
    pub fn of_pictures(database: &Connection, table: &str) -> Self {
        let metadata = gdal_metadata(database, table).unwrap_or_default();
        let document = parse_xml(&metadata).ok();
        let item = |key| {
            let mut nodes = document.as_ref()?.descendants();
            Some(nodes.find(|node| node.attribute("key") == Some(key))?.text()?.trim())
        };
        let stated = item("BAND_COUNT").and_then(|count| count.parse().ok());
        // The tiles give the colours of a palette, and not its indices.
        let has_palette = || item("COLOR_TABLE").is_some() || starts_with_palette(database, table);
        match stated {
            Some(1) if has_palette() => Self::Pictures { bands: 4, no_data: None },
            _ => Self::Pictures {
                bands: stated.filter(|count| (1..=4).contains(count)).unwrap_or(4),
                no_data: item("NODATA_VALUE").and_then(|value| value.parse().ok()),
            },
        }
    }

    pub fn of_coverage(database: &Connection, table: &str) -> Result<Self, ReadError> {
        let has_table = |name| database.table_exists(None, name).map_err(failed);
        if !has_table("gpkg_2d_gridded_coverage_ancillary")? {
            return Err(Undescribed.into());
        }
        let scales_each_tile = has_table("gpkg_2d_gridded_tile_ancillary")?;
        let read = |row: &rusqlite::Row| {
            // The columns of text came with a later version of the extension.
            let text = |column| {
                let text = shortened(&clean(&row.get::<_, String>(column).ok()?), MAX_NAME_WIDTH);
                Some(text).filter(|text| !text.is_empty())
            };
            Ok(Coverage {
                scaling: Scaling::in_row(row)?,
                scales_each_tile,
                null: row.get("data_null")?,
                name: text("field_name"),
                unit: text("uom").map(plain_unit),
                is_whole: text("datatype").as_deref() == Some("integer")
                    && row.get("precision") == Ok(1.0),
                is_at_corners: text("grid_cell_encoding").as_deref()
                    == Some("grid-value-is-corner"),
            })
        };
        let sql = "SELECT * FROM gpkg_2d_gridded_coverage_ancillary \
                   WHERE tile_matrix_set_name = ? COLLATE NOCASE";
        let coverage = database.query_row(sql, [table], read).optional().map_err(failed)?;
        Ok(Self::Coverage(coverage.ok_or(Undescribed)?))
    }

    pub fn scales_each_tile(&self) -> bool {
        matches!(self, Self::Coverage(Coverage { scales_each_tile: true, .. }))
    }

    pub fn note(&self) -> Option<String> {
        matches!(self, Self::Coverage(Coverage { is_at_corners: true, .. }))
            .then(|| CORNER_NOTE.into())
    }

    pub fn pixel_bytes(&self) -> usize {
        match self {
            Self::Pictures { bands, .. } => *bands,
            Self::Coverage(_) => size_of::<f32>(),
        }
    }

    /// Each tile of a coverage may have a scale of its own, so its samples are the finished values.
    pub fn samples(&self) -> Samples {
        match self {
            &Self::Pictures { bands, no_data } => {
                let grey = Interpretation::Grey { black: 0.0, white: 255.0 };
                let interpretation = if bands < 3 { grey } else { Interpretation::Colour };
                let mut samples =
                    Samples::new(NumberType::U8, bands, interpretation, bands % 2 == 0);
                samples.set_no_data(no_data);
                samples
            }
            Self::Coverage(Coverage { name, unit, .. }) => {
                let mut samples =
                    Samples::new(NumberType::F32, 1, Interpretation::Measurements, false);
                samples.meanings[0].name.clone_from(name);
                samples.meanings[0].unit.clone_from(unit);
                samples
            }
        }
    }

    /// Returns `None` if the tile is damaged, or is not of this width and height.
    pub fn decode(&self, tile: StoredTile, size: [usize; 2]) -> Option<Block> {
        let mut block = Block { width: size[0], ..Block::default() };
        match self {
            Self::Pictures { bands, .. } => {
                let rgba = decode_picture(&tile.bytes, size)?.into_rgba8().into_raw();
                let channels: &[usize] = match bands {
                    1 => &[0],
                    2 => &[0, 3],
                    3 => &[0, 1, 2],
                    _ => return Some(Block { bytes: rgba, ..block }),
                };
                for pixel in rgba.as_chunks::<4>().0 {
                    block.bytes.extend(channels.iter().map(|&channel| pixel[channel]));
                    block.mask.push(u8::from(channels.contains(&3) || pixel[3] > 0));
                }
            }
            Self::Coverage(Coverage { scaling, null, is_whole, .. }) => {
                let null = null.map(|null| null as f32);
                for number in numbers_in(tile.bytes, size)? {
                    let value = scaling.apply(tile.scaling.apply(number.into()));
                    let value = if *is_whole { value.round() } else { value } as f32;
                    block.bytes.extend(value.to_ne_bytes());
                    block.mask.push(u8::from(Some(number) != null));
                }
            }
        }
        Some(block)
    }
}

/// The stored numbers of a coverage's tile, which is a grey PNG or a TIFF.
fn numbers_in(bytes: Vec<u8>, size: [usize; 2]) -> Option<Vec<f32>> {
    if !bytes.starts_with(b"II") && !bytes.starts_with(b"MM") {
        return match decode_picture(&bytes, size)? {
            DynamicImage::ImageLuma16(image) => Some(image.iter().map(|&n| n.into()).collect()),
            DynamicImage::ImageLuma8(image) => Some(image.iter().map(|&n| n.into()).collect()),
            _ => None,
        };
    }
    let tiff = SourceImage::from_tiff(Arc::new(bytes), |_| None).ok()?;
    if tiff.size().to_array() != size || tiff.samples.bands != 1 {
        return None;
    }
    let level = tiff.levels[0];
    let [across, down] = level.blocks();
    let mut numbers = vec![f32::NAN; level.size.area()];
    for index in 0..across * down {
        let id = BlockId { level: 0, column: index % across, row: index / across };
        let area = level.area_of(id);
        let block = tiff.blocks.read(id, area, &CachePolicy::LocalOnly).ok()?;
        if block.is_damaged {
            return None;
        }
        for y in area.y_range() {
            for x in area.x_range() {
                let offset = point2(x, y) - area.min.to_vector();
                if let Some(pixel) = block.pixel(offset, tiff.samples.pixel_bytes()) {
                    numbers[y * size[0] + x] = tiff.samples.stored(pixel, 0) as f32;
                }
            }
        }
    }
    Some(numbers)
}

/// The extension names units by their UCUM codes, of which only those for feet are not plain.
fn plain_unit(code: String) -> String {
    match code.as_str() {
        "[ft_i]" => "ft".into(),
        "[ft_us]" => "US ft".into(),
        _ => code,
    }
}

fn gdal_metadata(database: &Connection, table: &str) -> rusqlite::Result<String> {
    let sql = "SELECT substr(metadata, 1, 1000000) FROM gpkg_metadata m \
               JOIN gpkg_metadata_reference r ON r.md_file_id = m.id \
               WHERE md_standard_uri = 'http://gdal.org' AND r.table_name = ? COLLATE NOCASE";
    database.query_row(sql, [table], |row| row.get(0))
}

/// Whether the table's first tile is a PNG with a palette.
fn starts_with_palette(database: &Connection, table: &str) -> bool {
    // The 26th byte of a PNG is its colour type.
    let sql = format!(
        "SELECT substr(tile_data, 1, 4) = x'89504e47' AND substr(tile_data, 26, 1) = x'03' \
         FROM {} LIMIT 1",
        quoted(table)
    );
    database.query_row(&sql, [], |row| row.get(0)).unwrap_or(false)
}
