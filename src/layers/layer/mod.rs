//! One layer: what it shows, and how.

mod summary;

use std::fmt;
use std::sync::Arc;

use super::live::Live;
use super::origin::FileOrigin;
use super::revision::{History, Touched};
use super::{Content, TileSet};
use crate::coords::Bounds;
use crate::features::{Edits, Feature, FeatureSet, Id, StyleOption};
use crate::text::clean;
use crate::tiles::{Elevation, RasterView, Source};

/// Where in the stack a layer belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Always at the bottom.
    World,
    /// The one that a change of source replaces.
    Base,
    Data,
    /// Pins and the ruler, which stay above all data.
    Tool,
}

/// What a layer's points are drawn as.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Symbol {
    /// Many in one cell become a shade of density.
    #[default]
    Dot,
    Pin,
    /// Of the ruler.
    Stop,
}

/// A set of tiles or of features, with its name and look.
pub struct Layer {
    name: String,
    content: Content,
    /// For features without one of their own. The stack picks it if nobody has.
    pub(super) color: Option<[u8; 3]>,
    opacity: f32,
    is_visible: bool,
    credit: Option<String>,
    history: History,
    pub(crate) role: Role,
    pub(crate) symbol: Symbol,
    /// The path or URL that opens it again, unless that could give a key away.
    pub(crate) origin: Option<String>,
    /// Its file has given another layer before it, and opening that again brings both.
    pub(crate) is_further: bool,
    /// Made in reading a raster.
    pub(super) assumptions: Vec<String>,
    pub(super) live: Option<Box<Live>>,
    pub(crate) is_gps: bool,
    pub(crate) file: Option<Arc<FileOrigin>>,
    /// Why it does not show what its file holds now.
    pub(crate) staleness: Option<String>,
}

impl Layer {
    fn new(name: &str, content: Content) -> Self {
        Self {
            name: clean(name),
            content,
            color: None,
            opacity: 1.0,
            is_visible: true,
            credit: None,
            history: History::new(),
            role: Role::Data,
            symbol: Symbol::Dot,
            origin: None,
            is_further: false,
            assumptions: Vec::new(),
            live: None,
            is_gps: false,
            file: None,
            staleness: None,
        }
    }

    pub(super) fn world() -> Self {
        Self::new("built-in world", Content::World).in_role(Role::World)
    }

    /// A layer of markers, lines and areas.
    pub fn features(name: &str, features: impl IntoIterator<Item = Feature>) -> Self {
        Self::of_set(name, Arc::new(features.into_iter().collect()))
    }

    pub(crate) fn of_set(name: &str, features: Arc<FeatureSet>) -> Self {
        Self::new(name, Content::Features(features))
    }

    /// A layer of raster or vector tiles, which load on background threads.
    pub fn tiles(source: Source) -> Self {
        let name = source.name().to_owned();
        let origin = source.spec().map(String::from);
        let file = origin.as_deref().and_then(|spec| FileOrigin::of(spec, &Default::default()));
        Self { origin, file, ..Self::new(&name, Content::Tiles(Box::new(TileSet::new(source)))) }
    }

    /// Only the names of a vector source, such as streets over imagery.
    pub(crate) fn names_of(source: Source) -> Self {
        let mut layer = Self::tiles(source);
        if let Content::Tiles(tiles) = &mut layer.content {
            tiles.is_names_only = true;
        }
        layer
    }

    pub(crate) fn in_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(crate) fn with_symbol(self, symbol: Symbol) -> Self {
        Self { symbol, ..self }
    }

    /// Colours the features that have no colour of their own.
    #[must_use]
    pub fn with_color(self, color: [u8; 3]) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Names whom to credit while it shows, in place of what a tile source states.
    #[must_use]
    pub fn with_credit(self, credit: &str) -> Self {
        Self { credit: Some(clean(credit)), ..self }
    }

    /// A short name that is safe to show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// From 0, unseen, to 1.
    pub fn opacity(&self) -> f32 {
        self.opacity
    }

    /// Fades it. A value outside 0 to 1 is taken as the nearer of them.
    pub fn set_opacity(&mut self, opacity: f32) {
        let opacity = if opacity.is_nan() { 1.0 } else { opacity.clamp(0.0, 1.0) };
        if opacity != self.opacity {
            self.opacity = opacity;
            self.history.note_new_look();
        }
    }

    /// Whether it is switched on.
    pub fn is_visible(&self) -> bool {
        self.is_visible
    }

    /// Shows or hides it. A hidden layer loads nothing.
    pub fn set_visible(&mut self, is_visible: bool) {
        if is_visible != self.is_visible {
            self.is_visible = is_visible;
            self.history.note_new_look();
        }
    }

    /// Rises with every change to the layer but the arrival of tiles.
    pub fn revision(&self) -> u64 {
        self.history.latest
    }

    /// `None` for a layer of tiles.
    pub fn feature_set(&self) -> Option<&FeatureSet> {
        if let Content::Features(set) = &self.content { Some(set) } else { None }
    }

    /// Adds a feature, in place of any with the same id. Only the parts of the map that the
    /// two touch are painted again. Returns `false` for a layer of tiles, which stays as it is.
    pub fn set_feature(&mut self, feature: Feature) -> bool {
        self.apply(Edits { placed: vec![feature], ..Edits::default() });
        self.feature_set().is_some()
    }

    /// Takes out the feature with this id.
    pub fn remove_feature(&mut self, id: impl Into<Id>) -> Option<Feature> {
        let id = id.into();
        let feature = self.feature_set()?.get(&id)?.into_owned();
        self.apply(Edits { removed: vec![id], ..Edits::default() });
        Some(feature)
    }

    pub(super) fn apply(&mut self, edits: Edits) {
        let Content::Features(set) = &mut self.content else { return };
        match Arc::make_mut(set).apply(edits) {
            Some(touched) => self.history.note_edit(touched),
            None => self.history = History::new(),
        }
    }

    /// Shows what `new` holds, and keeps its own place and look.
    pub(crate) fn take_over(&mut self, new: Self) {
        let is_names_only = self.tile_set().is_some_and(|tiles| tiles.is_names_only);
        match new.content {
            Content::Tiles(tiles) => self.set_source(tiles.source),
            content => (self.content, self.history) = (content, History::new()),
        }
        if let Content::Tiles(tiles) = &mut self.content {
            tiles.is_names_only = is_names_only;
        }
        self.assumptions = new.assumptions;
        self.file = new.file;
        self.staleness = None;
    }

    /// As `set_option`, for a layer that may get the field later.
    pub(crate) fn ask_or_wait(&mut self, option: StyleOption, text: &str) {
        if let Content::Features(set) = &mut self.content {
            Arc::make_mut(set).ask_or_wait(option, text);
            self.history.note_new_look();
        }
    }

    /// Filters its features, or colours, sizes or labels them by a field.
    pub(crate) fn set_style_option(
        &mut self,
        option: StyleOption,
        text: Option<&str>,
    ) -> Result<(), String> {
        let Content::Features(set) = &mut self.content else {
            return Err("it has no fields".into());
        };
        Arc::make_mut(set).set_style_option(option, text)?;
        self.history.note_new_look();
        Ok(())
    }

    /// `None` for terrain, whose look is fixed.
    pub(crate) fn raster(&self) -> Option<&Arc<RasterView>> {
        self.tile_set().filter(|tiles| tiles.source.elevation.is_none())?.source.raster.as_ref()
    }

    pub(crate) fn elevation(&self) -> Option<&Elevation> {
        self.tile_set()?.source.elevation.as_ref()
    }

    /// Whether it is a map in itself, as no raster, terrain or set of features is.
    pub(crate) fn may_be_base(&self) -> bool {
        self.tile_set()
            .is_some_and(|tiles| tiles.source.raster.is_none() && tiles.source.elevation.is_none())
    }

    /// Shows other tiles, and keeps its name, its place and its opacity.
    pub(crate) fn set_source(&mut self, source: Source) {
        let tiles = TileSet::new(source);
        let old = self.tile_set().and_then(|old| old.store.as_ref());
        if let Some((store, waker)) = tiles.store.as_ref().zip(old.and_then(|old| old.waker())) {
            store.set_waker(waker);
        }
        self.content = Content::Tiles(Box::new(tiles));
        self.history = History::new();
    }

    pub(crate) fn content(&self) -> &Content {
        &self.content
    }

    pub(crate) fn tile_set(&self) -> Option<&TileSet> {
        if let Content::Tiles(tiles) = &self.content { Some(tiles) } else { None }
    }

    pub(crate) fn color(&self) -> [u8; 3] {
        self.color.unwrap_or_default()
    }

    pub(crate) fn is_shown(&self) -> bool {
        self.is_visible && self.opacity > 0.0
    }

    /// Where its content lies; `None` where that is everywhere, nowhere or not yet known.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        match &self.content {
            Content::World => None,
            Content::Features(set) => set.bounds(),
            Content::Tiles(tiles) => {
                let extent = tiles.info().and_then(|info| info.bounds.or(info.found));
                extent.filter(|extent| extent.east - extent.west < 350.0)
            }
        }
    }

    /// The revision of the last change that concerned all of it.
    pub(crate) fn whole_revision(&self) -> u64 {
        self.history.whole
    }

    /// The revision of the last change to its features, and not only to their look.
    pub(crate) fn features_revision(&self) -> u64 {
        self.history.of_features
    }

    /// Where single points have changed, and where lines and areas.
    pub(crate) fn edits_since(&self, revision: u64) -> [Touched; 2] {
        self.history.edits_since(revision)
    }
}

impl fmt::Debug for Layer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Layer").field(&self.name).finish()
    }
}
