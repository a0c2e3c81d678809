//! Splits off the flags that follow each `--for`, which clap cannot do by itself.

use std::ffi::OsString;

use clap::Command;

use crate::layers::Flags;
use crate::saved_map::Target;
use crate::settings::{Group, Settings, flags};

const FOR: &str = "--for";

/// The flags between one `--for` and the next.
#[derive(Clone)]
pub(super) struct LayerGroup {
    pub target: Target,
    pub settings: Settings,
}

impl LayerGroup {
    /// The flags that say how a file is opened.
    pub fn reading(&self) -> Flags {
        self.settings.flags_in(&Group::FOR_OPENING)
    }
}

/// Takes the flags of each group out of `words`. Each `--for` stays, so that a command without that
/// flag refuses it, and so do files and the flags that concern the whole map.
pub(super) fn split_off(words: &mut Vec<OsString>) -> clap::error::Result<Vec<LayerGroup>> {
    if !words.iter().any(|word| word.to_string_lossy().starts_with(FOR)) {
        return Ok(Vec::new());
    }
    let mut parser = Command::new(FOR).no_binary_name(true).args(flags(&Group::FOR_A_LAYER));
    parser.build();
    let mut groups: Vec<(Target, Vec<OsString>)> = Vec::new();
    let mut rest = std::mem::take(words).into_iter().peekable();
    while let Some(word) = rest.next() {
        let text = word.to_string_lossy().into_owned();
        let (flag, value) =
            text.split_once('=').map_or((&*text, None), |(flag, value)| (flag, Some(value)));
        let is_named = |arg: &&clap::Arg| {
            arg.get_long().is_some_and(|long| flag.strip_prefix("--") == Some(long))
        };
        let of_layer = parser.get_arguments().find(is_named).filter(|arg| arg.get_id() != "help");
        if let Some((arg, (_, own))) = of_layer.zip(groups.last_mut()) {
            own.push(word);
            if value.is_none() && arg.get_action().takes_values() && !arg.is_require_equals_set() {
                own.extend(rest.next());
            }
            continue;
        }
        words.push(word);
        if text == "--" {
            words.extend(&mut rest);
        } else if flag == FOR {
            let next = rest.peek().map(|word| word.to_string_lossy().into_owned());
            let target = value.map(String::from).or(next).unwrap_or_default();
            groups.push((Target(target), Vec::new()));
        }
    }
    let parse = |(target, own)| {
        let settings =
            Settings::from_typed_flags(&parser.try_get_matches_from_mut::<Vec<_>, _>(own)?);
        Ok(LayerGroup { target, settings })
    };
    groups.into_iter().map(parse).collect()
}
