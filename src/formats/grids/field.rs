//! [`Field`]: one variable as a cube of rasters. Its steps in time may be spread over many files.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::cf::{File, Horizontal, OwnAxis, Packing, axes_of, footprint_of, unit_of};
use super::error::{GridError, within};
use super::planes::{Part, Plane};
use crate::arrays::Array;
use crate::formats::error::ReadError;
use crate::formats::format::OpenOptions;
use crate::formats::parallel;
use crate::raster::{Axis, AxisKind, Cube, GeoRaster, Image, PixelPlace, RasterError};

/// Reading the axes of a file mostly waits for a disk or a server.
const READING_THREADS: usize = 8;
/// So many files that are left out are named.
const MAX_NAMED_FILES: usize = 3;

pub(super) struct Field {
    axes: Vec<Arc<Axis>>,
    parts: Vec<Arc<Part>>,
    /// If there are several parts: the axis of time, and for each of its steps the part and the step there.
    joint: Option<(usize, Vec<(usize, usize)>)>,
}

/// A variable in one file, before it is joined to those of other files.
struct Piece<'a> {
    file: &'a Arc<File>,
    array: &'a Array,
    horizontal: Horizontal<'a>,
    axes: Vec<OwnAxis>,
    notes: Vec<String>,
}

impl<'a> Piece<'a> {
    fn read(file: &'a Arc<File>, array: &'a Array) -> Result<Self, ReadError> {
        array.storage.clone()?;
        let horizontal = Horizontal::of(file, array)?;
        let mut notes = Vec::new();
        let axes = axes_of(file, array, &horizontal.dimensions, &mut notes)?;
        Ok(Self { file, array, horizontal, axes, notes })
    }

    fn time(&self) -> Option<usize> {
        self.axes
            .iter()
            .position(|own| own.axis.kind == AxisKind::Time && own.axis.dates().is_some())
    }

    /// Why this cannot go on from the piece of another file, if it cannot.
    fn difference_from(&self, first: &Self) -> Option<&'static str> {
        let lengths = |piece: &Self| -> Vec<_> {
            piece
                .horizontal
                .dimensions
                .iter()
                .map(|&index| piece.array.dimensions[index].length)
                .collect()
        };
        let others = |piece: &Self| -> Vec<_> {
            let axes = piece.axes.iter().map(|own| own.axis.clone());
            axes.filter(|axis| axis.kind != AxisKind::Time).collect()
        };
        if self.time().is_none() || self.time() != first.time() {
            Some("it has no dates to be joined by")
        } else if lengths(self) != lengths(first) {
            Some("it is on another grid")
        } else if others(self) != others(first) {
            Some("its other dimensions differ")
        } else if unit_of(self.array) != unit_of(first.array) {
            Some("it is in another unit")
        } else {
            None
        }
    }
}

impl Field {
    /// Joins the variable with this path in all the files that have it.
    pub fn open(
        files: &[Arc<File>],
        path: &str,
        options: &OpenOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let holders: Vec<_> =
            files.iter().filter_map(|file| Some((file, file.array(path)?))).collect();
        let outcomes =
            parallel::map(&holders, READING_THREADS, |&(file, array)| Piece::read(file, array));
        let mut pieces: Vec<Piece> = Vec::new();
        let mut left_out = Vec::new();
        let mut first_failure = None;
        for ((file, _), outcome) in holders.iter().zip(outcomes) {
            match (outcome, pieces.first()) {
                (Err(cause @ ReadError::Io(_)), _) => return Err(cause),
                (Err(cause), _) => {
                    left_out.push(format!("left out {}: {cause}", file.name));
                    first_failure.get_or_insert(cause);
                }
                // A field that does not change, such as the height of the ground, may be in every file.
                (Ok(piece), Some(first))
                    if piece.time().is_none()
                        && first.time().is_none()
                        && piece
                            .axes
                            .iter()
                            .all(|own| own.axis.len() == 1 || own.axis.kind != AxisKind::Time) => {}
                (Ok(piece), Some(first)) if let Some(cause) = piece.difference_from(first) => {
                    left_out.push(format!("left out {}, because {cause}", file.name));
                }
                (Ok(piece), _) => pieces.push(piece),
            }
        }
        let Some(first) = pieces.first() else {
            return Err(first_failure.unwrap_or(GridError::NoVariable.into()));
        };
        if left_out.len() > MAX_NAMED_FILES {
            left_out[MAX_NAMED_FILES] = format!("left out {} files in all", left_out.len());
            left_out.truncate(MAX_NAMED_FILES + 1);
        }
        notes.extend(left_out);
        let footprint =
            footprint_of(first.file, first.array, &first.horizontal, &options.table.crs, notes)
                .map_err(
                    |cause| if files.len() > 1 { within(&first.file.name, cause) } else { cause },
                )?;
        for note in pieces.iter().flat_map(|piece| &piece.notes) {
            if !notes.contains(note) {
                notes.push(note.clone());
            }
        }
        let part_of = |(index, piece): (usize, &Piece)| {
            Arc::new(Part {
                file: piece.file.clone(),
                array: piece.array.clone(),
                packing: Packing::of(piece.array, options.no_data),
                footprint: footprint.clone(),
                horizontal: piece.horizontal.dimensions.clone(),
                dimensions: piece.axes.iter().map(|own| own.dimension).collect(),
                crs_flags: options.table.crs.clone(),
                checked: if index == 0 { OnceLock::from(Ok(())) } else { OnceLock::new() },
            })
        };
        let parts = pieces.iter().enumerate().map(part_of).collect();
        let mut field = Self {
            axes: first.axes.iter().map(|own| own.axis.clone()).collect(),
            parts,
            joint: None,
        };
        if let Some(time) = first.time()
            && pieces.len() > 1
        {
            let own_axes: Vec<_> = pieces.iter().map(|piece| &*piece.axes[time].axis).collect();
            if let Some((axis, origins)) = Axis::merged(&own_axes) {
                let repeated = own_axes.iter().map(|own| own.len()).sum::<usize>() - axis.len();
                if repeated > 0 {
                    notes.push(format!(
                        "its files overlap in {repeated} steps, and there the last by name is shown"
                    ));
                }
                field.axes[time] = Arc::new(axis);
                field.joint = Some((time, origins));
            }
        }
        Ok(field)
    }

    pub fn file_count(&self) -> usize {
        self.parts.len()
    }

    /// The part that holds a plane, and the plane's index there.
    fn locate(&self, index: &[usize]) -> Plane {
        let mut index = index.to_vec();
        let Some((time, origins)) = &self.joint else {
            return Plane { part: self.parts[0].clone(), index };
        };
        let (part, step) = origins[index[*time]];
        index[*time] = step;
        Plane { part: self.parts[part].clone(), index }
    }
}

impl Cube for Field {
    fn axes(&self) -> &[Arc<Axis>] {
        &self.axes
    }

    fn plane(&self, index: &[usize]) -> GeoRaster {
        let plane = self.locate(index);
        let part = plane.part.clone();
        let image =
            Image::stored(vec![part.layout()], part.packing.samples.clone(), Box::new(plane));
        let file_count = Some(self.file_count()).filter(|&count| count > 1);
        GeoRaster { file_count, ..GeoRaster::on(part.footprint.clone(), image) }
    }

    fn series(
        &self,
        place: PixelPlace,
        index: &[usize],
        axis: usize,
        steps: Range<usize>,
    ) -> Result<Vec<f64>, RasterError> {
        let plane = self.locate(index);
        let Some((_, origins)) = self.joint.as_ref().filter(|(time, _)| *time == axis) else {
            return Ok(plane.part.series(place, &plane.index, axis, steps)?);
        };
        let mut values = Vec::new();
        for run in origins[steps].chunk_by(|one, next| (one.0, one.1 + 1) == *next) {
            let (part, first) = run[0];
            values.extend(self.parts[part].series(place, index, axis, first..first + run.len())?);
        }
        Ok(values)
    }

    fn run_length(&self, axis: usize) -> usize {
        self.parts[0].run_length(axis)
    }

    fn is_quick(&self) -> bool {
        self.parts[0].is_quick()
    }
}
