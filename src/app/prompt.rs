//! The kinds of prompt that the explorer can open, and the choices that a prompt lists.

use crate::coords::LatLon;
use crate::style::{Property, StyleOption};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Prompt {
    Search,
    Zoom,
    Crs,
    BaseMap,
    AddLayer,
    Notation,
    /// Copies the view or the drawn shape.
    CopyShape,
    Commands,
    /// The context menu of what can be done at the pointer.
    Spot,
    Pins(PinPrompt),
    Sketch(SketchPrompt),
    /// Filters the selected layer, or colours, sizes or labels it by a field.
    StyleOption(StyleOption),
    /// Sets any other property of the selected layer's style.
    Property(Property),
    RasterStyle,
    ServiceLayer,
    TileLayer,
    Variable,
    /// Goes to a date, or to a step of another dimension.
    Step,
    /// Saves the rows of the attribute table.
    SaveRows,
    SavePicture,
    PictureTitle,
    SaveMap,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PinPrompt {
    List,
    New(LatLon),
    Rename { id: String },
    Delete { id: String },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SketchPrompt {
    /// Chooses the drawing to work on.
    Drawings,
    Name,
    Position,
    Save,
}

impl Prompt {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Search => "Go to",
            Self::Zoom => "Zoom or scale",
            Self::Crs => "World coordinate system",
            Self::BaseMap => "Source",
            Self::AddLayer => "Add a layer",
            Self::Notation => "The pointer in every notation",
            Self::CopyShape => "Copy a shape",
            Self::Commands => "Find an action",
            Self::SaveRows => "Save as GeoJSON or CSV",
            Self::SavePicture => "Save the map",
            Self::PictureTitle => "Title of the map",
            Self::SaveMap => "Save as a map file",
            Self::Property(property) => property.title(),
            Self::RasterStyle => "Look of the raster",
            Self::ServiceLayer => "Layer of the service",
            Self::TileLayer => "Layer of the tiles",
            Self::Variable => "Variable",
            Self::Step => "Go to a step",
            Self::Spot => "Here",
            Self::StyleOption(StyleOption::Where) => "Show only where",
            Self::StyleOption(StyleOption::ColorBy) => "Colour by",
            Self::StyleOption(StyleOption::SizeBy) => "Size by",
            Self::StyleOption(StyleOption::LabelBy) => "Label by",
            Self::Pins(PinPrompt::List) => "Pins",
            Self::Pins(PinPrompt::New(_)) => "Name of the pin",
            Self::Pins(PinPrompt::Rename { .. }) => "New name",
            Self::Pins(PinPrompt::Delete { .. }) => "Delete the pin?",
            Self::Sketch(SketchPrompt::Drawings) => "Drawings",
            Self::Sketch(SketchPrompt::Name) => "Name of the shape",
            Self::Sketch(SketchPrompt::Position) => "Position of the vertex",
            Self::Sketch(SketchPrompt::Save) => "Save the drawing",
        }
    }

    /// What the line to type in shows while it is empty.
    pub fn placeholder(&self) -> &'static str {
        match self {
            Self::Commands => "type a word, such as distance or screenshot",
            Self::Notation => "type to search, such as utm",
            Self::CopyShape => "type to search, such as view wkt",
            Self::BaseMap => "type a name or a URL, such as https://…/{z}/{x}/{y}",
            Self::ServiceLayer => "type part of a layer's name or title",
            Self::TileLayer => "type part of a layer's name",
            Self::Variable => "type a name, or arithmetic as in t - 273.15",
            Self::Step => "type a date or a level, such as 2050-07 or 850",
            Self::StyleOption(
                StyleOption::ColorBy | StyleOption::SizeBy | StyleOption::LabelBy,
            ) => "choose a field, or type part of its name",
            Self::Pins(PinPrompt::List) => "type part of a name to search",
            Self::Pins(PinPrompt::New(_) | PinPrompt::Rename { .. })
            | Self::Sketch(SketchPrompt::Name) => "type a name, such as Campsite",
            // The other prompts explain themselves in the message under their rows.
            _ => "",
        }
    }

    /// Whether its menu has a line to type in.
    pub fn is_typed(&self) -> bool {
        !matches!(self, Self::Spot | Self::Sketch(SketchPrompt::Drawings))
    }
}

/// One row of a menu. `A` is the action type of the part that offers it.
pub(crate) struct Choice<A> {
    pub label: String,
    pub detail: String,
    pub on_enter: A,
    pub on_tab: Option<A>,
    pub on_delete: Option<A>,
    pub place: Option<ListedPlace>,
}

/// Where the place in a row of the search prompt is.
pub(crate) struct ListedPlace {
    pub position: LatLon,
    /// The letter that marks the place on the map. A distant place has none.
    pub letter: Option<char>,
    /// The distance and the direction from where the search is made.
    pub way: String,
    /// Stands in for the row's detail if that does not fit.
    pub short_detail: String,
    /// Whether the place is a pin or a feature of a layer.
    pub is_from_layer: bool,
}

impl<A> Choice<A> {
    pub fn letter(&self) -> Option<char> {
        self.place.as_ref()?.letter
    }
}

/// What a part offers for the text typed so far.
pub(crate) struct Choices<A> {
    pub rows: Vec<Choice<A>>,
    pub selected: usize,
    /// A hint, or why there is nothing to choose.
    pub message: String,
}

impl<A> Default for Choices<A> {
    fn default() -> Self {
        Self::none("")
    }
}

impl<A> Choices<A> {
    /// No rows, only a message.
    pub fn none(message: impl Into<String>) -> Self {
        Self { rows: Vec::new(), selected: 0, message: message.into() }
    }

    /// Adds a row, and returns it so that the caller can give it actions for Tab and Del.
    pub fn offer(
        &mut self,
        label: impl Into<String>,
        detail: impl Into<String>,
        on_enter: A,
    ) -> &mut Choice<A> {
        let label = label.into();
        let detail = detail.into();
        self.rows.push_mut(Choice {
            label,
            detail,
            on_enter,
            on_tab: None,
            on_delete: None,
            place: None,
        })
    }

    /// Puts a text above the message.
    pub fn say_first(&mut self, text: &str) {
        self.message = format!("{text}\n{}", self.message).trim_matches('\n').into();
    }

    /// Whether any row is marked on the map.
    pub fn has_marks(&self) -> bool {
        self.rows.iter().any(|row| row.letter().is_some())
    }

    /// Asks what to do about a file that exists. `done` makes the action that only shows a notice.
    pub fn offer_to_replace(&mut self, done: fn(String) -> A, replace: A) {
        self.message = "That file exists. Type another name, or replace it.".into();
        self.offer("keep it", "save nothing", done("Nothing was saved.".into()));
        self.offer("replace it", "", replace);
    }

    /// Wraps the action of each row in another action type.
    pub fn map<B>(self, wrap: fn(A) -> B) -> Choices<B> {
        let rows = self.rows.into_iter().map(|row| Choice {
            label: row.label,
            detail: row.detail,
            on_enter: wrap(row.on_enter),
            on_tab: row.on_tab.map(wrap),
            on_delete: row.on_delete.map(wrap),
            place: row.place,
        });
        Choices { rows: rows.collect(), selected: self.selected, message: self.message }
    }
}
