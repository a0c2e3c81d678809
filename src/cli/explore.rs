//! `mapglass`: starting the explorer, and printing what was picked.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use clap::Args;
use ratatui::layout::Size;

use super::event_loop::EventLoop;
use super::failure::{Failure, print, warn};
use super::options::MapOptions;
use super::setup::{Opening, Setup};
use super::{json, place};
use crate::app::{App, AwaitedView, Layout, Matches, Opener, Startup, Tracks};
use crate::formats::OpenOptions;
use crate::layers::Layer;
use crate::paint::Look;
use crate::settings::{Group, Remembered, Settings, View, flags};
use crate::terminal::{Capabilities, Channel, Terminal, Tty};
use crate::text::clean;
use crate::text::number::{decimals_for, fixed};
use crate::tiles::{Catalog, Waker};

const NOTHING_PICKED: u8 = 130;

#[derive(Args)]
#[group(skip)]
#[command(args = flags(&[Group::Live]))]
pub(super) struct Arguments {
    /// Print LAT,LON of the point chosen by a click or Enter, and exit
    #[arg(long)]
    pick: bool,
    /// With --pick: print the point in all four systems as JSON
    #[arg(long, requires = "pick")]
    json: bool,
    #[command(flatten)]
    options: MapOptions,
}

pub(super) fn run(arguments: Arguments, settings: &Settings) -> Result<(), Failure> {
    let tty = Tty::open().ok().filter(|_| arguments.pick || io::stdout().is_terminal());
    let screen = tty.as_ref().map(Tty::size).unwrap_or_default();
    let guessed = Capabilities::from_environment();
    let state_file = settings.state_file().filter(|_| !arguments.pick);
    let remembered = state_file.as_ref().map(|file| file.read()).unwrap_or_default();
    let settings = &remembered.under(settings.clone());
    let layout = Layout::new(screen, remembered.has_sidebar != Some(false));
    let pane = |layers: &_| layout.with_dock(Tracks::default().dock(layers)).map;
    let setup = arguments.options.set_up(settings, pane, &guessed, remembered.view.as_ref())?;
    let tty = tty.ok_or_else(|| {
        Failure::Usage(
            "the explorer needs a terminal; `mapglass render` prints a map without one".into(),
        )
    })?;

    // The screen hides these at once, but they are there afterwards, and in a log.
    setup.map.layers().iter().flat_map(|(_, layer)| layer.notes()).for_each(warn);

    let channel = Channel::new();
    let waker = channel.waker();
    let waker = Arc::new(move || waker.wake());
    // A view that nobody asked for is not worth coming back to.
    let unasked = (setup.opening != Opening::Asked).then(|| View::of(setup.map.camera()));
    let startup = arguments.startup(setup, settings, screen, &guessed, waker);
    let mut app = App::new(Startup { remembered, ..startup });
    // Tiles load while the terminal is being asked about itself.
    app.request_tiles();
    let terminal = Terminal::enter(tty, channel, settings.wants_pixels())
        .map_err(|error| Failure::Failed(format!("cannot set up the terminal: {error}")))?;

    let picked = EventLoop::new(&mut app, terminal, settings).run();
    let mut changes = app.changes();
    changes.view.take_if(|view| Some(&*view) == unasked.as_ref());
    // Before any message, since the terminal may be gone.
    let unsaved = state_file.and_then(|file| file.save(&changes).err());
    app.finish().iter().chain(&unsaved).for_each(warn);
    match picked? {
        Some(at) if arguments.json => {
            print(format_args!("{}\n", json::position(&app.map().chain(), &at)))
        }
        Some(at) => {
            let decimals = decimals_for(app.pointed().tolerance_degrees() / 10.0).max(6);
            print(format_args!(
                "{},{}\n",
                fixed(at.geodetic.lat(), decimals),
                fixed(at.geodetic.lon(), decimals)
            ))
        }
        None if arguments.pick => Err(Failure::Silent(NOTHING_PICKED)),
        None => Ok(()),
    }
}

impl Arguments {
    fn startup(
        &self,
        setup: Setup,
        settings: &Settings,
        screen: Size,
        terminal: &Capabilities,
        waker: Waker,
    ) -> Startup {
        let mut notes = setup.notes;
        let mut doubtful_place = None;
        let mark = setup.place.as_ref().map(|place| place.best.position);
        if let Some(place) = setup.place {
            match place.doubt.clone().filter(|_| !place.alternatives.is_empty()) {
                Some(message) => {
                    let typed = clean(&setup.place_text);
                    let places = place.into_locations().collect();
                    doubtful_place = Some(Matches { typed, places, message });
                }
                None => notes.extend(place.note()),
            }
        }
        let awaited_view = AwaitedView {
            zoom: settings.zoom,
            scale: settings.scale,
            stays_if_covered: setup.opening == Opening::LastView,
        };
        Startup {
            settings: settings.clone(),
            screen,
            map: setup.map,
            look: Look { is_thrifty: true, ..settings.look(terminal) },
            awaited_view: setup.awaits_extent.then_some(awaited_view),
            mark,
            doubtful_place,
            notes,
            opener: opener(setup.catalog.clone(), settings),
            catalog: setup.catalog,
            geocoder: setup.geocoder,
            pin_file: place::pin_file(),
            pins: setup.pins,
            has_usual_source: setup.has_usual_source,
            remembered: Remembered::default(),
            is_picking: self.pick,
            waker,
        }
    }
}

/// Unlike the FILE arguments, it shows no progress on stderr and never reads stdin.
fn opener(catalog: Catalog, settings: &Settings) -> Opener {
    let options =
        OpenOptions { table: settings.table_options(), catalog, ..OpenOptions::default() };
    Arc::new(move |spec| {
        let path = Path::new(spec);
        if spec == "-" || path.exists() && !path.is_file() && !path.is_dir() {
            return Err(format!("{}: a pipe or a device cannot be added here", clean(spec)));
        }
        Layer::open_with(spec, &options)
    })
}
