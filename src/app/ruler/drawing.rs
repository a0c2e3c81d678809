//! The points that the user has set, and the shape and the layer that they make.

use crate::app::aim::Aim;
use crate::app::shape::{Edges, Rectangle, Shape};
use crate::coords::{Camera, LatLon, ViewPoint, WorldPoint};
use crate::features::{Feature, Geometry, measure};
use crate::layers::{Layer, Symbol};
use crate::places::Location;

pub(crate) const COLOR: [u8; 3] = [255, 100, 0];

/// Corners that are closer than this, across or down, are in the same column or row.
const MIN_BOX_PIXELS: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tool {
    /// A path of geodesics, which is measured both as a line and as an area.
    Ruler,
    /// A rectangle on the screen, whose only stop is its first corner.
    Box,
    /// A line for a script. It is drawn as GeoJSON is read, so its vertices are exactly the stops.
    Line,
    /// An area for a script, which is drawn in the same way.
    Area,
}

/// Why a drawing cannot be finished yet.
#[derive(Debug, thiserror::Error)]
pub(super) enum Flaw {
    #[error("A box needs a width and a height.\nMove the mouse, or press H, J, K or L.")]
    FlatBox,
    #[error("A line needs two points.\nClick or press Enter to add one.")]
    ShortLine,
    #[error("An area needs three points.\nClick or press Enter to add one.")]
    ShortArea,
    #[error("The outline crosses itself or encloses nothing.\nBackspace removes the last point.")]
    TangledArea,
}

#[derive(Clone)]
pub(super) struct Drawing {
    pub tool: Tool,
    pub stops: Vec<LatLon>,
    /// The labels of the stops that were found by name.
    names: Vec<(LatLon, String)>,
    /// How many world widths a box's first corner is east of the map's centre. The web map repeats,
    /// and this tells which copy of the corner the box starts from.
    worlds_east: f64,
    /// The box, once it has its second corner.
    rectangle: Option<Rectangle>,
}

impl Drawing {
    pub fn new(tool: Tool) -> Self {
        Self { tool, stops: Vec::new(), names: Vec::new(), worlds_east: 0.0, rectangle: None }
    }

    /// The ruler's path through these places.
    pub fn through(places: &[Location]) -> Self {
        let name_of = |place: &Location| {
            let name = place.name.as_ref()?;
            // The state and the country that follow a comma would crowd the map.
            Some((place.position, name.split(',').next()?.to_owned()))
        };
        Self {
            stops: places.iter().map(|place| place.position).collect(),
            names: places.iter().filter_map(name_of).collect(),
            ..Self::new(Tool::Ruler)
        }
    }

    /// Whether there is a finished leg or a whole box.
    pub fn has_result(&self) -> bool {
        self.stops.len() > 1 || self.rectangle.is_some()
    }

    pub fn edges(&self) -> Edges {
        if self.tool == Tool::Ruler { Edges::Geodesic } else { Edges::Straight }
    }

    /// Adds a stop or a corner at the pointer, unless it adds nothing to the drawing.
    pub fn add(&mut self, aim: &Aim) {
        if self.tool == Tool::Box && !self.stops.is_empty() {
            let has_area = |[first, second]: &[ViewPoint; 2]| {
                let size = (*first - *second).abs();
                size.x.min(size.y) >= MIN_BOX_PIXELS && !aim.is_slip(size)
            };
            let corners = self.corners_to(aim).filter(has_area);
            self.rectangle = corners.map(|corners| Rectangle::between(corners, aim.chain.clone()));
        } else if let Some(place) = aim.place
            && !self.repeats_last_stop(aim)
        {
            self.add_stop(place);
            self.worlds_east = worlds_east(aim.chain.view_to_world(aim.view), aim.chain.camera());
        }
    }

    /// Whether the pointer is still on the last point of a script's shape, as in a double click.
    fn repeats_last_stop(&self, aim: &Aim) -> bool {
        self.tool != Tool::Ruler && self.stops.last().is_some_and(|&last| aim.is_on(last))
    }

    pub fn add_stop(&mut self, at: LatLon) {
        if self.stops.last() != Some(&at) {
            self.stops.push(at);
        }
    }

    /// Notes where a box's first corner is now that the map may have moved.
    pub fn follow(&mut self, camera: &Camera) {
        if let Some(corner) = self.first_corner(camera) {
            self.worlds_east = worlds_east(corner, camera);
        }
    }

    fn first_corner(&self, camera: &Camera) -> Option<WorldPoint> {
        let (Tool::Box, &[corner]) = (self.tool, &self.stops[..]) else { return None };
        let projection = camera.projection();
        let mut last_seen = camera.center_world();
        last_seen.x += self.worlds_east * projection.period().unwrap_or_default();
        let point = projection.project(projection.nearest_shown(corner))?;
        Some(projection.nearest_copy(point, last_seen))
    }

    /// The box's first corner and the pointer, in the present view.
    pub fn corners_to(&self, aim: &Aim) -> Option<[ViewPoint; 2]> {
        Some([aim.chain.world_to_view(self.first_corner(aim.chain.camera())?), aim.view])
    }

    /// The leg from the last stop to the pointer. An area also has one from its first stop.
    pub fn next_legs(&self, aim: &Aim) -> Vec<Vec<LatLon>> {
        let Some(to) = aim.place else { return Vec::new() };
        let starts = match (self.tool, &self.stops[..]) {
            (Tool::Box, _) | (_, []) => Vec::new(),
            (Tool::Area, &[first, .., last]) => vec![first, last],
            (_, &[.., last]) => vec![last],
        };
        let starts = starts.into_iter().filter(|&from| from != to);
        starts.map(|from| self.edges().along(from, to)).collect()
    }

    pub fn line(&self) -> Option<Shape> {
        Shape::line(&self.stops, self.edges())
    }

    pub fn area(&self) -> Option<Shape> {
        if self.stops.len() < 3 { None } else { Shape::area(&self.stops, self.edges()) }
    }

    /// The shape that the tool is for.
    pub fn shape(&self) -> Option<Shape> {
        match self.tool {
            Tool::Ruler | Tool::Line => self.line(),
            Tool::Area => self.area(),
            Tool::Box => Shape::rectangle(self.rectangle.clone()?),
        }
    }

    pub fn check(&self) -> Result<(), Flaw> {
        if self.shape().is_some() {
            return Ok(());
        }
        Err(match self.tool {
            Tool::Box => Flaw::FlatBox,
            Tool::Ruler | Tool::Line => Flaw::ShortLine,
            Tool::Area if self.stops.len() < 3 => Flaw::ShortArea,
            Tool::Area => Flaw::TangledArea,
        })
    }

    /// The layer that shows the drawing, or `None` if there are no stops.
    pub fn layer(&self) -> Option<Layer> {
        if self.stops.is_empty() {
            return None;
        }
        let layer = match self.shape() {
            Some(outline) if self.tool == Tool::Box => {
                Layer::features("box", [Feature::line(outline.path())])
            }
            _ => Layer::features("ruler", self.path_features()).with_symbol(Symbol::Stop),
        };
        Some(layer.with_color(COLOR))
    }

    /// The path comes first, because the elevation profile is of the layer's first feature.
    fn path_features(&self) -> Vec<Feature> {
        let is_named = |stop: &LatLon| self.names.iter().any(|(at, _)| at == stop);
        let unnamed = self.stops.iter().copied().filter(|stop| !is_named(stop));
        let mut parts: Vec<_> = unnamed.map(Geometry::Point).collect();
        if self.edges() == Edges::Straight {
            parts.extend(self.line().map(|line| Geometry::Line(line.path())));
        } else if self.stops.len() > 1 {
            parts.push(Geometry::Line(measure::geodesic_through(&self.stops)));
        }
        let named = self.names.iter().map(|(at, name)| Feature::point(*at).named(name));
        [Feature { parts, ..Feature::default() }].into_iter().chain(named).collect()
    }
}

/// How many world widths a point is east of the map's centre. This is 0 unless the world repeats.
fn worlds_east(point: WorldPoint, camera: &Camera) -> f64 {
    camera.projection().period().map_or(0.0, |width| (point.x - camera.center_world().x) / width)
}
