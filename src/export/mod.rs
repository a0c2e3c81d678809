//! Encodes a map as a file: a picture, a web page or plain text. Both `render -o` and the
//! explorer's key for saving use this module.

mod html;
mod parts;
mod png;

use std::path::Path;

use ratatui::buffer::Buffer;

pub(crate) use self::parts::Omitted;
pub(crate) use self::png::PngError;
use crate::cells::{Colors, Glyphs};
use crate::paint::Look;
use crate::terminal;
use crate::widget::MapState;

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
    pub fn adapt(self, look: Look) -> Look {
        let look = Look { pixels: None, ..look };
        match self {
            Self::Text => Look { colors: Colors::None, ..look },
            Self::Html => Look { colors: Colors::TrueColor, ..look },
            Self::Png => Look {
                glyphs: Glyphs::Blocks,
                colors: Colors::TrueColor,
                is_for_export: true,
                ..look
            },
        }
    }

    /// The file's bytes. `cells` comes from [`draw_cells`], with the look from [`Self::adapt`].
    pub fn encode(self, map: &MapState, look: &Look, cells: &Buffer) -> Result<Vec<u8>, PngError> {
        match self {
            Self::Text => Ok(format!("{}{}\n", terminal::print_rows(cells), map.credit()).into()),
            Self::Html => Ok(html::page(cells, &map.credit()).into()),
            Self::Png => png::encode(map, look, cells),
        }
    }
}

/// Draws the map with its mark and its legend, from the tiles that have arrived. The buffer's
/// corner is at 0,0, wherever the map lies on the screen.
pub(crate) fn draw_cells(map: &mut MapState, look: &Look) -> Buffer {
    map.update(look);
    let mut cells = Buffer::empty(map.view.area);
    map.frame(look).draw(&mut cells);
    if let Some(position) = map.mark {
        map.frame(look).text_overlay(&mut cells).mark(position);
    }
    map.frame(look).draw_data_legend(&mut cells);
    cells.area = cells.area.as_size().into();
    cells
}
