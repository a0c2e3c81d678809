//! Raster tiles through a mesh onto a canvas, averaging the area under each pixel.

use euclid::{Vector2D, point2};

use super::mesh::Mesh;
use super::patch::Patch;
use super::{Canvas, Purpose, Resolution};
use crate::coords::{Mercator, MercatorPoint};
use crate::tiles::{Cover, Raster, TileSpot};

/// A pixel as four 16-bit lanes, so that one multiplication weighs all channels.
type Lanes = u64;
const LOW_BYTES: Lanes = 0x00ff_00ff_00ff_00ff;
const ONES: Lanes = 0x0001_0001_0001_0001;

/// Taps farther apart than this many tile pixels would skip detail.
const TAP_SPACING: f64 = 1.1;
const MAX_TAPS: f64 = 8.0;

/// A smooth picture has no thin lines that one tap a pixel could miss. It is opaque.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grain {
    /// Its lettering stays sharp, at the price of moving it by up to half a pixel.
    Fine,
    /// It is not moved.
    Measured,
    Smooth,
}

fn spread(pixel: [u8; 4]) -> Lanes {
    let packed = u64::from(u32::from_le_bytes(pixel));
    (packed | packed << 24) & LOW_BYTES
}

fn gathered(lanes: Lanes) -> [u8; 4] {
    ((lanes | lanes >> 24) as u32).to_le_bytes()
}

/// `weight` is the share of `to`, out of 256.
fn mixed(from: Lanes, to: Lanes, weight: u64) -> Lanes {
    ((from * (256 - weight) + to * weight + ONES * 128) >> 8) & LOW_BYTES
}

/// Draws the cover over what the canvas holds.
pub(super) fn draw(canvas: &mut Canvas, mesh: &Mesh, cover: &Cover, grain: Grain) {
    let tiles = cover.slots.iter().flat_map(|slot| &slot.tile);
    let Some(tile_size) = tiles.filter_map(|(_, tile)| Some(tile.raster()?.size[0])).max() else {
        return;
    };
    // By the level asked for, not by stand-ins: those out of view must not alter what is seen.
    let side = cover.slots.iter().map(|slot| slot.spot.side()).fold(0.0, f64::max);
    let density = tile_size as f64 / side;
    let mut sums = vec![0; canvas.width];
    for patch in &mesh.patches {
        let width = canvas.resolution.pixels_of(patch.area).width();
        if width > 0 {
            draw_patch(canvas, patch, cover, density, grain, &mut sums[..width]);
        }
    }
}

/// `density` is the tile pixels across the whole plane.
fn draw_patch(
    canvas: &mut Canvas,
    patch: &Patch,
    cover: &Cover,
    density: f64,
    grain: Grain,
    sums: &mut [Lanes],
) {
    let resolution = canvas.resolution;
    let size = canvas.resolution.step();
    let [across, down] = patch.axes();
    let most_taps = if grain == Grain::Smooth { 1.0 } else { MAX_TAPS };
    // Enlarged this much, a smooth picture is the same down the whole of a cell.
    let is_blurred = grain == Grain::Smooth && down.length() * density < 1.0 / 128.0;
    let taps = |reach: f64| (reach * density / TAP_SPACING).ceil().clamp(1.0, most_taps) as usize;
    let taps_across = taps(across.length() * size.x);
    let taps_down = taps(down.length() * size.y);
    let area = resolution.pixels_of(patch.area);
    let nudge = if grain == Grain::Measured {
        Vector2D::zero()
    } else {
        onto_pixel_centres(patch, resolution, density)
    };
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
            let at = |x: f64| patch.at(point2(x * size.x, y * size.y));
            let start = at(x);
            let length = sums.len() as f64;
            let step = (at(x + length) - start) / length;
            add_line(cover, start + nudge, step, sums);
        }
        average(sums, taps_across * taps_down);
        let pixels = &mut canvas.pixels[row * canvas.width..][area.min.x..area.max.x];
        for (pixel, &over) in pixels.iter_mut().zip(&*sums) {
            *pixel = gathered(match over >> 48 {
                255 => over,
                0 => continue,
                alpha => over + (((spread(*pixel) * (256 - alpha)) >> 8) & LOW_BYTES),
            });
        }
    }
}

/// Where a picture's pixels are as large as the tiles' and lie the same way, moving them by up
/// to half of one copies the tiles instead of blurring them.
fn onto_pixel_centres(
    patch: &Patch,
    resolution: Resolution,
    density: f64,
) -> Vector2D<f64, Mercator> {
    let [across, down] = patch.axes();
    let size = resolution.step();
    // Half of a larger pixel would be seen.
    if resolution.purpose != Purpose::Picture || resolution.across < 4 {
        return Vector2D::zero();
    }
    let first = resolution.pixels_of(patch.area).min.to_f64();
    let at = patch.at(point2((first.x + 0.5) * size.x, (first.y + 0.5) * size.y)) * density;
    let nudge = |at: f64, step: f64, askew: f64| {
        let is_alike = (step * density - 1.0).abs() < 1e-4 && (askew * density).abs() < 1e-4;
        // The margin keeps neighbouring chunks from rounding a tie differently.
        if is_alike { ((at + 1e-3).floor() + 0.5 - at) / density } else { 0.0 }
    };
    Vector2D::new(
        nudge(at.x, across.x * size.x, down.x * size.y),
        nudge(at.y, down.y * size.y, across.y * size.x),
    )
}

fn average(sums: &mut [Lanes], count: usize) {
    let (count, half) = (count as u64, count as u64 / 2);
    if count.is_power_of_two() {
        sums.iter_mut().for_each(|sum| *sum = ((*sum + ONES * half) >> count.ilog2()) & LOW_BYTES);
    } else {
        let reciprocal = (1u64 << 24).div_ceil(count);
        let lane = |sum: Lanes, at: u32| ((((sum >> at & 0xffff) + half) * reciprocal) >> 24) << at;
        sums.iter_mut().for_each(|sum| {
            *sum = lane(*sum, 0) | lane(*sum, 16) | lane(*sum, 32) | lane(*sum, 48);
        });
    }
}

/// Walks a straight line over the plane, one run of taps for each slot it crosses.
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
        let steps_to = |low: f64, high: f64, at: f64, step: f64| match step {
            0.0 => f64::INFINITY,
            _ => ((if step > 0.0 { high } else { low }) - at) / step,
        };
        let run = steps_to(extent.min.x, extent.max.x, point.x, step.x).min(steps_to(
            extent.min.y,
            extent.max.y,
            point.y,
            step.y,
        ));
        let end = done + (run.ceil() as usize).clamp(1, sums.len() - done);
        if let Some((spot, tile)) = &slot.tile
            && let Some(raster) = tile.raster()
        {
            add_run(raster, *spot, point, step, &mut sums[done..end]);
        }
        done = end;
    }
}

fn add_run(
    raster: &Raster,
    spot: TileSpot,
    start: MercatorPoint,
    step: Vector2D<f64, Mercator>,
    sums: &mut [Lanes],
) {
    const ONE: f64 = (1u64 << 24) as f64;
    let [width, height] = raster.size;
    let scale = Vector2D::new(width as f64, height as f64) * (ONE / spot.side());
    // Half a pixel on: past the border, and back to the pixels' centres.
    let start =
        (start - spot.extent().min).component_mul(scale) + Vector2D::splat(ONE / 2.0 + ONE / 512.0);
    let mut at = start.to_i64();
    let step = step.component_mul(scale).round().to_i64();
    let stride = width + 2;
    let split =
        |fixed: i64, last: usize| (((fixed >> 24) as usize).min(last), (fixed >> 16) as u64 & 255);
    let between_rows = |x: usize, (y, lower): (usize, u64)| {
        let column = &raster.pixels[y * stride + x..][..=stride];
        mixed(spread(column[0]), spread(column[stride]), lower)
    };
    // With north up a run stays between two rows, and each column is mixed only once.
    if step.y == 0 && step.x >= 0 {
        let rows = split(at.y, height);
        let mut column = split(at.x, width).0;
        let mut pair = [column, column + 1].map(|x| between_rows(x, rows));
        for sum in sums {
            let (x, right) = split(at.x, width);
            while column < x {
                column += 1;
                pair = [pair[1], between_rows(column + 1, rows)];
            }
            *sum += mixed(pair[0], pair[1], right);
            at.x += step.x;
        }
        return;
    }
    for sum in sums {
        let (x, right) = split(at.x, width);
        let rows = split(at.y, height);
        *sum += mixed(between_rows(x, rows), between_rows(x + 1, rows), right);
        at += step;
    }
}
