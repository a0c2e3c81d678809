//! The FILE arguments.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use crate::formats::{self, Data, OpenOptions};
use crate::layers::Layer;

pub(super) fn names_a_file(word: &str) -> bool {
    let path = Path::new(word);
    let has_levels = || {
        path.read_dir().is_ok_and(|entries| {
            entries.flatten().any(|entry| entry.file_name().to_string_lossy().parse::<u8>().is_ok())
        })
    };
    // A folder that happens to be called "paris" does not hide the city.
    if path.is_dir() {
        word.contains('/') || has_levels()
    } else {
        word == "-" || path.exists() || formats::has_known_ending(word) && !word.contains("://")
    }
}

/// Whether data is being piped in. An empty or closed stdin is not data.
pub(super) fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok_and(|start| !start.is_empty())
}

/// A layer for each dataset in a file or a source.
pub(super) fn open(spec: &str, options: &OpenOptions) -> Result<Vec<Layer>, String> {
    let mut opened = formats::open(spec, options)?;
    let mut layers = Vec::new();
    for dataset in opened.datasets {
        layers.push(match dataset.data {
            Data::Tiles(source) => Layer::tiles(source),
            Data::Features(mut set) => {
                set.notes.append(&mut opened.notes);
                let mut layer = Layer::of_set(&dataset.name, Arc::new(set));
                // The command that reopens the layers names each file once.
                layer.origin = layers.is_empty().then(|| spec.into());
                layer
            }
        });
    }
    Ok(layers)
}
