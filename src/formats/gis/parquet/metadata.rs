//! Finds the geometry column of a Parquet file, with its encoding, CRS and bounding boxes. These
//! come from GeoParquet's `geo` metadata, or else from the column's type.

use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::file::metadata::{ColumnChunkMetaData, FileMetaData, RowGroupMetaData};
use parquet::file::statistics::Statistics;
use parquet::schema::types::Type;
use serde_json::Value;

use super::error::FileFault;
use super::file::ParquetFile;
use super::geometry::Encoding;
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::system::{StatedCrs, UnusableCrs};
use crate::formats::tracer::Xy;

/// The names by which a column of plain bytes is recognised as WKB when nothing else marks it.
const WKB_COLUMN_NAMES: [&str; 5] = ["geometry", "geom", "the_geom", "wkb_geometry", "wkb"];

pub(super) struct GeometryColumn {
    pub name: String,
    pub encoding: Encoding,
    pub crs: StatedCrs,
    pub envelope: Option<Envelope>,
    /// The columns that need not be read: other geometry columns, and all bounding-box columns.
    pub unused: Vec<String>,
    /// The paths of the columns that hold each row's xmin, ymin, xmax and ymax. GeoParquet calls
    /// these the covering.
    covering: Option<[Vec<String>; 4]>,
}

impl GeometryColumn {
    /// Returns `None` if the file is a plain table without geometry.
    pub fn find(file: &ParquetFile) -> Result<Option<Self>, FileFault> {
        let fields = file.schema().get_fields();
        let file = file.metadata();
        let Some(text) = metadata_value(file, "geo") else {
            return Ok(fields.iter().find_map(|field| Self::by_type(file, field)));
        };
        let geo: Value = serde_json::from_str(text).map_err(FileFault::MetadataNotJson)?;
        let name = geo["primary_column"].as_str().unwrap_or_default();
        let Some(field) = fields.iter().find(|field| field.name() == name) else {
            return Err(FileFault::NoGeometryColumn { name: name.into() });
        };
        let column = &geo["columns"][name];
        let encoding = column["encoding"].as_str().unwrap_or("WKB");
        let encoding = Encoding::from_name(encoding)
            .ok_or_else(|| FileFault::UnknownEncoding { name: encoding.into() })?;
        // GeoParquet 2 may state the CRS only in the column's type.
        let crs = match (column.get("crs"), crs_of_type(file, field)) {
            (None, of_type) => of_type.unwrap_or(StatedCrs::FormatDefault),
            (Some(Value::Null), Some(of_type @ StatedCrs::Forms(_))) => of_type,
            (Some(Value::Null), _) => StatedCrs::NONE,
            (Some(Value::String(text)), _) => StatedCrs::Forms(vec![text.clone()]),
            (Some(projjson), _) => StatedCrs::Forms(vec![projjson.to_string()]),
        };
        Ok(Some(Self {
            name: name.into(),
            encoding,
            crs,
            envelope: stated_envelope(column),
            unused: unused_columns(&geo, name),
            covering: covering_paths(column),
        }))
    }

    /// Recognises a geometry column in a file without `geo` metadata. Parquet has its own geometry
    /// types, and some programs write WKB as plain bytes.
    fn by_type(file: &FileMetaData, field: &Type) -> Option<Self> {
        let info = field.get_basic_info();
        let name = field.name();
        let is_bytes = field.is_primitive()
            && field.get_physical_type() == Physical::BYTE_ARRAY
            && info.converted_type() == ConvertedType::NONE;
        let is_wkb = is_bytes && WKB_COLUMN_NAMES.contains(&name.to_lowercase().as_str());
        let crs = crs_of_type(file, field).or(is_wkb.then_some(StatedCrs::NONE))?;
        Some(Self {
            name: name.into(),
            encoding: Encoding::Wkb,
            crs,
            envelope: None,
            unused: Vec::new(),
            covering: None,
        })
    }

    /// The bounding box of a row group's geometries, if the group's statistics give one. They may
    /// be the statistics of the covering columns, of GeoArrow's x and y, or of a native geometry
    /// column.
    pub fn envelope_of(&self, group: &RowGroupMetaData) -> Option<Envelope> {
        let [min, max] =
            self.corners_from_ranges(group).or_else(|| self.corners_from_geo_statistics(group))?;
        // A box across the date line has its west greater than its east, and is not used.
        if min[0] <= max[0] && min[1] <= max[1] { envelope_of(&[min, max]) } else { None }
    }

    /// The corners of a row group, from the ranges of its covering columns or GeoArrow coordinates.
    fn corners_from_ranges(&self, group: &RowGroupMetaData) -> Option<[Xy; 2]> {
        if let Some([xmin, ymin, xmax, ymax]) = &self.covering {
            let range = |wanted: &[String]| range_of(find_chunk(group, |path| path == wanted)?);
            let [west, _] = range(xmin)?;
            let [south, _] = range(ymin)?;
            let [_, east] = range(xmax)?;
            let [_, north] = range(ymax)?;
            return Some([[west, south], [east, north]]);
        }
        let range = |axis: &str| {
            let is_axis = |path: &[String]| match path {
                [first, .., last] => *first == self.name && last == axis,
                _ => false,
            };
            range_of(find_chunk(group, is_axis)?)
        };
        let [west, east] = range("x")?;
        let [south, north] = range("y")?;
        Some([[west, south], [east, north]])
    }

    /// The corners of a row group, from the statistics of Parquet's own geometry types.
    fn corners_from_geo_statistics(&self, group: &RowGroupMetaData) -> Option<[Xy; 2]> {
        let chunk = find_chunk(group, |path| path == [self.name.as_str()])?;
        let bounds = chunk.geo_statistics()?.bounding_box()?;
        Some([[bounds.get_xmin(), bounds.get_ymin()], [bounds.get_xmax(), bounds.get_ymax()]])
    }
}

/// The CRS in Parquet's own GEOMETRY or GEOGRAPHY type. `None` if the column has neither type.
fn crs_of_type(file: &FileMetaData, field: &Type) -> Option<StatedCrs> {
    let text = match field.get_basic_info().logical_type_ref()? {
        LogicalType::Geometry(kind) => kind.crs.as_deref(),
        LogicalType::Geography(kind) => kind.crs.as_deref(),
        _ => return None,
    };
    let text = text.unwrap_or_default().trim();
    let form = match text.split_once(':') {
        Some(("srid", "0")) => return Some(StatedCrs::NONE),
        Some(("srid", code)) => format!("EPSG:{code}"),
        Some(("projjson", key)) => {
            // Some writers put the PROJJSON itself where the key should be.
            let inline = key.starts_with('{').then_some(key);
            let Some(projjson) = metadata_value(file, key).or(inline) else {
                let cause = UnusableCrs::MissingReference { key: key.into() };
                return Some(StatedCrs::Unreadable(cause));
            };
            projjson.into()
        }
        _ => text.into(),
    };
    Some(StatedCrs::first_of([Some(form)], StatedCrs::FormatDefault))
}

/// Reads the `bbox` in a column's metadata. It has four numbers, or six if it includes heights.
fn stated_envelope(column: &Value) -> Option<Envelope> {
    let numbers: Vec<f64> = serde_json::from_value(column["bbox"].clone()).unwrap_or_default();
    let min = *numbers.first_chunk()?;
    let max = *numbers[numbers.len() / 2..].first_chunk()?;
    envelope_of(&[min, max])
}

/// Lists the geometry columns other than `primary`, and the coverings of all geometry columns.
fn unused_columns(geo: &Value, primary: &str) -> Vec<String> {
    let mut unused = Vec::new();
    for (name, column) in geo["columns"].as_object().into_iter().flatten() {
        unused.push(name.clone());
        // A path such as ["bbox", "xmin"] starts with the name of its top-level column.
        unused.extend(column["covering"]["bbox"]["xmin"][0].as_str().map(String::from));
    }
    unused.retain(|name| name != primary);
    unused
}

fn covering_paths(column: &Value) -> Option<[Vec<String>; 4]> {
    let paths = &column["covering"]["bbox"];
    let path_of = |edge: &str| serde_json::from_value(paths[edge].clone()).unwrap_or_default();
    paths.is_object().then(|| ["xmin", "ymin", "xmax", "ymax"].map(path_of))
}

/// Finds a column chunk by its path in the schema.
fn find_chunk(
    group: &RowGroupMetaData,
    is_wanted: impl Fn(&[String]) -> bool,
) -> Option<&ColumnChunkMetaData> {
    group.columns().iter().find(|chunk| is_wanted(chunk.column_path().parts()))
}

fn metadata_value<'a>(file: &'a FileMetaData, key: &str) -> Option<&'a str> {
    file.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
}

/// The minimum and maximum value in a column chunk.
fn range_of(column: &ColumnChunkMetaData) -> Option<[f64; 2]> {
    match column.statistics()? {
        Statistics::Double(values) => Some([*values.min_opt()?, *values.max_opt()?]),
        Statistics::Float(values) => Some([*values.min_opt()?, *values.max_opt()?].map(f64::from)),
        _ => None,
    }
}
