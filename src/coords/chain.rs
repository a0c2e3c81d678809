//! The three transformations between the four coordinate systems, each next to its inverse.

use euclid::Transform2D;

use super::{Camera, DocumentPoint, LatLon, Pane, View, ViewPoint, World, WorldPoint};

/// One point in all four coordinate systems. See [`Chain`] for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Latitude and longitude.
    pub geodetic: LatLon,
    /// The projected point. In `web`, x is wrapped to lie within the world's width.
    pub world: WorldPoint,
    /// Pixels from the top left of the map pane.
    pub view: ViewPoint,
    /// Pixels from the top left of the terminal.
    pub document: DocumentPoint,
}

/// Converts points between the four coordinate systems for one frame. Get it from
/// [`Camera::chain`].
///
/// The map is drawn with the same transformations, so the coordinates that a chain gives always
/// agree with the picture.
///
/// ```
/// use mapglass::coords::{Camera, DocumentPoint, LatLon, Pane, ViewSize, WorldPoint};
/// let mut camera = Camera::new(LatLon::default(), 16.0)?;
/// camera.set_center_world(WorldPoint::new(3_495_974.0, 6_367_308.0))?;
/// let corner = DocumentPoint::new(100.0, 100.0);
/// let chain = camera.chain(Pane::new(corner, ViewSize::new(500.0, 500.0)));
///
/// let position = chain.at_document(corner).expect("on the map");
/// assert_eq!(position.world, WorldPoint::new(3_495_724.0, 6_367_058.0));
/// assert!((position.geodetic.lat() - 39.743857246).abs() < 1e-8);
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    camera: Camera,
    pane: Pane,
    center: WorldPoint,
    to_view: Transform2D<f64, World, View>,
    to_world: Transform2D<f64, View, World>,
}

impl Camera {
    /// Returns the transformations for a frame that is drawn in `pane`.
    pub fn chain(&self, pane: Pane) -> Chain {
        Chain {
            camera: self.clone(),
            pane,
            center: self.center_world(),
            to_view: self.world_to_view_axes(),
            to_world: self.view_to_world_axes(),
        }
    }
}

impl Chain {
    /// Returns the camera that this chain was made from.
    pub fn camera(&self) -> &Camera {
        &self.camera
    }

    /// Returns the pane, which converts between view and document coordinates.
    pub fn pane(&self) -> Pane {
        self.pane
    }

    /// Projects a position. Returns `None` outside the projection's domain.
    pub fn geodetic_to_world(&self, position: LatLon) -> Option<WorldPoint> {
        self.camera.projection.project(position)
    }

    /// Unprojects a world point. Returns `None` outside the projection's domain.
    pub fn world_to_geodetic(&self, point: WorldPoint) -> Option<LatLon> {
        self.camera.projection.unproject(point)
    }

    /// Converts a world point to the view. This moves the map's centre to the origin, rotates,
    /// scales, and then moves the origin to the middle of the pane.
    pub fn world_to_view(&self, point: WorldPoint) -> ViewPoint {
        self.pane.center() + self.to_view.transform_vector(point - self.center)
    }

    /// The inverse of [`Self::world_to_view`].
    pub fn view_to_world(&self, point: ViewPoint) -> WorldPoint {
        self.center + self.to_world.transform_vector(point - self.pane.center())
    }

    /// Expresses a geodetic position in all four systems, or returns `None` if it cannot be
    /// projected. Where the world repeats, the view point is that of the copy nearest to the
    /// centre.
    pub fn at_geodetic(&self, geodetic: LatLon) -> Option<Position> {
        Some(self.complete_position(geodetic, self.geodetic_to_world(geodetic)?))
    }

    /// Expresses a world point in all four systems, or returns `None` if it cannot be unprojected.
    pub fn at_world(&self, world: WorldPoint) -> Option<Position> {
        let geodetic = self.world_to_geodetic(world)?;
        Some(self.complete_position(geodetic, self.camera.projection.wrapped(world)))
    }

    /// Expresses a view point in all four systems, or returns `None` if it cannot be unprojected.
    pub fn at_view(&self, view: ViewPoint) -> Option<Position> {
        let world = self.camera.projection.wrapped(self.view_to_world(view));
        let geodetic = self.world_to_geodetic(world)?;
        Some(Position { geodetic, world, view, document: self.pane.to_document(view) })
    }

    /// Expresses a document point in all four systems, or returns `None` if it cannot be
    /// unprojected.
    pub fn at_document(&self, document: DocumentPoint) -> Option<Position> {
        Some(Position { document, ..self.at_view(self.pane.to_view(document))? })
    }

    /// Like [`Self::at_document`], but `None` wherever no map is drawn.
    pub(crate) fn shown_at(&self, document: DocumentPoint) -> Option<Position> {
        self.at_document(document)
            .filter(|position| self.camera.projection.shown_at(position.world).is_some())
    }

    fn complete_position(&self, geodetic: LatLon, world: WorldPoint) -> Position {
        let view = self.world_to_view(self.camera.projection.nearest_copy(world, self.center));
        Position { geodetic, world, view, document: self.pane.to_document(view) }
    }
}
