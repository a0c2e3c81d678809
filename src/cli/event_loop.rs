//! The explorer's main loop. It turns terminal events into actions for the `App`, draws a frame,
//! and sleeps until the next event or timer.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::failure::{Failure, warn};
use super::look::{cell_pixels, unusable_glyphs};
use crate::app::{
    self, Action, App, AppearanceAction, Effect, LiveAction, PanelAction, Targets, TerminalLook,
};
use crate::coords::Position;
use crate::settings::Settings;
use crate::terminal::{Frame, Pixels, Protocol, Terminal, TerminalEvent, reduce_to_ascii, reorder};
use crate::ui;

/// The shortest time between two frames that are caused by a live layer.
const LIVE_FRAME_INTERVAL: Duration = Duration::from_millis(50);
/// The exit code when the terminal has gone away: 128 plus the number of SIGHUP.
const EXIT_HUNG_UP: u8 = 129;

pub(super) struct EventLoop<'a> {
    app: &'a mut App,
    terminal: Terminal,
    settings: &'a Settings,
    frame: Buffer,
    /// The clickable areas of the last frame, because a click refers to what the user sees.
    targets: Targets,
    /// When the view last asked for other tiles.
    moved_at: Instant,
    /// Updates of live layers are held back until this time.
    live_paused_until: Instant,
}

impl<'a> EventLoop<'a> {
    pub fn new(app: &'a mut App, terminal: Terminal, settings: &'a Settings) -> Self {
        Self {
            app,
            terminal,
            settings,
            frame: Buffer::default(),
            targets: Targets::default(),
            moved_at: Instant::now(),
            live_paused_until: Instant::now(),
        }
    }

    /// Runs until the user quits, or picks a point, which is then returned. A copy that may not have
    /// arrived is then printed, where the mouse can select it.
    pub fn run(mut self) -> Result<Option<Position>, Failure> {
        let outcome = self.handle_events();
        if let Some(text) = self.terminal.leave()
            && io::stderr().is_terminal()
        {
            warn("this copy may not have reached the clipboard:");
            let _ = writeln!(io::stderr(), "{text}");
        }
        outcome
    }

    /// All queued events are applied before the next frame is drawn.
    fn handle_events(&mut self) -> Result<Option<Position>, Failure> {
        let hung_up = |_| Failure::Silent(EXIT_HUNG_UP);
        // This first event passes the terminal's size and capabilities to the app.
        let mut events = vec![TerminalEvent::CapabilitiesChanged];
        loop {
            let has_input = events.iter().any(|event| matches!(event, TerminalEvent::Input { .. }));
            for event in events {
                for action in self.actions_for(event)? {
                    match self.app.update(action) {
                        Some(Effect::Redraw) => self.terminal.refresh(),
                        Some(Effect::Suspend) => self.terminal.suspend().map_err(hung_up)?,
                        Some(Effect::Copy(text)) => self.terminal.copy(&text),
                        Some(Effect::OfferCopiedText) => {
                            self.offer_copied_text().map_err(hung_up)?;
                        }
                        Some(Effect::Quit) => return Ok(None),
                        Some(Effect::Picked(point)) => return Ok(Some(point)),
                        None => {}
                    }
                }
            }
            if let Some(delivery) = self.terminal.take_delivery() {
                self.app.update(Action::CopyDelivered(delivery));
            }
            let now = Instant::now();
            // Input is answered without waiting for a live update. The update is postponed by one
            // interval at most, so that continuous input cannot starve it.
            let postponement = if has_input { LIVE_FRAME_INTERVAL } else { Duration::ZERO };
            let updates_live = self.next_live_update().is_some_and(|due| due + postponement <= now);
            if updates_live {
                self.app.update(Action::Live(LiveAction::CatchUp(now)));
            }
            self.draw().map_err(hung_up)?;
            if updates_live {
                // Live updates may take at most half of the time, which leaves the rest for input.
                self.live_paused_until = now + LIVE_FRAME_INTERVAL.max(now.elapsed() * 2);
            }
            let next_change = ui::next_change(self.app, Instant::now());
            let deadline = next_change.into_iter().chain(self.next_live_update()).min();
            events = self.terminal.events(deadline);
        }
    }

    fn offer_copied_text(&mut self) -> io::Result<()> {
        if !self.terminal.offer_copied_text()? {
            let notice = "Nothing has been copied yet. Press c to copy the position.";
            self.app.update(Action::Panels(PanelAction::Notify(notice.into())));
        }
        Ok(())
    }

    /// Returns when the live layers should next be updated. Updates continue while the connection
    /// is too busy for frames, so that the next frame that is sent is up to date.
    fn next_live_update(&self) -> Option<Instant> {
        Some(self.app.map().layers().next_change()?.max(self.live_paused_until))
    }

    fn actions_for(&self, event: TerminalEvent) -> Result<Vec<Action>, Failure> {
        Ok(match event {
            // A resize may be due to a new font, and both may have changed during a suspend. So
            // the size and the look are always refreshed together.
            TerminalEvent::Input { event: Event::Resize(..), .. }
            | TerminalEvent::Resumed
            | TerminalEvent::CapabilitiesChanged => vec![
                Action::Panels(PanelAction::Resize(self.terminal.size())),
                Action::Appearance(AppearanceAction::AdaptToTerminal(self.terminal_look().into())),
            ],
            TerminalEvent::Input { event, within } => {
                app::action_for(self.app, &self.targets, event, within).into_iter().collect()
            }
            TerminalEvent::Woken => vec![Action::PollBackground],
            TerminalEvent::Ended(code) => return Err(Failure::Silent(code)),
        })
    }

    fn terminal_look(&self) -> TerminalLook {
        let capabilities = self.terminal.capabilities();
        tracing::debug!("terminal: {}, {capabilities:?}", self.terminal.size());
        TerminalLook {
            cell_size: self.settings.cell_size(capabilities),
            colors: self.settings.colors(capabilities),
            theme: self.settings.theme(capabilities),
            unusable_glyphs: unusable_glyphs(capabilities),
            pixels: self.settings.protocol(capabilities).map(Protocol::name),
            only_ascii: capabilities.encoding.obstacle(),
            language: self.settings.label_language(capabilities).into(),
        }
    }

    /// Requests the tiles that the view needs, and sends a frame unless the connection is busy.
    fn draw(&mut self) -> io::Result<()> {
        self.app.follow_clock(Instant::now(), self.terminal.is_behind());
        if self.app.request_tiles() {
            self.terminal.note_movement();
            self.moved_at = Instant::now();
        }
        if !self.terminal.has_room() {
            return Ok(());
        }
        let is_first_frame = self.frame.area.is_empty();
        if !is_first_frame && !self.app.look().is_rough {
            self.app.map().layers().wait_for_imminent_tiles(self.moved_at);
        }
        let protocol = self.graphics_protocol();
        // On a slow connection, the terminal falls back to this lower resolution.
        let fallback_cell = cell_pixels(self.app.map().cell_size());
        let grid = protocol.and_then(|protocol| self.terminal.pixel_grid(protocol, fallback_cell));
        if grid != self.app.look().pixels {
            self.app.update(Action::Appearance(AppearanceAction::SetPixelGrid(grid)));
        }
        self.app.paint_map();
        let layout = self.app.layout();
        self.frame.resize(Rect::from(layout.screen));
        self.frame.reset();
        let ui::Drawn { mut cursor, targets } = ui::draw(self.app, &mut self.frame);
        self.targets = targets;
        if is_first_frame {
            tracing::info!("the first frame is drawn");
        }
        if self.terminal.capabilities().encoding.obstacle().is_some() {
            reduce_to_ascii(&mut self.frame);
        }
        reorder(&mut self.frame, &mut cursor, self.settings.bidi(self.terminal.capabilities()));
        let (_, window) = self.app.map().view.sheet();
        let corner = window.min.to_array();
        let picture = self.app.map().picture();
        let pixels =
            picture.as_ref().zip(protocol).map(|(picture, protocol)| Pixels { picture, protocol });
        self.terminal.draw(Frame { cells: &self.frame, cursor, pane: layout.map, corner, pixels })
    }

    /// Returns the protocol to send pixels with, or `None` if the map is drawn with glyphs.
    fn graphics_protocol(&self) -> Option<Protocol> {
        if !self.app.appearance().shows_pixels() {
            return None;
        }
        self.settings.protocol(self.terminal.capabilities()).ok()
    }
}
