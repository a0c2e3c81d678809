//! A rendered map as a file.

mod html;
mod png;

use std::path::{Path, PathBuf};

use ratatui::buffer::Buffer;

use super::failure::Failure;
use super::output::Output;
use crate::cells::Colors;
use crate::coords::LatLon;
use crate::paint::Look;
use crate::terminal;
use crate::widget::MapState;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Png,
    Html,
    Text,
}

#[derive(Clone)]
pub(super) struct Export {
    path: PathBuf,
    format: Format,
}

impl Export {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let format = match Path::new(text)
            .extension()
            .and_then(|extension| extension.to_str())
            .map(str::to_lowercase)
            .as_deref()
        {
            Some("png") => Format::Png,
            Some("html" | "htm") => Format::Html,
            Some("txt") => Format::Text,
            _ => return Err("the name must end in .png, .html or .txt"),
        };
        Ok(Self { path: text.into(), format })
    }

    /// The look that the format calls for, whatever the terminal can do.
    pub fn adapt(&self, look: Look) -> Look {
        match self.format {
            Format::Text => Look { colors: Colors::None, ..look },
            Format::Html => Look { colors: Colors::TrueColor, ..look },
            Format::Png => png::adapt(look),
        }
    }

    /// `cells` is the map as it was drawn with `look`.
    pub fn write(
        &self,
        map: &MapState,
        look: &Look,
        cells: &Buffer,
        mark: Option<LatLon>,
    ) -> Result<(), Failure> {
        let bytes = match self.format {
            Format::Text => {
                format!("{}{}\n", terminal::print_rows(cells), map.credit()).into_bytes()
            }
            Format::Html => html::page(cells, &map.credit()).into_bytes(),
            Format::Png => png::picture(map, look, cells, mark)?,
        };
        let write = |mut output: Output| output.write(&bytes).and_then(|()| output.finish());
        Output::open(Some(&self.path))
            .and_then(write)
            .map_err(|error| Failure::Failed(format!("{}: {error}", self.path.display())))
    }
}
