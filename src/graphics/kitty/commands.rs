//! Builds the commands of the kitty graphics protocol, as specified in kitty's
//! `graphics-protocol.rst`.
//!
//! A command is a list of keys, and may have a base64 payload. These keys are used most:
//!
//! | Key | Meaning |
//! |---|---|
//! | `a` | the action: `t` transmit, `T` transmit and show, `p` place, `d` delete, `q` query |
//! | `i`, `p` | the id of the image and of the placement |
//! | `c`, `r` | the columns and rows to fill |
//! | `C=1` | do not move the cursor |
//! | `U=1` | show the image through Unicode placeholders |
//! | `f=100` | the payload is a PNG |
//! | `m=1` | more of the payload follows |
//! | `q` | `1` suppresses the `OK` reply, and `2` suppresses errors too |

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use euclid::default::Box2D;
use png::{BitDepth, ColorType, DeflateCompression, Filter};
use ratatui::layout::{Rect, Size};

use crate::graphics::image::Image;
use crate::graphics::palette::{Indexed, indexed};

/// Asks whether a one-pixel image could be loaded, without storing it. A terminal that supports the
/// protocol answers `OK`.
pub(crate) const QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
/// In base64 this many bytes become 4096, the largest payload that one command may carry.
const BYTES_PER_COMMAND: usize = 3072;
/// Level 6 would save only 5% more, and would slow every frame.
const DEFLATE_LEVEL: u8 = 4;

pub(crate) type ImageId = u32;
/// A rectangle of an image, in pixels.
pub(crate) type Crop = Box2D<usize>;

/// An image encoded as a palette PNG, ready to be sent.
pub(crate) struct Upload(Vec<u8>);

/// A part of a stored image, stretched over some cells of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub image: ImageId,
    pub crop: Crop,
    pub cells: Rect,
    pub z: i32,
}

fn command(body: &str) -> String {
    format!("\x1b_G{body}\x1b\\")
}

impl Upload {
    pub fn of(image: &Image, max_colors: usize) -> Self {
        let Indexed { colors, has_clear, indices } = indexed(image, max_colors);
        let mut bytes = Vec::new();
        let mut png = png::Encoder::new(&mut bytes, image.width as u32, image.height() as u32);
        png.set_color(ColorType::Indexed);
        png.set_depth(BitDepth::Eight);
        png.set_palette(colors.as_flattened());
        if has_clear {
            png.set_trns(&[0][..]);
        }
        png.set_deflate_compression(DeflateCompression::Level(DEFLATE_LEVEL));
        // PNG's filters subtract neighbouring values, which does not help with palette indices.
        png.set_filter(Filter::NoFilter);
        png.write_header()
            .and_then(|mut writer| writer.write_image_data(&indices))
            .expect("an image has pixels, and a vector takes any number of bytes");
        Self(bytes)
    }

    /// How many bytes the image takes in base64.
    pub fn encoded_length(&self) -> usize {
        self.0.len().div_ceil(3) * 4
    }

    /// The commands that store the image in the terminal without showing it.
    pub fn store(&self, id: ImageId) -> impl Iterator<Item = String> {
        self.commands(format!("a=t,i={id}"))
    }

    /// The commands that store the image, to be shown wherever its placeholders are written.
    pub fn store_for_placeholders(&self, id: ImageId, size: Size) -> impl Iterator<Item = String> {
        self.commands(format!("a=T,U=1,i={id},c={},r={}", size.width, size.height))
    }

    /// The commands that show the image at the cursor. It gets no id, so no later image can replace
    /// it.
    pub fn show_once(&self, size: Size) -> impl Iterator<Item = String> {
        self.commands(format!("a=T,c={},r={},C=1", size.width, size.height))
    }

    /// Splits the image over as many commands as it needs. Only the first carries `keys`.
    fn commands(&self, keys: String) -> impl Iterator<Item = String> {
        let mut keys = keys + ",f=100,";
        let count = self.0.len().div_ceil(BYTES_PER_COMMAND);
        self.0.chunks(BYTES_PER_COMMAND).zip(1..).map(move |(bytes, number)| {
            let keys = std::mem::take(&mut keys);
            let more = u8::from(number < count);
            command(&format!("{keys}q=2,m={more};{}", STANDARD.encode(bytes)))
        })
    }
}

impl Placement {
    /// The command that shows this placement at the cursor. It replaces any earlier placement of
    /// the same image with the same number. The terminal answers only if it no longer has the
    /// image.
    pub fn command(&self, number: u32) -> String {
        let Self { image, crop, cells: Rect { width, height, .. }, z } = *self;
        let part =
            format!("x={},y={},w={},h={}", crop.min.x, crop.min.y, crop.width(), crop.height());
        let z = if z == 0 { String::new() } else { format!("z={z},") };
        command(&format!("a=p,i={image},p={number},{part},c={width},r={height},{z}C=1,q=1"))
    }
}

/// The command that removes one placement, and keeps the image stored.
pub(crate) fn delete_placement(image: ImageId, number: u32) -> String {
    command(&format!("a=d,d=i,i={image},p={number}"))
}

/// The command that removes all placements of an image, and frees its memory.
pub(crate) fn free(image: ImageId) -> String {
    command(&format!("a=d,d=I,i={image}"))
}

/// Wraps a command so that tmux passes it on to the outer terminal.
pub(crate) fn through_tmux(command: &str) -> String {
    format!("\x1bPtmux;{}\x1b\\", command.replace('\x1b', "\x1b\x1b"))
}
