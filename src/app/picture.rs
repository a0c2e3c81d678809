//! Saves the map that is on the screen as a picture, a web page or text.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::appearance::Appearance;
use super::prompt::{Choices, Prompt};
use super::request::{Request, Requests, notify};
use super::tasks::NotSaved;
use crate::export::{Encoded, Format, Omitted, Options, Part, PngError};
use crate::folders::{Draft, expand_home};
use crate::paint::Look;
use crate::settings::Settings;
use crate::text::clean;
use crate::text::units::Units;
use crate::widget::MapState;

const DEFAULT_NAME: &str = "map";
/// A picture may need finer tiles than the screen does. The explorer stands still while they
/// load, so it does not wait long.
const MAX_WAIT_FOR_TILES: Duration = Duration::from_secs(3);

#[derive(Clone, Debug)]
pub(crate) enum PictureAction {
    OpenSavePrompt,
    /// Asks for the title. `typed` is the file name so far, which comes back afterwards.
    AskForTitle {
        typed: String,
    },
    SetTitle(String),
    Toggle {
        part: Part,
        typed: String,
    },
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
    /// The file name that was typed when the user chose the title or a part.
    typed: String,
    /// The part that was just switched. Its row stays selected until the name is changed.
    toggled: Option<Part>,
}

/// What a picture takes over from the explorer, besides the map.
pub(super) struct Screen<'a> {
    pub appearance: &'a Appearance,
    pub units: Units,
}

impl PictureSaver {
    pub fn update(
        &mut self,
        action: PictureAction,
        map: &mut MapState,
        screen: Screen,
        settings: &mut Settings,
    ) -> Requests<PictureAction> {
        let reopen = |name: &str| vec![Request::OpenPrompt(Prompt::SavePicture, name.into())];
        match action {
            PictureAction::OpenSavePrompt => {
                *self = Self::default();
                reopen("")
            }
            PictureAction::AskForTitle { typed } => {
                *self = Self { typed, ..Self::default() };
                let title = settings.title.clone().unwrap_or_default();
                vec![Request::OpenPrompt(Prompt::PictureTitle, title)]
            }
            PictureAction::SetTitle(title) => {
                settings.title = (!title.is_empty()).then_some(title);
                if settings.without.is_some_and(|omitted| omitted.contains(Part::Title)) {
                    toggle(Part::Title, settings);
                }
                reopen(&self.typed)
            }
            PictureAction::Toggle { part, typed } => {
                toggle(part, settings);
                *self = Self { typed, toggled: Some(part), taken_name: None };
                reopen(&self.typed)
            }
            PictureAction::Save { name, format, may_replace } => {
                self.toggled = None;
                let options = Options {
                    units: screen.units,
                    has_chosen_theme: screen.appearance.has_chosen_theme(),
                    ..settings.export_options()
                };
                match draw(map, screen.appearance.look(), format, &options) {
                    Ok(picture) => save(picture, name, may_replace),
                    Err(error) => notify(format!("Cannot save {name}: {error}")),
                }
            }
            PictureAction::NameIsTaken(name) => reopen(self.taken_name.insert(name)),
            PictureAction::Done(notice) => notify(notice),
        }
    }

    /// A name without a known extension is offered once in each format.
    pub fn choices(&self, typed: &str, settings: &Settings) -> Choices<PictureAction> {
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
                return choices;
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
        self.offer_parts(typed, settings, &mut choices);
        choices
    }

    /// Adds a row to type the title, and one to switch each other part on or off.
    fn offer_parts(&self, typed: &str, settings: &Settings, choices: &mut Choices<PictureAction>) {
        let omitted = settings.without.unwrap_or_default();
        for part in Part::ALL {
            if self.toggled == Some(part) && self.typed == typed {
                choices.selected = choices.rows.len();
            }
            let is_in = !omitted.contains(part);
            let name = part.description();
            if part == Part::Title {
                let title = if is_in { settings.title.as_deref() } else { None };
                let label = format!("{} {name}", checkbox(title.is_some()));
                let ask = PictureAction::AskForTitle { typed: typed.into() };
                choices.offer(label, title.unwrap_or("Enter asks for one"), ask);
            } else {
                let toggle = PictureAction::Toggle { part, typed: typed.into() };
                choices.offer(format!("{} {name}", checkbox(is_in)), when_drawn(part), toggle);
            }
        }
    }
}

fn checkbox(is_checked: bool) -> &'static str {
    if is_checked { "[x]" } else { "[ ]" }
}

fn when_drawn(part: Part) -> &'static str {
    match part {
        Part::Scale => "in a picture",
        Part::North => "in a picture of a turned map",
        Part::Title | Part::Legend | Part::Credit => "",
    }
}

fn toggle(part: Part, settings: &mut Settings) {
    let omitted = settings.without.unwrap_or_default().toggled(part);
    settings.without = (omitted != Omitted::default()).then_some(omitted);
}

pub(super) fn title_choices(typed: &str) -> Choices<PictureAction> {
    let mut choices = Choices::none("Type the title to write above the map.");
    let label = if typed.is_empty() { "no title" } else { "use this title" };
    choices.offer(label, "", PictureAction::SetTitle(clean(typed)));
    choices
}

/// Draws the picture at once, since the map may move.
fn draw(
    map: &mut MapState,
    look: &Look,
    format: Format,
    options: &Options,
) -> Result<Encoded, PngError> {
    let look = format.adapt(look.clone(), map, options)?;
    map.prepare(&look);
    let deadline = Instant::now() + MAX_WAIT_FOR_TILES;
    map.layers().wait_for_tiles(Some(deadline), |progress| progress.loading > 0);
    map.layers_mut().wait_for_features(Some(deadline));
    let is_complete = !map.is_loading();
    let mut picture = format.encode(map, &look, options)?;
    if !is_complete {
        picture
            .notes
            .insert(0, "some tiles were still loading. Save again for a complete picture".into());
    }
    Ok(picture)
}

/// Writes the picture on another thread.
fn save(
    Encoded { bytes, notes }: Encoded,
    name: String,
    may_replace: bool,
) -> Requests<PictureAction> {
    vec![Request::Save(Box::new(move || {
        match write_whole(&expand_home(&name), &bytes, may_replace) {
            Ok(()) => {}
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
                return Ok(PictureAction::NameIsTaken(name));
            }
            Err(cause) => return Err(NotSaved { name, cause }.into()),
        }
        let mut notice = format!("Saved {name}");
        if !notes.is_empty() {
            notice += &format!(", but {}.", notes.join(".\nAlso, "));
        }
        Ok(PictureAction::Done(notice))
    }))]
}

fn write_whole(path: &Path, bytes: &[u8], may_replace: bool) -> io::Result<()> {
    let mut draft = Draft::asked_for(path, may_replace)?;
    draft.file.write_all(bytes)?;
    draft.finish()
}
