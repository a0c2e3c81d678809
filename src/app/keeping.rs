//! Keeps the map for later: saves it as a map file, or copies the command that reopens it.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::prompt::{Choices, Prompt};
use super::request::{Request, Requests, copy, notify};
use crate::folders::expand_home;
use crate::io::secrets;
use crate::layers::Flags;
use crate::saved_map::{EXTENSION, SaveError, Shown};
use crate::text::{clean, shell_quoted};

const DEFAULT_NAME: &str = "map";

#[derive(Clone, Debug)]
pub(crate) enum KeepAction {
    CopyCommand,
    OpenSavePrompt,
    Save {
        name: String,
        may_replace: bool,
    },
    /// Nothing was saved, because a file of this name exists.
    NameIsTaken(String),
    Saved {
        name: String,
        remarks: Vec<String>,
    },
    Notify(String),
}

pub(super) struct Keeper {
    /// The map file that was opened or saved last.
    own_name: Option<String>,
    /// The file that the last attempt would have replaced.
    taken_name: Option<String>,
    /// The layers as the map file has them. `None` until the user could have changed them.
    saved_layers: Option<Vec<Flags>>,
}

impl Keeper {
    pub fn new(map_file: Option<PathBuf>) -> Self {
        let own_name = map_file.map(|path| path.to_string_lossy().into());
        Self { own_name, taken_name: None, saved_layers: None }
    }

    /// Must be called before the user changes a layer.
    pub fn note_layers(&mut self, shown: Shown) {
        if self.own_name.is_some() && self.saved_layers.is_none() {
            self.saved_layers = Some(shown.capture().layers());
        }
    }

    /// What to say at the end if layers or styles have changed since the map was saved.
    pub fn unsaved_changes(&self, shown: Shown) -> Option<String> {
        let captured = shown.capture();
        let name = self.own_name.as_ref()?;
        (*self.saved_layers.as_ref()? != captured.layers()).then(|| {
            format!(
                "{} lacks the last changes to the layers; this command has them: {}",
                clean(name),
                captured.command().text
            )
        })
    }

    /// `pending` is an input that is still being opened, if there is one. `left_out` has a sentence on each
    /// thing on the map that is no layer, and so is not kept.
    pub fn update(
        &mut self,
        action: KeepAction,
        shown: Shown,
        pending: Option<&str>,
        left_out: &[&str],
    ) -> Requests<KeepAction> {
        let pending = pending.map(|spec| clean(&secrets::shown(spec)));
        match action {
            KeepAction::CopyCommand => {
                let mut command = shown.capture().command();
                command.remarks.extend(
                    pending
                        .map(|spec| format!("{spec} is still being opened, and may be missing.")),
                );
                command.remarks.extend(left_out.iter().map(|&remark| remark.into()));
                let mut requests = copy(command.text);
                if !command.remarks.is_empty() {
                    requests.push(Request::Notify(command.remarks.join(" ")));
                }
                requests
            }
            KeepAction::OpenSavePrompt | KeepAction::Save { .. } if let Some(spec) = pending => {
                notify(format!("{spec} is still being opened. Save the map when it has arrived."))
            }
            KeepAction::OpenSavePrompt => {
                self.taken_name = None;
                vec![Request::OpenPrompt(Prompt::SaveMap, String::new())]
            }
            KeepAction::Save { name, may_replace } => save(shown, name, may_replace),
            KeepAction::NameIsTaken(name) => {
                self.taken_name = Some(name.clone());
                vec![Request::OpenPrompt(Prompt::SaveMap, name)]
            }
            KeepAction::Saved { name, remarks } => {
                let own = clean(&name);
                let mut notice =
                    format!("Saved {own}. Open it with: mapglass {}", shell_quoted(&own));
                notice.extend(remarks.iter().map(|remark| format!("\nNote that {remark}.")));
                self.own_name = Some(name);
                self.saved_layers = Some(shown.capture().layers());
                notice.extend(left_out.iter().map(|remark| format!("\n{remark}")));
                notify(notice)
            }
            KeepAction::Notify(text) => notify(text),
        }
    }

    pub fn choices(&self, typed: &str) -> Choices<KeepAction> {
        let save = |name: &str, may_replace| KeepAction::Save { name: name.into(), may_replace };
        let mut choices = Choices::none(
            "Type a name. The file keeps the view, the layers and their styles, but not the data.",
        );
        if self.taken_name.as_deref() == Some(typed) {
            choices.offer_to_replace(KeepAction::Notify, save(typed, true));
        } else if let (Some(own), "") = (&self.own_name, typed) {
            choices.offer(format!("replace {}", clean(own)), "this map's file", save(own, true));
        } else {
            let stem = if typed.is_empty() { DEFAULT_NAME } else { typed.trim_end_matches('.') };
            let suffix = format!(".{EXTENSION}");
            let name = format!("{}{suffix}", stem.trim_end_matches(&suffix));
            choices.offer(&name, "", save(&name, false));
        }
        choices
    }
}

fn save(shown: Shown, name: String, may_replace: bool) -> Requests<KeepAction> {
    let unsaved = shown.capture().file();
    vec![Request::Save(Box::new(move || match unsaved.save(&expand_home(&name), may_replace) {
        Ok(()) => Ok(KeepAction::Saved { name, remarks: unsaved.remarks }),
        Err(SaveError::Unwritable { source, .. }) if source.kind() == ErrorKind::AlreadyExists => {
            Ok(KeepAction::NameIsTaken(name))
        }
        Err(error) => Err(error.into()),
    }))]
}
