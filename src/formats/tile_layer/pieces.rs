//! Reads one layer of one tile. Features that lie within the tile are finished at once, and the
//! others are kept as pieces to be joined with those of the next tiles.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use euclid::default::{Box2D, Vector2D};
use fast_mvt::MvtValueRef;

use super::clipping::{Path, Point, Side, clip_line, clip_ring, is_in_tile};
use super::crossings::{Crossing, Crossings};
use super::joining::{dissolve, signed_area, to_parts};
use super::rows::rows_of;
use crate::coords::Bounds;
use crate::features::{Builder, Feature, FeatureSet, Time, Value};
use crate::tiles::{GeometryType, Part, StoredFeature, StoredLayer, TileId};

/// The attributes that name a feature, the best one first.
pub(super) const NAME_KEYS: [&str; 3] = ["name", "title", "label"];

/// A feature that meets the edge of its tile.
pub(super) struct Piece {
    pub row: u64,
    /// The attributes, the name and the id, without any geometry.
    pub feature: Feature,
    pub form: GeometryType,
    /// In tile widths from the north-west corner of the world.
    pub paths: Vec<Path>,
    pub bounds: Bounds,
    /// Indices into the tile's crossings.
    pub crossings: Vec<usize>,
}

/// The pieces of one tile.
#[derive(Default)]
pub(super) struct Pieces {
    pub list: Vec<Piece>,
    pub crossings: Crossings,
}

impl Pieces {
    pub fn bytes(&self) -> u64 {
        let of_piece = |piece: &Piece| {
            let paths = piece.paths.iter().map(|path| size_of_val(&path[..]));
            piece.feature.estimated_bytes() + paths.sum::<usize>()
        };
        (self.list.iter().map(of_piece).sum::<usize>() + size_of_val(self.crossings.all())) as u64
    }
}

/// Adds a feature whose paths are in tile widths of level `z`.
pub(super) fn add_feature(
    builder: &mut Builder,
    row: u64,
    feature: Feature,
    (form, paths): (GeometryType, Vec<Path>),
    z: u8,
) {
    let (parts, added_vertices) = to_parts(form, paths, z, builder.added_vertices);
    builder.audit.row = row;
    builder.added_vertices += added_vertices;
    builder.add(Feature { parts, ..feature });
}

/// What is left of a feature within its tile.
struct Clipped<'a> {
    stored: StoredFeature<'a>,
    paths: Vec<Path>,
    crossings: Vec<Crossing>,
}

/// Returns the features that lie wholly in the tile, and the pieces. The pieces get the first row
/// numbers, so that a large area is painted under the small ones that it surrounds.
pub(super) fn read_layer<'a>(id: TileId, layer: &StoredLayer<'a>) -> (FeatureSet, Pieces) {
    let mut has_buffer = false;
    let clip_feature = |stored: StoredFeature<'a>| {
        let paths = paths_of(stored, layer.extent());
        has_buffer |= !paths.iter().flatten().all(|&point| is_in_tile(point));
        clip(stored, paths, id, f64::from(layer.extent()).recip())
    };
    let mut all: Vec<_> = layer.features().map(clip_feature).collect();
    all.retain(|clipped| !clipped.paths.is_empty());
    let corner = Vector2D::new(f64::from(id.x), f64::from(id.y));
    for clipped in &mut all {
        // Where there is a buffer, a feature that does not reach into it ends at the edge.
        clipped.crossings.retain(|crossing| crossing.is_certain() || !has_buffer);
        for point in clipped.paths.iter_mut().flatten() {
            *point += corner;
        }
    }
    all.sort_by_key(|clipped| clipped.crossings.is_empty());

    let mut builder = Builder::for_records();
    let rows = rows_of(id);
    let capacity = rows.end - rows.start;
    if all.len() as u64 > capacity {
        builder.problem_with(
            format!("tile {id}"),
            format!("only {capacity} of its features are read"),
        );
    }
    let mut list = Vec::new();
    let mut all_crossings = Vec::new();
    for (row, Clipped { stored, paths, crossings }) in rows.zip(all) {
        let feature = attributes_of(stored);
        if crossings.is_empty() {
            add_feature(&mut builder, row, feature, (stored.form, paths), id.z);
            continue;
        }
        let attributes = hash_of(stored);
        all_crossings.extend(crossings.into_iter().map(|mut crossing| {
            crossing.piece = list.len();
            crossing.id = stored.id();
            crossing.attributes = attributes;
            crossing
        }));
        let extent = Box2D::from_points(paths.iter().flatten()) / f64::from(id.z).exp2();
        let bounds = Bounds::from_mercator(extent.cast_unit());
        list.push(Piece { row, feature, form: stored.form, paths, bounds, crossings: Vec::new() });
    }
    let crossings = Crossings::new(all_crossings);
    for (index, crossing) in crossings.all().iter().enumerate() {
        list[crossing.piece].crossings.push(index);
    }
    (builder.finish(""), Pieces { list, crossings })
}

/// The feature's points, lines or rings in tile widths, without repeated vertices.
fn paths_of(stored: StoredFeature, extent: u32) -> Vec<Path> {
    let extent = f64::from(extent);
    let mut points = Vec::new();
    let parts = stored.read_into(&mut points);
    let path_of = |part: &Part| {
        // Rounding to the tile's integers undoes the error of 32-bit numbers.
        let exact =
            part.slice_of(&points).iter().map(|point| (point.to_f64() * extent).round() / extent);
        let mut path: Path = exact.map(|point| point.cast_unit()).collect();
        path.dedup();
        path
    };
    parts.iter().map(path_of).filter(|path| !path.is_empty()).collect()
}

fn clip(stored: StoredFeature, mut paths: Vec<Path>, id: TileId, unit: f64) -> Clipped {
    let extent = Box2D::from_points(paths.iter().flatten());
    let reaches = |side: Side| side.beyond(extent.min).max(side.beyond(extent.max));
    let is_inside = Side::ALL.into_iter().all(|side| reaches(side) < 0.0);
    let mut crossings = Vec::new();
    match stored.form {
        GeometryType::Point => {
            paths = paths
                .concat()
                .into_iter()
                .filter(|&point| is_in_tile(point))
                .map(|point| vec![point])
                .collect();
            crossings.extend(paths.iter().flat_map(|path| Crossing::of_point(path[0])));
        }
        GeometryType::Line if is_inside => {}
        GeometryType::Line => {
            let is_last = [id.x, id.y].map(|index| index + 1 == 1 << id.z);
            let stretches: Vec<_> =
                paths.iter().flat_map(|line| clip_line(line, is_last)).collect();
            for (index, stretch) in stretches.iter().enumerate() {
                crossings.extend(Crossing::of_stretch(stretch, index, unit));
            }
            paths = stretches.into_iter().map(|stretch| stretch.path).collect();
        }
        GeometryType::Area => {
            paths.retain(|ring| signed_area(ring) != 0.0);
            // The first ring is an outer one, even if the encoder has wound all rings the wrong way.
            if paths.first().is_some_and(|ring| signed_area(ring) < 0.0) {
                for ring in &mut paths {
                    ring.reverse();
                }
            }
            if !is_inside {
                paths = dissolve(paths.into_iter().map(clip_ring).collect());
                let of_ring = |ring| Crossing::of_ring(ring, unit, |side| reaches(side) > 0.0);
                crossings.extend(paths.iter().flat_map(of_ring));
            }
        }
    }
    Clipped { stored, paths, crossings }
}

/// The feature without its geometry.
fn attributes_of(stored: StoredFeature) -> Feature {
    let mut feature = Feature { id: stored.id().map(Into::into), ..Feature::default() };
    for (key, value) in stored.stored_values() {
        let value: Value = match value {
            MvtValueRef::String(text) => Time::parse(text).map_or_else(|| text.into(), Into::into),
            MvtValueRef::Float(number) => number.into(),
            MvtValueRef::Double(number) => number.into(),
            MvtValueRef::Int(number) | MvtValueRef::SInt(number) => number.into(),
            MvtValueRef::UInt(number) => number.into(),
            MvtValueRef::Bool(is_set) => is_set.into(),
            MvtValueRef::Null => continue,
        };
        feature.push_attribute(key, value);
    }
    let position =
        |name: &&str| feature.attributes().position(|(key, _)| key.eq_ignore_ascii_case(name));
    if let Some(attribute) = NAME_KEYS.iter().find_map(position) {
        feature.name_after(attribute);
    }
    feature
}

/// A hash of the geometry type and the attributes, whatever their order.
fn hash_of(stored: StoredFeature) -> u64 {
    let hash = |attribute| {
        let mut hasher = DefaultHasher::new();
        Hash::hash(&attribute, &mut hasher);
        hasher.finish()
    };
    stored.attributes().map(hash).fold(stored.form as u64, u64::wrapping_add)
}

/// Removes the copies of points that lie on the edge between two tiles of level `z`.
pub(super) fn without_copies(mut points: Vec<Point>, z: u8) -> Vec<Point> {
    let side = f64::from(z).exp2();
    let mut seen = HashSet::new();
    points.retain(|point| seen.insert([point.x % side, point.y].map(f64::to_bits)));
    points
}
