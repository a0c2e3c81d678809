//! Decides which rasters of a folder are tiles of one whole, and lays those out on a common grid.

use std::sync::Arc;

use euclid::{Box2D, Size2D, Vector2D, vec2};

use crate::coords::{System, World};
use crate::io::Location;
use crate::raster::{Band, Pixel, Placement, Samples, ToWorld};

/// Tiles may overlap, but files that share more of their area than this show the same place twice.
const MAX_SHARED_AREA: f64 = 0.5;
/// Tiles that share less than this only have a common margin.
const MAX_MARGIN_AREA: f64 = 0.02;
/// An edge this near to a line of the grid, in pixels, lies on it.
const ALIGNMENT: f64 = 0.01;
/// A mosaic may have this many pixels along a side.
const MAX_SIDE: f64 = 2e9;

/// What the header of one file says. The file itself has been closed again.
pub(super) struct Header {
    pub path: String,
    pub location: Location,
    pub size: Size2D<usize, Pixel>,
    pub samples: Samples,
    pub placement: Placement,
    pub system: Arc<System>,
    pub grain: usize,
    pub credit: String,
    pub notes: Vec<String>,
}

impl Header {
    fn extent(&self) -> Box2D<f64, World> {
        self.placement.extent_of(Box2D::from_size(self.size.to_f64()))
    }

    /// The width and height of a pixel, if the rows run east and follow each other southward.
    fn pixel(&self) -> Option<Vector2D<f64, World>> {
        let Placement::Affine { to_world, .. } = self.placement else { return None };
        let is_upright = to_world.m12 == 0.0 && to_world.m21 == 0.0;
        (is_upright && to_world.m11 > 0.0 && to_world.m22 < 0.0)
            .then_some(vec2(to_world.m11, -to_world.m22))
    }

    /// Whether a stored number means the same in both files, and they can share a grid.
    fn is_like(&self, other: &Self) -> bool {
        let means_the_same = |(own, other): (&Band, &Band)| {
            [0.0, 1.0].iter().all(|&stored| own.value_of(stored) == other.value_of(stored))
                && own.unit_suffix() == other.unit_suffix()
        };
        let own = &self.samples;
        let theirs = &other.samples;
        self.pixel().is_some()
            && other.pixel().is_some()
            && (own.number_type, own.bands, own.has_alpha)
                == (theirs.number_type, theirs.bands, theirs.has_alpha)
            && (own.alpha_band, own.opaque) == (theirs.alpha_band, theirs.opaque)
            && own.interpretation == theirs.interpretation
            && own.color_bands() == theirs.color_bands()
            && own.meanings.iter().zip(&theirs.meanings).all(means_the_same)
            && self.system == other.system
    }

    /// The name with each number blanked, which tells `N46E007_dem.tif` from `N46E007_slope.tif`. The
    /// letter of a hemisphere before a number is part of the number.
    pub fn name_pattern(&self) -> String {
        let mut pattern = String::new();
        for character in self.path.chars() {
            if !character.is_ascii_digit() {
                pattern.push(character);
                continue;
            }
            if pattern.ends_with(['N', 'S', 'E', 'W', 'n', 's', 'e', 'w']) {
                pattern.pop();
            }
            if !pattern.ends_with('*') {
                pattern.push('*');
            }
        }
        pattern
    }
}

fn grouped_by(headers: Vec<Header>, belong: impl Fn(&Header, &Header) -> bool) -> Vec<Vec<Header>> {
    let mut groups: Vec<Vec<Header>> = Vec::new();
    for header in headers {
        match groups.iter_mut().find(|group| belong(&group[0], &header)) {
            Some(group) => group.push(header),
            None => groups.push(vec![header]),
        }
    }
    groups
}

/// Whether no file covers the same place as another, as the bands or the dates of one scene do.
fn are_tiles(group: &[Header]) -> bool {
    !any_pair(group, |shared, [own, other]| shared > MAX_SHARED_AREA * own.max(other))
}

/// Whether a part of any file that is worth a remark lies under another.
pub(super) fn have_overlaps(group: &[Header]) -> bool {
    any_pair(group, |shared, [own, other]| shared > MAX_MARGIN_AREA * own.min(other))
}

/// `test` gets the area that two files share, and the area of each.
fn any_pair(group: &[Header], test: impl Fn(f64, [f64; 2]) -> bool) -> bool {
    let mut extents: Vec<_> = group.iter().map(Header::extent).collect();
    extents.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
    extents.iter().enumerate().any(|(index, own)| {
        let mut beside = extents[index + 1..].iter().take_while(|other| other.min.x < own.max.x);
        beside.any(|other| {
            own.intersection(other)
                .is_some_and(|shared| test(shared.area(), [own.area(), other.area()]))
        })
    })
}

/// Sorts the files into layers. Each group is either the tiles of a mosaic or a single file.
pub(super) fn layers_of(headers: Vec<Header>) -> Vec<Vec<Header>> {
    let mut layers = Vec::new();
    for alike in grouped_by(headers, Header::is_like) {
        let products = if are_tiles(&alike) {
            vec![alike]
        } else {
            grouped_by(alike, |a, b| a.name_pattern() == b.name_pattern())
        };
        for product in products {
            if are_tiles(&product) && Grid::around(&product).is_some() {
                layers.push(product);
            } else {
                layers.extend(product.into_iter().map(|header| vec![header]));
            }
        }
    }
    layers
}

/// The grid of a mosaic. It has the finest pixels among the files, in line with the first such file.
pub(super) struct Grid {
    pub size: Size2D<usize, Pixel>,
    pub to_world: ToWorld,
}

impl Grid {
    /// Returns `None` if the files are turned, or lie too far apart for the size of their pixels.
    pub fn around(tiles: &[Header]) -> Option<Self> {
        let pixels: Vec<_> = tiles.iter().map(Header::pixel).collect::<Option<_>>()?;
        let pixel = pixels.iter().copied().reduce(Vector2D::min)?;
        let finest = pixels.iter().position(|own| own.x <= pixel.x * (1.0 + 1e-6))?;
        let corner = tiles[finest].extent();
        let aligned = ToWorld::new(pixel.x, 0.0, 0.0, -pixel.y, corner.min.x, corner.max.y);
        let trial = Self { size: Size2D::zero(), to_world: aligned };
        let all =
            tiles.iter().map(|tile| trial.area_of(tile)).reduce(|a, b| a.union(&b))?.round_out();
        if all.is_empty() || all.width().max(all.height()) > MAX_SIDE {
            return None;
        }
        Some(Self {
            size: all.size().to_usize(),
            to_world: aligned.pre_translate(all.min.to_vector()),
        })
    }

    /// The pixels of the grid that a file covers.
    pub fn area_of(&self, tile: &Header) -> Box2D<f64, Pixel> {
        let area =
            self.to_world.inverse().unwrap_or_default().outer_transformed_box(&tile.extent());
        let snapped =
            |edge: f64| if (edge - edge.round()).abs() < ALIGNMENT { edge.round() } else { edge };
        Box2D::new(area.min.map(snapped), area.max.map(snapped))
    }

    /// Whether each pixel of the file is a whole number of the grid's.
    pub fn fits(&self, tile: &Header) -> bool {
        let area = self.area_of(tile);
        let size = tile.size.to_f64();
        area == area.round()
            && area.width() % size.width == 0.0
            && area.height() % size.height == 0.0
    }
}
