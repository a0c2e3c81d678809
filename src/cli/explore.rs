//! `mapglass` without a command: starts the interactive explorer, saves its state when it ends, and
//! prints what was chosen for `--pick`.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;

use clap::Args;
use ratatui::layout::Size;

use super::event_loop::EventLoop;
use super::failure::{Failure, warn};
use super::options::MapOptions;
use super::setup::{InitialView, Setup};
use super::{inputs, picked, place};
use crate::app::{App, AwaitedView, Layout, Matches, Opener, Pick, Startup, Tracks};
use crate::formats::OpenOptions;
use crate::layers::Layer;
use crate::paint::Look;
use crate::settings::{Group, Remembered, Settings, flags, one_of};
use crate::terminal::{Capabilities, Channel, Terminal, Tty};
use crate::text::clean;
use crate::tiles::{Catalog, Waker};

#[derive(Args)]
#[group(skip)]
#[command(args = flags(&[Group::Live]))]
pub(super) struct Arguments {
    /// Choose a shape with the mouse or the keys, then print it and exit: a point (the default) as
    /// LAT,LON, a box as west,south,east,north, and a line or an area as WKT
    // The `=` is required, because the word after a plain `--pick` is a place.
    #[arg(long, value_name = "SHAPE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "point", ignore_case = true)]
    #[arg(value_parser = one_of(Pick::ALL, Pick::name))]
    pick: Option<Pick>,
    /// With --pick: print JSON, with a point in all four coordinate systems, or with the bbox and
    /// the GeoJSON geometry of another shape
    #[arg(long, requires = "pick")]
    json: bool,
    #[command(flatten)]
    pub options: MapOptions,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    // With `--pick`, a script captures stdout, and the map is still drawn on the terminal.
    let may_draw = arguments.pick.is_some() || io::stdout().is_terminal();
    let tty = if may_draw { Tty::open().ok() } else { None };
    let screen = tty.as_ref().map(Tty::size).unwrap_or_default();
    let guessed_capabilities = Capabilities::from_environment();
    // A picker neither restores nor saves the state of the last session.
    let state_file = if arguments.pick.is_some() { None } else { settings.state_file() };
    let mut remembered = state_file.as_ref().map(|file| file.read()).unwrap_or_default();
    let settings = &remembered.under(settings.clone());
    let layout = Layout::new(screen, remembered.has_sidebar != Some(false));
    let pane_for = |layers: &_| layout.with_dock(Tracks::default().dock(layers)).map;
    let channel = Channel::new();
    let waker = channel.waker();
    let waker: Waker = Arc::new(move || waker.wake());
    let setup = arguments.options.set_up(
        settings,
        pane_for,
        &guessed_capabilities,
        remembered.view.as_ref(),
        tty.is_some().then_some(&waker),
    )?;
    // This is checked after the set-up, so that a mistake in the arguments is reported first.
    let Some(tty) = tty else {
        return Err(Failure::Usage(
            "the explorer needs a terminal; `mapglass render` prints a map without one".into(),
        ));
    };

    // The explorer's screen covers these warnings at once, but they are visible again after it
    // ends, and they reach a log if stderr is redirected.
    setup.map.layers().iter().flat_map(|(_, layer)| layer.notes()).for_each(warn);

    let is_view_requested = setup.initial_view == InitialView::Requested;
    if setup.initial_view != InitialView::LastView {
        remembered.view = None;
    }
    let startup = arguments.startup(setup, settings, screen, &guessed_capabilities, waker);
    // The app is never dropped, because freeing large layers would only delay the exit.
    let mut app = ManuallyDrop::new(App::new(Startup { remembered, ..startup }));
    let first_view = app.changes().view;
    // Requesting tiles now lets them load while the terminal's capabilities are being probed.
    app.request_tiles();
    let terminal = Terminal::enter(tty, channel, settings.wants_pixels())
        .map_err(|error| Failure::Failed(format!("cannot set up the terminal: {error}")))?;

    let outcome = EventLoop::new(&mut app, terminal, settings).run();
    let aftermath = app.take_aftermath();
    if let Some(failure) = aftermath.failure {
        return Err(Failure::usage(failure));
    }
    let mut changes = app.changes();
    // A view that the user neither requested nor moved is not worth restoring next time.
    if !is_view_requested && changes.view == first_view {
        changes.view = None;
    }
    // The state is saved before anything is printed, because the terminal may have hung up.
    let save_error = state_file.and_then(|file| file.save(&changes).err());
    aftermath.notes.iter().for_each(warn);
    if app.is_saving() {
        warn("waiting for a file to be saved; Ctrl-C gives that up");
    }
    app.finish().iter().for_each(warn);
    save_error.iter().for_each(warn);
    let point = outcome?;
    match arguments.pick {
        Some(pick) => picked::report(pick, point, &app, arguments.json),
        None => Ok(()),
    }
}

impl Arguments {
    /// Advice for `--pick box`, which asks for a point near a place that is called Box.
    pub fn pick_hint(&self) -> Option<String> {
        let word = self.options.words.first()?;
        let meant = Pick::ALL.into_iter().find(|pick| pick.name() == word)?;
        (self.pick == Some(Pick::Point) && meant != Pick::Point)
            .then(|| format!("to pick that shape, write --pick={word} with an equals sign"))
    }

    /// Collects everything that the `App` starts with.
    fn startup(
        &self,
        setup: Setup,
        settings: &Settings,
        screen: Size,
        terminal: &Capabilities,
        waker: Waker,
    ) -> Startup {
        let mut notes = setup.notes;
        notes.extend(self.pick_hint());
        let mut ambiguous_place = None;
        let best_place = setup.place.as_ref().map(|place| place.best.clone());
        if let Some(place) = setup.place {
            // An ambiguous place opens a list of the matches. A guess that has no alternatives
            // only gets a note.
            match place.doubt.clone() {
                Some(message) if !place.alternatives.is_empty() => {
                    let typed = clean(&setup.place_text);
                    let places = place.into_locations().collect();
                    ambiguous_place = Some(Matches { typed, places, message });
                }
                _ => notes.extend(place.note()),
            }
        }
        let awaited_view = AwaitedView {
            zoom: settings.zoom,
            scale: settings.scale,
            stays_if_covered: setup.initial_view == InitialView::LastView,
        };
        Startup {
            settings: settings.clone(),
            screen,
            map: setup.map,
            look: Look { is_low_bandwidth: true, ..settings.look(terminal) },
            awaited_view: setup.awaits_extent.then_some(awaited_view),
            slow_start: setup.slow_start.unwrap_or_default(),
            place: best_place,
            ambiguous_place,
            notes,
            opener: opener(setup.catalog.clone(), settings),
            catalog: setup.catalog,
            geocoder: setup.geocoder,
            pin_file: place::pin_file(),
            pins: setup.pins,
            has_default_source: setup.has_default_source,
            remembered: Remembered::default(),
            pick: self.pick,
            waker,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}: a pipe or a device can only be opened on the command line")]
struct NotAFile(String);

/// Returns the function that opens the files that the user adds inside the explorer. The terminal
/// is in use by then, so the function shows no progress bar and never reads stdin.
fn opener(catalog: Catalog, settings: &Settings) -> Opener {
    // `--layer` and `--bbox` are meant for the files of the command line.
    let options =
        OpenOptions { part: Default::default(), catalog, ..settings.open_options(None, 1) };
    Arc::new(move |spec, reporter| {
        let path = Path::new(spec);
        let is_pipe_or_device = path.exists() && !path.is_file() && !path.is_dir();
        if spec == "-" || is_pipe_or_device {
            return Err(NotAFile(clean(spec)).into());
        }
        Ok(Layer::open_with(spec, &inputs::reporting_to(reporter, options.clone(), |_| {}))?)
    })
}
