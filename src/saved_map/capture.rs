//! Describes a map that is on the screen as a [`SavedMap`].

use std::path::Path;

use super::address::Address;
use super::{SavedMap, has_role};
use crate::coords::{Camera, LatLon, METRES_PER_DEGREE};
use crate::io::secrets;
use crate::layers::{Flags, Layer, Role};
use crate::paint::Look;
use crate::settings::{CurrentView, LayerRole, Settings};
use crate::style::{Color, Property};
use crate::text::number::{decimals_for, fixed, trimmed};
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

/// A map, with what it takes to describe it.
#[derive(Clone, Copy)]
pub(crate) struct Shown<'a> {
    pub map: &'a MapState,
    pub look: &'a Look,
    /// The settings that mapglass was started with.
    pub settings: &'a Settings,
    /// Whether the user chose the theme. If not, it is left to suit the terminal or the picture.
    pub has_chosen_theme: bool,
}

/// A description of a map. It also has the flags and the layers that only a command can hold.
pub(crate) struct Captured<'a> {
    pub(super) shown: Shown<'a>,
    pub(super) center: String,
    /// `None` if there is no mark.
    pub(super) mark: Option<String>,
    pub(super) flags: Flags,
    pub(super) world: Flags,
    /// From the bottom up. There is always one with the role of the base map, unless the theme
    /// brings that.
    pub(super) entries: Vec<Entry<'a>>,
    /// The layers that come from no file, URL or source.
    pub(super) unnamed: Vec<&'a Layer>,
}

#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// `None` for the built-in source as the base map.
    pub layer: Option<&'a Layer>,
    pub address: Address,
    /// How the address is opened.
    pub opening: Flags,
    pub style: Flags,
}

impl<'a> Shown<'a> {
    /// A map in which the user has not changed anything yet.
    pub fn at_start(map: &'a MapState, look: &'a Look, settings: &'a Settings) -> Self {
        Self { map, look, settings, has_chosen_theme: settings.theme.is_some() }
    }

    pub fn capture(self) -> Captured<'a> {
        let Self { map, look, settings, .. } = self;
        let camera = map.camera();
        let view = CurrentView { camera, look, theme: self.theme() };
        let mut flags = settings.flags_of_view(&view);
        if let Some(name) = map.mark.and(map.mark_name.as_ref()) {
            flags.set("mark_name", name);
        }
        // Such a raster would otherwise choose a polar CRS.
        let is_polar = |layer: &Layer| {
            layer.content().raster().is_some_and(|view| view.raster.footprint.pole().is_some())
        };
        if map.layers().iter().any(|(_, layer)| is_polar(layer)) {
            flags.set("crs", camera.crs().to_string());
        }
        let mut captured = Captured {
            shown: self,
            center: position_text(camera.center(), camera),
            mark: map.mark.map(|mark| position_text(mark, camera)),
            flags,
            world: Flags::default(),
            entries: Vec::new(),
            unnamed: Vec::new(),
        };
        captured.add_layers();
        captured
    }

    fn theme(self) -> Option<String> {
        match self.look.theme.name() {
            Some(name) => self.has_chosen_theme.then(|| name.into()),
            None => Some(secrets::shown(&self.settings.theme.as_ref()?.origin)),
        }
    }

    /// Whether the theme's own sources are shown just as the theme would add them.
    fn has_sources_of_theme(self) -> bool {
        let Some(style) = self.look.theme.maplibre() else { return false };
        let lowest = self.map.layers().iter().skip(1).map(|(_, layer)| layer);
        let is_untouched =
            |layer: &&Layer| layer.origin.theme_source.is_some() && layer.style_flags().is_empty();
        let count = style.sources().len();
        count > 0 && lowest.take_while(is_untouched).count() == count
    }
}

impl<'a> Captured<'a> {
    fn add_layers(&mut self) {
        let stack = self.shown.map.layers();
        let catalog = self.shown.settings.catalog();
        let has_sources_of_theme = self.shown.has_sources_of_theme();
        for (_, layer) in stack.iter() {
            match layer.role {
                Role::World => self.world = layer.style_flags(),
                Role::Tool => {}
                _ if has_sources_of_theme && layer.origin.theme_source.is_some() => {}
                Role::Base | Role::Data => match Entry::of(layer, &catalog) {
                    Some(entry) => self.entries.push(entry),
                    None => self.unnamed.push(layer),
                },
            }
        }
        let is_base = |entry: &Entry| has_role(&entry.opening, LayerRole::Base);
        if stack.base().is_some() {
            // A missing base map that the user has replaced must not come back over its successor.
            for entry in
                self.entries.iter_mut().filter(|entry| is_base(entry) && entry.is_missing())
            {
                entry.opening.set(Flags::ROLE, LayerRole::Overlay.name());
                entry.style.set(Property::Hidden.key(), Property::ON);
            }
        } else if !self.entries.iter().any(is_base) {
            self.entries.insert(0, Entry::built_in());
        }
        // A layer on its own gets the first colour anyway.
        let color = Property::LayerColor.key();
        let first_color = Color::named().next().map(|color| color.to_string());
        let has_features = |entry: &&mut Entry| entry.layer.and_then(Layer::feature_set).is_some();
        let mut with_features: Vec<_> = self.entries.iter_mut().filter(has_features).collect();
        if let [only] = &mut with_features[..]
            && only.style.get(color) == first_color.as_deref()
        {
            only.style.remove(color);
        }
    }

    /// The map as a file holds it. What comes from a pipe cannot be read again, and is left out.
    pub(super) fn to_saved(&self) -> SavedMap {
        /// This is a few millionths of a pixel at the closest zoom.
        const SAVED_DECIMALS: usize = 12;
        let text_of = |at: LatLon| {
            [at.lat(), at.lon()].map(|degrees| trimmed(degrees, SAVED_DECIMALS)).join(",")
        };
        let mut flags = self.flags.clone();
        if let Some(mark) = self.shown.map.mark {
            flags.set("mark", text_of(mark));
        }
        SavedMap {
            center: Some(text_of(self.shown.map.camera().center())),
            size: Some(self.shown.map.view.area.as_size()).filter(|size| size.area() > 0),
            flags,
            world: self.world.clone(),
            layers: self
                .entries
                .iter()
                .filter(|entry| !entry.is_piped())
                .map(Entry::flags)
                .collect(),
        }
    }
}

impl<'a> Entry<'a> {
    pub fn built_in() -> Self {
        Self {
            layer: None,
            address: Address::Source(Source::default().name().into()),
            opening: Flags::from_iter([(Flags::ROLE, LayerRole::Base.name())]),
            style: Flags::default(),
        }
    }

    fn of(layer: &'a Layer, catalog: &Catalog) -> Option<Self> {
        let origin = &layer.origin;
        let is_style = |key: &str| Property::of_key(key).is_some();
        let mut opening = origin.flags.only(|key| !is_style(key) && !Address::KEYS.contains(&key));
        if origin.is_missing {
            let address = Address::of(&origin.flags)?;
            return Some(Self {
                layer: Some(layer),
                address,
                opening,
                style: origin.flags.only(is_style),
            });
        }
        opening.remove(Flags::ROLE);
        opening.add_all(&layer.slice_flags());
        if let Some(role) = role_of(layer) {
            opening.set(Flags::ROLE, role.name());
        }
        let service = layer.tile_set().and_then(|tiles| tiles.info()?.capabilities);
        if let Some(service) = service.filter(|service| service.layers.len() > 1) {
            opening.set(Flags::LAYER, &service.shown);
        }
        let spec = origin.spec.clone()?;
        let is_remote = layer.tile_set().is_some_and(|tiles| tiles.source.is_remote());
        let is_name = catalog.has(&spec) && (is_remote || !Path::new(&spec).exists());
        let address = if is_name { Address::Source(spec) } else { Address::Location(spec) };
        Some(Self { layer: Some(layer), address, opening, style: layer.style_flags() })
    }

    pub fn is_missing(&self) -> bool {
        self.layer.is_some_and(|layer| layer.origin.is_missing)
    }

    pub fn is_piped(&self) -> bool {
        let Address::Location(spec) = &self.address else { return false };
        let path = Path::new(spec);
        let is_device = path.exists() && !path.is_file() && !path.is_dir();
        !self.is_missing() && (spec == "-" || spec.starts_with("/dev/") || is_device)
    }

    pub fn name(&self) -> &str {
        self.layer.map_or(self.address.spec(), Layer::name)
    }

    fn flags(&self) -> Flags {
        let mut flags = Flags::from_iter([(self.address.key(), self.address.spec())]);
        flags.add_all(&self.opening);
        flags.add_all(&self.style);
        flags
    }
}

/// The role that a layer has to be given. Features and rasters need none.
fn role_of(layer: &Layer) -> Option<LayerRole> {
    let tiles = layer.tile_set()?;
    if tiles.is_names_only {
        Some(LayerRole::Labels)
    } else if layer.content().elevation().is_some() {
        Some(LayerRole::Terrain)
    } else if layer.role == Role::Base {
        Some(LayerRole::Base)
    } else {
        layer.content().may_be_base().then_some(LayerRole::Overlay)
    }
}

/// A position as `LAT,LON`. Its decimals are exact to a hundredth of a pixel, and more follow
/// unless they are zeros, because even that much can change the shade of an edge.
fn position_text(position: LatLon, camera: &Camera) -> String {
    const SPARE_ZEROS: &str = "0000";
    let decimals = decimals_for(camera.metres_per_pixel() / 100.0 / METRES_PER_DEGREE).max(1);
    let texts = [position.lat(), position.lon()]
        .map(|degrees| fixed(degrees, decimals + SPARE_ZEROS.len()));
    match texts.each_ref().map(|text| text.strip_suffix(SPARE_ZEROS)) {
        [Some(lat), Some(lon)] => format!("{lat},{lon}"),
        _ => texts.join(","),
    }
}
