//! Gives variables their dimensions, and makes the arrays of coordinates that CF expects.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use super::field::Field;
use super::grid::Geometry;
use super::product::{Level, LevelType, Product};
use super::storage::{Computed, Fields};
use super::variables::{Names, Variable};
use crate::arrays::chunked::indices_in;
use crate::arrays::{Array, Attributes, Dimension, Element, Region};
use crate::io::SharedBytes;
use crate::raster::NumberType;

const TIME_UNITS: &str = "seconds since 1970-01-01";

/// The usual name of a coordinate, its standard name, its units and its axis. Any but the first may be empty.
type Role<'a> = [&'a str; 4];

const MEMBER: Role = ["member", "realization", "1", ""];
const RUN: Role = ["run", "forecast_reference_time", TIME_UNITS, ""];
const TIME: Role = ["time", "time", TIME_UNITS, "T"];
const LATITUDE: Role = ["latitude", "latitude", "degrees_north", ""];
const LONGITUDE: Role = ["longitude", "longitude", "degrees_east", ""];
const ROTATED_LATITUDE: Role = ["rlat", "grid_latitude", "degrees", "Y"];
const ROTATED_LONGITUDE: Role = ["rlon", "grid_longitude", "degrees", "X"];
const Y: Role = ["y", "projection_y_coordinate", "m", "Y"];
const X: Role = ["x", "projection_x_coordinate", "m", "X"];

/// The variables, followed by their coordinates.
pub(super) fn arrays(variables: Vec<Variable>, bytes: &SharedBytes) -> Vec<Array> {
    let mut coordinates = Coordinates::default();
    for variable in &variables {
        coordinates.name(&variable.name);
    }
    let array = |variable| array(variable, &mut coordinates, bytes);
    let mut arrays: Vec<_> = variables.into_iter().map(array).collect();
    arrays.append(&mut coordinates.arrays);
    arrays
}

/// The different values that the fields have, in order, and the index of each field's among them.
fn distinct<T: Copy>(
    fields: &[Field],
    value: impl Fn(&Product) -> T,
    compare: impl Fn(&T, &T) -> Ordering,
) -> (Vec<T>, Vec<usize>) {
    let all = || fields.iter().map(|field| value(&field.product));
    let mut values: Vec<_> = all().collect();
    values.sort_by(&compare);
    values.dedup_by(|one, other| compare(one, other).is_eq());
    let index = |own| values.partition_point(|other| compare(other, &own).is_lt());
    let indices = all().map(index).collect();
    (values, indices)
}

fn array(variable: Variable, coordinates: &mut Coordinates, bytes: &SharedBytes) -> Array {
    let fields = &variable.fields;
    // Each dimension before those of the grid comes with the index of every field along it.
    let mut outer = Vec::new();
    let (members, indices) = distinct(fields, |own| own.member.unwrap_or(0).into(), i64::cmp);
    if members.len() > 1 {
        outer.push((coordinates.whole_numbers(MEMBER, &members), indices));
    }
    if variable.needs_runs {
        let (runs, indices) = distinct(fields, |own| own.run, i64::cmp);
        outer.push((coordinates.whole_numbers(RUN, &runs), indices));
    }
    let (times, indices) = distinct(fields, |own| own.time, i64::cmp);
    let time = coordinates.whole_numbers(TIME, &times);
    outer.push((time.clone(), indices));
    let (levels, indices) = distinct(fields, |own| own.level, Level::compare);
    if levels.len() > 1 {
        outer.push((coordinates.levels(variable.level_type(), &levels), indices));
    }
    let mut attributes = variable.attributes((levels.len() == 1).then(|| levels[0]), &time.name);
    let plane = coordinates.plane(&variable.grid.geometry);
    if let Some((name, value)) = plane.link {
        attributes.set_text(name, value);
    }

    let fits_f32 = fields.iter().all(|field| field.packing.fits_f32());
    let number_type = if fits_f32 { NumberType::F32 } else { NumberType::F64 };
    let index = |position: usize| outer.iter().map(|(_, indices)| indices[position]).collect();
    let by_index = (0..fields.len()).map(index).zip(variable.fields).collect();
    let depth = outer.len();
    let mut chunk = vec![1; depth];
    chunk.extend(plane.dimensions.iter().map(|dimension| dimension.length));
    Array {
        path: variable.name,
        dimensions: outer.into_iter().map(|(own, _)| own).chain(plane.dimensions).collect(),
        element: Element::Number(number_type),
        attributes,
        default_fill: None,
        chunk,
        storage: Ok(Arc::new(Fields { bytes: bytes.clone(), by_index, depth, number_type })),
    }
}

#[derive(Clone)]
struct Plane {
    dimensions: Vec<Dimension>,
    /// The attribute by which a variable names its grid mapping or its auxiliary coordinates.
    link: Option<(&'static str, String)>,
}

/// Variables share a coordinate if they have the same values along it.
#[derive(Default)]
struct Coordinates {
    arrays: Vec<Array>,
    names: Names,
    /// The key is the usual name, and the bits of the values and of any bounds.
    lists: HashMap<(String, Vec<u64>), Dimension>,
    planes: HashMap<*const Geometry, Plane>,
}

fn describe([_, standard_name, units, axis]: Role) -> Attributes {
    let mut attributes = Attributes::default();
    for (name, text) in [("standard_name", standard_name), ("units", units), ("axis", axis)] {
        if !text.is_empty() {
            attributes.set_text(name, text);
        }
    }
    if units == TIME_UNITS {
        attributes.set_text("calendar", "proleptic_gregorian");
    }
    attributes
}

impl Coordinates {
    fn name(&mut self, wanted: &str) -> String {
        self.names.claim(wanted, |count| count.to_string())
    }

    fn push(
        &mut self,
        name: &str,
        dimensions: Vec<Dimension>,
        attributes: Attributes,
        values: impl Fn(&Region) -> Vec<f64> + Send + Sync + 'static,
    ) {
        self.arrays.push(Array {
            path: name.into(),
            chunk: vec![1; dimensions.len()],
            dimensions,
            element: Element::Number(NumberType::F64),
            attributes,
            default_fill: None,
            storage: Ok(Arc::new(Computed(values))),
        });
    }

    /// Adds a dimension with its coordinate.
    fn axis(
        &mut self,
        role: Role,
        length: usize,
        at: impl Fn(usize) -> f64 + Send + Sync + 'static,
    ) -> Dimension {
        let dimension = Dimension { name: self.name(role[0]), length };
        let values = move |region: &Region| region[0].clone().map(&at).collect();
        self.push(&dimension.name, vec![dimension.clone()], describe(role), values);
        dimension
    }

    fn whole_numbers(&mut self, role: Role, values: &[i64]) -> Dimension {
        let values = values.iter().map(|&value| value as f64).collect();
        self.list(role, values, None, None)
    }

    fn levels(&mut self, kind: LevelType, levels: &[Level]) -> Dimension {
        let values = levels.iter().map(|level| level.coordinate()).collect();
        let bounds = levels.iter().map(|level| level.bounds()).collect();
        self.list([&kind.name(), "", kind.units(), "Z"], values, kind.positive(), bounds)
    }

    fn list(
        &mut self,
        role: Role,
        values: Vec<f64>,
        positive: Option<&str>,
        bounds: Option<Vec<[f64; 2]>>,
    ) -> Dimension {
        let numbers = values.iter().chain(bounds.iter().flatten().flatten());
        let key = (role[0].to_owned(), numbers.map(|number| number.to_bits()).collect());
        if let Some(known) = self.lists.get(&key) {
            return known.clone();
        }
        let position = self.arrays.len();
        let dimension = self.axis(role, values.len(), move |index| values[index]);
        if let Some(positive) = positive {
            self.arrays[position].attributes.set_text("positive", positive);
        }
        if let Some(bounds) = bounds {
            let name = self.name(&format!("{}_bounds", dimension.name));
            self.arrays[position].attributes.set_text("bounds", &name);
            let dimensions =
                vec![dimension.clone(), Dimension { name: "bounds".into(), length: 2 }];
            self.push(&name, dimensions, Attributes::default(), move |region| {
                indices_in(region).map(|index| bounds[index[0]][index[1]]).collect()
            });
        }
        self.lists.insert(key, dimension.clone());
        dimension
    }

    fn plane(&mut self, geometry: &Arc<Geometry>) -> Plane {
        if let Some(known) = self.planes.get(&Arc::as_ptr(geometry)) {
            return known.clone();
        }
        let [rows, columns] = geometry.shape();
        let plane = match **geometry {
            Geometry::Geographic { latitudes, longitudes, ref rotation } => {
                let [y_role, x_role] = match rotation {
                    Some(_) => [ROTATED_LATITUDE, ROTATED_LONGITUDE],
                    None => [LATITUDE, LONGITUDE],
                };
                let dimensions = vec![
                    self.axis(y_role, rows, move |row| latitudes.at(row)),
                    self.axis(x_role, columns, move |column| longitudes.at(column)),
                ];
                Plane { dimensions, link: rotation.as_ref().map(|own| self.mapping(own)) }
            }
            Geometry::Projected { y, x, ref mapping } => {
                let dimensions = vec![
                    self.axis(Y, rows, move |row| y.at(row)),
                    self.axis(X, columns, move |column| x.at(column)),
                ];
                Plane { dimensions, link: Some(self.mapping(mapping)) }
            }
            Geometry::Reduced(ref reduced) => {
                let dimensions = vec![Dimension { name: self.name("values"), length: columns }];
                let names = [self.name(LATITUDE[0]), self.name(LONGITUDE[0])];
                let grid = reduced.clone();
                let latitudes = move |region: &Region| grid.latitudes(&region[0]);
                self.push(&names[0], dimensions.clone(), describe(LATITUDE), latitudes);
                let grid = reduced.clone();
                let longitudes = move |region: &Region| grid.longitudes(&region[0]);
                self.push(&names[1], dimensions.clone(), describe(LONGITUDE), longitudes);
                Plane { dimensions, link: Some(("coordinates", names.join(" "))) }
            }
        };
        self.planes.insert(Arc::as_ptr(geometry), plane.clone());
        plane
    }

    fn mapping(&mut self, attributes: &Attributes) -> (&'static str, String) {
        let name = self.name("crs");
        self.push(&name, Vec::new(), attributes.clone(), |_| vec![0.0]);
        ("grid_mapping", name)
    }
}
