//! Runs a program in a pseudo-terminal, and watches its screen through the `vt100` emulator.
//!
//! A background thread feeds the program's output to the emulator. A test sends input with methods
//! such as [`Session::send`], and then calls a `wait_` method, which blocks until the screen shows
//! what is expected. If that never happens, the test fails and prints the screen.

use std::io::{Read, Write};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vt100::{Callbacks, Parser, Screen};

use super::command::{BINARY, Home};
use super::graphics::{Graphics, Profile};
use super::link::Link;
use super::picture::non_zero;
use super::{TIMEOUT, eventually};

/// What [`Session::scribble`] fills the screen with.
pub const SCRIBBLE: &str = "¤";

/// The columns of the explorer's sidebar, without its border.
const SIDEBAR_WIDTH: u16 = 22;

// Button codes of the SGR mouse protocol.
const LEFT_BUTTON: u8 = 0;
const RIGHT_BUTTON: u8 = 2;
const DRAG: u8 = 32;
const MOVE: u8 = 35;
pub const WHEEL_UP: u8 = 64;
pub const WHEEL_DOWN: u8 = 65;

/// Collects the replies that a terminal without graphics gives to the program's queries.
#[derive(Default)]
pub struct Replies(pub Vec<u8>);

impl Callbacks for Replies {
    fn unhandled_csi(
        &mut self,
        screen: &mut Screen,
        private: Option<u8>,
        _: Option<u8>,
        numbers: &[&[u16]],
        last: char,
    ) {
        let (row, column) = screen.cursor_position();
        // The queries are for the device attributes, the status and the cursor's position.
        match (private, numbers, last) {
            (None, _, 'c') => self.0.extend(b"\x1b[?64;22c"),
            (None, [[5]], 'n') => self.0.extend(b"\x1b[0n"),
            (None, [[6]], 'n') => {
                self.0.extend(format!("\x1b[{};{}R", row + 1, column + 1).bytes());
            }
            _ => {}
        }
    }
}

/// Everything that the emulated terminal has received, and the screen that results.
pub struct TerminalState {
    pub parser: Parser<Replies>,
    /// The images on the screen, if the terminal supports graphics.
    pub graphics: Option<Graphics>,
    /// All output of the program so far.
    pub bytes: Vec<u8>,
    /// When the latest output arrived.
    pub last_at: Instant,
}

/// A program that is running in a pseudo-terminal. Dropping the session kills the program.
pub struct Session {
    /// The terminal's state, and a condition variable that is notified after each piece of output.
    seen: Arc<(Mutex<TerminalState>, Condvar)>,
    input: Arc<Mutex<Box<dyn Write + Send>>>,
    pub master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
}

pub fn pty_size([cols, rows]: [u16; 2]) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

/// Starts a program in a new pseudo-terminal that nothing reads yet. `words` is the program and its
/// arguments.
pub fn spawn_in_pty(
    home: &Home,
    size: [u16; 2],
    words: &[&str],
) -> (Box<dyn MasterPty + Send>, Box<dyn Child + Send + Sync>) {
    let pair = native_pty_system().openpty(pty_size(size)).unwrap();
    let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
    command.env_clear();
    for (name, value) in home.variables() {
        command.env(name, value);
    }
    command.cwd(home.root());
    (pair.master, pair.slave.spawn_command(command).unwrap())
}

/// Feeds the program's output to the emulator until the output ends, and sends back the replies.
fn emulate(
    mut output: impl Read,
    input: &Mutex<Box<dyn Write + Send>>,
    (state, changed): &(Mutex<TerminalState>, Condvar),
    replies_to_queries: bool,
) {
    let mut buffer = vec![0; 1 << 16];
    while let Ok(count @ 1..) = output.read(&mut buffer) {
        let bytes = &buffer[..count];
        let mut state = state.lock().unwrap();
        state.last_at = Instant::now();
        state.bytes.extend(bytes);
        let TerminalState { parser, graphics, .. } = &mut *state;
        match graphics {
            Some(graphics) => graphics.feed(bytes, parser, |replies| &mut replies.0),
            None => parser.process(bytes),
        }
        let reply = std::mem::take(&mut parser.callbacks_mut().0);
        drop(state);
        if replies_to_queries && !reply.is_empty() {
            let _ = input.lock().unwrap().write_all(&reply);
        }
        changed.notify_all();
    }
}

impl Session {
    /// Starts the explorer and waits for its first frame. The arguments are split at whitespace.
    pub fn explore(home: &Home, size: [u16; 2], arguments: &str) -> Self {
        let words: Vec<_> = [BINARY].into_iter().chain(arguments.split_whitespace()).collect();
        let session = Self::start(home, size, &words, true);
        session.wait_for("mapglass");
        session
    }

    /// Like [`Self::explore`], but also waits until the files have been read.
    pub fn explore_files(home: &Home, size: [u16; 2], arguments: &str) -> Self {
        let session = Self::explore(home, size, arguments);
        session.wait_until("the files", |screen| !is_reading(screen));
        session
    }

    /// Starts any program, without waiting for it. `words` is the program and its arguments. If
    /// `replies_to_queries` is false, the terminal ignores queries such as that for its status.
    pub fn start(home: &Home, size: [u16; 2], words: &[&str], replies_to_queries: bool) -> Self {
        Self::connect(None, None, home, size, words, replies_to_queries)
    }

    /// Like [`Self::start`], with a slow link between the program and the terminal.
    pub fn over(link: Link, home: &Home, size: [u16; 2], words: &[&str]) -> Self {
        Self::connect(Some(link), None, home, size, words, true)
    }

    /// Like [`Self::start`], in the terminal that `profile` describes.
    pub fn with_graphics(
        profile: Profile,
        link: Option<Link>,
        home: &Home,
        size: [u16; 2],
        words: &[&str],
    ) -> Self {
        Self::connect(link, Some(profile), home, size, words, true)
    }

    fn connect(
        link: Option<Link>,
        profile: Option<Profile>,
        home: &Home,
        size: [u16; 2],
        words: &[&str],
        replies_to_queries: bool,
    ) -> Self {
        let (master, child) = spawn_in_pty(home, size, words);
        let parser =
            Parser::new_with_callbacks(non_zero(size[1]), non_zero(size[0]), 0, Replies::default());
        let seen = Arc::new((
            Mutex::new(TerminalState {
                parser,
                graphics: profile.map(Graphics::new),
                bytes: Vec::new(),
                last_at: Instant::now(),
            }),
            Condvar::new(),
        ));
        let mut output = master.try_clone_reader().unwrap();
        let mut input = master.take_writer().unwrap();
        if let Some(link) = link {
            output = Box::new(link.reader(output));
            input = Box::new(link.writer(input));
        }
        let input = Arc::new(Mutex::new(input));
        let session = Self { seen: seen.clone(), input: input.clone(), master, child };
        std::thread::spawn(move || emulate(output, &input, &seen, replies_to_queries));
        session
    }

    /// Types `text`, which may contain escape sequences. These are common in tests:
    ///
    /// - `\r` is Enter, `\x1b` is Esc, and `\x1b[A` to `\x1b[D` are Up, Down, Right and Left.
    /// - `\x0c` is Ctrl+L, which redraws the screen, and `\x15` is Ctrl+U, which clears a prompt.
    pub fn send(&self, text: &str) {
        self.input.lock().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Sends `text`, and returns the time until the first output comes back.
    pub fn time_to_answer(&self, text: &str) -> Duration {
        let (seen, changed) = &*self.seen;
        let seen = seen.lock().unwrap();
        let sent_at = Instant::now();
        self.send(text);
        changed.wait_while(seen, |seen| seen.last_at < sent_at).unwrap().last_at - sent_at
    }

    /// Sends `text`, and returns the time until the last output before 400 ms of silence. A busy
    /// machine can fake such a silence, so this is for benchmarks only.
    pub fn time_to_settle(&self, text: &str) -> Duration {
        let wait_for_silence = |since: Instant| loop {
            let last_at = self.seen(|seen| seen.last_at).max(since);
            if last_at.elapsed().as_millis() > 400 {
                return last_at - since;
            }
            self.let_it_draw();
        };
        wait_for_silence(Instant::now());
        let sent_at = Instant::now();
        self.send(text);
        wait_for_silence(sent_at)
    }

    /// Drags the map 60 columns to the left on a screen of 160×48, and returns the response time of
    /// each step.
    pub fn drag_times(&self) -> Vec<Duration> {
        self.hover([150, 20]);
        self.press([150, 20]);
        let drag = |column: u16| {
            let time = self.time_to_answer(&format!("\x1b[<32;{};21M", column + 1));
            self.wait_for_cell([column, 20]);
            time
        };
        (90..150).rev().map(drag).collect()
    }

    /// Sends one SGR mouse report with a button code such as [`WHEEL_UP`].
    pub fn mouse(&self, button: u8, [column, row]: [u16; 2]) {
        self.send(&format!("\x1b[<{button};{};{}M", column + 1, row + 1));
    }

    /// Presses the left button and keeps it down.
    pub fn press(&self, cell: [u16; 2]) {
        self.mouse(LEFT_BUTTON, cell);
    }

    pub fn press_right(&self, cell: [u16; 2]) {
        self.mouse(RIGHT_BUTTON, cell);
    }

    /// Moves the mouse with the left button down.
    pub fn drag_to(&self, cell: [u16; 2]) {
        self.mouse(DRAG, cell);
    }

    pub fn release(&self, [column, row]: [u16; 2]) {
        self.send(&format!("\x1b[<{LEFT_BUTTON};{};{}m", column + 1, row + 1));
    }

    /// Moves the mouse with no button down. Unlike [`Self::hover`], this does not wait.
    pub fn move_to(&self, cell: [u16; 2]) {
        self.mouse(MOVE, cell);
    }

    /// Presses and releases the left button.
    pub fn click(&self, [column, row]: [u16; 2]) {
        self.send(&format!("\x1b[<0;{0};{1}M\x1b[<0;{0};{1}m", column + 1, row + 1));
    }

    /// Moves the mouse, and waits until the sidebar shows the new cell.
    pub fn hover(&self, cell: [u16; 2]) {
        self.move_to(cell);
        self.wait_for_cell(cell);
    }

    /// Waits until the sidebar says that the pointer is in this cell.
    #[track_caller]
    pub fn wait_for_cell(&self, [column, row]: [u16; 2]) -> Screen {
        self.wait_for_row("cell", &format!("col {column} row {row}"))
    }

    /// Waits for this text, and clicks its first character.
    #[track_caller]
    pub fn click_on(&self, text: &str) {
        self.click(place_of(&self.wait_for(text), text).unwrap());
    }

    /// The text that the program last sent to the clipboard by OSC 52, or "" if there is none.
    pub fn clipboard(&self) -> String {
        let output = self.output();
        let encoded = output.rsplit_once("\x1b]52;c;").unwrap_or_default().1;
        let engine = base64::engine::general_purpose::STANDARD;
        let bytes = base64::Engine::decode(&engine, encoded.split('\x1b').next().unwrap());
        String::from_utf8(bytes.unwrap_or_default()).unwrap()
    }

    /// Waits until the sidebar shows these x and y values for a coordinate system, such as "view".
    #[track_caller]
    pub fn wait_for_pair(&self, system: &str, [x, y]: [&str; 2]) -> Screen {
        self.wait_until(&format!("{system} {x}, {y}"), |screen| {
            let mut rows = screen
                .rows(0, SIDEBAR_WIDTH)
                .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "));
            rows.any(|row| row == format!("{system} x {x}"))
                && rows.next() == Some(format!("y {y}"))
        })
    }

    pub fn resize(&self, size: [u16; 2]) {
        let mut seen = self.seen.0.lock().unwrap();
        seen.parser.screen_mut().set_size(non_zero(size[1]), non_zero(size[0]));
        if let Some(graphics) = &mut seen.graphics {
            graphics.awaits_redraw = true;
        }
        self.master.resize(pty_size(size)).unwrap();
    }

    /// Resizes the terminal and waits for the explorer to redraw. The screen is cleared first,
    /// because the emulator cannot cope with a wide character that a resize cuts in half.
    pub fn clear_and_resize(&self, size: [u16; 2]) {
        self.seen.0.lock().unwrap().parser.process(b"\x1b[2J");
        self.resize(size);
        self.wait_until("the footer", |screen| {
            screen.rows(0, 9).last().is_some_and(|row| row.contains("? help"))
        });
    }

    /// Overwrites every cell without the program knowing, as another program's output would.
    pub fn scribble(&self) {
        let parser = &mut self.seen.0.lock().unwrap().parser;
        let size = self.master.get_size().unwrap();
        let line = SCRIBBLE.repeat(size.cols.into());
        for row in 1..=size.rows {
            parser.process(format!("\x1b[{row}H\x1b[2K{line}").as_bytes());
        }
    }

    /// Waits up to 30 ms for output, so that the last input probably gets a frame of its own. A
    /// test must pass whether or not it does.
    pub fn let_it_draw(&self) {
        let (seen, changed) = &*self.seen;
        drop(changed.wait_timeout(seen.lock().unwrap(), Duration::from_millis(30)));
    }

    /// Reads the terminal's state while holding its lock.
    pub fn seen<T>(&self, read: impl FnOnce(&TerminalState) -> T) -> T {
        read(&self.seen.0.lock().unwrap())
    }

    /// Gives access to the terminal's images. Panics if the terminal has no graphics.
    pub fn graphics<T>(&self, access: impl FnOnce(&mut Graphics) -> T) -> T {
        access(self.seen.0.lock().unwrap().graphics.as_mut().unwrap())
    }

    /// The visible parts of all images on the screen. The rest is transparent.
    pub fn pixels(&self) -> image::RgbaImage {
        self.seen(|seen| seen.graphics.as_ref().unwrap().visible(seen.parser.screen()))
    }

    /// A copy of the screen as it is now, which may be in the middle of a frame.
    pub fn screen(&self) -> Screen {
        self.seen(|seen| seen.parser.screen().clone())
    }

    /// All output of the program so far, including escape sequences.
    pub fn output(&self) -> String {
        self.seen(|seen| String::from_utf8_lossy(&seen.bytes).into_owned())
    }

    /// Waits until `condition` holds, and returns the screen at that moment. `what` names the
    /// condition in the message of a failure.
    #[track_caller]
    pub fn wait_until(&self, what: &str, condition: impl Fn(&Screen) -> bool) -> Screen {
        let (seen, changed) = &*self.seen;
        let (seen, wait) = changed
            .wait_timeout_while(seen.lock().unwrap(), TIMEOUT, |seen| {
                !condition(seen.parser.screen())
            })
            .unwrap();
        let screen = seen.parser.screen().clone();
        drop(seen);
        assert!(!wait.timed_out(), "never saw {what}:\n{}", screen.contents());
        screen
    }

    /// Waits until `text` is anywhere on the screen.
    #[track_caller]
    pub fn wait_for(&self, text: &str) -> Screen {
        self.wait_until(text, |screen| screen.contents().contains(text))
    }

    /// Waits until all the texts are on the screen at once. A frame arrives in pieces, so seeing
    /// one of them does not mean that the others have arrived.
    #[track_caller]
    pub fn wait_for_all(&self, texts: &[&str]) -> Screen {
        self.wait_until(&texts.join(", "), |screen| {
            let contents = screen.contents();
            texts.iter().all(|text| contents.contains(text))
        })
    }

    /// Waits until the sidebar's row with this label shows exactly `value`.
    #[track_caller]
    pub fn wait_for_row(&self, label: &str, value: &str) -> Screen {
        self.wait_until(&format!("{label} {value}"), |screen| {
            sidebar(screen, label).is_some_and(|shown| shown == value)
        })
    }

    /// The number in the sidebar's row with this label, such as "lat".
    pub fn number(&self, label: &str) -> f64 {
        sidebar(&self.screen(), label)
            .and_then(|text| text.trim_end_matches('°').parse().ok())
            .unwrap_or_else(|| panic!("no {label}"))
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Sends the program a signal, named as in `TERM`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.pid());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for the program to end, and returns its exit code.
    pub fn exit_code(&mut self) -> u32 {
        eventually("the program's exit", || self.child.try_wait().unwrap().is_some());
        self.child.wait().unwrap().exit_code()
    }

    /// The most memory that the process has held, on Linux.
    pub fn peak_megabytes(&self) -> f64 {
        super::usage::peak_megabytes(self.pid()).unwrap()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

/// The value in the sidebar's row with this label.
pub fn sidebar(screen: &Screen, label: &str) -> Option<String> {
    let label = format!(" {label} ");
    screen.rows(0, SIDEBAR_WIDTH).find_map(|row| Some(row.strip_prefix(&label)?.trim().to_owned()))
}

/// The column and row at which `text` first appears. The column is right only if no double-width
/// character comes before it in that row.
pub fn place_of(screen: &Screen, text: &str) -> Option<[u16; 2]> {
    let mut rows = screen.rows(0, screen.size().1.get()).zip(0..);
    rows.find_map(|(line, row)| Some([line[..line.find(text)?].chars().count() as u16, row]))
}

/// Whether the title bar says that a file or a view is still being read.
pub fn is_reading(screen: &Screen) -> bool {
    let title = screen.rows(0, u16::MAX).next().unwrap_or_default();
    ["opening", "indexing", "loading"].iter().any(|word| title.contains(word))
}
