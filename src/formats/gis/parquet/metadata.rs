//! Finds the geometry column of a Parquet file, with its encoding, CRS and bounding boxes. These
//! come from GeoParquet's `geo` metadata, or else from the column's type.

use parquet::basic::{ConvertedType, EdgeInterpolationAlgorithm, LogicalType, Type as Physical};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::Type;
use serde_json::Value;

use super::boxes::{self, Axis, Boxes};
use super::covering;
use super::error::FileFault;
use super::file::ParquetFile;
use super::geometry::{Encoding, Shape, StoredGeometry};
use crate::features::Envelope;
use crate::formats::system::{StatedCrs, UnusableCrs};
use crate::formats::tracer::Edges;
use crate::text::clean;

/// The names by which a column of plain bytes is recognised as WKB when nothing else marks it.
const WKB_COLUMN_NAMES: [&str; 5] = ["geometry", "geom", "the_geom", "wkb_geometry", "wkb"];
/// A note names up to this many of the geometry columns that are not drawn.
const MAX_LISTED_COLUMNS: usize = 5;

pub(super) struct GeometryColumn {
    pub stored: StoredGeometry,
    /// The column's name, if `--layer` has chosen it by that.
    pub layer_name: Option<String>,
    pub crs: StatedCrs,
    pub edges: Edges,
    /// The extent that the metadata states.
    pub envelope: Option<Envelope>,
    pub crosses_date_line: bool,
    pub has_only_points: bool,
    /// The columns that hold each row's bounding box.
    pub covering: Option<Boxes>,
    /// GeoArrow's columns of x and y.
    pub coordinates: Option<Boxes>,
    /// The stored columns that are no fields: those of all geometries and their coverings.
    pub hidden: Vec<usize>,
    /// The names of the file's other columns of geometry.
    pub other_names: Vec<String>,
    pub notes: Vec<String>,
}

impl GeometryColumn {
    /// Returns the geometry column named `wanted`, or else the primary one. Returns `None` if the file
    /// is a plain table without geometry.
    pub fn find(file: &ParquetFile, wanted: Option<&str>) -> Result<Option<Self>, FileFault> {
        let geo = metadata_value(file.metadata(), "geo").map(parse_geo);
        let geo = geo.transpose().map_err(FileFault::MetadataNotJson)?;
        let fields = geometry_fields(file.metadata(), geo.as_ref())?;
        let Some(&primary) = fields.first() else { return Ok(None) };
        let is_wanted = |field: &&Type| {
            wanted.is_some_and(|wanted| wanted.to_lowercase() == field.name().to_lowercase())
        };
        let chosen = fields.iter().copied().find(is_wanted);
        let geo = geo.unwrap_or_default();
        let mut column = Self::read(file, chosen.unwrap_or(primary), &geo)?;
        column.layer_name = chosen.map(|field| field.name().into());
        let coverings = fields
            .iter()
            .filter_map(|field| covering::declared(file, &geo["columns"][field.name()]));
        column.hidden.extend(coverings.chain(column.covering).flat_map(Boxes::columns));
        column.hidden.extend(fields.iter().flat_map(|field| file.columns_in(field.name())));
        let others = fields.iter().filter(|other| other.name() != chosen.unwrap_or(primary).name());
        column.other_names = others.map(|other| clean(other.name())).collect();
        if chosen.is_none() {
            column.notes.extend(note_on_other_columns(&fields[1..]));
        }
        column.notes = column.notes.iter().map(|note| clean(note)).collect();
        Ok(Some(column))
    }

    /// Whether an edge may leave the box around its ends.
    pub fn has_bent_edges(&self) -> bool {
        self.edges != Edges::Planar && !self.has_only_points
    }

    fn read(file: &ParquetFile, field: &Type, geo: &Value) -> Result<Self, FileFault> {
        let name = field.name();
        let stated = &geo["columns"][name];
        let encoding = stated["encoding"].as_str().unwrap_or("WKB");
        let encoding = Encoding::from_name(encoding)
            .ok_or_else(|| FileFault::UnknownEncoding { name: encoding.into() })?;
        let stored = stored_geometry(file, name, encoding)?;
        let coordinates = match stored.columns[..] {
            [x, y, ..] => Some(Boxes::of_points(Axis::at(x), Axis::at(y))),
            _ => None,
        };
        let bbox = stated_bbox(stated);
        let envelope = bbox.and_then(boxes::envelope);
        let mut notes = Vec::new();
        if let Some(epoch) = stated["epoch"].as_f64() {
            notes.push(format!(
                "its coordinates are for the epoch {epoch}, and the drift of the land since then, a few \
                 centimetres a year, is ignored"
            ));
        }
        Ok(Self {
            layer_name: None,
            crs: crs_of(file.metadata(), field, geo),
            edges: edges_of(field, stated, &mut notes),
            envelope,
            crosses_date_line: envelope.is_some()
                && bbox.is_some_and(|[west, _, east, _]| west > east),
            has_only_points: has_only_points(encoding, stated),
            covering: covering::declared(file, stated)
                .or_else(|| covering::undeclared(file, name, &stored, envelope)),
            coordinates,
            stored,
            hidden: Vec::new(),
            other_names: Vec::new(),
            notes,
        })
    }
}

/// The top-level fields that hold geometry, of which the first is the primary one.
fn geometry_fields<'a>(
    file: &'a FileMetaData,
    geo: Option<&Value>,
) -> Result<Vec<&'a Type>, FileFault> {
    let all = || file.schema().get_fields().iter().map(AsRef::as_ref);
    let Some(geo) = geo else {
        // Parquet has its own geometry types, and some programs write WKB as plain bytes.
        return Ok(all()
            .filter(|field| has_geometry_type(field) || is_named_as_wkb(field))
            .collect());
    };
    let name = geo["primary_column"].as_str().unwrap_or_default();
    let primary = all().find(|field: &&Type| field.name() == name);
    let primary = primary.ok_or_else(|| FileFault::NoGeometryColumn { name: name.into() })?;
    let is_other = |field: &&Type| {
        field.name() != name
            && (has_geometry_type(field) || geo["columns"].get(field.name()).is_some())
    };
    Ok(std::iter::once(primary).chain(all().filter(is_other)).collect())
}

fn has_geometry_type(field: &Type) -> bool {
    let logical = field.get_basic_info().logical_type_ref();
    matches!(logical, Some(LogicalType::Geometry(_) | LogicalType::Geography(_)))
}

fn is_named_as_wkb(field: &Type) -> bool {
    field.is_primitive()
        && field.get_physical_type() == Physical::BYTE_ARRAY
        && field.get_basic_info().converted_type() == ConvertedType::NONE
        && WKB_COLUMN_NAMES.contains(&field.name().to_lowercase().as_str())
}

fn note_on_other_columns(others: &[&Type]) -> Option<String> {
    let first = others.first()?.name();
    let names =
        others.iter().take(MAX_LISTED_COLUMNS).map(|field| format!("\"{:.40}\"", field.name()));
    let names = names.collect::<Vec<_>>().join(", ");
    Some(format!("it has further geometry in {names}; --layer {first:.40} draws that instead"))
}

fn stored_geometry(
    file: &ParquetFile,
    name: &str,
    encoding: Encoding,
) -> Result<StoredGeometry, FileFault> {
    let all = file.columns_in(name);
    let axis = |axis: &str| {
        all.iter().copied().find(|&column| file.columns()[column].name().eq_ignore_ascii_case(axis))
    };
    let columns = match (encoding, &all[..], [axis("x"), axis("y")]) {
        (_, &[only], _) => vec![only],
        (Encoding::Native { .. }, _, [Some(x), Some(y)]) => {
            [x, y].into_iter().chain(axis("z")).collect()
        }
        (Encoding::Native { .. }, &[x, y, ..], _) => vec![x, y],
        _ => return Err(FileFault::NoGeometryColumn { name: name.into() }),
    };
    Ok(StoredGeometry { encoding, columns })
}

fn has_only_points(encoding: Encoding, stated: &Value) -> bool {
    let is_point = |name: &Value| name.as_str().is_some_and(|name| name.starts_with("Point"));
    let types = stated["geometry_types"].as_array().map_or(&[][..], Vec::as_slice);
    encoding == Encoding::Native { shape: Shape::Point, is_multi: false }
        || !types.is_empty() && types.iter().all(is_point)
}

/// How the vertices are joined. GeoParquet 2 may state that only in the column's type.
fn edges_of(field: &Type, stated: &Value, notes: &mut Vec<String>) -> Edges {
    let algorithm = match field.get_basic_info().logical_type_ref() {
        Some(LogicalType::Geography(kind)) => Some(kind.algorithm.unwrap_or_default()),
        _ => None,
    };
    let name = match (algorithm, stated["edges"].as_str()) {
        (Some(EdgeInterpolationAlgorithm::_Unknown(code)), _) => format!("algorithm {code}"),
        (Some(algorithm), _) => algorithm.to_string(),
        (None, name) => name.unwrap_or("planar").into(),
    };
    match name.to_lowercase().as_str() {
        "planar" => Edges::Planar,
        "spherical" => Edges::Spherical,
        "vincenty" | "thomas" | "andoyer" | "karney" => Edges::Geodesic,
        _ => {
            notes.push(format!(
                "its edges are of the unknown kind \"{name:.40}\", and were taken to be spherical"
            ));
            Edges::Spherical
        }
    }
}

fn crs_of(file: &FileMetaData, field: &Type, geo: &Value) -> StatedCrs {
    // GeoParquet 2 may state the CRS only in the column's type.
    match (geo["columns"][field.name()].get("crs"), crs_of_type(file, field)) {
        (None, None) if geo.is_null() => StatedCrs::NONE,
        (None, of_type) => of_type.unwrap_or(StatedCrs::FormatDefault),
        (Some(Value::Null), Some(of_type @ StatedCrs::Forms(_))) => of_type,
        (Some(Value::Null), _) => StatedCrs::NONE,
        (Some(Value::String(text)), _) => StatedCrs::Forms(vec![text.clone()]),
        (Some(projjson), _) => StatedCrs::Forms(vec![projjson.to_string()]),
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

/// Reads the `bbox` in a column's metadata. It has four numbers, or more if it includes Z or M.
/// GDAL and Python write an unknown range of heights as `Infinity` or `NaN`, which JSON lacks.
fn parse_geo(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(text).or_else(|error| {
        let words = ["-Infinity", "Infinity", "NaN"];
        let mended = words.iter().fold(text.to_owned(), |text, word| text.replace(word, "null"));
        serde_json::from_str(&mended).or(Err(error))
    })
}

fn stated_bbox(column: &Value) -> Option<[f64; 4]> {
    let numbers: Vec<Option<f64>> = serde_json::from_value(column["bbox"].clone()).ok()?;
    let (min, max) = numbers.split_at(numbers.len() / 2);
    let &[west, south] = min.first_chunk()?;
    let &[east, north] = max.first_chunk()?;
    Some([west?, south?, east?, north?])
}

fn metadata_value<'a>(file: &'a FileMetaData, key: &str) -> Option<&'a str> {
    file.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
}
