//! The terminal while the program has it: events in, frames out.

use std::sync::Arc;
use std::time::Instant;
use std::{io, mem, thread};

use crossterm::event::Event;
use ratatui::layout::Size;

use super::capabilities::Capabilities;
use super::channel::{Channel, Message};
use super::clipboard;
use super::event::TerminalEvent;
use super::inbox::HUNG_UP;
use super::input::{Input, MouseReport, Reply};
use super::output::{Frame, STATUS_QUERY};
use super::pixel_mouse::PixelMouse;
use super::probe::{CELL_QUERY, Probe, Queries, SIXEL_QUERY};
use super::protocol::Protocol;
use super::sender::FrameSender;
use super::shared_tty::SharedTty;
use super::system::{self, Reader, Signals, Tty};
use crate::graphics::{CellPixels, PixelGrid};

/// Those of an 8K screen.
const MOST_PIXELS: usize = 7680 * 4320;

/// The whole screen, with mouse and keys. Dropping it restores the terminal.
pub(crate) struct Terminal {
    shared: Arc<SharedTty>,
    channel: Channel,
    signals: Signals,
    probe: Probe,
    sender: FrameSender,
    pixel_mouse: PixelMouse,
    queued: Vec<TerminalEvent>,
}

impl Terminal {
    /// Takes the terminal over and asks what it can do. Replies that miss the short
    /// wait come as [`TerminalEvent::Learned`]. Meant to be called once in a process.
    pub(crate) fn enter(tty: Tty, channel: Channel, wants_pixels: bool) -> io::Result<Self> {
        tty.wait_for_foreground();
        let probe = Probe::new(&tty);
        let shared = SharedTty::new(tty);
        let on_signal = Arc::clone(&shared);
        let signals = Signals::watch(channel.waker(), move || on_signal.restore_after_grace())?;
        shared.restore_on_panic();
        // From here on, an error drops the terminal, which restores it.
        let mut terminal = Self {
            shared,
            channel,
            signals,
            probe,
            sender: FrameSender::default(),
            pixel_mouse: PixelMouse::default(),
            queued: Vec::new(),
        };
        terminal.shared.take_over()?;
        terminal.start_reader()?;
        terminal.run_probe(wants_pixels)?;
        Ok(terminal)
    }

    pub(crate) fn size(&self) -> Size {
        self.shared.tty.size()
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
                    Message::Pending => {}
                    Message::Resized => self.resized(),
                    Message::Woken => self.queue_once(TerminalEvent::Woken),
                    Message::Ended(code) => self.queue_once(TerminalEvent::Ended(code)),
                }
            }
            if self.follow_job_control().is_err() {
                self.queue_once(TerminalEvent::Ended(HUNG_UP));
            }
            let deadline = deadline.into_iter().chain(self.sender.due(Instant::now())).min();
            if !self.queued.is_empty() || deadline.is_some_and(|at| at <= Instant::now()) {
                return mem::take(&mut self.queued);
            }
            until = deadline.into_iter().chain(self.shared.inbox.due()).min();
        }
    }

    /// False while the link is full: a frame made now would be out of date on arrival.
    pub(crate) fn has_room(&mut self) -> bool {
        self.sender.has_room(Instant::now())
    }

    /// The picture has just been moved, so a slow link should not start refining it.
    pub(crate) fn note_movement(&mut self) {
        self.sender.note_movement(Instant::now());
    }

    /// How finely to paint the next frame's picture; `None` if cells serve better for now.
    /// `modest_cell` is enough where the link is slow.
    pub(crate) fn pixel_grid(
        &mut self,
        protocol: Protocol,
        modest_cell: CellPixels,
    ) -> Option<PixelGrid> {
        let screen = self.size();
        let fits = |cell: &CellPixels| {
            cell.area() * usize::from(screen.width) * usize::from(screen.height) <= MOST_PIXELS
        };
        let font_cell = self.probe.found.font_cell.map(|cell| cell.map(usize::from).into());
        let (cell, may_be_coarser) = match protocol {
            Protocol::Kitty(_) => {
                let is_worth_it = |cell: &CellPixels| {
                    fits(cell) && (self.sender.is_fast() || cell.area() < modest_cell.area())
                };
                (font_cell.filter(is_worth_it).unwrap_or(modest_cell), true)
            }
            Protocol::Placeholders => (font_cell.unwrap_or(modest_cell), false),
            // After an image in the last row the cursor would scroll the screen.
            Protocol::Sixel(_) if screen.height < 2 => return None,
            Protocol::Sixel(_) if self.sender.puts_off_pixels(Instant::now()) => return None,
            Protocol::Sixel(sixel) => (sixel.cell, false),
        };
        fits(&cell).then_some(PixelGrid { cell, may_be_coarser })
    }

    /// Sends what differs from the last frame, in one write. A hang-up is no error
    /// here: it comes as [`TerminalEvent::Ended`].
    pub(crate) fn draw(&mut self, frame: Frame) -> io::Result<()> {
        let Some(encoded) = self.sender.encode(frame, &self.probe.found, Instant::now()) else {
            return Ok(());
        };
        let Err(error) = self.shared.write_frame(encoded.bytes, encoded.farewell) else {
            return Ok(());
        };
        self.forget_screen();
        if !system::is_hang_up(&error) {
            return Err(error);
        }
        self.queue_once(TerminalEvent::Ended(HUNG_UP));
        Ok(())
    }

    /// Offers text to the clipboard. A failure to write shows in the next draw.
    pub(crate) fn copy(&self, text: &str) {
        let _ = self.shared.write(clipboard::sequence(text).as_bytes());
        clipboard::hand_to_tmux(text);
    }

    /// Makes the next draw a full one.
    pub(crate) fn forget_screen(&mut self) {
        self.sender.forget_screen();
    }

    /// Hands the terminal to the shell until `fg`; [`TerminalEvent::Resumed`] follows.
    /// Does nothing where no shell could bring the program back.
    pub(crate) fn suspend(&mut self) -> io::Result<()> {
        if !system::has_job_control() {
            return Ok(());
        }
        self.shared.restore();
        if self.signals.stop_until_foreground(&self.shared.tty) { self.resume() } else { Ok(()) }
    }

    fn start_reader(&self) -> io::Result<()> {
        let shared = Arc::clone(&self.shared);
        let waker = self.channel.waker();
        let reader = thread::Builder::new().name("input".into());
        reader.spawn(move || shared.inbox.fill_from(&shared.tty, &waker))?;
        Ok(())
    }

    fn run_probe(&mut self, wants_pixels: bool) -> io::Result<()> {
        let deadline = Instant::now() + self.probe.timeout(wants_pixels);
        if Reader::READS_REPLIES {
            // Glyphs are tried by whether the cursor advances over them.
            let wanted = Queries { glyphs: self.size().width > 2, graphics: true };
            self.sender.pacer.sent(0, Instant::now());
            self.shared.ask(&(STATUS_QUERY.to_owned() + &self.probe.queries(wanted)))?;
        }
        self.probe.ask_tmux();
        self.shared.inbox.wait_for_answers(deadline.saturating_duration_since(Instant::now()));
        self.read_inbox();
        self.queued.retain(|event| *event != TerminalEvent::Learned);
        Ok(())
    }

    fn read_inbox(&mut self) {
        for answered_at in self.shared.inbox.take_statuses() {
            self.sender.pacer.answered(answered_at);
        }
        for input in self.shared.inbox.take() {
            match input {
                Input::Event(Event::Mouse(mouse)) => self.queue_mouse(mouse.into()),
                Input::MouseOutside(report) => self.queue_mouse(report),
                Input::Event(Event::Resize(..)) => self.resized(),
                Input::Event(event) => self.queued.push(event.into()),
                Input::Reply(reply) => self.learn(reply),
            }
        }
    }

    fn queue_mouse(&mut self, report: MouseReport) {
        self.queued.push(self.pixel_mouse.event_of(report));
        self.switch_mouse();
    }

    fn learn(&mut self, reply: Reply) {
        match reply {
            Reply::PixelMouse(state) => self.pixel_mouse.confirm(state == Some(true)),
            // The next draw reports a terminal that cannot be written to.
            Reply::Attributes { sixel: true, .. } if !self.probe.found.answered => {
                let _ = self.shared.write(SIXEL_QUERY.as_bytes());
            }
            Reply::ImageLost(id) if !self.sender.resend_image(id) => {
                self.probe.found.graphics.drops_images = true;
                self.queue_once(TerminalEvent::Learned);
            }
            _ => {}
        }
        if self.probe.learn(reply) {
            self.queue_once(TerminalEvent::Learned);
        }
        self.check_cell();
    }

    fn check_cell(&mut self) {
        self.pixel_mouse.set_exact_cell(self.probe.found.exact_cell(self.size()));
        self.switch_mouse();
    }

    /// The next draw reports a terminal that cannot be written to.
    fn switch_mouse(&mut self) {
        if let Some(request) = self.pixel_mouse.take_request() {
            let _ = self.shared.write(request.as_bytes());
        }
    }

    fn follow_job_control(&mut self) -> io::Result<()> {
        if self.signals.take_stop() {
            self.suspend()?;
        }
        if self.signals.take_continue() { self.resume() } else { Ok(()) }
    }

    fn resume(&mut self) -> io::Result<()> {
        self.shared.take_over()?;
        self.pixel_mouse = PixelMouse::default();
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
        let found = &mut self.probe.found;
        let can_be_asked = found.font_cell.is_some() && found.answered;
        found.text_area = self.shared.tty.text_area();
        found.font_cell = self.shared.tty.font_cell().or(found.font_cell);
        self.check_cell();
        if can_be_asked && self.probe.found.exact_cell(self.size()).is_none() {
            // The next draw reports a terminal that cannot be written to.
            let _ = self.shared.write(CELL_QUERY.as_bytes());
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
        self.shared.restore();
    }
}
