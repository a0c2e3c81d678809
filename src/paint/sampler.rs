//! Resamples raster tiles through a mesh onto a canvas.
//!
//! Each canvas pixel is the average of a small grid of bilinear samples, called taps. The inner
//! loops work on all four channels at once, packed into one integer.

use euclid::{Vector2D, point2};

use super::mesh::Mesh;
use super::patch::Patch;
use super::{Canvas, Purpose, Resolution};
use crate::coords::{Mercator, MercatorPoint};
use crate::tiles::{Cover, Raster, TileSpot};

/// A pixel as four 16-bit lanes: red, blue, green and alpha, from the lowest. One multiplication
/// then weights all four channels.
type Lanes = u64;
const LOW_BYTES: Lanes = 0x00ff_00ff_00ff_00ff;
/// The value 1 in every lane.
const ONES: Lanes = 0x0001_0001_0001_0001;
const ALPHA_SHIFT: u32 = 48;

/// The precision of the fixed-point numbers in this file.
const FRACTION_BITS: u32 = 24;

/// Taps farther apart than this many tile pixels would skip detail.
const TAP_SPACING: f64 = 1.1;
/// The maximum number of taps along each axis of a canvas pixel.
const MAX_TAPS: f64 = 8.0;

/// How a raster is sampled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sampling {
    /// For map tiles. They may be moved by up to half a pixel, so that their text stays sharp.
    Snapped,
    /// Like `Snapped`, but with one tap for each pixel. This is for an opaque image that has no
    /// thin lines to miss, such as the relief.
    Smooth,
}

fn to_lanes(pixel: [u8; 4]) -> Lanes {
    let packed = u64::from(u32::from_le_bytes(pixel));
    (packed | packed << 24) & LOW_BYTES
}

fn from_lanes(lanes: Lanes) -> [u8; 4] {
    ((lanes | lanes >> 24) as u32).to_le_bytes()
}

/// Interpolates between two pixels, with rounding. `weight` is the share of `to`, out of 256.
fn lerp(from: Lanes, to: Lanes, weight: u64) -> Lanes {
    ((from * (256 - weight) + to * weight + ONES * 128) >> 8) & LOW_BYTES
}

/// Draws the raster tiles of `cover` over the canvas.
pub(super) fn draw(canvas: &mut Canvas, mesh: &Mesh, cover: &Cover, sampling: Sampling) {
    let tiles = cover.slots.iter().flat_map(|slot| &slot.tile);
    let Some(tile_size) = tiles.filter_map(|(_, tile)| Some(tile.raster()?.size[0])).max() else {
        return;
    };
    // The density comes from the level that was requested, not from the tiles that stand in for it.
    // Otherwise a stand-in that is out of view could change the visible pixels.
    let side = cover.slots.iter().map(|slot| slot.spot.side()).fold(0.0, f64::max);
    let density = tile_size as f64 / side;
    let mut sums = vec![0; canvas.width];
    for patch in &mesh.patches {
        let width = canvas.resolution.pixels_of(patch.area).width();
        if width > 0 {
            draw_patch(canvas, patch, cover, density, sampling, &mut sums[..width]);
        }
    }
}

/// `density` is the number of tile pixels across the whole plane. `sums` is a buffer for one row of
/// the patch.
fn draw_patch(
    canvas: &mut Canvas,
    patch: &Patch,
    cover: &Cover,
    density: f64,
    sampling: Sampling,
    sums: &mut [Lanes],
) {
    let resolution = canvas.resolution;
    let size = canvas.resolution.step();
    let [across, down] = patch.axes();
    let max_taps = if sampling == Sampling::Smooth { 1.0 } else { MAX_TAPS };
    // Once a tile pixel is 16 cells (128 eighths) high, all the rows of a cell look the same.
    let is_blurred = sampling == Sampling::Smooth && down.length() * density < 1.0 / 128.0;
    let taps = |length: f64| (length * density / TAP_SPACING).ceil().clamp(1.0, max_taps) as usize;
    let taps_across = taps(across.length() * size.x);
    let taps_down = taps(down.length() * size.y);
    let area = resolution.pixels_of(patch.area);
    let nudge = snap_offset(patch, resolution, density);
    for row in area.y_range() {
        if is_blurred && row > area.min.y && row % resolution.down > 0 {
            let above = (row - 1) * canvas.width;
            canvas.pixels.copy_within(
                above + area.min.x..above + area.max.x,
                row * canvas.width + area.min.x,
            );
            continue;
        }
        sums.fill(0);
        for tap in 0..taps_across * taps_down {
            let x = area.min.x as f64 + ((tap % taps_across) as f64 + 0.5) / taps_across as f64;
            let y = row as f64 + ((tap / taps_across) as f64 + 0.5) / taps_down as f64;
            let on_plane = |x: f64| patch.at(point2(x * size.x, y * size.y));
            let start = on_plane(x);
            let length = sums.len() as f64;
            let step = (on_plane(x + length) - start) / length;
            add_line(cover, start + nudge, step, sums);
        }
        average(sums, taps_across * taps_down);
        let pixels = &mut canvas.pixels[row * canvas.width..][area.min.x..area.max.x];
        for (pixel, &over) in pixels.iter_mut().zip(&*sums) {
            let blended = match over >> ALPHA_SHIFT {
                255 => over,
                0 => continue,
                alpha => over + (((to_lanes(*pixel) * (256 - alpha)) >> 8) & LOW_BYTES),
            };
            *pixel = from_lanes(blended);
        }
    }
}

/// The offset on the plane that aligns the centres of canvas pixels with those of tile pixels. When
/// both have the same size and direction, this shift of up to half a pixel copies the tiles instead
/// of blurring them. Otherwise the offset is zero.
fn snap_offset(patch: &Patch, resolution: Resolution, density: f64) -> Vector2D<f64, Mercator> {
    // With fewer pixels across a cell, a shift of half a pixel would be visible.
    const MIN_PIXELS_ACROSS: usize = 4;
    // How far the two grids may differ in scale or direction, in tile pixels for each canvas pixel.
    const GRID_TOLERANCE: f64 = 1e-4;
    // Keeps neighbouring chunks from rounding a tie in different directions.
    const TIE_BREAK: f64 = 1e-3;

    if resolution.purpose != Purpose::Picture || resolution.across < MIN_PIXELS_ACROSS {
        return Vector2D::zero();
    }
    let [across, down] = patch.axes();
    let size = resolution.step();
    let first = resolution.pixels_of(patch.area).min.to_f64();
    // The centre of the patch's first pixel, in tile pixels.
    let position = patch.at(point2((first.x + 0.5) * size.x, (first.y + 0.5) * size.y)) * density;
    let nudge = |position: f64, step: f64, skew: f64| {
        let grids_match = (step * density - 1.0).abs() < GRID_TOLERANCE
            && (skew * density).abs() < GRID_TOLERANCE;
        if grids_match { ((position + TIE_BREAK).floor() + 0.5 - position) / density } else { 0.0 }
    };
    Vector2D::new(
        nudge(position.x, across.x * size.x, down.x * size.y),
        nudge(position.y, down.y * size.y, across.y * size.x),
    )
}

/// Divides every lane of every sum by `count`, rounding to the nearest value.
fn average(sums: &mut [Lanes], count: usize) {
    let count = count as u64;
    let half = count / 2;
    if count.is_power_of_two() {
        for sum in sums {
            *sum = ((*sum + ONES * half) >> count.ilog2()) & LOW_BYTES;
        }
        return;
    }
    // Multiplying by a fixed-point reciprocal is faster than dividing.
    let reciprocal = (1u64 << FRACTION_BITS).div_ceil(count);
    let divide_lane = |sum: Lanes, shift: u32| {
        let lane = sum >> shift & 0xffff;
        (((lane + half) * reciprocal) >> FRACTION_BITS) << shift
    };
    for sum in sums {
        *sum = divide_lane(*sum, 0)
            | divide_lane(*sum, 16)
            | divide_lane(*sum, 32)
            | divide_lane(*sum, 48);
    }
}

/// Adds one tap to each of `sums`, along a straight line on the plane. The line is split into one
/// run for each slot of the cover that it crosses.
fn add_line(
    cover: &Cover,
    start: MercatorPoint,
    step: Vector2D<f64, Mercator>,
    sums: &mut [Lanes],
) {
    let mut done = 0;
    while done < sums.len() {
        let point = start + step * done as f64;
        let Some(slot) = cover.slots.iter().find(|slot| slot.spot.extent().contains(point)) else {
            done += 1;
            continue;
        };
        let extent = slot.spot.extent();
        let steps_x = steps_to_leave(extent.min.x, extent.max.x, point.x, step.x);
        let steps_y = steps_to_leave(extent.min.y, extent.max.y, point.y, step.y);
        let run_length = steps_x.min(steps_y).ceil() as usize;
        let end = done + run_length.clamp(1, sums.len() - done);
        if let Some((spot, tile)) = &slot.tile
            && let Some(raster) = tile.raster()
        {
            add_run(raster, *spot, point, step, &mut sums[done..end]);
        }
        done = end;
    }
}

/// How many steps it takes to get from `position` out of the interval from `low` to `high`.
fn steps_to_leave(low: f64, high: f64, position: f64, step: f64) -> f64 {
    if step == 0.0 {
        return f64::INFINITY;
    }
    let limit = if step > 0.0 { high } else { low };
    (limit - position) / step
}

/// Adds one bilinear tap to each of `sums`, along a line that stays within one tile.
fn add_run(
    raster: &Raster,
    spot: TileSpot,
    start: MercatorPoint,
    step: Vector2D<f64, Mercator>,
    sums: &mut [Lanes],
) {
    const ONE: f64 = (1u64 << FRACTION_BITS) as f64;
    let [width, height] = raster.size;
    let scale = Vector2D::new(width as f64, height as f64) * (ONE / spot.side());
    // A raster has a border of one pixel, and its pixel centres lie at halves, which together make
    // an offset of half a pixel. The extra 1/512 rounds the 8-bit weights.
    let offset = Vector2D::splat(ONE / 2.0 + ONE / 512.0);
    let mut position = ((start - spot.extent().min).component_mul(scale) + offset).to_i64();
    let step = step.component_mul(scale).round().to_i64();
    let stride = width + 2;
    // Splits a fixed-point coordinate into a pixel index and the next pixel's weight out of 256.
    let split = |fixed: i64, last: usize| {
        let index = ((fixed >> FRACTION_BITS) as usize).min(last);
        let weight = (fixed >> (FRACTION_BITS - 8)) as u64 & 255;
        (index, weight)
    };
    let between_rows = |x: usize, (y, lower_weight): (usize, u64)| {
        let column = &raster.pixels[y * stride + x..][..=stride];
        lerp(to_lanes(column[0]), to_lanes(column[stride]), lower_weight)
    };
    // When north is up, a run stays between the same two rows, so each column is interpolated only
    // once.
    if step.y == 0 && step.x >= 0 {
        let rows = split(position.y, height);
        let mut column = split(position.x, width).0;
        let mut pair = [column, column + 1].map(|x| between_rows(x, rows));
        for sum in sums {
            let (x, right_weight) = split(position.x, width);
            while column < x {
                column += 1;
                pair = [pair[1], between_rows(column + 1, rows)];
            }
            *sum += lerp(pair[0], pair[1], right_weight);
            position.x += step.x;
        }
        return;
    }
    for sum in sums {
        let (x, right_weight) = split(position.x, width);
        let rows = split(position.y, height);
        *sum += lerp(between_rows(x, rows), between_rows(x + 1, rows), right_weight);
        position += step;
    }
}
