//! Which column holds the geometry, and what the file says of it.

use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::file::metadata::{ColumnChunkMetaData, FileMetaData, RowGroupMetaData};
use parquet::file::statistics::Statistics;
use parquet::schema::types::Type;
use serde_json::Value;

use super::file::ParquetFile;
use super::geometry::Encoding;
use crate::formats::gis::collector::{Envelope, envelope_of};

/// Of a column of WKB that nothing else marks as one.
const USUAL_NAMES: [&str; 5] = ["geometry", "geom", "the_geom", "wkb_geometry", "wkb"];
const UNLESS_STATED: &str = "EPSG:4326";
const NO_CRS: &str = "it states no CRS";

pub(super) struct GeometryColumn {
    pub name: String,
    pub encoding: Encoding,
    pub crs: Result<String, &'static str>,
    pub envelope: Option<Envelope>,
    /// The columns that are of no use: further geometries, and the boxes of all.
    pub unused: Vec<String>,
    /// The paths of the columns with each row's least x and y, and its greatest.
    covering: Option<[Vec<String>; 4]>,
}

impl GeometryColumn {
    /// `None` for a plain table.
    pub fn of(file: &ParquetFile) -> Result<Option<Self>, String> {
        let fields = file.schema().get_fields();
        let file = file.metadata();
        let Some(text) = stated(file, "geo") else {
            return Ok(fields.iter().find_map(|field| Self::by_type(file, field)));
        };
        let geo: Value =
            serde_json::from_str(text).map_err(|_| "its GeoParquet metadata is not JSON")?;
        let name = geo["primary_column"].as_str().unwrap_or_default();
        if !fields.iter().any(|field| field.name() == name) {
            return Err(format!("it lacks its geometry column \"{name:.40}\""));
        }
        let about = &geo["columns"][name];
        let encoding = about["encoding"].as_str().unwrap_or("WKB");
        let encoding = Encoding::named(encoding)
            .ok_or_else(|| format!("its geometry has the unknown encoding {encoding:.40}"))?;
        let crs = match about.get("crs") {
            None => Ok(UNLESS_STATED.into()),
            Some(Value::Null) => Err(NO_CRS),
            Some(Value::String(text)) => Ok(text.clone()),
            Some(projjson) => Ok(projjson.to_string()),
        };
        // With heights it has six numbers.
        let corners: Vec<f64> = serde_json::from_value(about["bbox"].clone()).unwrap_or_default();
        let corner = |from: usize| corners.get(from..)?.first_chunk().copied();
        let envelope = corner(0)
            .zip(corner(corners.len() / 2))
            .and_then(|(min, max)| envelope_of(&[min, max]));

        let mut unused = Vec::new();
        for (name, about) in geo["columns"].as_object().into_iter().flatten() {
            unused.push(name.clone());
            unused.extend(about["covering"]["bbox"]["xmin"][0].as_str().map(String::from));
        }
        unused.retain(|other| other != name);
        let paths = Some(&about["covering"]["bbox"]).filter(|paths| paths.is_object());
        let covering = paths.map(|paths| {
            ["xmin", "ymin", "xmax", "ymax"]
                .map(|edge| serde_json::from_value(paths[edge].clone()).unwrap_or_default())
        });
        Ok(Some(Self { name: name.into(), encoding, crs, envelope, unused, covering }))
    }

    /// Parquet has types of its own for geometry, and some programs write WKB as bare bytes.
    fn by_type(file: &FileMetaData, field: &Type) -> Option<Self> {
        let about = field.get_basic_info();
        let name = field.name();
        let crs_of = |text: &Option<String>| {
            let text = text.as_deref().unwrap_or(UNLESS_STATED);
            let described = text.strip_prefix("projjson:").and_then(|key| stated(file, key));
            if text == "srid:0" {
                Err(NO_CRS)
            } else {
                Ok(described.map_or(text.replace("srid:", "EPSG:"), String::from))
            }
        };
        let is_bytes = field.is_primitive()
            && field.get_physical_type() == Physical::BYTE_ARRAY
            && about.converted_type() == ConvertedType::NONE;
        let crs = match about.logical_type_ref() {
            Some(LogicalType::Geometry(kind)) => crs_of(&kind.crs),
            Some(LogicalType::Geography(kind)) => crs_of(&kind.crs),
            _ if is_bytes && USUAL_NAMES.contains(&name.to_lowercase().as_str()) => Err(NO_CRS),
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

    /// Around all of a group's geometries, if its statistics tell.
    pub fn envelope_of(&self, group: &RowGroupMetaData) -> Option<Envelope> {
        let column = |is_it: &dyn Fn(&[String]) -> bool| {
            group.columns().iter().find(|column| is_it(column.column_path().parts()))
        };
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
            let own =
                column(&|path| path == [self.name.as_str()])?.geo_statistics()?.bounding_box()?;
            Some([[own.get_xmin(), own.get_ymin()], [own.get_xmax(), own.get_ymax()]])
        };
        // One across the date line has its west greater than its east.
        let corners =
            by_columns().or_else(by_type).filter(|[min, max]| min[0] <= max[0] && min[1] <= max[1]);
        envelope_of(&corners?)
    }
}

fn stated<'a>(file: &'a FileMetaData, key: &str) -> Option<&'a str> {
    file.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
}

/// The least value and the greatest.
fn range_of(column: &ColumnChunkMetaData) -> Option<[f64; 2]> {
    match column.statistics()? {
        Statistics::Double(values) => Some([*values.min_opt()?, *values.max_opt()?]),
        Statistics::Float(values) => Some([*values.min_opt()?, *values.max_opt()?].map(f64::from)),
        _ => None,
    }
}
