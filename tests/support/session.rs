//! A program in a pseudo-terminal, watched through an independent emulator.

use std::io::{Read, Write};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Instant;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vt100::{Callbacks, Parser, Screen};

use super::command::{BINARY, Home};
use super::graphics::{Graphics, Profile};
use super::link::Link;
use super::picture::side;
use super::{PATIENCE, eventually};

/// What [`Session::scribble`] fills the screen with.
pub const SCRIBBLE: &str = "¤";

/// Collects the answers that a plain terminal gives.
#[derive(Default)]
pub struct Answers(pub Vec<u8>);

impl Callbacks for Answers {
    fn unhandled_csi(
        &mut self,
        screen: &mut Screen,
        private: Option<u8>,
        _: Option<u8>,
        numbers: &[&[u16]],
        last: char,
    ) {
        let (row, column) = screen.cursor_position();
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

pub struct Seen {
    pub parser: Parser<Answers>,
    pub graphics: Option<Graphics>,
    pub bytes: Vec<u8>,
    pub last_at: Instant,
}

pub struct Session {
    seen: Arc<(Mutex<Seen>, Condvar)>,
    input: Arc<Mutex<Box<dyn Write + Send>>>,
    pub master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
}

pub fn pty_size([cols, rows]: [u16; 2]) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

pub fn spawn_in_pty(
    home: &Home,
    size: [u16; 2],
    words: &[&str],
) -> (Box<dyn MasterPty + Send>, Box<dyn Child + Send + Sync>) {
    let pair = native_pty_system().openpty(pty_size(size)).unwrap();
    let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
    command.env_clear();
    home.variables().for_each(|(name, value)| command.env(name, value));
    command.cwd(home.root());
    (pair.master, pair.slave.spawn_command(command).unwrap())
}

impl Session {
    /// The explorer, with its arguments split at spaces, once it has drawn.
    pub fn explore(home: &Home, size: [u16; 2], arguments: &str) -> Self {
        let words: Vec<_> = [BINARY].into_iter().chain(arguments.split_whitespace()).collect();
        let session = Self::start(home, size, &words, true);
        session.wait_for("mapglass");
        session
    }

    pub fn start(home: &Home, size: [u16; 2], words: &[&str], answers: bool) -> Self {
        Self::connect(None, None, home, size, words, answers)
    }

    pub fn over(link: Link, home: &Home, size: [u16; 2], words: &[&str]) -> Self {
        Self::connect(Some(link), None, home, size, words, true)
    }

    /// In a terminal that has graphics, or says what else it is.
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
        answers: bool,
    ) -> Self {
        let (master, child) = spawn_in_pty(home, size, words);
        let parser =
            Parser::new_with_callbacks(side(size[1]), side(size[0]), 0, Answers::default());
        let seen = Arc::new((
            Mutex::new(Seen {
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
        let shared = seen.clone();
        let replies = input.clone();
        std::thread::spawn(move || {
            let mut block = vec![0; 1 << 16];
            while let Ok(count @ 1..) = output.read(&mut block) {
                let mut seen = shared.0.lock().unwrap();
                seen.last_at = Instant::now();
                seen.bytes.extend(&block[..count]);
                let Seen { parser, graphics, .. } = &mut *seen;
                match graphics {
                    Some(graphics) => graphics.feed(&block[..count], parser, |it| &mut it.0),
                    None => parser.process(&block[..count]),
                }
                let reply = std::mem::take(&mut seen.parser.callbacks_mut().0);
                drop(seen);
                if answers && !reply.is_empty() {
                    let _ = replies.lock().unwrap().write_all(&reply);
                }
                shared.1.notify_all();
            }
        });
        Self { seen, input, master, child }
    }

    pub fn send(&self, text: &str) {
        self.input.lock().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// From sending this to the first bytes that come back.
    pub fn time_to_answer(&self, text: &str) -> std::time::Duration {
        let (seen, changed) = &*self.seen;
        let seen = seen.lock().unwrap();
        let sent_at = Instant::now();
        self.send(text);
        changed.wait_while(seen, |seen| seen.last_at < sent_at).unwrap().last_at - sent_at
    }

    /// From sending this to the last byte before a silence. For benchmarks only.
    pub fn time_to_settle(&self, text: &str) -> std::time::Duration {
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

    /// Of each step of a drag across a screen of 160×48.
    pub fn drag_times(&self) -> Vec<std::time::Duration> {
        self.hover([150, 20]);
        self.mouse(0, [150, 20]);
        let drag = |column: u16| {
            let time = self.time_to_answer(&format!("\x1b[<32;{};21M", column + 1));
            self.wait_for_cell([column, 20]);
            time
        };
        (90..150).rev().map(drag).collect()
    }

    /// Button 0 is a press, 32 a drag, 35 a hover, 64 and 65 the wheel.
    pub fn mouse(&self, button: u8, [column, row]: [u16; 2]) {
        self.send(&format!("\x1b[<{button};{};{}M", column + 1, row + 1));
    }

    pub fn click(&self, [column, row]: [u16; 2]) {
        self.send(&format!("\x1b[<0;{0};{1}M\x1b[<0;{0};{1}m", column + 1, row + 1));
    }

    /// Hovers, and waits until the sidebar has followed.
    pub fn hover(&self, cell: [u16; 2]) {
        self.mouse(35, cell);
        self.wait_for_cell(cell);
    }

    #[track_caller]
    pub fn wait_for_cell(&self, [column, row]: [u16; 2]) -> Screen {
        self.wait_for_row("cell", &format!("col {column} row {row}"))
    }

    /// Waits for this text, and clicks its first character.
    #[track_caller]
    pub fn click_on(&self, text: &str) {
        self.click(place_of(&self.wait_for(text), text).unwrap());
    }

    /// What was last offered to the clipboard.
    pub fn clipboard(&self) -> String {
        let output = self.output();
        let encoded = output.rsplit_once("\x1b]52;c;").unwrap_or_default().1;
        let engine = base64::engine::general_purpose::STANDARD;
        let bytes = base64::Engine::decode(&engine, encoded.split('\x1b').next().unwrap());
        String::from_utf8(bytes.unwrap_or_default()).unwrap()
    }

    /// Waits for the two rows of a system, such as "view".
    #[track_caller]
    pub fn wait_for_pair(&self, system: &str, [x, y]: [&str; 2]) -> Screen {
        self.wait_until(&format!("{system} {x}, {y}"), |screen| {
            let mut rows =
                screen.rows(0, 22).map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "));
            rows.any(|row| row == format!("{system} x {x}"))
                && rows.next() == Some(format!("y {y}"))
        })
    }

    pub fn resize(&self, size: [u16; 2]) {
        let mut seen = self.seen.0.lock().unwrap();
        seen.parser.screen_mut().set_size(side(size[1]), side(size[0]));
        seen.graphics.iter_mut().for_each(|it| it.is_resized = true);
        self.master.resize(pty_size(size)).unwrap();
    }

    /// The emulator trips over a wide character that a resize cuts in half.
    pub fn clear_and_resize(&self, size: [u16; 2]) {
        self.seen.0.lock().unwrap().parser.process(b"\x1b[2J");
        self.resize(size);
        self.wait_until("the footer", |screen| {
            screen.rows(0, 9).last().is_some_and(|row| row.contains("? help"))
        });
    }

    /// Overwrites every cell behind the program's back, as another program's output would.
    pub fn scribble(&self) {
        let parser = &mut self.seen.0.lock().unwrap().parser;
        let size = self.master.get_size().unwrap();
        let line = SCRIBBLE.repeat(size.cols.into());
        for row in 1..=size.rows {
            parser.process(format!("\x1b[{row}H\x1b[2K{line}").as_bytes());
        }
    }

    /// Gives input the chance of a frame of its own. Nothing may depend on it getting one.
    pub fn let_it_draw(&self) {
        let (seen, changed) = &*self.seen;
        drop(changed.wait_timeout(seen.lock().unwrap(), std::time::Duration::from_millis(30)));
    }

    pub fn seen<T>(&self, read: impl FnOnce(&Seen) -> T) -> T {
        read(&self.seen.0.lock().unwrap())
    }

    pub fn graphics<T>(&self, use_it: impl FnOnce(&mut Graphics) -> T) -> T {
        use_it(self.seen.0.lock().unwrap().graphics.as_mut().unwrap())
    }

    /// What can be seen of images.
    pub fn pixels(&self) -> image::RgbaImage {
        self.seen(|seen| seen.graphics.as_ref().unwrap().visible(seen.parser.screen()))
    }

    pub fn screen(&self) -> Screen {
        self.seen(|seen| seen.parser.screen().clone())
    }

    pub fn output(&self) -> String {
        self.seen(|seen| String::from_utf8_lossy(&seen.bytes).into_owned())
    }

    /// The first screen on which `condition` holds.
    #[track_caller]
    pub fn wait_until(&self, what: &str, condition: impl Fn(&Screen) -> bool) -> Screen {
        let (seen, changed) = &*self.seen;
        let (seen, wait) = changed
            .wait_timeout_while(seen.lock().unwrap(), PATIENCE, |seen| {
                !condition(seen.parser.screen())
            })
            .unwrap();
        let screen = seen.parser.screen().clone();
        drop(seen);
        assert!(!wait.timed_out(), "never saw {what}:\n{}", screen.contents());
        screen
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) -> Screen {
        self.wait_until(text, |screen| screen.contents().contains(text))
    }

    /// A frame arrives in pieces, so one text is no sign of the others.
    #[track_caller]
    pub fn wait_for_all(&self, texts: &[&str]) -> Screen {
        self.wait_until(&texts.join(", "), |screen| {
            let contents = screen.contents();
            texts.iter().all(|text| contents.contains(text))
        })
    }

    #[track_caller]
    pub fn wait_for_row(&self, label: &str, value: &str) -> Screen {
        self.wait_until(&format!("{label} {value}"), |screen| {
            sidebar(screen, label).is_some_and(|shown| shown == value)
        })
    }

    pub fn number(&self, label: &str) -> f64 {
        sidebar(&self.screen(), label)
            .and_then(|text| text.trim_end_matches('°').parse().ok())
            .unwrap_or_else(|| panic!("no {label}"))
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.pid());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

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
    screen.rows(0, 22).find_map(|row| Some(row.strip_prefix(&label)?.trim().to_owned()))
}

/// The column and row at which a text starts. No wide character may stand before it.
pub fn place_of(screen: &Screen, text: &str) -> Option<[u16; 2]> {
    let mut rows = screen.rows(0, screen.size().1.get()).zip(0..);
    rows.find_map(|(line, row)| Some([line[..line.find(text)?].chars().count() as u16, row]))
}
