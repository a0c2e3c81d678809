//! Encodes a map as a file: a picture, a web page or plain text. Both `render -o` and the
//! explorer's key for saving use this module.

mod animation;
mod cells;
mod html;
mod options;
mod parts;
mod png;

use std::path::Path;

pub(crate) use self::animation::{Animation, GifError};
pub(crate) use self::cells::{draw_cells, with_title_and_credit};
pub(crate) use self::options::{MAX_PIXEL_RATIO, Options};
pub(crate) use self::parts::{Omitted, Part};
pub(crate) use self::png::PngError;
use crate::cells::Colors;
use crate::paint::Look;
use crate::terminal;
use crate::text::bidi::Bidi;
use crate::widget::MapState;

/// The content of a file, and what the user should be told about it.
pub(crate) struct Encoded {
    pub bytes: Vec<u8>,
    pub notes: Vec<String>,
}

/// A file format that a map can be saved in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Png,
    Html,
    Text,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Png, Self::Html, Self::Text];

    /// The format that a file's extension stands for.
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "png" => Some(Self::Png),
            "html" | "htm" => Some(Self::Html),
            "txt" => Some(Self::Text),
            _ => None,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Html => "html",
            Self::Text => "txt",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Png => "a picture",
            Self::Html => "a web page",
            Self::Text => "plain text",
        }
    }

    /// Changes `look` to what the format needs, whatever the terminal can show.
    pub fn adapt(self, look: Look, map: &MapState, options: &Options) -> Result<Look, PngError> {
        match self {
            Self::Text => Ok(Look { colors: Colors::None, pixels: None, ..look }),
            // A map for a slow link has numbers from the terminal's palette among its colours.
            Self::Html => Ok(Look {
                colors: Colors::TrueColor,
                pixels: None,
                is_low_bandwidth: false,
                ..look
            }),
            Self::Png => png::adapt(look, map, options),
        }
    }

    /// Draws the map from the tiles that have arrived. `look` comes from [`Self::adapt`].
    pub fn encode(
        self,
        map: &mut MapState,
        look: &Look,
        options: &Options,
    ) -> Result<Encoded, PngError> {
        let without_notes = |text: String| Encoded { bytes: text.into(), notes: Vec::new() };
        let mut encoded = match self {
            Self::Text => {
                // An editor reorders text by itself, so a file is reordered only on request.
                let bidi = if options.bidi == Bidi::Auto { Bidi::Off } else { options.bidi };
                let mut cells = draw_cells(map, look, options);
                terminal::reorder(&mut cells, &mut None, bidi);
                let rows = terminal::print_rows(&cells);
                without_notes(with_title_and_credit(&rows, map, options, bidi))
            }
            Self::Html => {
                let cells = draw_cells(map, look, options);
                without_notes(html::page(&cells, options.title(), options.credit(map).as_deref()))
            }
            Self::Png => png::encode(map, look, options)?,
        };
        encoded.notes.extend(options.credit_reminder(map));
        Ok(encoded)
    }
}
