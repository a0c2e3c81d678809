//! The endless sheet of cells that the pane is a window onto.
//!
//! A pan by whole cells moves the window and leaves the sheet alone. Whatever is
//! painted from sheet coordinates is therefore the same, bit for bit, after the pan.

use euclid::{Box2D, Point2D, Transform2D, Vector2D};

use super::projection::Projection;
use super::{
    CellSize, Chain, EQUATOR_M, LatLon, MercatorBox, MercatorPoint, View, World, WorldPoint,
};

/// Columns and rows of the sheet.
#[derive(Debug)]
pub(crate) enum SheetCells {}

pub(crate) type SheetCell = Point2D<i64, SheetCells>;
pub(crate) type SheetBox = Box2D<i64, SheetCells>;
/// A place on the sheet in fractions of a cell.
pub(crate) type SheetPoint = Point2D<f64, SheetCells>;

/// The map's centre often lies exactly on a cell's corner; rounding must not pick the side.
pub(crate) fn cell_at(point: SheetPoint) -> SheetCell {
    (point + Vector2D::splat(1e-6)).floor().to_i64()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sheet {
    projection: Projection,
    anchor: WorldPoint,
    /// Where the anchor lies; not on a cell's corner if the pane's size is odd.
    anchor_at: SheetPoint,
    to_world: Transform2D<f64, SheetCells, World>,
    from_world: Transform2D<f64, World, SheetCells>,
    cell: CellSize,
}

impl Chain {
    /// The sheet under this frame, and the cells of it that the pane shows.
    pub(crate) fn sheet(&self, cell: CellSize) -> (Sheet, SheetBox) {
        let camera = self.camera();
        let to_pixels = Transform2D::<f64, SheetCells, View>::scale(cell.width(), cell.height());
        let to_cells = Transform2D::scale(1.0 / cell.width(), 1.0 / cell.height());
        let in_cells = |pixels: Vector2D<f64, View>| {
            SheetPoint::new(pixels.x / cell.width(), pixels.y / cell.height())
        };
        let size = self.pane().size().to_vector();
        let top_left = in_cells(camera.panned - size / 2.0);
        let first = top_left.floor();
        let sheet = Sheet {
            projection: camera.projection.clone(),
            anchor: camera.anchor,
            anchor_at: (first - top_left).to_point(),
            to_world: to_pixels.then(&camera.view_to_world_axes()),
            from_world: camera.world_to_view_axes().then(&to_cells),
            cell,
        };
        (sheet, Box2D::new(first, first + in_cells(size).round().to_vector()).to_i64())
    }
}

impl Sheet {
    pub fn cell_size(&self) -> CellSize {
        self.cell
    }

    /// World units per view pixel.
    pub fn scale_factor(&self) -> f64 {
        self.to_world.transform_vector(Vector2D::new(1.0, 0.0)).length() / self.cell.width()
    }

    /// Where the map's centre was before any panning.
    pub fn anchor(&self) -> Option<LatLon> {
        self.projection.unproject(self.anchor)
    }

    /// The zoom that the picture is styled for. Near the poles a web map's zoom says
    /// little about how much of the world shows, so outside `web` it stops at 60°.
    pub fn apparent_zoom(&self) -> f64 {
        let world_width = self.projection.period().or_else(|| {
            let anchor = self.anchor()?;
            Some(
                EQUATOR_M * anchor.lat().abs().min(60.0).to_radians().cos()
                    / self.projection.unit_size_m(anchor)?,
            )
        });
        world_width.map_or(0.0, |width| {
            ((width / self.scale_factor() / 256.0).log2() * 100.0).round() / 100.0
        })
    }

    /// Where a point of the tiles' plane is drawn.
    pub fn point_of(&self, point: MercatorPoint) -> Option<SheetPoint> {
        let world = match self.projection.period() {
            Some(width) => (point * width).cast_unit(),
            None => self.projection.project(LatLon::from_mercator(point))?,
        };
        Some(self.anchor_at + self.from_world.transform_vector(world - self.anchor))
    }

    /// An extent on the tiles' plane that holds all that these cells show.
    pub fn extent_of(&self, cells: SheetBox) -> MercatorBox {
        let cells = cells.to_f64();
        let locate = |step: u32| {
            let point = cells.min
                + Vector2D::new(
                    f64::from(step % 5) * cells.width(),
                    f64::from(step / 5) * cells.height(),
                ) / 4.0;
            self.projection
                .scaled_to_mercator(self.world_at(point))
                .or_else(|| self.mercator_at(point))
        };
        let extent = (0..25).map(locate).collect::<Option<Vec<_>>>().map(MercatorBox::from_points);
        match extent {
            Some(extent) if self.projection.is_web_mercator() => extent,
            // Edges bulge between the samples.
            Some(extent) if extent.width() < 0.4 => {
                extent.inflate(extent.width() / 8.0, extent.height() / 8.0)
            }
            // Across the date line, around a pole or beyond the map's edge, samples prove nothing.
            _ => MercatorBox::new(MercatorPoint::new(0.0, -3.0), MercatorPoint::new(1.0, 4.0)),
        }
    }

    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    pub fn world_at(&self, point: SheetPoint) -> WorldPoint {
        self.anchor + self.to_world.transform_vector(point - self.anchor_at)
    }

    /// The position drawn at this point, if any.
    pub fn geodetic_at(&self, point: SheetPoint) -> Option<LatLon> {
        self.projection.shown_at(self.world_at(point))
    }

    /// The same on the tiles' plane.
    pub fn mercator_at(&self, point: SheetPoint) -> Option<MercatorPoint> {
        match self.projection.scaled_to_mercator(self.world_at(point)) {
            Some(scaled) => (0.0..=1.0).contains(&scaled.y).then_some(scaled),
            None => self.geodetic_at(point).map(LatLon::to_mercator),
        }
    }

    /// Every point of `within` where this position is drawn: a wide view of a
    /// repeating world has several.
    pub fn copies_of(
        &self,
        position: LatLon,
        within: SheetBox,
    ) -> impl Iterator<Item = SheetPoint> {
        let within = within.to_f64();
        let middle = self.world_at(within.center());
        let period = self.projection.period().unwrap_or(f64::INFINITY);
        let reach = ((self.world_at(within.min) - middle).length() / period + 0.5) as i32;
        let nearest =
            self.projection.project(position).map(|p| self.projection.nearest_copy(p, middle));
        (-reach..=reach).filter_map(move |turn| {
            let east = if turn == 0 { 0.0 } else { f64::from(turn) * period };
            let offset = nearest? + Vector2D::new(east, 0.0) - self.anchor;
            Some(self.anchor_at + self.from_world.transform_vector(offset))
                .filter(|point| within.contains(*point))
        })
    }
}
