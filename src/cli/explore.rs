//! `mapglass`: starting the explorer, and printing what was picked.

use std::io::{self, IsTerminal};

use clap::Args;

use super::event_loop::EventLoop;
use super::failure::{Failure, print, warn};
use super::options::MapOptions;
use super::{json, place};
use crate::app::{App, Layout};
use crate::settings::Settings;
use crate::terminal::{Capabilities, Channel, Terminal, Tty};
use crate::text::clean;
use crate::text::number::{decimals_for, fixed};

const NOTHING_PICKED: u8 = 130;

#[derive(Args)]
#[group(skip)]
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
    let setup = arguments.options.set_up(settings, Layout::new(screen, true).map, &guessed)?;
    let tty = tty.ok_or_else(|| {
        Failure::Usage(
            "the explorer needs a terminal; `mapglass render` prints a map without one".into(),
        )
    })?;

    let mut app = App::new(setup.map, settings.look(&guessed), screen);
    (app.catalog, app.geocoder, app.is_picking) = (setup.catalog, setup.geocoder, arguments.pick);
    app.own_theme = settings.theme.clone().filter(|theme| theme.name().is_none());
    let mut notes = setup.notes;
    notes.extend(app.map.layers().iter().flat_map(|(_, layer)| layer.remarks(2)));
    // The screen hides these at once, but they are there afterwards, and in a log.
    app.map.layers().iter().flat_map(|(_, layer)| layer.remarks(usize::MAX)).for_each(warn);
    (app.pins.file, app.units) = (place::pin_file(), settings.units.unwrap_or_default());
    app.settings = settings.clone();
    app.has_chosen_theme = settings.theme.is_some();
    app.set_pins(setup.pins);
    if let Some(place) = setup.place {
        app.mark = Some(place.best.position);
        match place.doubt.clone().filter(|_| !place.alternatives.is_empty()) {
            Some(doubt) => {
                let choices = place.into_locations().collect();
                app.show_search_result(&clean(&setup.place_text), choices, doubt);
            }
            None => notes.extend(place.note()),
        }
    }
    app.notice = Some(notes.join("\n")).filter(|notes| !notes.is_empty());
    let channel = Channel::new();
    let waker = channel.waker();
    app.on_change(move || waker.wake());
    app.load_places();
    // Tiles load while the terminal is being asked about itself.
    app.map.prepare(&app.look);
    let terminal = Terminal::enter(tty, channel)
        .map_err(|error| Failure::Failed(format!("cannot set up the terminal: {error}")))?;

    let picked = EventLoop::new(&mut app, terminal, settings, setup.awaits_extent).run();
    app.finish().iter().for_each(warn);
    match picked? {
        Some(at) if arguments.json => {
            print(format_args!("{}\n", json::position(&app.map.chain(), &at)))
        }
        Some(at) => {
            let decimals = decimals_for(app.pointer_reach_degrees() / 10.0).max(6);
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
