//! Reads a variable's horizontal coordinates, and makes a footprint of them.

use std::collections::hash_map::Entry;
use std::sync::{Arc, PoisonError};

use euclid::{Box2D, Size2D, point2, size2};

use super::file::{File, coordinate_values};
use super::horizontal::{Horizontal, Layout, Pair, Role, plane_dimensions, role_of};
use super::mapping::{definitions, is_rotated, metres_in, states_earth};
use super::reduced::rows_of;
use crate::arrays::{Array, Attributes};
use crate::coords::{LatLon, System};
use crate::formats::error::ReadError;
use crate::formats::grids::error::GridError;
use crate::formats::system::{CrsOptions, StatedCrs, exceeds_the_globe, not_angles_error, wgs84};
use crate::raster::{Curvilinear, Edges, Footprint, Irregular, Pixel, Placement, ToWorld};
use crate::text::clean;

/// An axis counts as even if no edge is further than this share of a cell from where that would put it.
const EVEN_TOLERANCE: f64 = 0.01;
/// The corners of more cells than this take too long to read, and too much memory.
const MAX_CELLS_WITH_CORNERS: usize = 2_000_000;

struct Placing<'a> {
    file: &'a File,
    variable: &'a Array,
    horizontal: &'a Horizontal<'a>,
    flags: &'a CrsOptions,
    notes: Vec<String>,
}

/// Variables on the same coordinates get the same footprint.
pub(in crate::formats::grids) fn footprint_of(
    file: &File,
    variable: &Array,
    horizontal: &Horizontal,
    flags: &CrsOptions,
    notes: &mut Vec<String>,
) -> Result<Arc<Footprint>, ReadError> {
    let mut known = file.footprints.lock().unwrap_or_else(PoisonError::into_inner);
    let (footprint, own_notes) = match known.entry(horizontal.key()) {
        Entry::Occupied(entry) => entry.get().clone(),
        Entry::Vacant(entry) => {
            let mut placing = Placing { file, variable, horizontal, flags, notes: Vec::new() };
            let footprint = Arc::new(placing.footprint()?);
            entry.insert((footprint, placing.notes)).clone()
        }
    };
    notes.extend(own_notes);
    Ok(footprint)
}

/// Swaps the rows and the columns of a table that has `width` elements in a row.
pub(in crate::formats::grids) fn transposed<T: Copy>(
    items: &[T],
    width: usize,
    element_length: usize,
) -> Vec<T> {
    let rows = || items.chunks_exact(width * element_length);
    let column =
        |index: usize| rows().flat_map(move |row| &row[index * element_length..][..element_length]);
    (0..width).flat_map(column).copied().collect()
}

impl Placing<'_> {
    fn size(&self) -> Size2D<usize, Pixel> {
        let length =
            |axis: usize| self.variable.dimensions[self.horizontal.dimensions[axis]].length;
        size2(length(0), length(1))
    }

    fn footprint(&mut self) -> Result<Footprint, ReadError> {
        match self.horizontal.layout {
            Layout::List(pair) => {
                let (rows, size) = rows_of(pair)?;
                self.in_degrees(Irregular::Rows(rows), size)
            }
            Layout::Curvilinear(pair) => self.curvilinear(pair),
            Layout::Axes { axes, positions: Some(pair) } if !self.flags.is_override() => {
                let doubt = match self.on_axes(axes) {
                    Ok(footprint) if self.agrees_with(&footprint, pair)? => return Ok(footprint),
                    Ok(_) => "its grid mapping disagrees with them".into(),
                    Err(cause @ ReadError::Io(_)) => return Err(cause),
                    Err(cause) => cause.to_string(),
                };
                self.notes =
                    vec![format!("it is placed by its latitudes and longitudes, because {doubt}")];
                self.curvilinear(pair)
            }
            Layout::Axes { axes, .. } => self.on_axes(axes),
        }
    }

    fn in_degrees(
        &self,
        grid: Irregular,
        size: Size2D<usize, Pixel>,
    ) -> Result<Footprint, ReadError> {
        Ok(Footprint::new(wgs84()?, Placement::Irregular(Arc::new(grid)), size)?)
    }

    fn on_axes(&mut self, axes: Pair) -> Result<Footprint, ReadError> {
        let no_attributes = Attributes::default();
        let mapping = self.horizontal.mapping.map_or(&no_attributes, |array| &array.attributes);
        let unit = axes[0].attributes.text("units").unwrap_or_default();
        let is_geographic = role_of(axes[0]) == Some(Role::Longitude) && !is_rotated(mapping);
        let looks_rotated = axes[0].name() == "rlon"
            || axes[0].attributes.text("standard_name") == Some("grid_longitude");
        let forms = if self.flags.is_override() {
            Vec::new()
        } else {
            definitions(mapping, metres_in(unit).unwrap_or(1.0))?
        };
        let is_usable = |text: &String| {
            !is_geographic || System::parse(text).is_ok_and(|system| system.is_geographic())
        };
        let forms: Vec<_> = forms.into_iter().filter(is_usable).collect();
        let stated = if !forms.is_empty() {
            StatedCrs::Forms(forms)
        } else if is_geographic || mapping.text("grid_mapping_name") == Some("latitude_longitude") {
            StatedCrs::Read(wgs84()?)
        } else if looks_rotated && !self.flags.is_given() {
            return Err(GridError::NoPole.into());
        } else {
            StatedCrs::NONE
        };
        let [xs, ys] = [
            coordinate_values(axes[0], &axes[0].whole())?,
            coordinate_values(axes[1], &axes[1].whole())?,
        ];
        let ends = |values: &[f64]| {
            [values.first(), values.last()].map(|end| end.copied().unwrap_or_default())
        };
        let [x_ends, y_ends] = [ends(&xs), ends(&ys)];
        // A length is never taken for degrees, however small it is.
        let scale = if metres_in(unit).is_some() { 1e6 } else { 1.0 };
        let envelope =
            Box2D::from_points([0, 1].map(|end| point2(x_ends[end], y_ends[end]) * scale));
        let resolved = self.flags.resolve(&stated, Some(envelope))?;
        self.notes.extend(resolved.assumption);
        let system = resolved.system.map_or_else(wgs84, Ok)?;
        let is_angular = system.is_geographic() || is_rotated(mapping);
        if !is_angular && !states_earth(mapping) && !self.flags.is_override() {
            self.notes.push("its grid mapping does not state the shape of the earth, so that is taken to be WGS84".into());
        }

        let typical_step = |values: &[f64]| {
            if let [first, second, ..] = values { Some((second - first).abs()) } else { None }
        };
        let alone = typical_step(&xs).or(typical_step(&ys)).unwrap_or(1.0);
        let mut along = Vec::new();
        for (index, (array, values)) in axes.into_iter().zip([xs, ys]).enumerate() {
            let factor = factor_for(array, &system, mapping, is_angular)?;
            along.push(self.edges_of(array, values, factor, alone, is_angular && index == 0)?);
        }
        let [(x, even_x), (y, even_y)]: [_; 2] =
            along.try_into().map_err(|_| GridError::NoCoordinates)?;
        let limit = if is_angular { 90.0 } else { f64::INFINITY };
        // The cells of an even global grid may be cut off at the poles.
        let even_y = y
            .even(EVEN_TOLERANCE)
            .or(even_y.filter(|&even| y.is_near(even, EVEN_TOLERANCE, limit)));
        let placement = match x
            .even(EVEN_TOLERANCE)
            .or(even_x.filter(|&even| x.is_near(even, EVEN_TOLERANCE, f64::INFINITY)))
            .zip(even_y)
        {
            Some(([left, across], [top, down])) => {
                Placement::affine(ToWorld::new(across, 0.0, 0.0, down, left, top))?
            }
            None => Placement::Irregular(Arc::new(Irregular::Axes {
                x,
                y: if is_angular { y.up_to_poles() } else { y },
            })),
        };
        let centres = placement
            .extent_of(Box2D::from_size(self.size().to_f64()).inflate(-0.5, -0.5))
            .to_untyped();
        if exceeds_the_globe(Some(&system), centres) {
            return Err(not_angles_error(Some(&system), centres).into());
        }
        Ok(Footprint::new(system, placement, self.size())?)
    }

    /// The cells along an axis in the unit of the CRS, and the even spacing of their centres if they have one.
    fn edges_of(
        &mut self,
        array: &Array,
        mut centres: Vec<f64>,
        factor: f64,
        alone: f64,
        is_longitude: bool,
    ) -> Result<(Edges, Option<[f64; 2]>), ReadError> {
        let nearest_turn = |value: f64, near: f64| {
            if is_longitude { value - 360.0 * ((value - near) / 360.0).round() } else { value }
        };
        let scaled: Vec<_> = centres.iter().map(|centre| centre * factor).collect();
        centres.clone_from(&scaled);
        // Longitudes may start again at 0 or at -180 within the axis.
        if Edges::around(&centres, 1.0).is_none() {
            for index in 1..centres.len() {
                centres[index] = nearest_turn(scaled[index], centres[index - 1]);
            }
        }
        let unordered = || GridError::Unordered(clean(array.name()));
        let mut edges = Edges::around(&centres, alone * factor).ok_or_else(unordered)?;
        let even = edges.even(EVEN_TOLERANCE);
        let has_shape = |bounds: &&Array| matches!(&bounds.dimensions[..], [own, pair] if own.length == centres.len() && pair.length == 2);
        if let Some(bounds) = self.file.named_by(array, "bounds").find(has_shape) {
            let values = coordinate_values(bounds, &bounds.whole())?;
            let near_centre = |(pair, &centre): (&[f64; 2], &f64)| {
                pair.map(|edge| {
                    if centres.len() > 1 {
                        nearest_turn(edge * factor, centre)
                    } else {
                        edge * factor
                    }
                })
            };
            let pairs: Vec<_> =
                values.as_chunks().0.iter().zip(&centres).map(near_centre).collect();
            match edges.with_bounds(&pairs) {
                Some(stated) => edges = stated,
                None => self.notes.push(format!(
                    "the bounds of {} are out of order, and are not used",
                    clean(array.name())
                )),
            }
        }
        Ok((edges, even))
    }

    /// The values of a coordinate with two or more dimensions, row by row. `last` chooses the last step of
    /// any further dimensions in place of the first. `per_cell` counts the values of a last dimension of corners.
    fn plane_of(
        &self,
        array: &Array,
        coordinate: &Array,
        per_cell: usize,
        last: bool,
    ) -> Result<Vec<f64>, ReadError> {
        let mut region = array.whole();
        for range in region.iter_mut().take(coordinate.dimensions.len() - 2) {
            let step = if last { range.end.saturating_sub(1) } else { 0 };
            *range = step..step + 1;
        }
        let values = coordinate_values(array, &region)?;
        let is_in_order = plane_dimensions(self.variable, coordinate)
            .is_some_and(|own| own[..] == self.horizontal.dimensions);
        Ok(if is_in_order { values } else { transposed(&values, self.size().height, per_cell) })
    }

    fn curvilinear(&mut self, pair: Pair) -> Result<Footprint, ReadError> {
        let size = self.size();
        let in_degrees = |array: &Array, mut values: Vec<f64>| {
            if is_in_radians(array) {
                for value in &mut values {
                    *value = value.to_degrees();
                }
            }
            values
        };
        let mut centres = Vec::new();
        let mut corners = Vec::new();
        for array in pair {
            let first = self.plane_of(array, array, 1, false)?;
            let has_steps = array.dimensions.iter().rev().skip(2).any(|own| own.length > 1);
            if has_steps {
                let last = self.plane_of(array, array, 1, true)?;
                // A step that is still being written has no positions.
                if first.iter().zip(&last).any(|(one, other)| (one - other).abs() > 1e-4) {
                    return Err(GridError::MovingGrid.into());
                }
            }
            centres.push(in_degrees(array, first));
            let has_shape = |bounds: &&Array| {
                bounds
                    .dimensions
                    .split_last()
                    .is_some_and(|(last, others)| last.length == 4 && others == array.dimensions)
            };
            if let Some(bounds) = self.file.named_by(array, "bounds").find(has_shape)
                && size.area() <= MAX_CELLS_WITH_CORNERS
            {
                corners.push(in_degrees(array, self.plane_of(bounds, array, 4, false)?));
            }
        }
        if corners.len() < 2
            && pair[0].attributes.get("bounds").is_some()
            && self.file.named_by(pair[0], "bounds").next().is_some()
        {
            self.notes.push(
                "the corners of its cells are not read, and are taken to lie between the centres"
                    .into(),
            );
        }
        let corners =
            if let [lons, lats] = &corners[..] { [&lats[..], lons] } else { [&[][..]; 2] };
        let grid = Curvilinear::new(size.to_array(), [&centres[1], &centres[0]], corners);
        self.in_degrees(Irregular::Curvilinear(grid.ok_or(GridError::NoPositions)?), size)
    }

    /// Whether the first and the last cell lie where the file's own latitudes and longitudes say.
    fn agrees_with(&self, footprint: &Footprint, [lons, lats]: Pair) -> Result<bool, ReadError> {
        for is_last in [false, true] {
            let value_of = |array: &Array| {
                let planar_from = array.dimensions.len() - 2;
                let step_in = |(index, own): (usize, std::ops::Range<usize>)| {
                    if is_last && index >= planar_from {
                        own.end.saturating_sub(1)..own.end
                    } else {
                        0..1
                    }
                };
                let values = coordinate_values(
                    array,
                    &array.whole().into_iter().enumerate().map(step_in).collect::<Vec<_>>(),
                )?;
                let value = values.first().copied().unwrap_or(f64::NAN);
                Ok::<_, ReadError>(if is_in_radians(array) { value.to_degrees() } else { value })
            };
            let [lat, lon] = [value_of(lats)?, value_of(lons)?];
            // The corners of a satellite's view lie beside the earth.
            if !(lat.abs() <= 90.0 && lon.abs() <= 720.0) {
                continue;
            }
            let size = footprint.size.to_f64();
            let expected = if is_last {
                point2(size.width - 0.5, size.height - 0.5)
            } else {
                point2(0.5, 0.5)
            };
            if !footprint
                .pixel_at(LatLon::wrapping(lat, lon))
                .is_some_and(|pixel| (pixel - expected).length() < 0.5)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn is_in_radians(array: &Array) -> bool {
    array.attributes.text("units").is_some_and(|unit| unit.to_lowercase().starts_with("rad"))
}

/// What turns a coordinate into the unit of the CRS. A satellite's coordinates are the angles of its camera.
fn factor_for(
    array: &Array,
    system: &System,
    mapping: &Attributes,
    is_angular: bool,
) -> Result<f64, GridError> {
    let Some(unit) = array.attributes.text("units") else { return Ok(1.0) };
    let metres = match mapping.number("perspective_point_height") {
        Some(height) if is_in_radians(array) => Some(height),
        Some(height) if unit == "microradian" => Some(height * 1e-6),
        _ => metres_in(unit),
    };
    match metres {
        None if is_angular => Ok(if is_in_radians(array) { 1_f64.to_degrees() } else { 1.0 }),
        Some(metres) if !is_angular => Ok(metres / system.metres_per_unit()),
        _ => Err(GridError::WrongUnit { name: clean(array.name()), unit: clean(unit) }),
    }
}
