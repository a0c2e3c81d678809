//! Finds the vertex, the edge or the shape of a drawing that is at the pointer.
//!
//! `shown` is the set of the drawing's layer, in which each feature's row number is the index of its
//! shape. A shape that the layer's filter hides is never found.

use super::history::Shapes;
use super::vertices::{VertexAt, paths_of, vertices_of};
use crate::app::aim::Aim;
use crate::app::shape::Edges;
use crate::features::{Feature, FeatureSet};

/// A vertex to move, or the place in a path where a new one would go.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Grip {
    pub shape: usize,
    pub vertex: VertexAt,
    pub is_new: bool,
}

/// The nearest vertex within reach, or else a new one on an edge of the `selected` shape. Where
/// shapes share a corner, that of the selected one is taken.
pub(super) fn grip_at(
    aim: &Aim,
    shapes: &Shapes,
    shown: &FeatureSet,
    selected: Option<usize>,
) -> Option<Grip> {
    let indices = shown.shown().indices().map(|index| shown.row_of(index) as usize);
    let nearest = selected.into_iter().chain(indices).filter_map(|shape| {
        let (pixels, vertex) = nearest_vertex(aim, shapes.get(shape)?)?;
        (pixels <= aim.reach()).then_some((pixels, Grip { shape, vertex, is_new: false }))
    });
    closest(nearest).map(|(_, grip)| grip).or_else(|| {
        let shape = selected?;
        Some(Grip { shape, vertex: gap_at(aim, &shapes[shape])?, is_new: true })
    })
}

/// The shape that the pointer is on or in, with its vertex that is nearest to the pointer.
pub(super) fn shape_at(
    aim: &Aim,
    shapes: &Shapes,
    shown: &FeatureSet,
) -> Option<(usize, VertexAt)> {
    let radius_m = aim.reach() * aim.chain.camera().metres_per_pixel();
    let shape = shown.row_of(*shown.shown().near(aim.place?, radius_m).first()?) as usize;
    Some((shape, nearest_vertex(aim, shapes.get(shape)?)?.1))
}

fn nearest_vertex(aim: &Aim, shape: &Feature) -> Option<(f64, VertexAt)> {
    closest(vertices_of(shape).filter_map(|(vertex, at)| Some((aim.pixels_to(&[at])?, vertex))))
}

/// Where a vertex would be inserted into the edge that the pointer is on.
fn gap_at(aim: &Aim, shape: &Feature) -> Option<VertexAt> {
    let mut found = Vec::new();
    for (number, path) in paths_of(shape).into_iter().enumerate() {
        for index in 1..=path.vertices.len() {
            let [from, to] = path.around_gap(index)[..] else { continue };
            let pixels = aim.pixels_to(&Edges::Straight.along(from, to));
            let within_reach = pixels.filter(|&pixels| pixels <= aim.reach());
            found.extend(within_reach.map(|pixels| (pixels, VertexAt { path: number, index })));
        }
    }
    closest(found.into_iter()).map(|(_, vertex)| vertex)
}

/// The first of those with the least distance.
fn closest<T>(candidates: impl Iterator<Item = (f64, T)>) -> Option<(f64, T)> {
    candidates.min_by(|(one, _), (other, _)| one.total_cmp(other))
}
