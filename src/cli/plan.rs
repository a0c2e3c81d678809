//! Decides what a command line opens. A map file among the arguments gives way to its layers, and
//! its settings come after the flags but before the variables and the config file.

use std::path::PathBuf;

use ratatui::layout::Size;

use super::failure::{Failure, quoted};
use super::files;
use super::groups::LayerGroup;
use super::wanted::{Stored, Wanted};
use crate::coords::LatLon;
use crate::layers::Flags;
use crate::saved_map::{Address, Argument, MapFile, has_role, is_map_file};
use crate::settings::{Group, LayerRole, Settings, position};
use crate::tiles::Source;

/// What the flags of a command line set.
pub(super) struct Given {
    /// The flags that concern all layers, and the variables that stand in for them.
    pub flags: Settings,
    /// The same without the variables, which a map file overrules.
    pub typed: Settings,
    pub groups: Vec<LayerGroup>,
}

#[derive(Default)]
pub(super) struct Plan {
    /// The files and sources, in the order in which their layers are stacked.
    pub inputs: Vec<Wanted>,
    pub groups: Vec<LayerGroup>,
    /// The arguments that are not files, joined by spaces.
    pub place_text: Option<String>,
    /// The first map file, if there is one.
    pub map: Option<OpenedMap>,
    /// Whether a file can be followed as it grows. A map that is drawn once reads it whole.
    pub may_follow: bool,
    /// What the map files state and mapglass does not obey.
    pub notes: Vec<String>,
}

/// What a map file says besides its settings and its layers.
pub(super) struct OpenedMap {
    /// `None` if it is on a server.
    pub path: Option<PathBuf>,
    pub center: Option<LatLon>,
    pub size: Option<Size>,
    pub world: Flags,
}

/// Reads a map file. Its notes get its name.
pub(super) fn read_map(spec: &str, settings: &Settings) -> Result<MapFile, Failure> {
    let mut file =
        MapFile::open(spec, &settings.catalog()).map_err(|cause| Failure::about(spec, cause))?;
    for note in &mut file.notes {
        *note = format!("{}: {note}", quoted(spec));
    }
    Ok(file)
}

/// The layers of a map file, as inputs. Neighbours from one file share an input, so that it is read once.
pub(super) fn inputs_of(file: MapFile, is_wanted: impl Fn(&Flags) -> bool) -> Vec<Wanted> {
    let mut inputs: Vec<Wanted> = Vec::new();
    for (flags, settings) in file.map.layers.into_iter().zip(file.layer_settings) {
        let Some(address) = Address::of(&flags) else { continue };
        if !is_wanted(&flags) || address == Address::Source(Source::default().name().into()) {
            continue;
        }
        let stored = Stored::new(flags, settings);
        match inputs.last_mut() {
            Some(last) if last.address == address && stored.is_read_like(&last.stored[0]) => {
                last.stored.push(stored);
            }
            _ => inputs.push(Wanted::of_map(address, stored)),
        }
    }
    inputs
}

impl Plan {
    /// Returns the plan, and `settings` with what a map file adds to them.
    pub fn new(
        words: &[String],
        given: Given,
        mut settings: Settings,
    ) -> Result<(Self, Settings), Failure> {
        let words = files::with_tiles_joined(words);
        let (mut paths, place_words): (Vec<_>, Vec<_>) =
            words.into_iter().partition(|word| files::names_a_file(word));
        let is_told_apart = |group: &LayerGroup| {
            (1..)
                .zip(&paths)
                .any(|(number, spec)| group.target.names_argument(Argument { number, spec }))
        };
        if !given.groups.iter().any(is_told_apart) {
            paths = settings.with_runs_joined(&paths);
        }
        let place_text = (!place_words.is_empty()).then(|| place_words.join(" "));
        let mut plan = Self { groups: given.groups, place_text, ..Self::default() };
        for spec in &paths {
            if is_map_file(spec) {
                settings = plan.add_map(spec, &given.typed, settings)?;
            } else {
                plan.inputs.push(Wanted::of_argument(spec));
            }
        }
        if !paths.is_empty()
            && plan.inputs.iter().all(Wanted::is_from_map)
            && given.typed.follow.is_none()
            && let Some((key, _)) = given.typed.flags_in(&Group::FOR_OPENING).iter().next()
        {
            let cause = "a map file says how its layers are read; put --for and a file's name before this option";
            return Err(Failure::about(&format!("--{}", key.replace('_', "-")), cause));
        }
        let settings = settings.with_style_fetched().map_err(Failure::usage)?;
        Ok((plan, settings))
    }

    fn add_map(
        &mut self,
        spec: &str,
        typed: &Settings,
        settings: Settings,
    ) -> Result<Settings, Failure> {
        let mut file = read_map(spec, &settings)?;
        self.notes.append(&mut file.notes);
        let is_first = self.map.is_none();
        let is_replaced = |layer: &Flags| {
            has_role(layer, LayerRole::Base) && (typed.source.is_some() || !is_first)
                || has_role(layer, LayerRole::Terrain) && typed.terrain.is_some()
                || has_role(layer, LayerRole::Labels) && typed.labels.is_some()
        };
        let settings =
            if is_first { self.take_view(spec, &mut file, typed, settings) } else { settings };
        self.inputs.extend(inputs_of(file, |layer| !is_replaced(layer)));
        Ok(settings)
    }

    fn take_view(
        &mut self,
        spec: &str,
        file: &mut MapFile,
        typed: &Settings,
        settings: Settings,
    ) -> Settings {
        let mut own = std::mem::take(&mut file.settings);
        let mut center = file.map.center.as_deref().and_then(|text| position(text).ok());
        if self.place_text.is_some() {
            center = None;
            own.mark = None;
            own.mark_name = None;
        }
        if self.place_text.is_some() || typed.zoom.or(typed.scale).is_some() {
            own.zoom = None;
            own.scale = None;
        }
        if own.zoom.is_none() || typed.crs.is_some() || typed.bearing.is_some() {
            own.panned = None;
        }
        own.terrain = Some("off".into());
        // If the map's base map is missing, no other takes its place.
        if file.map.layers.iter().any(|layer| has_role(layer, LayerRole::Base)) {
            own.source = Some(Source::default().name().into());
        }
        if let Some(theme) = &mut own.theme {
            theme.is_untrusted = settings.trust_map.is_none();
        }
        let path = (!spec.contains("://")).then(|| spec.into());
        self.map =
            Some(OpenedMap { path, center, size: file.map.size, world: file.map.world.clone() });
        let merged = typed.clone().or(own).or(settings);
        if typed.theme.is_some() {
            return merged;
        }
        merged.clone().with_style_fetched().unwrap_or_else(|cause| {
            self.notes.push(format!("{}: its theme is missing ({cause})", quoted(spec)));
            let mut without_theme = merged;
            without_theme.theme = None;
            without_theme
        })
    }
}
