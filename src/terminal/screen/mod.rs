//! [`Terminal`], the explorer's handle on the terminal. It delivers events and draws frames, and
//! ties the other parts of this module together.

mod copying;
mod resolution;

use std::sync::Arc;
use std::time::Instant;
use std::{io, mem, thread};

use crossterm::event::{Event, MouseEventKind};
use ratatui::layout::Size;

use super::capabilities::Capabilities;
use super::channel::{Channel, Message};
use super::clipboard::Clipboard;
use super::event::TerminalEvent;
use super::inbox::HUNG_UP;
use super::input::{Input, MouseReport, Reply};
use super::output::{Frame, STATUS_QUERY};
use super::pixel_mouse::PixelMouse;
use super::probe::{CELL_QUERY, Probe, Queries, SIXEL_QUERY};
use super::sender::FrameSender;
use super::shared_tty::SharedTty;
use super::system::{self, Reader, Signals, Tty};
use super::{receipt, tmux};

/// The terminal in full-screen mode, with mouse and keyboard input. Dropping it restores the
/// terminal.
pub(crate) struct Terminal {
    shared: Arc<SharedTty>,
    channel: Channel,
    signals: Signals,
    probe: Probe,
    clipboard: Clipboard,
    sender: FrameSender,
    pixel_mouse: PixelMouse,
    awaits_tmux: bool,
    /// The events that the next call of [`Self::events`] will return.
    queued: Vec<TerminalEvent>,
}

impl Terminal {
    /// Takes the terminal over and probes its capabilities. The probe waits only briefly, and later
    /// replies arrive as [`TerminalEvent::CapabilitiesChanged`]. Call this only once in a process.
    pub(crate) fn enter(tty: Tty, channel: Channel, wants_pixels: bool) -> io::Result<Self> {
        tty.wait_for_foreground();
        let probe = Probe::new(&tty);
        let shared = SharedTty::new(tty);
        let on_signal = Arc::clone(&shared);
        let signals = Signals::watch(channel.waker(), move || on_signal.restore_after_grace())?;
        shared.restore_on_panic();
        // From here on, an error drops the terminal, which restores it.
        let mut terminal = Self {
            clipboard: Clipboard::new(channel.waker()),
            shared,
            channel,
            signals,
            probe,
            sender: FrameSender::default(),
            pixel_mouse: PixelMouse::default(),
            awaits_tmux: false,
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
        &self.probe.capabilities
    }

    /// Sleeps until there is an event, and returns all events that are queued. The result is empty
    /// only if the deadline has passed, or if it is time to draw a frame that was held back.
    pub(crate) fn events(&mut self, deadline: Option<Instant>) -> Vec<TerminalEvent> {
        // The first round only collects what is already there.
        let mut until = Some(Instant::now());
        loop {
            self.receive(until);
            if self.handle_job_control().is_err() {
                self.queue_once(TerminalEvent::Ended(HUNG_UP));
            }
            let deadline = deadline.into_iter().chain(self.sender.due(Instant::now())).min();
            if !self.queued.is_empty()
                || deadline.is_some_and(|deadline| deadline <= Instant::now())
            {
                return mem::take(&mut self.queued);
            }
            until = deadline.into_iter().chain(self.shared.inbox.due()).min();
        }
    }

    /// Whether the link can take a frame now. A frame that was drawn while the link is full would
    /// be out of date when it arrived.
    pub(crate) fn has_room(&mut self) -> bool {
        self.sender.has_room(Instant::now())
    }

    /// Whether part of the last frame has yet to be sent.
    pub fn is_behind(&self) -> bool {
        self.sender.is_behind()
    }

    /// Notes that the map has just moved, so that no time is spent on refining it over a slow link.
    pub(crate) fn note_movement(&mut self) {
        self.sender.note_movement(Instant::now());
    }

    /// Sends what differs from the last frame. A hang-up is not returned as an error,
    /// but arrives as [`TerminalEvent::Ended`].
    pub(crate) fn draw(&mut self, frame: Frame) -> io::Result<()> {
        let Err(error) = self.send(frame) else { return Ok(()) };
        self.forget_screen();
        if !system::is_hang_up(&error) {
            return Err(error);
        }
        self.queue_once(TerminalEvent::Ended(HUNG_UP));
        Ok(())
    }

    fn send(&mut self, frame: Frame) -> io::Result<()> {
        let Some(encoded) = self.sender.encode(frame, &self.probe.capabilities, Instant::now())
        else {
            return Ok(());
        };
        if encoded.passthrough.bytes.is_empty() {
            return self.shared.write_frame(encoded.bytes, encoded.cleanup);
        }
        let receipt = receipt::send(&self.shared, encoded.passthrough, &encoded.cleanup)?;
        self.shared.write_frame(encoded.bytes, encoded.cleanup)?;
        self.sender.note_receipt(receipt, Instant::now());
        Ok(())
    }

    /// Makes the next draw repaint the whole screen. tmux is asked about its terminal again, because
    /// the session may have been attached from another one.
    pub(crate) fn refresh(&mut self) {
        self.forget_screen();
        if !self.awaits_tmux {
            self.awaits_tmux = tmux::start_asking(self.channel.waker());
        }
    }

    fn forget_screen(&mut self) {
        self.sender.forget_screen();
    }

    /// Hands the terminal back to the shell until the user types `fg`, after which
    /// [`TerminalEvent::Resumed`] arrives. Does nothing if there is no shell that could bring the
    /// program back.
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
            // The glyph test needs room for the cursor to advance.
            let wanted = Queries { glyphs: self.size().width > 2, graphics: true };
            self.sender.pacer.sent(0, Instant::now());
            self.shared.ask(&(STATUS_QUERY.to_owned() + &self.probe.queries(wanted)))?;
        }
        self.probe.ask_tmux();
        self.shared.inbox.wait_for_answers(deadline.saturating_duration_since(Instant::now()));
        self.read_inbox();
        // Nothing has been drawn yet, so the program need not be told that the capabilities
        // changed.
        self.queued.retain(|event| *event != TerminalEvent::CapabilitiesChanged);
        Ok(())
    }

    /// Waits for a message or until this time, and queues the events that have arrived.
    fn receive(&mut self, until: Option<Instant>) {
        let messages = self.channel.receive(until);
        self.read_inbox();
        for message in messages {
            match message {
                Message::Pending => {}
                Message::Resized => self.resized(),
                Message::Woken => self.queue_once(TerminalEvent::Woken),
                Message::TmuxClient(answer) => {
                    self.awaits_tmux = false;
                    if let Some(is_utf8) = answer {
                        self.learn(Reply::TmuxClient { is_utf8 });
                    }
                }
                Message::Ended(code) => self.queue_once(TerminalEvent::Ended(code)),
            }
        }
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
        self.sender.stand_in.is_dragging = matches!(report.kind, MouseEventKind::Drag(_));
        self.queued.push(self.pixel_mouse.convert(report));
        self.send_mouse_request();
    }

    fn learn(&mut self, reply: Reply) {
        match reply {
            Reply::PixelMouse(state) => self.pixel_mouse.confirm(state == Some(true)),
            Reply::Attributes { sixel: true, .. } if !self.probe.capabilities.answered => {
                self.write_ignoring_errors(SIXEL_QUERY);
            }
            Reply::ImageLost(id) => {
                let will_resend = self.sender.resend_image(id);
                if !will_resend {
                    self.probe.capabilities.graphics.drops_images = true;
                    self.queue_once(TerminalEvent::CapabilitiesChanged);
                }
            }
            _ => {}
        }
        let encoding_before = self.probe.capabilities.encoding.obstacle();
        if self.probe.learn(reply) {
            self.queue_once(TerminalEvent::CapabilitiesChanged);
        }
        // What was sent in the wrong encoding has left stray characters anywhere on the screen.
        if self.probe.capabilities.encoding.obstacle() != encoding_before {
            self.forget_screen();
        }
        self.update_mouse_cell_size();
    }

    /// Passes the current cell size on to the pixel mouse.
    fn update_mouse_cell_size(&mut self) {
        self.pixel_mouse.set_exact_cell(self.probe.capabilities.exact_cell(self.size()));
        self.send_mouse_request();
    }

    /// Sends the sequence that changes the unit of mouse reports, if the pixel mouse wants a
    /// change.
    fn send_mouse_request(&mut self) {
        if let Some(request) = self.pixel_mouse.take_request() {
            self.write_ignoring_errors(request);
        }
    }

    /// If the terminal cannot be written to, the next draw will report that.
    fn write_ignoring_errors(&self, text: &str) {
        let _ = self.shared.write(text.as_bytes());
    }

    /// Suspends after a SIGTSTP, and resumes after a SIGCONT.
    fn handle_job_control(&mut self) -> io::Result<()> {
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

    /// Repaints everything, because even if the window is back at its old size, it may have been
    /// smaller in between. Also measures the cell again, because a change of font size arrives as a
    /// resize.
    fn resized(&mut self) {
        self.refresh();
        let Size { width, height } = self.size();
        let resize = Event::Resize(width, height).into();
        if self.queued.contains(&resize) {
            return;
        }
        self.queued.push(resize);
        let capabilities = &mut self.probe.capabilities;
        let can_be_asked = capabilities.font_cell.is_some() && capabilities.answered;
        capabilities.text_area = self.shared.tty.text_area();
        capabilities.font_cell = self.shared.tty.font_cell().or(capabilities.font_cell);
        self.update_mouse_cell_size();
        if can_be_asked && self.probe.capabilities.exact_cell(self.size()).is_none() {
            self.write_ignoring_errors(CELL_QUERY);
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
