//! A mosaic is an image whose pixels come from many files. A file is opened only when some of its
//! pixels are asked for, and only a few are open at a time.

mod member;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use euclid::{Box2D, Size2D};
use lru::LruCache;

pub(crate) use self::member::{BandCopy, Member, MemberError};
use super::blocks::{Block, BlockError, BlockResult, Pixel};
use super::image::{Computed, Image, ReadContext, SCALE_TOLERANCE};
use super::lattice::Lattice;
use super::samples::Samples;
use crate::io::{CachePolicy, Host};

/// Each of these may hold three descriptors: for itself, its overviews and its mask.
const MAX_OPEN_FILES: usize = 24;
/// The limit on open files that are held in memory as a whole, as a PNG is.
const MAX_HELD_BYTES: usize = 128 << 20;

struct Mosaic {
    size: Size2D<usize, Pixel>,
    /// A later file lies over an earlier one.
    members: Vec<Member>,
    /// A reduced copy of the whole, such as gdaladdo writes beside a VRT.
    overview: Option<Image>,
    samples: Samples,
    /// A pixel in which each band holds its no-data value, or else 0.
    blank: Vec<u8>,
    open: Mutex<LruCache<usize, Arc<Image>>>,
    /// Why each file that could not be read has failed.
    faults: Mutex<BTreeMap<usize, String>>,
    /// The grain of the file that was opened last.
    grain: AtomicUsize,
    bytes_read: Arc<AtomicU64>,
}

impl Image {
    /// A mosaic of this size. `grain` is a guess at that of its files. Where no file lies, the mosaic
    /// has no data.
    pub fn mosaic(
        size: Size2D<usize, Pixel>,
        samples: Samples,
        members: Vec<Member>,
        grain: usize,
        overview: Option<Self>,
    ) -> Self {
        let is_alike =
            |own: &Samples| (own.number_type, own.bands) == (samples.number_type, samples.bands);
        let overview =
            overview.filter(|image| is_alike(&image.samples) && image.size().width < size.width);
        let mut blank = vec![0; samples.pixel_bytes()];
        for band in 0..samples.bands {
            samples.write(&mut blank, band, samples.fill_of(band));
        }
        let bytes_read = Arc::<AtomicU64>::default();
        let mosaic = Mosaic {
            size,
            members,
            overview,
            samples: samples.clone(),
            blank,
            open: Mutex::new(LruCache::unbounded()),
            faults: Mutex::default(),
            grain: grain.into(),
            bytes_read: bytes_read.clone(),
        };
        Self::computed(size, samples, mosaic).counting_in(bytes_read)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Mosaic {
    /// Returns `None` if the file cannot be used. That leaves a hole, and the rest is still shown.
    fn image_of(&self, index: usize, context: &ReadContext) -> BlockResult<Option<Arc<Image>>> {
        if let Some(image) = lock(&self.open).get(&index) {
            return Ok(Some(image.clone()));
        }
        context.check()?;
        let member = &self.members[index];
        if member.waits_for_network && matches!(context.policy, CachePolicy::LocalOnly) {
            return Err(BlockError::Remote);
        }
        let image = match member.open() {
            Ok(image) => Arc::new(image.counting_in(self.bytes_read.clone())),
            Err(MemberError::Unreachable(error)) => return Err(error),
            Err(cause) => {
                let fault = format!("{} is left as a hole: {cause}", member.name);
                lock(&self.faults).insert(index, fault);
                return Ok(None);
            }
        };
        self.grain.store(image.grain(), Ordering::Relaxed);
        let mut open = lock(&self.open);
        open.put(index, image.clone());
        let held_bytes = |open: &LruCache<_, Arc<Image>>| -> usize {
            open.iter().map(|(_, image)| image.held_bytes()).sum()
        };
        while open.len() > MAX_OPEN_FILES || open.len() > 1 && held_bytes(&open) > MAX_HELD_BYTES {
            open.pop_lru();
        }
        Ok(Some(image))
    }
}

impl Computed for Mosaic {
    fn sample(&self, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block> {
        if let Some(overview) = &self.overview {
            let scale =
                overview.size().to_f64().to_vector().component_div(self.size.to_f64().to_vector());
            if lattice.step > 1.0 && lattice.step * scale.x * SCALE_TOLERANCE >= 1.0 {
                return overview.sample(&lattice.scaled(scale), context);
            }
        }
        let mut block = Block {
            width: lattice.columns.len(),
            bytes: self.blank.repeat(lattice.point_count()),
            mask: vec![0; lattice.point_count()],
            ..Block::default()
        };
        for (index, member) in self.members.iter().enumerate() {
            let Some(part) = member.part_of(lattice) else { continue };
            let Some(image) = self.image_of(index, context)? else {
                block.is_damaged = true;
                continue;
            };
            let own = image.sample(&part.lattice, context)?;
            if own.is_damaged {
                block.is_damaged = true;
                let fault =
                    format!("{}: {}", member.name, image.fault().unwrap_or("it is damaged".into()));
                lock(&self.faults).insert(index, fault);
            }
            member.paste(&own, &image.samples, &part, &mut block, &self.samples);
        }
        Ok(block.without_idle_mask())
    }

    fn grain(&self) -> usize {
        if self.overview.is_some() { 1 } else { self.grain.load(Ordering::Relaxed) }
    }

    fn regions(&self) -> Vec<Box2D<f64, Pixel>> {
        self.members.iter().map(|member| member.target).collect()
    }

    fn faults(&self) -> Vec<String> {
        lock(&self.faults).values().cloned().collect()
    }

    fn host(&self) -> Option<Host> {
        let of_members = self.members.iter().find_map(|member| member.host.clone());
        of_members.or_else(|| self.overview.as_ref()?.host())
    }
}
