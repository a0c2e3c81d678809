//! Joins the tiles of a super-overlay into one raster, with the pixel size of the finest tiles.
//!
//! A pixel comes from the topmost tile that covers it. In an overview, the tiles that are much finer
//! than its pixels are used only where no other tile is.

use std::cmp::Reverse;

use euclid::{Box2D, Size2D, Transform2D, point2, size2, vec2};

use crate::coords::World;
use crate::formats::error::ContentError;
use crate::formats::rasters::embedded::{decode_picture, image_of};
use crate::io::CachePolicy;
use crate::raster::{
    Block, BlockId, BlockResult, Blocks, LevelLayout, Pixel, Samples, SourceImage, ToWorld,
};

const BLOCK_SIDE: usize = 512;
const MAX_SIDE: f64 = i32::MAX as f64;
const RGBA_BYTES: usize = 4;
/// A tile suits a level unless its pixels are smaller than the level's by more than this factor.
const MAX_EXTRA_DETAIL: f64 = 1.5;

#[derive(Debug, thiserror::Error)]
#[error("its tiles span more than the limit of {MAX_SIDE} pixels a side")]
pub(super) struct TooLarge;

impl ContentError for TooLarge {}

/// A tile, which is decoded only when a block needs it.
pub(super) struct Patch {
    pub bytes: Vec<u8>,
    pub size: [usize; 2],
    pub to_world: ToWorld,
    pub draw_order: i64,
}

struct Patchwork {
    patches: Vec<Patch>,
    /// The transform of each level.
    levels: Vec<ToWorld>,
}

fn pixel_side(to_world: &ToWorld) -> f64 {
    to_world.determinant().abs().sqrt()
}

impl Patch {
    fn area(&self) -> Box2D<f64, Pixel> {
        Box2D::from_size(Size2D::from(self.size).to_f64())
    }

    fn extent(&self) -> Box2D<f64, World> {
        self.to_world.outer_transformed_box(&self.area())
    }

    fn suits(&self, level: &ToWorld) -> bool {
        pixel_side(&self.to_world) * MAX_EXTRA_DETAIL >= pixel_side(level)
    }
}

/// `patches` must not be empty.
pub(super) fn join(mut patches: Vec<Patch>) -> Result<(SourceImage, ToWorld), TooLarge> {
    // Tiles on both sides of the date line are moved into the same copy of the world.
    let middle = patches[0].extent().center().x;
    for patch in &mut patches {
        let turns = ((middle - patch.extent().center().x) / 360.0).round();
        patch.to_world = patch.to_world.then_translate(vec2(turns * 360.0, 0.0));
    }
    let extent = patches.iter().fold(patches[0].extent(), |all, patch| all.union(&patch.extent()));
    let finest = patches.iter().map(|patch| patch.to_world);
    let finest = finest.min_by(|a, b| pixel_side(a).total_cmp(&pixel_side(b))).ok_or(TooLarge)?;
    let pixel = finest.outer_transformed_box(&Box2D::from_size(size2(1.0, 1.0))).size();
    let sides = [extent.width() / pixel.width, extent.height() / pixel.height];
    if !sides.iter().all(|side| (..=MAX_SIDE).contains(side)) {
        return Err(TooLarge);
    }
    let transform_for = |size: Size2D<usize, Pixel>| {
        let across = extent.width() / size.width as f64;
        let down = extent.height() / size.height as f64;
        ToWorld::new(across, 0.0, 0.0, -down, extent.min.x, extent.max.y)
    };
    let mut sizes = vec![Size2D::from(sides.map(|side| side.round().max(1.0) as usize))];
    while let Some(&last) = sizes.last()
        && last.width.max(last.height) > BLOCK_SIDE
    {
        let half = size2(last.width.div_ceil(2), last.height.div_ceil(2));
        if !patches.iter().any(|patch| patch.suits(&transform_for(half))) {
            break;
        }
        sizes.push(half);
    }
    let levels: Vec<_> = sizes.iter().copied().map(transform_for).collect();
    let to_world = levels[0];
    let layout = |size| LevelLayout { size, block: size2(BLOCK_SIDE, BLOCK_SIDE) };
    let layouts = sizes.into_iter().map(layout).collect();
    Ok((image_of(layouts, Samples::rgba(), Patchwork { patches, levels }), to_world))
}

impl Blocks for Patchwork {
    fn read(&self, id: BlockId, area: Box2D<usize, Pixel>, _: &CachePolicy) -> BlockResult<Block> {
        let level = &self.levels[id.level];
        let extent = level.outer_transformed_box(&area.to_f64());
        // Of two tiles with the same draw order, the later one is on top.
        let mut near: Vec<_> =
            self.patches.iter().rev().filter(|patch| patch.extent().intersects(&extent)).collect();
        if near.is_empty() {
            return Ok(Block::default());
        }
        near.sort_by_key(|patch| (!patch.suits(level), Reverse(patch.draw_order)));
        let mut block = Block::masked(area.width(), area.area(), RGBA_BYTES);
        let from_block = level.pre_translate(area.min.to_f64().to_vector());
        for patch in near {
            let Some(to_patch) = patch.to_world.inverse() else { continue };
            if fill_gaps(&mut block, patch, &from_block.then(&to_patch)).is_none() {
                return Ok(Block::damaged());
            }
            if !block.mask.contains(&0) {
                break;
            }
        }
        Ok(block.without_idle_mask())
    }
}

/// Copies a tile to those pixels of the block that are still empty. Returns `None` if it is damaged.
fn fill_gaps(
    block: &mut Block,
    patch: &Patch,
    to_patch: &Transform2D<f64, Pixel, Pixel>,
) -> Option<()> {
    let whole = Box2D::from_size(size2(block.width, block.mask.len() / block.width).to_f64());
    let covered = to_patch.inverse()?.outer_transformed_box(&patch.area()).round_out();
    let Some(covered) = covered.intersection(&whole).and_then(|it| it.try_cast::<usize>()) else {
        return Some(());
    };
    let mut pixels = None;
    for y in covered.y_range() {
        for x in covered.x_range() {
            let index = y * block.width + x;
            if block.mask[index] != 0 {
                continue;
            }
            let place = to_patch.transform_point(point2(x as f64 + 0.5, y as f64 + 0.5));
            if !patch.area().contains(place) {
                continue;
            }
            let pixels = match &mut pixels {
                Some(decoded) => decoded,
                None => pixels.insert(decode_picture(&patch.bytes, patch.size)?.into_rgba8()),
            };
            block.set(index, &pixels.get_pixel(place.x as u32, place.y as u32).0);
        }
    }
    Some(())
}
