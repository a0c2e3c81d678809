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
use super::plan::Plan;
use super::setup::{InitialView, Setup};
use super::wanted::{add_opening_flags, opening_flags};
use super::{inputs, map_layers, picked, place, save_map, style_theme};
use crate::app::{App, AwaitedView, Layout, Matches, Opener, Pick, Startup, Timeline, Tracks};
use crate::formats::OpenOptions;
use crate::paint::Look;
use crate::places::Answer;
use crate::saved_map::{Shown, is_map_file};
use crate::settings::{Group, Remembered, Settings, flags, one_of};
use crate::terminal::{Capabilities, Channel, Terminal, Tty};
use crate::text::clean;
use crate::tiles::{Catalog, Waker};

#[derive(Args)]
#[group(skip)]
#[command(args = flags(&[Group::Live, Group::Gps]))]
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

pub(super) fn run(
    arguments: &Arguments,
    mut plan: Plan,
    settings: &Settings,
) -> Result<(), Failure> {
    save_map::check(settings)?;
    // With `--pick`, a script captures stdout, and the map is still drawn on the terminal.
    let may_draw = arguments.pick.is_some() || io::stdout().is_terminal();
    let tty = if may_draw { Tty::open().ok() } else { None };
    if tty.is_none() && settings.save_map.is_some() {
        return only_save_map(plan, settings);
    }
    plan.may_follow = true;
    let screen = tty.as_ref().map(Tty::size).unwrap_or_default();
    let guessed_capabilities = Capabilities::from_environment();
    // A picker neither restores nor saves the state of the last session.
    let state_file = if arguments.pick.is_some() { None } else { settings.state_file() };
    let mut remembered = state_file.as_ref().map(|file| file.read()).unwrap_or_default();
    let settings = &remembered.under(settings.clone());
    let layout = Layout::new(screen, remembered.has_sidebar != Some(false));
    let pane_for = |layers: &_| {
        layout.with_strips(Tracks::default().dock(layers), Timeline::of(layers).row_count()).map
    };
    let channel = Channel::new();
    let waker = channel.waker();
    let waker: Waker = Arc::new(move || waker.wake());
    // A map is saved only with all its layers.
    let opens_in_background = tty.is_some() && settings.save_map.is_none();
    let setup = plan.set_up(
        settings,
        pane_for,
        &guessed_capabilities,
        remembered.view.as_ref(),
        opens_in_background.then_some(&waker),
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
    let mut startup = arguments.startup(setup, settings, screen, &guessed_capabilities, waker);
    startup.map_file = settings.save_map.clone().or(plan.map.and_then(|map| map.path));
    if let Some(path) = &settings.save_map {
        save_map::save(Shown::at_start(&startup.map, &startup.look, settings))?;
        startup.notes.push(format!("Saved {}. It is saved again when you quit.", path.display()));
    }
    // The app is never dropped, because freeing large layers would only delay the exit.
    let mut app = ManuallyDrop::new(App::new(Startup { remembered, ..startup }));
    let first_view = app.changes().view;
    // Requesting tiles now lets them load while the terminal's capabilities are being probed.
    app.request_tiles();
    let terminal = Terminal::enter(tty, channel, settings.wants_pixels())
        .map_err(|error| Failure::Failed(format!("cannot set up the terminal: {error}")))?;

    let outcome = EventLoop::new(&mut app, terminal, settings).run();
    app.keep_drawing();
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
    let saved_map = save_map::save(app.shown());
    if settings.save_map.is_some() {
        for job in app.layers().openings.pending() {
            warn(format!("{} was still being opened, so it is not in the map", job.spec));
        }
    }
    aftermath.notes.iter().for_each(warn);
    if app.is_saving() {
        warn("waiting for a file to be saved; Ctrl-C gives that up");
    }
    app.finish().iter().for_each(warn);
    save_error.iter().for_each(warn);
    saved_map?;
    let point = outcome?;
    match arguments.pick {
        Some(pick) => picked::report(pick, point, &app, arguments.json),
        None => Ok(()),
    }
}

/// Without a terminal, `--save-map` frames the map as `render` would.
fn only_save_map(mut plan: Plan, settings: &Settings) -> Result<(), Failure> {
    const SIZE: Size = Size::new(80, 24);
    let area = plan.map.as_ref().and_then(|map| map.size).unwrap_or(SIZE).into();
    let terminal = Capabilities::from_environment();
    plan.may_follow = true;
    let setup = plan.set_up(settings, |_| area, &terminal, None, None)?;
    let of_layers = setup.map.layers().iter().flat_map(|(_, layer)| layer.notes());
    let of_place = setup.place.as_ref().and_then(Answer::note);
    of_place.into_iter().chain(setup.notes).chain(of_layers).for_each(warn);
    save_map::save(Shown::at_start(&setup.map, &settings.look(&terminal), settings))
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
        notes.extend(style_theme::notes(&settings.look(terminal), &setup.map));
        notes.extend(self.pick_hint());
        let mut ambiguous_place = None;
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
            place: setup.marked,
            has_center: setup.has_center,
            map_file: None,
            ambiguous_place,
            notes,
            opener: opener(setup.catalog.clone(), settings),
            catalog: setup.catalog,
            geocoder: setup.geocoder,
            pin_file: place::pin_file(),
            pins: setup.pins,
            drawings_folder: crate::folders::unsaved_drawings(),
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
    // These flags are meant only for the files of the command line.
    let mut settings = settings.clone();
    settings.layer = None;
    settings.time = None;
    settings.slice = None;
    settings.arrows = None;
    settings.bbox = None;
    settings.role = None;
    settings.follow = None;
    let options = OpenOptions { catalog, ..settings.open_options(None, 1) };
    Arc::new(move |spec, reporter| {
        let path = Path::new(spec);
        let is_pipe_or_device = path.exists() && !path.is_file() && !path.is_dir();
        if spec == "-" || is_pipe_or_device {
            return Err(NotAFile(clean(spec)).into());
        }
        let options = inputs::reporting_to(reporter, options.clone(), |_| {});
        let mut layers = map_layers::open(spec, &settings, &options)?;
        if !is_map_file(spec) {
            for layer in &mut layers {
                add_opening_flags(layer, &opening_flags(&settings));
            }
        }
        Ok(layers)
    })
}
