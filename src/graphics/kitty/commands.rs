//! The protocol's commands, as kitty's `graphics-protocol.rst` gives them.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use euclid::default::Box2D;
use png::{BitDepth, ColorType, DeflateCompression, Filter};
use ratatui::layout::{Rect, Size};

use crate::graphics::image::Image;
use crate::graphics::palette::{Indexed, indexed};

/// Offers one pixel, which is not kept. A terminal that has the protocol answers `OK`.
pub(crate) const QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
/// In base64 these make the 4096 bytes that one command may carry.
const BYTES_PER_COMMAND: usize = 3072;
/// Level 6 saves only a twentieth more, and slows every frame.
const DEFLATE_LEVEL: u8 = 4;

pub(crate) type ImageId = u32;
/// Pixels of an image.
pub(crate) type Crop = Box2D<usize>;

/// An image as a palette PNG.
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
    pub fn of(image: &Image, most_colors: usize) -> Self {
        let Indexed { colors, has_clear, indices } = indexed(image, most_colors);
        let mut bytes = Vec::new();
        let mut png = png::Encoder::new(&mut bytes, image.width as u32, image.height() as u32);
        png.set_color(ColorType::Indexed);
        png.set_depth(BitDepth::Eight);
        png.set_palette(colors.as_flattened());
        if has_clear {
            png.set_trns(&[0][..]);
        }
        png.set_deflate_compression(DeflateCompression::Level(DEFLATE_LEVEL));
        // Differences between indices mean nothing.
        png.set_filter(Filter::NoFilter);
        png.write_header()
            .and_then(|mut writer| writer.write_image_data(&indices))
            .expect("an image has pixels, and a vector takes any number of bytes");
        Self(bytes)
    }

    /// Stores it without showing it.
    pub fn store(&self, id: ImageId) -> impl Iterator<Item = String> {
        self.commands(format!("a=t,i={id}"))
    }

    /// Stores it for placeholders to show.
    pub fn store_for_placeholders(&self, id: ImageId, size: Size) -> impl Iterator<Item = String> {
        self.commands(format!("a=T,U=1,i={id},c={},r={}", size.width, size.height))
    }

    /// Shows it at the cursor under no number, so that no later image replaces it.
    pub fn show_once(&self, size: Size) -> impl Iterator<Item = String> {
        self.commands(format!("a=T,c={},r={},C=1", size.width, size.height))
    }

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
    /// At the cursor. It takes the place of an earlier one of the image that has this number.
    /// The terminal answers only if the image is gone.
    pub fn command(&self, number: u32) -> String {
        let Self { image, crop, cells: Rect { width, height, .. }, z } = *self;
        let part =
            format!("x={},y={},w={},h={}", crop.min.x, crop.min.y, crop.width(), crop.height());
        let z = if z == 0 { String::new() } else { format!("z={z},") };
        command(&format!("a=p,i={image},p={number},{part},c={width},r={height},{z}C=1,q=1"))
    }
}

/// Ends one placement, and keeps the image.
pub(crate) fn withdraw(image: ImageId, number: u32) -> String {
    command(&format!("a=d,d=i,i={image},p={number}"))
}

/// Ends all placements of an image, and frees its memory.
pub(crate) fn free(image: ImageId) -> String {
    command(&format!("a=d,d=I,i={image}"))
}

/// Has tmux hand a command on to the terminal around it.
pub(crate) fn through_tmux(command: &str) -> String {
    format!("\x1bPtmux;{}\x1b\\", command.replace('\x1b', "\x1b\x1b"))
}
