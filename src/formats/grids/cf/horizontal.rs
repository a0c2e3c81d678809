//! Finds the coordinates that put a variable on the map. This reads no values.

use super::file::File;
use super::mapping::own_definitions;
use crate::arrays::{Array, Dimension, Element};
use crate::formats::grids::error::GridError;

/// What a coordinate measures.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Longitude,
    Latitude,
    /// These two are on a projection, or on a globe with another pole.
    X,
    Y,
}

/// The names of coordinates that have no attribute to tell their role by.
const NAMES: [(Role, &[&str]); 4] = [
    (
        Role::Longitude,
        &["lon", "longitude", "long", "lons", "nav_lon", "xlong", "xlong_m", "tlong", "geolon"],
    ),
    (Role::Latitude, &["lat", "latitude", "lats", "nav_lat", "xlat", "xlat_m", "tlat", "geolat"]),
    (Role::X, &["x", "xc", "easting", "rlon"]),
    (Role::Y, &["y", "yc", "northing", "rlat"]),
];

pub(super) fn role_of(array: &Array) -> Option<Role> {
    let text = |name| array.attributes.text(name).unwrap_or_default().to_lowercase();
    let standard_name = text("standard_name");
    let unit = text("units").replace("degrees", "degree").replace(['_', ' '], "");
    let by_name =
        || NAMES.iter().find(|(_, names)| names.contains(&array.name().to_lowercase().as_str()));
    Some(match (standard_name.as_str(), unit.as_str(), text("_CoordinateAxisType").as_str()) {
        _ if !matches!(array.element, Element::Number(_)) => return None,
        ("grid_longitude" | "projection_x_coordinate" | "projection_x_angular_coordinate", ..)
        | (.., "geox") => Role::X,
        ("grid_latitude" | "projection_y_coordinate" | "projection_y_angular_coordinate", ..)
        | (.., "geoy") => Role::Y,
        ("longitude", ..) | (_, "degreeeast" | "degreee", _) | (.., "lon") => Role::Longitude,
        ("latitude", ..) | (_, "degreenorth" | "degreen", _) | (.., "lat") => Role::Latitude,
        _ if let Some((role, _)) = by_name() => *role,
        _ if text("axis") == "x" || text("cartesian_axis") == "x" => Role::X,
        _ if text("axis") == "y" || text("cartesian_axis") == "y" => Role::Y,
        _ => return None,
    })
}

/// Two coordinates, with x or the longitude first.
pub(super) type Pair<'a> = [&'a Array; 2];

pub(super) enum Layout<'a> {
    /// A coordinate along each of two dimensions. The file may have the position of each cell too.
    Axes { axes: Pair<'a>, positions: Option<Pair<'a>> },
    /// A position for each cell of two dimensions.
    Curvilinear(Pair<'a>),
    /// A position for each cell of one dimension.
    List(Pair<'a>),
}

pub(in crate::formats::grids) struct Horizontal<'a> {
    /// The variable's dimensions on the map: x and y, or the one of a list.
    pub dimensions: Vec<usize>,
    pub(super) layout: Layout<'a>,
    pub(super) mapping: Option<&'a Array>,
}

/// Plain HDF5 has no names for dimensions, so only their lengths can tell which is which.
fn index_in(variable: &Array, dimension: &Dimension) -> Option<usize> {
    let all = &variable.dimensions;
    if !dimension.name.starts_with("dim_") {
        return all.iter().rposition(|own| own == dimension);
    }
    let mut alike = (0..all.len()).filter(|&index| {
        all[index].length == dimension.length && all[index].name.starts_with("dim_")
    });
    alike.next().xor(alike.next())
}

/// The variable's dimensions that the last two of a coordinate stand for, the faster first.
pub(super) fn plane_dimensions(variable: &Array, coordinate: &Array) -> Option<[usize; 2]> {
    let [.., y, x] = &coordinate.dimensions[..] else { return None };
    let [x, y] = [index_in(variable, x)?, index_in(variable, y)?];
    (x != y).then_some([x, y])
}

impl<'a> Horizontal<'a> {
    pub fn of(file: &'a File, variable: &'a Array) -> Result<Self, GridError> {
        let own =
            (0..variable.dimensions.len()).filter_map(|index| file.coordinate(variable, index));
        let stated: Vec<_> = own.chain(file.named_by(variable, "coordinates")).collect();
        Self::among(file, variable, &stated)
            .or_else(|| {
                // Many files do not name their coordinates, so any array nearby may be one.
                let is_in_scope = |array: &&Array| {
                    file.find(variable, array.name()).is_some_and(|found| found.path == array.path)
                };
                let nearby = file
                    .set
                    .arrays
                    .iter()
                    .filter(|array| array.dimensions.len() <= 3)
                    .filter(is_in_scope);
                Self::among(
                    file,
                    variable,
                    &stated.iter().copied().chain(nearby).collect::<Vec<_>>(),
                )
            })
            .ok_or_else(|| {
                let is_gathered =
                    stated.iter().any(|array| array.attributes.get("compress").is_some());
                let is_mesh = ["mesh", "CDI_grid_type"]
                    .iter()
                    .any(|name| variable.attributes.get(name).is_some());
                if is_gathered || is_mesh {
                    GridError::Unstructured
                } else {
                    GridError::NoCoordinates
                }
            })
    }

    fn among(file: &'a File, variable: &'a Array, candidates: &[&'a Array]) -> Option<Self> {
        let with_roles: Vec<_> =
            candidates.iter().filter_map(|&array| Some((array, role_of(array)?))).collect();
        let along = |role: Role| {
            with_roles.iter().find_map(|&(array, own)| match &array.dimensions[..] {
                [only] if own == role => Some((array, index_in(variable, only)?)),
                _ => None,
            })
        };
        let across = |role: Role| {
            let mut arrays = with_roles.iter().filter(|(_, own)| *own == role);
            arrays.find_map(|&(array, _)| Some((array, plane_dimensions(variable, array)?)))
        };
        let positions = across(Role::Longitude).zip(across(Role::Latitude));
        let positions = positions
            .filter(|((_, one), (_, other))| one.iter().all(|index| other.contains(index)));
        let mapping = mapping_of(file, variable);
        let is_projected = mapping.is_some_and(|array| {
            array.attributes.text("grid_mapping_name") != Some("latitude_longitude")
        });
        let axes = |roles: [Role; 2]| along(roles[0]).zip(along(roles[1]));
        let projected = axes([Role::X, Role::Y]).filter(|((_, x), (_, y))| x != y);
        let geographic = axes([Role::Longitude, Role::Latitude]);
        let is_list = geographic.is_some_and(|((_, x), (_, y))| x == y);
        let on_axes =
            if is_projected { projected.or(geographic) } else { geographic.or(projected) };
        let (dimensions, layout) = match (on_axes, positions) {
            (Some(((lon, index), (lat, _))), None)
                if is_list && (projected.is_none() || !is_projected) =>
            {
                (vec![index], Layout::List([lon, lat]))
            }
            // Beside true positions and without a projection, the axes are only nominal.
            (Some(((x, across), (y, down))), _)
                if across != down && (is_projected || positions.is_none()) =>
            {
                let positions = positions.map(|((lon, _), (lat, _))| [lon, lat]);
                (vec![across, down], Layout::Axes { axes: [x, y], positions })
            }
            (_, Some(((lon, dimensions), (lat, _)))) => {
                (dimensions.into(), Layout::Curvilinear([lon, lat]))
            }
            _ => return None,
        };
        Some(Self { dimensions, layout, mapping })
    }

    fn coordinates(&self) -> Pair<'a> {
        let (Layout::Axes { axes: pair, .. } | Layout::Curvilinear(pair) | Layout::List(pair)) =
            self.layout;
        pair
    }

    pub fn is_placed_by(&self, array: &Array) -> bool {
        self.coordinates().iter().any(|own| own.path == array.path)
    }

    /// Whether east and north may differ from the grid's own x and y.
    pub fn is_turned(&self) -> bool {
        match self.layout {
            Layout::Axes { axes: [x, _], .. } => role_of(x) != Some(Role::Longitude),
            Layout::Curvilinear(_) => true,
            Layout::List(_) => false,
        }
    }

    /// Variables with the same key have the same grid.
    pub(super) fn key(&self) -> String {
        let paths: Vec<_> = self
            .coordinates()
            .into_iter()
            .chain(self.mapping)
            .map(|array| array.path.as_str())
            .collect();
        paths.join(" ")
    }
}

/// The variable's grid mapping. If it names several, the first that is not for latitude and longitude
/// counts. GDAL and rioxarray may leave it unnamed, and in Zarr the variable may state its CRS itself.
fn mapping_of<'a>(file: &'a File, variable: &'a Array) -> Option<&'a Array> {
    let describes_crs = |array: &&Array| {
        ["grid_mapping_name", "crs_wkt", "spatial_ref", "proj4", "proj4_params", "epsg_code"]
            .iter()
            .any(|name| array.attributes.get(name).is_some())
    };
    let named: Vec<_> = file.named_by(variable, "grid_mapping").filter(describes_crs).collect();
    let projected = named
        .iter()
        .find(|array| array.attributes.text("grid_mapping_name") != Some("latitude_longitude"));
    let unnamed = || {
        ["spatial_ref", "crs"]
            .iter()
            .filter_map(|name| file.find(variable, name))
            .find(describes_crs)
    };
    let own = own_definitions(&variable.attributes).next().map(|_| variable);
    projected.or(named.first()).copied().or_else(unnamed).or(own)
}
