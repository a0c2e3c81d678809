//! Saves the map that is on the screen as a picture, a web page or text.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::prompt::{Choices, Prompt};
use super::request::{Request, Requests, notify};
use super::tasks::NotSaved;
use crate::export::{self, Format};
use crate::folders::{Draft, expand_home};
use crate::paint::Look;
use crate::widget::MapState;

const DEFAULT_NAME: &str = "map";
/// A picture may need finer tiles than the screen does. The explorer stands still while they
/// load, so it does not wait long.
const MAX_WAIT_FOR_TILES: Duration = Duration::from_secs(3);

#[derive(Clone, Debug)]
pub(crate) enum PictureAction {
    OpenSavePrompt,
    Save {
        name: String,
        format: Format,
        may_replace: bool,
    },
    /// Nothing was saved, because a file of this name exists.
    NameIsTaken(String),
    /// Saving has ended, with this notice for the user.
    Done(String),
}

#[derive(Default)]
pub(super) struct PictureSaver {
    /// The file that the last attempt would have replaced.
    taken_name: Option<String>,
}

impl PictureSaver {
    pub fn update(
        &mut self,
        action: PictureAction,
        map: &mut MapState,
        look: &Look,
    ) -> Requests<PictureAction> {
        match action {
            PictureAction::OpenSavePrompt => {
                self.taken_name = None;
                vec![Request::OpenPrompt(Prompt::SavePicture, String::new())]
            }
            PictureAction::Save { name, format, may_replace } => {
                save(map, look, name, format, may_replace)
            }
            PictureAction::NameIsTaken(name) => {
                self.taken_name = Some(name.clone());
                vec![Request::OpenPrompt(Prompt::SavePicture, name)]
            }
            PictureAction::Done(notice) => notify(notice),
        }
    }

    /// A name without a known extension is offered once in each format.
    pub fn choices(&self, typed: &str) -> Choices<PictureAction> {
        let save = |name: &str, format| PictureAction::Save {
            name: name.into(),
            format,
            may_replace: false,
        };
        let mut choices =
            Choices::none("Type a name for the file. It is saved where mapglass runs.");
        match Format::from_extension(Path::new(typed)) {
            Some(format) if self.taken_name.as_deref() == Some(typed) => {
                let replace = PictureAction::Save { name: typed.into(), format, may_replace: true };
                choices.offer_to_replace(PictureAction::Done, replace);
            }
            Some(format) => {
                choices.offer(typed, format.description(), save(typed, format));
            }
            None => {
                let stem =
                    if typed.is_empty() { DEFAULT_NAME } else { typed.trim_end_matches('.') };
                for format in Format::ALL {
                    let name = format!("{stem}.{}", format.extension());
                    choices.offer(&name, format.description(), save(&name, format));
                }
            }
        }
        choices
    }
}

/// Draws the picture at once, since the map may move, and writes it on another thread.
fn save(
    map: &mut MapState,
    look: &Look,
    name: String,
    format: Format,
    may_replace: bool,
) -> Requests<PictureAction> {
    let look = format.adapt(look.clone());
    map.prepare(&look);
    let deadline = Instant::now() + MAX_WAIT_FOR_TILES;
    map.layers().wait_for_tiles(Some(deadline), |progress| progress.loading > 0);
    map.layers_mut().wait_for_features(Some(deadline));
    let is_complete = !map.is_loading();
    // The picture is the one that `render` makes of this view, and that does not name the mark.
    let mark_name = map.mark_name.take();
    let cells = export::draw_cells(map, &look);
    map.mark_name = mark_name;
    let bytes = match format.encode(map, &look, &cells) {
        Ok(bytes) => bytes,
        Err(error) => return notify(format!("Cannot save {name}: {error}")),
    };
    vec![Request::Save(Box::new(move || {
        let path = expand_home(&name);
        if !may_replace && path.symlink_metadata().is_ok() {
            return Ok(PictureAction::NameIsTaken(name));
        }
        write_whole(&path, &bytes).map_err(|cause| NotSaved { name: name.clone(), cause })?;
        let mut notice = format!("Saved {name}");
        if !is_complete {
            notice += ", but some tiles were still loading. Save again for a complete picture.";
        }
        Ok(PictureAction::Done(notice))
    }))]
}

fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut draft = Draft::new(path)?;
    draft.file.write_all(bytes)?;
    draft.finish()
}
