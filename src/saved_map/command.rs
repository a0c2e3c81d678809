//! Writes the command line that shows the same picture as a map. Hidden layers are left out.

use super::capture::{Captured, Entry};
use super::has_role;
use super::target::{Argument, Target, file_name};
use crate::io::secrets;
use crate::layers::{Flags, Layer};
use crate::settings::{Group, LayerRole, Mark, words_of};
use crate::style::{Property, StyleOption};
use crate::text::shell_quoted;

/// Replaces the URL of a flag if it may contain an API key. The user has to fill it in.
const URL_PLACEHOLDER: &str = "URL";
/// These keys mean something else if they are given for several files at once.
const KEYS_OF_ONE_FILE: [&str; 10] = [
    Flags::LAYER,
    Flags::ROLE,
    Flags::EXPRESSION,
    Flags::OPERANDS,
    Flags::TIME,
    Flags::SLICE,
    "follow",
    "id",
    "trail",
    "expire",
];

pub(crate) struct Command {
    pub text: String,
    /// What the user has to add to the command, and what it lacks.
    pub remarks: Vec<String>,
}

/// A file or a source among the arguments, with all layers that it gives.
struct Input<'a> {
    opening: Flags,
    entries: Vec<Entry<'a>>,
}

impl Captured<'_> {
    pub fn command(&self) -> Command {
        let mut flags = self.flags.clone();
        let mut inputs = inputs_of(&self.entries);
        let is_base = |entry: &Entry| has_role(&entry.opening, LayerRole::Base);
        let has_base = inputs.iter().any(|input| is_base(&input.entries[0]));
        if !has_base && self.entries.iter().any(is_base) {
            inputs.insert(0, Input::of(vec![Entry::built_in()]));
        }
        move_to_own_flags(&mut inputs, &mut flags);
        if let Some(theme) = flags.remove("theme") {
            flags.set("theme", or_placeholder(&theme));
        }
        if self.mark.as_ref() != Some(&self.center) {
            flags.set("mark", self.mark.as_deref().unwrap_or(Mark::OFF));
        }
        let mut groups = vec![(Target::WORLD.into(), self.world.clone())];
        let shown_unnamed = self.unnamed.iter().filter(|layer| layer.appearance.is_shown());
        let (gps, left_out): (Vec<&Layer>, Vec<&Layer>) =
            shown_unnamed.partition(|layer| layer.origin.is_gps);
        if let Some(gps) = gps.first() {
            let live = self.shown.settings.flags_in(&[Group::Live]);
            flags.add_all(&live.only(|key| ["trail", "expire"].contains(&key)));
            groups.push((gps.name().into(), gps.style_flags()));
        } else {
            flags.remove("gps");
        }
        if let [only] = &mut inputs[..]
            && let [entry] = &mut only.entries[..]
            && gps.is_empty()
        {
            flags.add_all(&std::mem::take(&mut only.opening));
            flags.add_all(&std::mem::take(&mut entry.style));
        }
        move_shared_to_front(&mut inputs, &mut flags);
        groups.extend(groups_of(&inputs, &flags));

        let mut words = vec!["mapglass".into(), self.center.clone()];
        words.extend(inputs.iter().map(|input| input.entries[0].address.as_argument()));
        words.extend(words_of(&flags));
        for (target, flags) in groups {
            let own = words_of(&flags);
            if !own.is_empty() {
                words.extend(["--for".into(), target].into_iter().chain(own));
            }
        }
        let missing = self.entries.iter().filter(|entry| entry.is_missing()).map(Entry::name);
        let left_out: Vec<_> = missing.chain(left_out.iter().map(|layer| layer.name())).collect();
        let quoted: Vec<_> = words.iter().map(|word| shell_quoted(word)).collect();
        Command { text: quoted.join(" "), remarks: remarks(&words, &left_out) }
    }
}

impl<'a> Input<'a> {
    /// `entries` are one layer, or all those of a file.
    fn of(mut entries: Vec<Entry<'a>>) -> Self {
        let mut opening = entries[0].opening.clone();
        if entries.len() > 1 {
            opening.remove(Flags::LAYER);
        }
        // A map file keeps a field that has gone, in case it comes back. A command would refuse it.
        for entry in &mut entries {
            let Some(layer) = entry.layer.filter(|layer| !layer.supply.is_live()) else { continue };
            for option in StyleOption::ALL {
                if layer.styled().is_some_and(|styled| styled.has_error(option)) {
                    entry.style.remove(option.property().key());
                    let depends =
                        |key: &str| Property::of_key(key).is_some_and(Property::is_of_coloring);
                    entry.style = entry.style.only(|key| !depends(key));
                }
            }
        }
        Self { opening, entries }
    }

    fn spec(&self) -> &str {
        self.entries[0].address.spec()
    }

    /// Whether it has this role, and no other flag but `allowed`.
    fn is_plain(&self, role: LayerRole, allowed: Option<&str>) -> bool {
        let others = self.opening.only(|key| key != Flags::ROLE && Some(key) != allowed);
        has_role(&self.opening, role) && others.is_empty() && self.entries[0].style.is_empty()
    }
}

/// A file whose layers are all there, in their own order, is named once. Otherwise each layer that
/// is shown needs an argument of its own.
fn inputs_of<'a>(mut entries: &[Entry<'a>]) -> Vec<Input<'a>> {
    let is_shown = |entry: &Entry| {
        !entry.is_missing() && entry.layer.is_none_or(|layer| layer.appearance.is_shown())
    };
    let without_layer = |entry: &Entry| entry.opening.only(|key| key != Flags::LAYER);
    let mut inputs = Vec::new();
    while let Some(first) = entries.first() {
        let siblings = first.layer.map_or(&[][..], |layer| &layer.origin.siblings);
        let is_sibling = |(entry, name): (&Entry, &String)| {
            entry.name() == name
                && entry.address == first.address
                && without_layer(entry) == without_layer(first)
        };
        let is_whole =
            siblings.len() <= entries.len() && entries.iter().zip(siblings).all(is_sibling);
        let (own, rest) = entries.split_at(if is_whole { siblings.len().max(1) } else { 1 });
        if own.iter().any(is_shown) {
            inputs.push(Input::of(own.into()));
        }
        entries = rest;
    }
    inputs
}

/// Gives the base map, the terrain and the labels their own flags, if they are where those put them.
fn move_to_own_flags(inputs: &mut Vec<Input>, flags: &mut Flags) {
    // Without any file, `--layer` is meant for a map service that is the base map.
    let is_service = |input: &Input| {
        input.entries[0]
            .layer
            .and_then(Layer::tile_set)
            .is_some_and(|tiles| tiles.source.is_service())
    };
    let allowed = matches!(&inputs[..], [only] if is_service(only)).then_some(Flags::LAYER);
    if inputs.first().is_some_and(|input| input.is_plain(LayerRole::Base, allowed)) {
        let base = inputs.remove(0);
        flags.set("source", or_placeholder(base.spec()));
        flags.add_all(&base.opening.only(|key| key == Flags::LAYER));
    }
    if inputs.first().is_some_and(|input| input.is_plain(LayerRole::Terrain, None)) {
        flags.set("terrain", or_placeholder(inputs.remove(0).spec()));
    }
    if flags.get("labels") != Some("off")
        && let Some(labels) = inputs.pop_if(|input| input.is_plain(LayerRole::Labels, None))
    {
        flags.set("labels", or_placeholder(labels.spec()));
    }
}

fn or_placeholder(spec: &str) -> &str {
    if secrets::is_masked(spec) { URL_PLACEHOLDER } else { spec }
}

/// Gives only once the flags with which all inputs are opened.
fn move_shared_to_front(inputs: &mut [Input], flags: &mut Flags) {
    let Some(first) = inputs.first().map(|input| input.opening.clone()) else { return };
    for (key, text) in first.iter().filter(|(key, _)| !KEYS_OF_ONE_FILE.contains(key)) {
        if inputs.iter().all(|input| input.opening.get(key) == Some(text)) {
            flags.set(key, text);
            for input in &mut *inputs {
                input.opening.remove(key);
            }
        }
    }
}

/// The word after each `--for`, and the flags that follow it. The word is the shortest that names no
/// other layer.
fn groups_of(inputs: &[Input], flags: &Flags) -> Vec<(String, Flags)> {
    let argument = |index: usize| Argument { number: index + 1, spec: inputs[index].spec() };
    let count_named = |word: &String| {
        let target = Target(word.clone());
        let in_input = |(index, input): (usize, &Input)| {
            let is_named = |entry: &&Entry| target.names(entry.name(), Some(argument(index)));
            input.entries.iter().filter(is_named).count()
        };
        let of_flags = ["source", "terrain", "labels"].into_iter().filter_map(|key| flags.get(key));
        let others = of_flags.chain(["base", "gps"]).filter(|name| target.names(name, None));
        inputs.iter().enumerate().map(in_input).sum::<usize>() + others.count()
    };
    let first_fitting = |words: &[String], count: usize, fallback: String| {
        let fits = |word: &&String| count_named(word) == count && !word.starts_with('-');
        words
            .iter()
            .filter(|word| !word.contains(['*', '{']))
            .find(fits)
            .cloned()
            .unwrap_or(fallback)
    };
    let mut groups = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        let words = [file_name(input.spec()).into(), input.spec().into()];
        let of_input = first_fitting(&words, input.entries.len(), format!("#{}", index + 1));
        let mut own = input.opening.clone();
        if let [only] = &input.entries[..] {
            own.add_all(&only.style);
            groups.push((of_input, own));
            continue;
        }
        groups.push((of_input.clone(), own));
        for entry in &input.entries {
            let in_full = format!("{of_input}:{}", entry.name());
            groups.push((first_fitting(&[entry.name().into()], 1, in_full), entry.style.clone()));
        }
    }
    groups
}

fn remarks(words: &[String], left_out: &[&str]) -> Vec<String> {
    let mut remarks = Vec::new();
    if words.iter().any(|word| word == URL_PLACEHOLDER) {
        remarks.push(format!("Write the address with its key in the place of {URL_PLACEHOLDER}."));
    }
    if words.iter().any(|word| secrets::is_masked(word)) {
        remarks.push("Write the key in the place of ***.".into());
    }
    if !left_out.is_empty() {
        remarks.push(format!("These layers are not in the command: {}", left_out.join(", ")));
    }
    remarks
}
