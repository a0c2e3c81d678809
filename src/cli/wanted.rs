//! `Wanted`: one file or source that is to be opened, and the code that opens it in its role.

use std::sync::Arc;

use super::failure::Failure;
use crate::formats::{OpenOptions, Part, is_url_of_data};
use crate::io::secrets;
use crate::layers::{Flags, Layer, Role};
use crate::saved_map::{Address, LayerFault, file_name};
use crate::settings::{Group, LayerRole, Scope, Settings};
use crate::style::{Property, StyleOption};
use crate::tiles::{Catalog, Source};

#[derive(Clone)]
pub(super) struct Wanted {
    pub address: Address,
    /// The layers that a map file takes from it. An argument has none, and gives all its layers.
    pub stored: Vec<Stored>,
}

/// A layer of a map file.
#[derive(Clone)]
pub(super) struct Stored {
    pub flags: Flags,
    settings: Result<Settings, Arc<LayerFault>>,
}

impl Stored {
    pub fn new(flags: Flags, settings: Result<Settings, LayerFault>) -> Self {
        Self { flags, settings: settings.map_err(Arc::new) }
    }

    /// Whether both are layers of one file that are read in the same way.
    pub fn is_read_like(&self, other: &Self) -> bool {
        let reading = |stored: &Self| {
            let flags = stored.settings.as_ref().ok()?.flags_in(&Group::FOR_OPENING);
            flags.get(Flags::LAYER)?;
            Some(flags.only(|key| key != Flags::LAYER))
        };
        reading(self).is_some() && reading(self) == reading(other)
    }

    pub fn layer_name(&self) -> Option<&str> {
        self.flags.get(Flags::LAYER)
    }

    /// Fails if the map file has a bad value for this layer.
    pub fn check(&self) -> Result<(), Failure> {
        self.settings.as_ref().map(drop).map_err(Failure::usage)
    }

    /// Gives a layer the stored style. What no longer fits the data becomes a note.
    pub fn style(&self, layer: &mut Layer) {
        let Ok(settings) = &self.settings else { return };
        apply_stored_style(&settings.flags_in(&[Group::Style]), layer);
    }
}

pub(super) fn apply_stored_style(style: &Flags, layer: &mut Layer) {
    for property in Property::all() {
        let Some(text) = style.get(property.key()) else { continue };
        let Err(cause) = layer.set_property(property, Some(text)) else { continue };
        match StyleOption::of(property) {
            // The layer keeps the option, and has a note of its own about it.
            Some(option) if layer.feature_set().is_some() && !layer.supply.is_by_view() => {
                layer.set_or_defer_style_option(option, text);
            }
            _ => layer.add_note(&format!("{} is not applied: {cause}", property.flag())),
        }
    }
}

impl Wanted {
    pub fn of_argument(word: &str) -> Self {
        Self { address: Address::of_argument(word), stored: Vec::new() }
    }

    pub fn of_map(address: Address, stored: Stored) -> Self {
        Self { address, stored: vec![stored] }
    }

    pub fn spec(&self) -> &str {
        self.address.spec()
    }

    pub fn is_from_map(&self) -> bool {
        !self.stored.is_empty()
    }

    /// Whether a map file asks for particular layers of it.
    pub fn names_a_layer(&self) -> bool {
        self.stored.iter().any(|stored| stored.layer_name().is_some())
    }

    /// The settings to open it with. The flags for reading files are not meant for a map's layers.
    pub fn settings(&self, global: &Settings) -> Settings {
        let Some(stored) = self.stored.first() else { return global.clone() };
        let mut own = stored.settings.clone().unwrap_or_default();
        own.layer = None;
        own.or(global.without_layer_flags())
    }

    /// A source that is opened by its name is the user's own, and so may have the user's keys.
    pub fn catalog(&self, catalog: &Catalog, settings: &Settings) -> Catalog {
        let is_trusted = !self.is_from_map()
            || settings.trust_map.is_some()
            || matches!(self.address, Address::Source(_));
        if is_trusted { catalog.clone() } else { catalog.without_keys() }
    }

    /// Whether it is a source of tiles that opens without reading anything.
    pub fn opens_at_once(&self, settings: &Settings) -> bool {
        let is_url = self.spec().contains("://");
        let gives_features =
            settings.role.is_none() && (settings.layer.is_some() || self.names_a_layer());
        matches!(self.address, Address::Source(_)) && !gives_features
            || matches!(settings.role, Some(LayerRole::Base | LayerRole::Labels))
            || is_url && settings.role == Some(LayerRole::Overlay)
    }

    /// Opens the layers. A layer of a map file that cannot be opened gives an empty stand-in.
    pub fn open(&self, settings: &Settings, options: &OpenOptions) -> Result<Vec<Layer>, Failure> {
        if !self.is_from_map() {
            return self.open_part(settings, options);
        }
        let mut unclaimed = if self.stored.len() > 1 {
            self.open_part(settings, options).unwrap_or_default()
        } else {
            Vec::new()
        };
        let mut layers = Vec::new();
        for stored in &self.stored {
            let name = stored.layer_name().or(settings.layer.as_deref());
            let opened = match unclaimed.iter().position(|layer| Some(layer.name()) == name) {
                Some(index) => Ok(vec![unclaimed.remove(index)]),
                None => stored
                    .check()
                    .and_then(|()| self.open_part(settings, &with_layer(options, name))),
            };
            match opened {
                Ok(own) => layers.extend(own.into_iter().map(|mut layer| {
                    // Keys of a later version of mapglass are kept for it.
                    let unknown = stored.flags.only(|key| !Scope::Layer.allows(key));
                    layer.origin.flags.add_all(&unknown.only(|key| !Address::KEYS.contains(&key)));
                    stored.style(&mut layer);
                    layer
                })),
                Err(cause) => layers.push(self.stand_in(stored, &cause)),
            }
        }
        Ok(layers)
    }

    /// The name under which a layer of the map is reported if it cannot be opened.
    pub fn name_of(&self, stored: &Stored) -> String {
        let spec = secrets::shown(self.spec());
        let host = if Source::is_template(&spec) { secrets::host_of(&spec) } else { None };
        stored.layer_name().or(host).unwrap_or(file_name(&spec)).into()
    }

    fn stand_in(&self, stored: &Stored, failure: &Failure) -> Layer {
        let name = self.name_of(stored);
        let message = secrets::hidden_in(&failure.to_string());
        let cause = message.strip_prefix(&format!("{name}: ")).unwrap_or(&message);
        Layer::missing(&name, stored.flags.clone(), cause)
    }

    /// Fails for an address of a map file that is sure not to open, or that would be taken for another.
    pub fn check(&self, catalog: &Catalog) -> Result<(), Failure> {
        match &self.address {
            Address::Source(name) if !catalog.has(name) => Err(Failure::about(
                name,
                "no source has this name; `mapglass sources` lists them, and the config file adds more",
            )),
            Address::Location(url) if self.is_from_map() && secrets::is_masked(url) => {
                Err(Failure::usage("its URL has *** in the place of a key; write the key there"))
            }
            _ => Ok(()),
        }
    }

    fn open_part(&self, settings: &Settings, options: &OpenOptions) -> Result<Vec<Layer>, Failure> {
        self.check(&options.catalog)?;
        let spec = self.spec();
        let mut layers = match settings.role {
            Some(LayerRole::Terrain) => {
                // `--layer`, `--bbox` and `--expr` do not apply to the terrain.
                let options =
                    OpenOptions { part: Part::default(), calculation: None, ..options.clone() };
                vec![
                    Layer::open_terrain(spec, &options)
                        .map_err(|cause| Failure::about("--terrain", cause))?,
                ]
            }
            Some(LayerRole::Labels) => vec![open_labels(spec, &options.catalog)?],
            _ if settings.follow.is_some() => {
                let table = settings.table_options();
                vec![
                    Layer::follow(spec, settings.live_options(), table, settings.id.clone())
                        .map_err(Failure::usage)?,
                ]
            }
            _ if let Some(source) = self.source(settings, options)? => vec![Layer::tiles(source)],
            _ => Layer::open_with(spec, options)?,
        };
        let flags = opening_flags(settings);
        for layer in &mut layers {
            if settings.role == Some(LayerRole::Base) {
                if !layer.content().may_be_base() {
                    return Err(Failure::about(spec, "only a set of tiles can be the base map"));
                }
                layer.role = Role::Base;
            }
            add_opening_flags(layer, &flags);
        }
        Ok(layers)
    }

    /// The source of tiles, if it can be had without waiting for a server.
    fn source(
        &self,
        settings: &Settings,
        options: &OpenOptions,
    ) -> Result<Option<Source>, Failure> {
        let is_remote = self.spec().contains("://") || matches!(self.address, Address::Source(_));
        if !is_remote || !self.opens_at_once(settings) || is_url_of_data(self.spec()) {
            return Ok(None);
        }
        let source = options.catalog.open(self.spec())?;
        Ok(if options.part.layer.is_some() {
            options.part.select_service_layer(&source)
        } else {
            Some(source)
        })
    }
}

/// The options for opening only the layer of this name, if there is a name.
pub(super) fn with_layer(options: &OpenOptions, name: Option<&str>) -> OpenOptions {
    let part =
        Part { layer: name.map(String::from), has_other_inputs: false, ..options.part.clone() };
    OpenOptions { part, ..options.clone() }
}

/// The flags that a layer is opened with. It finds out by itself which part of its file it is.
pub(super) fn opening_flags(settings: &Settings) -> Flags {
    let is_found_out = |key: &str| {
        [Flags::LAYER, Flags::EXPRESSION, Flags::OPERANDS, Flags::TIME, Flags::SLICE, Flags::ARROWS]
            .contains(&key)
    };
    let mut flags = settings.flags_in(&[Group::Tables, Group::InputCrs, Group::Data, Group::Role]);
    if settings.follow.is_some() {
        flags.add_all(&settings.flags_in(&[Group::Live]));
    }
    flags.only(|key| !is_found_out(key))
}

/// Ready-made tiles are read in only one way, so they keep no flag but their role.
pub(super) fn add_opening_flags(layer: &mut Layer, flags: &Flags) {
    let is_ready_made = layer.tile_set().is_some_and(|tiles| tiles.source.raster.is_none());
    layer.origin.flags.add_all(&flags.only(|key| !is_ready_made || key == Flags::ROLE));
}

/// Opens a source as a layer that draws only its labels.
pub(super) fn open_labels(spec: &str, catalog: &Catalog) -> Result<Layer, Failure> {
    let source = catalog.open(spec)?;
    if !source.is_remote() && source.info.as_ref().is_some_and(|info| !info.is_vector) {
        let cause = "--labels needs vector tiles, such as those of `streets`";
        return Err(Failure::about(source.name(), cause));
    }
    Ok(Layer::labels_only(source))
}
