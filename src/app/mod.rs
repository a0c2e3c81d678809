//! The explorer's state, and what each action does to it. No terminal is needed.
//!
//! The state is divided into parts, such as the ruler and the layer list. Each part has its own
//! fields and its own enum of actions, and is given only the data that it needs. A part never
//! changes another part. It returns `Request`s instead, and `App`, which holds all the parts,
//! carries them out.

// The parts.
mod appearance;
mod base_map;
mod faults;
mod found;
mod inspector;
mod keeping;
mod layers;
mod live;
mod navigation;
mod overview;
mod panels;
mod picture;
mod pins;
mod pointer;
mod probe;
mod reload;
mod ruler;
mod search;
mod series;
mod sketch;
mod table;
mod timeline;
mod tracks;
mod turning;

// What the parts share.
mod aim;
mod copying;
mod cycle;
mod direction;
mod layout;
mod page;
mod prompt;
mod request;
mod shape;
mod tasks;
mod tool_layer;
mod transect;
mod watcher;
mod word_search;

// What ties the parts together.
mod action;
mod action_menus;
mod box_drag;
mod help;
mod hints;
mod histogram;
mod input;
mod keys;
mod sketch_hints;
mod startup;
mod state;
mod targets;

pub(crate) use self::action::Action;
pub(crate) use self::appearance::{
    AppearanceAction, TerminalLook, no_pixels_notice, only_ascii_notice,
};
pub(crate) use self::base_map::fallback_notice;
pub(crate) use self::found::outline_layer;
pub(crate) use self::help::TOPICS;
pub(crate) use self::hints::{CARD_HINTS, Hint, hints};
pub(crate) use self::histogram::{End, HistogramAction};
pub(crate) use self::input::action_for;
pub(crate) use self::keys::{KEY_TABLE, LAYER_LIST_HINTS, name_of};
pub(crate) use self::layers::{
    Framing, Input, Job, LayerAction, Opener, Progress, Reporter, SlowStart, StyleAction, StyleRow,
    data_extent, lacks_tile_extent, spawn_reader,
};
pub(crate) use self::layout::Layout;
pub(crate) use self::live::LiveAction;
pub(crate) use self::navigation::AwaitedView;
pub(crate) use self::page::{Page, Row, TERM_WIDTH};
pub(crate) use self::panels::{Menu, MenuShape, Panel, PanelAction};
pub(crate) use self::pins::layer_of as pins_layer;
pub(crate) use self::pointer::PositionFormat;
pub(crate) use self::probe::Reading;
pub(crate) use self::prompt::Prompt;
pub(crate) use self::request::Effect;
pub(crate) use self::ruler::{COLOR as RULER_COLOR, Pick, Tool};
pub(crate) use self::search::{Matches, SearchAction};
pub(crate) use self::series::{Chart, SeriesAction};
pub(crate) use self::sketch::{Edit as SketchEdit, SketchAction, SketchView};
pub(crate) use self::sketch_hints::{SKETCH_MODES, toolbar_hints};
pub(crate) use self::startup::Startup;
pub(crate) use self::state::App;
pub(crate) use self::table::{GAP as COLUMN_GAP, Grid, Part, TableAction};
pub(crate) use self::targets::{Target, Targets};
pub(crate) use self::timeline::{Dial, Timeline, TimelineAction};
pub(crate) use self::tracks::{Track, TrackAction, Tracks};

#[cfg(test)]
mod tests;
