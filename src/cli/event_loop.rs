//! Events in, frames out, until the explorer ends.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::failure::Failure;
use super::look::{pixels_of, unusable_glyphs};
use crate::app::{
    self, Action, App, AppearanceAction, Effect, LiveAction, PanelAction, Targets, TerminalLook,
};
use crate::coords::Position;
use crate::settings::Settings;
use crate::terminal::{Frame, Pixels, Protocol, Terminal, TerminalEvent};
use crate::ui;

/// Tiles on this machine or its network come within milliseconds. Waiting for
/// them saves sending a whole picture twice.
const GRACE: Duration = Duration::from_millis(60);
/// The least time between two frames that a live layer causes.
const LIVE_FRAME: Duration = Duration::from_millis(50);
const HUNG_UP: u8 = 129;

pub(super) struct EventLoop<'a> {
    app: &'a mut App,
    terminal: Terminal,
    settings: &'a Settings,
    frame: Buffer,
    /// Of the last frame, since a click means what the user sees.
    targets: Targets,
    grace_until: Instant,
    /// Live layers wait until then.
    rest_until: Instant,
}

impl<'a> EventLoop<'a> {
    pub fn new(app: &'a mut App, terminal: Terminal, settings: &'a Settings) -> Self {
        let grace_until = Instant::now() + GRACE;
        Self {
            app,
            terminal,
            settings,
            frame: Buffer::default(),
            targets: Targets::default(),
            grace_until,
            rest_until: Instant::now(),
        }
    }

    /// Everything that is queued is applied before the next frame is drawn.
    pub fn run(mut self) -> Result<Option<Position>, Failure> {
        let lost = |_| Failure::Silent(HUNG_UP);
        let mut events = vec![TerminalEvent::Learned];
        loop {
            let has_input = events.iter().any(|event| matches!(event, TerminalEvent::Input { .. }));
            for event in events {
                for action in self.actions_for(event)? {
                    match self.app.update(action) {
                        Some(Effect::Redraw) => self.terminal.forget_screen(),
                        Some(Effect::Suspend) => self.terminal.suspend().map_err(lost)?,
                        Some(Effect::Copy(text)) => self.terminal.copy(&text),
                        Some(Effect::Quit) => return Ok(None),
                        Some(Effect::Picked(at)) => return Ok(Some(at)),
                        None => {}
                    }
                }
            }
            let now = Instant::now();
            // The answer to a key does not wait for a stream, unless keys never stop.
            let is_due = |due| due + if has_input { LIVE_FRAME } else { Duration::ZERO } <= now;
            let catches_up = self.live_due().is_some_and(is_due);
            if catches_up {
                self.app.update(Action::Live(LiveAction::CatchUp(now)));
            }
            self.draw().map_err(lost)?;
            if catches_up {
                // At least half of the time is left for the user.
                self.rest_until = now + LIVE_FRAME.max(now.elapsed() * 2);
            }
            let next_change = ui::next_change(self.app.map(), Instant::now());
            let deadline = next_change.into_iter().chain(self.live_due()).min();
            events = self.terminal.events(deadline);
        }
    }

    /// It goes on while the link is full, so that the next frame that is sent is up to date.
    fn live_due(&self) -> Option<Instant> {
        Some(self.app.map().layers().next_change()?.max(self.rest_until))
    }

    fn actions_for(&self, event: TerminalEvent) -> Result<Vec<Action>, Failure> {
        Ok(match event {
            // A new size may come from a new font, and a suspend may hide either.
            TerminalEvent::Input { event: Event::Resize(..), .. }
            | TerminalEvent::Resumed
            | TerminalEvent::Learned => vec![
                Action::Panels(PanelAction::Resize(self.terminal.size())),
                Action::Appearance(AppearanceAction::Adapt(self.terminal_look().into())),
            ],
            TerminalEvent::Input { event, within } => {
                Vec::from_iter(app::action_for(self.app, &self.targets, event, within))
            }
            TerminalEvent::Woken => vec![Action::TakeNews],
            TerminalEvent::Ended(code) => return Err(Failure::Silent(code)),
        })
    }

    fn terminal_look(&self) -> TerminalLook {
        let capabilities = self.terminal.capabilities();
        TerminalLook {
            cell_size: self.settings.cell_size(capabilities),
            colors: self.settings.colors(capabilities),
            theme: self.settings.theme(capabilities),
            unusable_glyphs: unusable_glyphs(capabilities),
            pixels: self.settings.protocol(capabilities).map(Protocol::name).map_err(|it| it.cause),
        }
    }

    fn draw(&mut self) -> io::Result<()> {
        if self.app.request_tiles() {
            self.terminal.note_movement();
            self.grace_until = Instant::now() + GRACE;
        }
        if !self.terminal.has_room() {
            return Ok(());
        }
        if !self.frame.area.is_empty() {
            self.app.map().wait_while(Some(self.grace_until), |progress| progress.imminent > 0);
        }
        let protocol = self.settings.protocol(self.terminal.capabilities()).ok();
        let protocol = protocol.filter(|_| self.app.appearance().shows_pixels());
        let modest_cell = pixels_of(self.app.map().cell_size());
        let grid = protocol.and_then(|protocol| self.terminal.pixel_grid(protocol, modest_cell));
        if grid != self.app.look().pixels {
            self.app.update(Action::Appearance(AppearanceAction::PaintOn(grid)));
        }
        self.app.paint_map();
        let layout = self.app.layout();
        self.frame.resize(Rect::from(layout.screen));
        self.frame.reset();
        let ui::Drawn { cursor, targets } = ui::draw(self.app, &mut self.frame);
        self.targets = targets;
        let (_, window) = self.app.map().sheet();
        let corner = window.min.to_array();
        let picture = self.app.map().picture();
        let pixels =
            picture.as_ref().zip(protocol).map(|(picture, protocol)| Pixels { picture, protocol });
        self.terminal.draw(Frame { cells: &self.frame, cursor, pane: layout.map, corner, pixels })
    }
}
