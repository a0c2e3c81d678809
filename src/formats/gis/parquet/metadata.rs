//! Finds the geometry column of a Parquet file, with its encoding, CRS and bounding boxes. These
//! come from GeoParquet's `geo` metadata, or else from the column's type.

use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::file::metadata::{ColumnChunkMetaData, FileMetaData, RowGroupMetaData};
use parquet::file::statistics::Statistics;
use parquet::schema::types::Type;
use serde_json::Value;

use super::file::ParquetFile;
use super::geometry::Encoding;
use crate::formats::gis::collector::{Envelope, envelope_of};

/// The names by which a column of plain bytes is recognised as WKB when nothing else marks it.
const WKB_COLUMN_NAMES: [&str; 5] = ["geometry", "geom", "the_geom", "wkb_geometry", "wkb"];
const DEFAULT_CRS: &str = "EPSG:4326";
const NO_CRS: &str = "it states no CRS";

pub(super) struct GeometryColumn {
    pub name: String,
    pub encoding: Encoding,
    pub crs: Result<String, &'static str>,
    pub envelope: Option<Envelope>,
    /// The columns that need not be read: other geometry columns, and all bounding-box columns.
    pub unused: Vec<String>,
    /// The paths of the columns that hold each row's xmin, ymin, xmax and ymax. GeoParquet calls
    /// these the covering.
    covering: Option<[Vec<String>; 4]>,
}

impl GeometryColumn {
    /// Returns `None` if the file is a plain table without geometry.
    pub fn find(file: &ParquetFile) -> Result<Option<Self>, String> {
        let fields = file.schema().get_fields();
        let file = file.metadata();
        let Some(text) = metadata_value(file, "geo") else {
            return Ok(fields.iter().find_map(|field| Self::by_type(file, field)));
        };
        let geo: Value =
            serde_json::from_str(text).map_err(|_| "its GeoParquet metadata is not JSON")?;
        let name = geo["primary_column"].as_str().unwrap_or_default();
        if !fields.iter().any(|field| field.name() == name) {
            return Err(format!("it lacks its geometry column \"{name:.40}\""));
        }
        let column = &geo["columns"][name];
        let encoding = column["encoding"].as_str().unwrap_or("WKB");
        let encoding = Encoding::from_name(encoding)
            .ok_or_else(|| format!("its geometry has the unknown encoding {encoding:.40}"))?;
        let crs = match column.get("crs") {
            None => Ok(DEFAULT_CRS.into()),
            Some(Value::Null) => Err(NO_CRS),
            Some(Value::String(text)) => Ok(text.clone()),
            Some(projjson) => Ok(projjson.to_string()),
        };
        // The box has four numbers, or six if it includes heights.
        let corners: Vec<f64> = serde_json::from_value(column["bbox"].clone()).unwrap_or_default();
        let corner = |from: usize| corners.get(from..)?.first_chunk().copied();
        let envelope = corner(0)
            .zip(corner(corners.len() / 2))
            .and_then(|(min, max)| envelope_of(&[min, max]));

        let mut unused = Vec::new();
        for (name, column) in geo["columns"].as_object().into_iter().flatten() {
            unused.push(name.clone());
            unused.extend(column["covering"]["bbox"]["xmin"][0].as_str().map(String::from));
        }
        unused.retain(|other| other != name);
        let paths = &column["covering"]["bbox"];
        let path_of = |edge: &str| serde_json::from_value(paths[edge].clone()).unwrap_or_default();
        let covering = paths.is_object().then(|| ["xmin", "ymin", "xmax", "ymax"].map(path_of));
        Ok(Some(Self { name: name.into(), encoding, crs, envelope, unused, covering }))
    }

    /// Recognises a geometry column in a file without `geo` metadata. Parquet has its own geometry
    /// types, and some programs write WKB as plain bytes.
    fn by_type(file: &FileMetaData, field: &Type) -> Option<Self> {
        let info = field.get_basic_info();
        let name = field.name();
        let crs_of = |text: &Option<String>| {
            let text = text.as_deref().unwrap_or(DEFAULT_CRS);
            let described =
                text.strip_prefix("projjson:").and_then(|key| metadata_value(file, key));
            if text == "srid:0" {
                Err(NO_CRS)
            } else {
                Ok(described.map_or(text.replace("srid:", "EPSG:"), String::from))
            }
        };
        let is_bytes = field.is_primitive()
            && field.get_physical_type() == Physical::BYTE_ARRAY
            && info.converted_type() == ConvertedType::NONE;
        let crs = match info.logical_type_ref() {
            Some(LogicalType::Geometry(kind)) => crs_of(&kind.crs),
            Some(LogicalType::Geography(kind)) => crs_of(&kind.crs),
            _ if is_bytes && WKB_COLUMN_NAMES.contains(&name.to_lowercase().as_str()) => {
                Err(NO_CRS)
            }
            _ => return None,
        };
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
        let column = |is_wanted: &dyn Fn(&[String]) -> bool| {
            group.columns().iter().find(|column| is_wanted(column.column_path().parts()))
        };
        // The edges are numbered in the order xmin, ymin, xmax, ymax.
        let edge = |edge: usize| {
            let axis = ["x", "y"][edge % 2];
            let range = match &self.covering {
                Some(paths) => range_of(column(&|path| path == paths[edge])?),
                None => range_of(column(
                    &|path| matches!(path, [first, .., last] if *first == self.name && last == axis),
                )?),
            };
            Some(range?[edge / 2])
        };
        let by_columns = || Some([[edge(0)?, edge(1)?], [edge(2)?, edge(3)?]]);
        let by_type = || {
            let bounds =
                column(&|path| path == [self.name.as_str()])?.geo_statistics()?.bounding_box()?;
            Some([[bounds.get_xmin(), bounds.get_ymin()], [bounds.get_xmax(), bounds.get_ymax()]])
        };
        // A box across the date line has its west greater than its east, and is not used.
        let corners =
            by_columns().or_else(by_type).filter(|[min, max]| min[0] <= max[0] && min[1] <= max[1]);
        envelope_of(&corners?)
    }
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
