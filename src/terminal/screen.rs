//! The terminal while the program has it: events in, frames out.

use std::sync::Arc;
use std::time::Instant;
use std::{io, mem, thread};

use crossterm::event::Event;
use ratatui::layout::Size;

use super::channel::Message;
use super::inbox::HUNG_UP;
use super::input::{Input, Reply};
use super::link::Link;
use super::output::{Controls, Frame, STATUS_QUERY};
use super::painter::Painter;
use super::probe::{CELL_QUERY, Probe};
use super::system::{self, Signals};
use super::{Capabilities, Channel, TerminalEvent, Tty, clipboard, pixels};

/// The whole screen, with mouse and keys. Dropping it restores the terminal.
pub(crate) struct Terminal {
    link: Arc<Link>,
    channel: Channel,
    signals: Signals,
    probe: Probe,
    painter: Painter,
    /// Whether pixel reports have been asked for, and whether they have begun.
    pixels: Option<bool>,
    queued: Vec<TerminalEvent>,
}

impl Terminal {
    /// Takes the terminal over and asks what it can do. Replies that miss the short
    /// wait come as [`TerminalEvent::Learned`]. Meant to be called once in a process.
    pub(crate) fn enter(tty: Tty, wake: Channel) -> io::Result<Self> {
        tty.wait_for_foreground();
        let (probe, link) = (Probe::new(&tty), Link::new(tty));
        let (dying, reading, waker) = (Arc::clone(&link), Arc::clone(&link), wake.waker());
        let signals = Signals::watch(wake.waker(), move || dying.restore_after_grace())?;
        link.restore_on_panic();
        let (painter, pixels, queued) = Default::default();
        let mut terminal = Self { link, channel: wake, signals, probe, painter, pixels, queued };
        terminal.link.take_over()?;
        let reader = thread::Builder::new().name("input".into());
        reader.spawn(move || reading.inbox.fill_from(&reading.tty, &waker))?;
        terminal.run_probe()?;
        Ok(terminal)
    }

    pub(crate) fn size(&self) -> Size {
        self.link.tty.size()
    }

    pub(crate) fn capabilities(&self) -> &Capabilities {
        &self.probe.found
    }

    /// Sleeps until something happens, then returns all that has. Empty only when
    /// the deadline has passed, or when the link has room for a frame that is owed.
    pub(crate) fn events(&mut self, deadline: Option<Instant>) -> Vec<TerminalEvent> {
        let mut until = Some(Instant::now());
        loop {
            let messages = self.channel.receive(until);
            self.read_inbox();
            for message in messages {
                match message {
                    Message::Look => {}
                    Message::Resized => self.resized(),
                    Message::Woken => self.queue_once(TerminalEvent::Woken),
                    Message::Ended(code) => self.queue_once(TerminalEvent::Ended(code)),
                }
            }
            if self.follow_job_control().is_err() {
                self.queue_once(TerminalEvent::Ended(HUNG_UP));
            }
            let deadline = deadline.into_iter().chain(self.painter.due(Instant::now())).min();
            if !self.queued.is_empty() || deadline.is_some_and(|at| at <= Instant::now()) {
                return mem::take(&mut self.queued);
            }
            until = deadline.into_iter().chain(self.link.inbox.due()).min();
        }
    }

    /// False while the link is full: a frame made now would be out of date on arrival.
    pub(crate) fn has_room(&mut self) -> bool {
        self.painter.has_room(Instant::now())
    }

    /// The picture has just been moved, so a slow link should not start refining it.
    pub(crate) fn note_movement(&mut self) {
        self.painter.note_movement(Instant::now());
    }

    /// Sends what differs from the last frame, in one write. A hang-up is no error
    /// here: it comes as [`TerminalEvent::Ended`].
    pub(crate) fn draw(&mut self, frame: Frame) -> io::Result<()> {
        let Capabilities { shifts, synchronized, .. } = self.probe.found;
        let bytes = self.painter.bytes_for(
            frame,
            Controls { shifts, synchronized, status: false },
            Instant::now(),
        );
        let Err(error) = self.link.write(bytes) else { return Ok(()) };
        self.forget_screen();
        if !system::is_hang_up(&error) {
            return Err(error);
        }
        self.queue_once(TerminalEvent::Ended(HUNG_UP));
        Ok(())
    }

    /// Offers text to the clipboard. A failure to write shows in the next draw.
    pub(crate) fn copy(&self, text: &str) {
        let _ = self.link.write(clipboard::sequence(text).as_bytes());
        clipboard::hand_to_tmux(text);
    }

    /// Makes the next draw a full one.
    pub(crate) fn forget_screen(&mut self) {
        self.painter.encoder.forget();
    }

    /// Hands the terminal to the shell until `fg`; [`TerminalEvent::Resumed`] follows.
    /// Does nothing where no shell could bring the program back.
    pub(crate) fn suspend(&mut self) -> io::Result<()> {
        if !system::has_job_control() {
            return Ok(());
        }
        self.link.restore();
        if self.signals.stop_until_foreground(&self.link.tty) { self.resume() } else { Ok(()) }
    }

    fn run_probe(&mut self) -> io::Result<()> {
        let deadline = Instant::now() + self.probe.patience();
        let cursor_can_advance = self.size().width > 2;
        self.painter.pacer.sent(0, Instant::now());
        self.link.ask(&(STATUS_QUERY.to_owned() + &self.probe.queries(cursor_can_advance)))?;
        self.probe.ask_tmux();
        self.link.inbox.wait_for_answers(deadline.saturating_duration_since(Instant::now()));
        self.read_inbox();
        self.queued.retain(|event| *event != TerminalEvent::Learned);
        Ok(())
    }

    fn read_inbox(&mut self) {
        self.link.inbox.take_statuses().into_iter().for_each(|at| self.painter.pacer.answered(at));
        for input in self.link.inbox.take() {
            match input {
                Input::Event(event) => {
                    let font_cell =
                        self.probe.found.font_cell.filter(|_| self.pixels == Some(true));
                    self.queued.push(match (event, font_cell) {
                        (Event::Mouse(mouse), Some(cell)) => pixels::to_cells(mouse, cell),
                        (event, _) => event.into(),
                    });
                }
                Input::Reply(reply) => self.learn(reply),
            }
        }
    }

    fn learn(&mut self, reply: Reply) {
        if reply == Reply::PixelMouse(Some(true)) {
            self.pixels = Some(true);
        }
        if self.probe.learn(reply) {
            self.queue_once(TerminalEvent::Learned);
        }
        self.ask_for_pixels();
    }

    fn ask_for_pixels(&mut self) {
        let found = &self.probe.found;
        if self.pixels.is_none()
            && found.pixel_mouse
            && found.font_cell.is_some()
            && pixels::is_allowed()
        {
            self.pixels = self.link.write(pixels::SWITCH_ON.as_bytes()).ok().map(|()| false);
        }
    }

    fn follow_job_control(&mut self) -> io::Result<()> {
        if self.signals.take_stop() {
            self.suspend()?;
        }
        if self.signals.take_continue() { self.resume() } else { Ok(()) }
    }

    fn resume(&mut self) -> io::Result<()> {
        self.link.take_over()?;
        self.pixels = None;
        self.ask_for_pixels();
        self.queue_once(TerminalEvent::Resumed);
        // A stopped job is not told of resizes.
        self.resized();
        Ok(())
    }

    /// Even at the old size again, the screen may have been cropped on the way.
    /// A change of font size also comes as a resize.
    fn resized(&mut self) {
        self.forget_screen();
        let Size { width, height } = self.size();
        let resize = Event::Resize(width, height).into();
        if self.queued.contains(&resize) {
            return;
        }
        self.queued.push(resize);
        if let Some(cell) = self.link.tty.font_cell() {
            self.learn(Reply::FontCell(cell));
        } else if self.probe.found.font_cell.is_some() {
            // The next draw reports a terminal that cannot be written to.
            let _ = self.link.write(CELL_QUERY.as_bytes());
        }
    }

    fn queue_once(&mut self, event: TerminalEvent) {
        if !self.queued.contains(&event) {
            self.queued.push(event);
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.link.restore();
    }
}
