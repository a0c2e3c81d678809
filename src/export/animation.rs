//! Joins pictures of the map into a GIF.

use std::io::Write;

use gif::{Encoder, EncodingError, Frame, Repeat};

use super::options::Options;
use super::png::{self, PngError};
use crate::graphics::{Image, indexed};
use crate::paint::Look;
use crate::widget::MapState;

/// A GIF counts in hundredths of a second. Few steps are each shown for longer.
const FRAME_TIME: u16 = 10;
const SLOW_FRAME_TIME: u16 = 30;
const MAX_SLOW_FRAMES: usize = 24;
/// The last picture stays this long, so that the start of the loop can be seen.
const LAST_FRAME_TIME: u16 = 100;
const MAX_COLORS: usize = 256;

#[derive(Debug, thiserror::Error)]
pub(crate) enum GifError {
    #[error(transparent)]
    Picture(#[from] PngError),
    #[error(transparent)]
    Encoder(#[from] EncodingError),
    #[error("a GIF may be at most 65,535 pixels wide and high")]
    TooLarge,
}

/// Writes each frame as it is drawn, so that a long run needs no more memory than a short one.
pub(crate) struct Animation<W: Write> {
    state: Option<State<W>>,
    frames_left: usize,
    frame_time: u16,
}

enum State<W: Write> {
    Empty(W),
    /// The first frame has decided the size.
    Begun(Encoder<W>, [u16; 2]),
}

impl<W: Write> Animation<W> {
    pub fn new(output: W, frame_count: usize) -> Self {
        let frame_time = if frame_count > MAX_SLOW_FRAMES { FRAME_TIME } else { SLOW_FRAME_TIME };
        Self { state: Some(State::Empty(output)), frames_left: frame_count, frame_time }
    }

    /// Draws the map as the next frame, and returns what the user should be told about it.
    pub fn add(
        &mut self,
        map: &mut MapState,
        look: &Look,
        options: &Options,
    ) -> Result<Vec<String>, GifError> {
        let (image, notes) = png::draw_image(map, look, options)?;
        let (mut encoder, [width, height]) = match self.state.take() {
            Some(State::Begun(encoder, size)) => (encoder, size),
            Some(State::Empty(output)) => {
                let [width, height] =
                    [image.width, image.pixels.len() / image.width].map(u16::try_from);
                let size = [
                    width.map_err(|_| GifError::TooLarge)?,
                    height.map_err(|_| GifError::TooLarge)?,
                ];
                let mut encoder = Encoder::new(output, size[0], size[1], &[])?;
                encoder.set_repeat(Repeat::Infinite)?;
                (encoder, size)
            }
            None => return Ok(notes),
        };
        // A legend of classes may have more lines in one frame than in another.
        let mut pixels = image.pixels;
        pixels.resize(usize::from(width) * usize::from(height), [u8::MAX; 4]);
        let reduced = indexed(&Image { pixels, ..image }, MAX_COLORS);
        self.frames_left = self.frames_left.saturating_sub(1);
        let delay = if self.frames_left == 0 { LAST_FRAME_TIME } else { self.frame_time };
        let palette = Some(reduced.colors.into_flattened());
        encoder.write_frame(&Frame {
            delay,
            width,
            height,
            palette,
            buffer: reduced.indices.into(),
            ..Frame::default()
        })?;
        self.state = Some(State::Begun(encoder, [width, height]));
        Ok(notes)
    }

    pub fn finish(self) -> Result<(), GifError> {
        if let Some(State::Begun(encoder, _)) = self.state {
            encoder.into_inner()?;
        }
        Ok(())
    }
}
