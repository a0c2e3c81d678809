//! `mapglass`: the explorer and its event loop.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use clap::Args;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::config::Config;
use super::failure::{Failure, print, warn};
use super::options::MapOptions;
use super::setup::unusable_glyphs;
use super::{files, json, place};
use crate::app::{Action, App, Effect, File, Layout};
use crate::cells::Glyphs;
use crate::coords::{Camera, Position};
use crate::paint::Theme;
use crate::terminal::{Capabilities, Channel, Event, Frame, Terminal, Tty};
use crate::text::clean;
use crate::text::number::{decimals_for, fixed};
use crate::ui;

/// Tiles on this machine or its network come within milliseconds. Waiting for
/// them saves sending a whole picture twice.
const GRACE: Duration = Duration::from_millis(60);
const NOTHING_PICKED: u8 = 130;
const HUNG_UP: u8 = 129;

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

pub(super) fn run(mut arguments: Arguments, config: &Config) -> Result<(), Failure> {
    arguments.options.fall_back_on(config);
    let options = &arguments.options;
    let tty = Tty::open().ok().filter(|_| arguments.pick || io::stdout().is_terminal());
    let screen = tty.as_ref().map(Tty::size).unwrap_or_default();
    let guessed = Capabilities::from_environment();
    let scene = options.scene(config, Layout::new(screen, true).map, &guessed)?;
    let tty = tty.ok_or_else(|| {
        Failure::Usage(
            "the explorer needs a terminal; `mapglass render` prints a map without one".into(),
        )
    })?;

    let mut app = App::new(scene.map, options.look(&guessed), screen);
    (app.catalog, app.geocoder, app.is_picking) = (scene.catalog, scene.geocoder, arguments.pick);
    app.own_theme =
        options.theme.clone().filter(|theme| ![Theme::dark(), Theme::light()].contains(theme));
    let mut notes = scene.notes;
    notes.extend(scene.overlays.iter().flat_map(|overlay| files::remarks(&overlay.layer, 2)));
    // The screen hides these at once, but they are there afterwards, and in a log.
    scene
        .overlays
        .iter()
        .flat_map(|overlay| files::remarks(&overlay.layer, usize::MAX))
        .for_each(warn);
    app.files =
        scene.overlays.into_iter().map(|overlay| File { overlay, is_shown: true }).collect();
    (app.pins.file, app.units) = (place::pin_file(), config.units.unwrap_or_default());
    app.set_pins(scene.pins);
    if let Some(place) = scene.place {
        app.mark = Some(place.best.position);
        match place.doubt.clone().filter(|_| !place.alternatives.is_empty()) {
            Some(doubt) => {
                let choices = [place.best].into_iter().chain(place.alternatives).collect();
                app.show_search_result(&clean(&scene.place_text), choices, doubt);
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
    app.map.prepare(&app.look, app.layout.map);
    let terminal = Terminal::enter(tty, channel)
        .map_err(|error| Failure::Failed(format!("cannot set up the terminal: {error}")))?;

    let provisional = scene.awaits_extent.then(|| app.map.camera().clone());
    let picked = Explorer {
        app: &mut app,
        terminal,
        options,
        provisional,
        frame: Buffer::default(),
        grace_until: Instant::now() + GRACE,
    }
    .run();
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

struct Explorer<'a> {
    app: &'a mut App,
    terminal: Terminal,
    options: &'a MapOptions,
    /// The view shown until a remote source has told its extent.
    provisional: Option<Camera>,
    frame: Buffer,
    grace_until: Instant,
}

impl Explorer<'_> {
    /// Everything that is queued is applied before the next frame is drawn.
    fn run(mut self) -> Result<Option<Position>, Failure> {
        let lost = |_| Failure::Silent(HUNG_UP);
        self.adapt();
        loop {
            self.draw().map_err(lost)?;
            for event in self.terminal.events(self.next_tick()) {
                match self.action_for(event)?.and_then(|action| self.app.update(action)) {
                    Some(Effect::Redraw) => self.terminal.forget_screen(),
                    Some(Effect::Suspend) => self.terminal.suspend().map_err(lost)?,
                    Some(Effect::Copy(text)) => self.terminal.copy(&text),
                    Some(Effect::Quit) => return Ok(None),
                    Some(Effect::Picked(at)) => return Ok(Some(at)),
                    None => {}
                }
            }
        }
    }

    fn action_for(&mut self, event: Event) -> Result<Option<Action>, Failure> {
        Ok(match event {
            Event::Key(key) => self.app.action_for_key(key),
            Event::Mouse(mouse) => Some(self.app.action_for_mouse(mouse, Instant::now())),
            Event::Paste(text) => Some(Action::Paste(text)),
            Event::Resized | Event::Resumed | Event::Learned => {
                self.adapt();
                None
            }
            Event::Woken => {
                self.take_news();
                None
            }
            Event::Ended(code) => return Err(Failure::Silent(code)),
        })
    }

    fn take_news(&mut self) {
        self.app.take_results();
        let map = &self.app.map;
        if self
            .provisional
            .take_if(|_| map.info().is_some())
            .is_some_and(|unmoved| unmoved == *map.camera())
        {
            self.app.attempt(|app| self.options.show_source(&mut app.map));
        }
    }

    /// Takes in the terminal's size and what it has said about itself.
    fn adapt(&mut self) {
        let (app, capabilities) = (&mut *self.app, self.terminal.capabilities());
        if self.terminal.size() != app.layout.screen {
            app.update(Action::Resize(self.terminal.size()));
        }
        app.map.set_cell_size(self.options.cell_size(capabilities));
        app.look.colors = self.options.colors(capabilities);
        if !app.has_chosen_theme {
            app.look.theme = self.options.theme(capabilities);
        }
        app.unusable_glyphs = unusable_glyphs(capabilities);
        if app.unusable_glyphs.contains(&app.look.glyphs) {
            app.notice = Some(format!(
                "this terminal lacks {} glyphs: using blocks",
                app.look.glyphs.name()
            ));
            app.look.glyphs = Glyphs::Blocks;
        }
    }

    fn draw(&mut self) -> io::Result<()> {
        let app = &mut *self.app;
        if app.map.prepare(&app.look, app.layout.map) {
            self.terminal.note_movement();
            self.grace_until = Instant::now() + GRACE;
        }
        if !self.terminal.has_room() {
            return Ok(());
        }
        if !self.frame.area.is_empty() {
            app.map.wait_while(Some(self.grace_until), |progress| progress.imminent > 0);
        }
        self.frame.resize(Rect::from(app.layout.screen));
        self.frame.reset();
        let cursor = ui::draw(app, &mut self.frame);
        let corner = app.map.sheet().1.min.to_array();
        self.terminal.draw(Frame { cells: &self.frame, cursor, pane: app.layout.map, corner })
    }

    /// The screen only changes by itself while a countdown runs.
    fn next_tick(&self) -> Option<Instant> {
        let retry_at = self.app.map.progress().trouble?.1?;
        let left = retry_at.checked_duration_since(Instant::now())?;
        Some(retry_at - Duration::from_secs(left.as_secs()))
    }
}
