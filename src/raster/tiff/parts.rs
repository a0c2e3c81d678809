//! Finds the overviews and the masks that accompany the full image, in its file and beside it.

use std::cmp::Reverse;
use std::sync::Arc;

use tiff_reader::{Ifd, TiffError};

use super::header::Directories;
use super::image::Image;
use super::mask::Mask;
use super::metadata;
use crate::io::SharedBytes;
use crate::raster::error::ImageFileError;

/// For a remote image with fewer pixels, an external overview file is not worth an extra request.
const MIN_PIXELS_FOR_REMOTE_OVERVIEWS: usize = 4 << 20;
/// The tag that says what an image is, and two of its bits.
const NEW_SUBFILE_TYPE: u16 = 254;
const OVERVIEW_BIT: u32 = 1;
const MASK_BIT: u32 = 4;

const FURTHER_PAGES: &str = "the file has several pages, and only the first is shown; \
    gdal_translate GTIFF_DIR:2:FILE extracts the second";
const UNFIT_MASK: &str = "its mask is ignored, because that is not one band of the image's size";
const UNFIT_OVERVIEWS: &str =
    "overviews whose bands or values differ from those of the image are ignored";

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Overview,
    Mask,
}

/// The full image or an overview, with the mask that applies to it.
pub(super) struct Level {
    pub image: Image,
    pub mask: Option<Arc<Mask>>,
}

#[derive(Default)]
pub(super) struct Parts {
    overviews: Vec<Image>,
    masks: Vec<Image>,
    /// What was found and cannot be used.
    notes: Vec<String>,
}

impl Parts {
    /// Reads the directories that follow the full image, up to the next page.
    pub fn read(directories: Directories) -> Result<Self, ImageFileError> {
        let mut parts = Self::default();
        parts.add_all(directories, None)?;
        Ok(parts)
    }

    /// `default_role` is the role of an image that does not state one. Without that, such an image
    /// starts another page.
    fn add_all(
        &mut self,
        directories: Directories,
        default_role: Option<Role>,
    ) -> Result<(), ImageFileError> {
        let file = directories.file.clone();
        for ifd in directories {
            let ifd = match ifd {
                Ok(ifd) => ifd,
                Err(error @ ImageFileError::Header(_)) => return Err(error),
                Err(error) if default_role.is_some() => return Err(error),
                Err(error) => {
                    self.note(format!("overviews or a mask may be missing, because {error}"));
                    break;
                }
            };
            let role = match (stated_role(&ifd), default_role) {
                // The overviews in a file of masks are masks too.
                (_, Some(Role::Mask)) => Role::Mask,
                (Some(role), _) | (None, Some(role)) => role,
                (None, None) => {
                    self.note(FURTHER_PAGES.into());
                    break;
                }
            };
            match (Image::new(&file, ifd), role) {
                (Ok(image), Role::Overview) => self.overviews.push(image),
                (Ok(image), Role::Mask) => self.masks.push(image),
                (Err(error), Role::Overview) => {
                    self.note(format!("an overview is ignored: {error}"));
                }
                (Err(error), Role::Mask) => self.note(format!("a mask is ignored: {error}")),
            }
        }
        Ok(())
    }

    /// Looks in sidecar files for overviews and masks, if the TIFF itself has none.
    pub fn add_sidecars(
        &mut self,
        full: &Image,
        is_remote: bool,
        sidecar: impl Fn(&str) -> Option<SharedBytes>,
    ) {
        let add = |parts: &mut Self, extension, role| {
            let Some(bytes) = sidecar(extension) else { return };
            match Directories::new(bytes).and_then(|found| parts.add_all(found, Some(role))) {
                Ok(()) => {}
                // Some servers answer with a web page when a file is missing.
                Err(ImageFileError::DamagedTiff(TiffError::InvalidMagic)) if is_remote => {}
                Err(error) => parts.note(format!("its .{extension} file cannot be read: {error}")),
            }
        };
        let pixels = full.size().width.saturating_mul(full.size().height);
        if self.overviews.is_empty() && (!is_remote || pixels > MIN_PIXELS_FOR_REMOTE_OVERVIEWS) {
            add(self, "ovr", Role::Overview);
        }
        if !self.masks.iter().any(|mask| mask.size() == full.size()) {
            let count = self.masks.len();
            add(self, "msk", Role::Mask);
            if self.masks.len() == count + 1 {
                add(self, "msk.ovr", Role::Mask);
            }
        }
    }

    /// Returns the full image and its usable overviews from fine to coarse, and the notes.
    pub fn into_levels(mut self, full: Image) -> (Vec<Level>, Vec<String>) {
        self.keep_usable(&full);
        let masks: Vec<_> = self.masks.into_iter().map(Mask::new).map(Arc::new).collect();
        let with_mask = |image: Image| {
            // Programs round the sizes of overviews in different ways.
            let is_fine_enough = |mask: &&Arc<Mask>| {
                let size = mask.image.size();
                size.width + 1 >= image.size().width && size.height + 1 >= image.size().height
            };
            let same_size = masks.iter().find(|mask| mask.image.size() == image.size());
            let mask = same_size.or_else(|| masks.iter().rfind(is_fine_enough)).cloned();
            Level { image, mask }
        };
        ([full].into_iter().chain(self.overviews).map(with_mask).collect(), self.notes)
    }

    /// Drops the parts that do not fit the full image, and sorts the others from fine to coarse.
    fn keep_usable(&mut self, full: &Image) {
        let has_masks = !self.masks.is_empty();
        self.masks.retain(|mask| mask.pixel_bytes() == 1);
        if has_masks && !self.masks.iter().any(|mask| mask.size() == full.size()) {
            self.masks.clear();
            self.note(UNFIT_MASK.into());
        }
        self.overviews.retain(|image| image.size().width < full.size().width);
        let count = self.overviews.len();
        self.overviews.retain(|image| {
            image.bands() == full.bands()
                && image.numbers.number_type == full.numbers.number_type
                && !metadata::is_grey_from_bits(image.ifd())
        });
        if self.overviews.len() < count {
            self.note(UNFIT_OVERVIEWS.into());
        }
        for images in [&mut self.overviews, &mut self.masks] {
            images.sort_by_key(|image| Reverse(image.size().width));
        }
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

fn stated_role(ifd: &Ifd) -> Option<Role> {
    let bits = ifd.tag(NEW_SUBFILE_TYPE)?.value.as_u32()?;
    if bits & MASK_BIT != 0 {
        Some(Role::Mask)
    } else {
        (bits & OVERVIEW_BIT != 0).then_some(Role::Overview)
    }
}
