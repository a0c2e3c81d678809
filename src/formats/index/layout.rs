//! Divides the features of a run into blocks, so that a query can pass over most of them.
//!
//! The features are first grouped by their size and by their level of thinning. A sample then reads
//! only the groups of high levels, and those of large features. Each group is divided by place.

use std::collections::BTreeMap;

use crate::coords::Bounds;
use crate::features::source::level_of;

const MAX_BLOCK_FEATURES: usize = 512;
/// A block of large features has fewer of them, so that it has about this many bytes.
const USUAL_BLOCK_BYTES: u64 = 256 << 10;
/// Each band spans this many levels of thinning, and so has an eighth of the features of the last.
const LEVELS_PER_BAND: u8 = 3;
/// One feature in this many may be larger than the usual size.
const FEATURES_PER_OUTLIER: usize = 10;
/// The features of each class are up to this many times as large as those of the last.
const SIZE_RATIO_OF_CLASSES: f64 = 8.0;
const MAX_SIZE_CLASS: u8 = 4;

/// What the layout needs to know of a feature.
#[derive(Clone, Copy)]
pub(super) struct Item {
    /// The feature's index in its run.
    pub index: usize,
    pub bounds: Bounds,
    pub level: u8,
}

impl Item {
    pub fn new(index: usize, row: u64, bounds: Bounds) -> Self {
        Self { index, bounds, level: level_of(row) }
    }
}

/// The longer side of a box, in degrees.
pub(super) fn size_of(bounds: &Bounds) -> f64 {
    (bounds.east - bounds.west).max(bounds.north - bounds.south)
}

/// Calls `visit` with the items of each block, in the order of their indices. The features take
/// `bytes` in all.
pub(super) fn divide<E>(
    mut items: Vec<Item>,
    bytes: u64,
    visit: &mut impl FnMut(&[Item]) -> Result<(), E>,
) -> Result<(), E> {
    let that_fit = USUAL_BLOCK_BYTES * items.len() as u64 / bytes.max(1);
    let block_length = (that_fit as usize).clamp(1, MAX_BLOCK_FEATURES);
    let usual_size = usual_size(&mut items);
    let mut classes = BTreeMap::<u8, Vec<Item>>::new();
    for item in items {
        classes.entry(size_class(&item, usual_size)).or_default().push(item);
    }
    for mut rest in classes.into_values() {
        let mut next_band_level = LEVELS_PER_BAND;
        while rest.len() > block_length {
            let mut band: Vec<_> =
                rest.extract_if(.., |item| item.level < next_band_level).collect();
            divide_by_place(&mut band, block_length, visit)?;
            next_band_level += LEVELS_PER_BAND;
        }
        divide_by_place(&mut rest, block_length, visit)?;
    }
    Ok(())
}

fn usual_size(items: &mut [Item]) -> f64 {
    let Some(last) = items.len().checked_sub(1) else { return 0.0 };
    let by_size = |a: &Item, b: &Item| size_of(&a.bounds).total_cmp(&size_of(&b.bounds));
    size_of(&items.select_nth_unstable_by(last - last / FEATURES_PER_OUTLIER, by_size).1.bounds)
}

/// Class 0 is for features up to about the usual size.
fn size_class(item: &Item, usual_size: f64) -> u8 {
    let size = size_of(&item.bounds);
    if size <= usual_size {
        return 0;
    }
    ((size / usual_size).log(SIZE_RATIO_OF_CLASSES).round() as u8).min(MAX_SIZE_CLASS)
}

/// Halves the items along the axis on which they are spread wider, until each part is a block.
fn divide_by_place<E>(
    items: &mut [Item],
    block_length: usize,
    visit: &mut impl FnMut(&[Item]) -> Result<(), E>,
) -> Result<(), E> {
    if items.len() <= block_length {
        items.sort_unstable_by_key(|item| item.index);
        return if items.is_empty() { Ok(()) } else { visit(items) };
    }
    let middle = items.len().div_ceil(block_length) / 2 * block_length;
    let x = |item: &Item| item.bounds.west + item.bounds.east;
    let y = |item: &Item| item.bounds.south + item.bounds.north;
    if spread(items.iter().map(x)) > spread(items.iter().map(y)) {
        items.select_nth_unstable_by(middle, |a, b| x(a).total_cmp(&x(b)));
    } else {
        items.select_nth_unstable_by(middle, |a, b| y(a).total_cmp(&y(b)));
    }
    let (first, second) = items.split_at_mut(middle);
    divide_by_place(first, block_length, visit)?;
    divide_by_place(second, block_length, visit)
}

fn spread(numbers: impl Iterator<Item = f64>) -> f64 {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    let [min, max] = numbers.fold(empty, |[min, max], number| [min.min(number), max.max(number)]);
    max - min
}
