//! Events in, frames out, until the explorer ends.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::failure::Failure;
use super::look::unusable_glyphs;
use crate::app::{Action, App, Effect};
use crate::cells::Glyphs;
use crate::coords::{Camera, Position};
use crate::settings::Settings;
use crate::terminal::{Frame, Terminal, TerminalEvent};
use crate::ui;

/// Tiles on this machine or its network come within milliseconds. Waiting for
/// them saves sending a whole picture twice.
const GRACE: Duration = Duration::from_millis(60);
const HUNG_UP: u8 = 129;

pub(super) struct EventLoop<'a> {
    app: &'a mut App,
    terminal: Terminal,
    settings: &'a Settings,
    /// The view shown until a remote source has told its extent.
    provisional: Option<Camera>,
    frame: Buffer,
    grace_until: Instant,
}

impl<'a> EventLoop<'a> {
    pub fn new(
        app: &'a mut App,
        terminal: Terminal,
        settings: &'a Settings,
        awaits_extent: bool,
    ) -> Self {
        let provisional = awaits_extent.then(|| app.map.camera().clone());
        Self {
            app,
            terminal,
            settings,
            provisional,
            frame: Buffer::default(),
            grace_until: Instant::now() + GRACE,
        }
    }

    /// Everything that is queued is applied before the next frame is drawn.
    pub fn run(mut self) -> Result<Option<Position>, Failure> {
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

    fn action_for(&mut self, event: TerminalEvent) -> Result<Option<Action>, Failure> {
        Ok(match event {
            TerminalEvent::Input { event, within } => match event {
                Event::Key(key) => self.app.action_for_key(key),
                Event::Mouse(mouse) => {
                    Some(self.app.action_for_mouse(mouse, within, Instant::now()))
                }
                Event::Paste(text) => Some(Action::Paste(text)),
                Event::Resize(..) => {
                    self.adapt();
                    None
                }
                Event::FocusGained | Event::FocusLost => None,
            },
            TerminalEvent::Resumed | TerminalEvent::Learned => {
                self.adapt();
                None
            }
            TerminalEvent::Woken => {
                self.take_news();
                None
            }
            TerminalEvent::Ended(code) => return Err(Failure::Silent(code)),
        })
    }

    fn take_news(&mut self) {
        self.app.take_results();
        let map = &self.app.map;
        if self
            .provisional
            .take_if(|_| {
                map.layers().shown_tiles().all(|set| set.is_names_only || set.info().is_some())
            })
            .is_some_and(|unmoved| unmoved == *map.camera())
        {
            self.app.attempt(|app| self.settings.show_source(&mut app.map));
        }
    }

    /// Takes in the terminal's size and what it has said about itself.
    fn adapt(&mut self) {
        let (app, capabilities) = (&mut *self.app, self.terminal.capabilities());
        if self.terminal.size() != app.layout.screen {
            app.update(Action::Resize(self.terminal.size()));
        }
        app.map.set_cell_size(self.settings.cell_size(capabilities));
        app.look.colors = self.settings.colors(capabilities);
        if !app.has_chosen_theme {
            app.look.theme = self.settings.theme(capabilities);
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
        if app.map.prepare(&app.look) {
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
        app.map.update(&app.look);
        let cursor = ui::draw(app, &mut self.frame);
        let corner = app.map.sheet().1.min.to_array();
        self.terminal.draw(Frame { cells: &self.frame, cursor, pane: app.layout.map, corner })
    }

    /// The screen only changes by itself while a countdown runs.
    fn next_tick(&self) -> Option<Instant> {
        let retry_at = self
            .app
            .map
            .layers()
            .shown_tiles()
            .filter_map(|set| set.progress().trouble?.1)
            .min()?;
        let left = retry_at.checked_duration_since(Instant::now())?;
        Some(retry_at - Duration::from_secs(left.as_secs()))
    }
}
