//! Tests of taking over and restoring a real terminal. The test binary runs itself again as a child
//! process in a pseudo-terminal.

use std::hint::black_box;
use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, thread};

use crossterm::event::Event;
use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use ratatui::buffer::Buffer;
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, setrlimit};

use super::*;
use crate::graphics::{Cells, Image, Picture, Piece};
use crate::guard::guarded;

const IS_CHILD: &str = "MAPGLASS_TERMINAL_TEST";

/// The program under test, which does nothing unless [`Run::start`] started it. It shows the colour
/// depth and the last key. It shows an image after `p`, and fails in various ways on `!`, `m`, `s`
/// and `d`.
#[test]
fn child() {
    if env::var_os(IS_CHILD).is_none() {
        return;
    }
    // The crashes below must leave no core file.
    setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) }).unwrap();
    let mut terminal = Terminal::enter(Tty::open().unwrap(), Channel::new(), false).unwrap();
    let mut last = ' ';
    let code = 'run: loop {
        let line = format!("{:?} {last}", terminal.capabilities().depth);
        let cells = &Buffer::with_lines([line]);
        let area = Cells::from_size((1, 1).into());
        let piece = Piece::new(area, Image { width: 1, pixels: vec![[255; 4]] });
        let picture = &Picture::new(vec![piece.into()], area);
        let protocol = Protocol::Kitty(protocol::Stacking::UnderText);
        let pixels = (last == 'p').then_some(Pixels { picture, protocol });
        terminal
            .draw(Frame { cells, cursor: None, pane: cells.area, corner: [0; 2], pixels })
            .unwrap();
        for event in terminal.events(None) {
            match event {
                TerminalEvent::Input { event: Event::Key(key), .. } => match key.code.as_char() {
                    Some('!') => drop(thread::spawn(|| panic!("on purpose"))),
                    Some('m') => drop(thread::spawn(|| black_box(vec![1_u8; isize::MAX as usize]))),
                    Some('s') => drop(thread::spawn(overflow_the_stack)),
                    Some('d') => _ = guarded(panic_twice),
                    typed => last = typed.unwrap_or(last),
                },
                TerminalEvent::Ended(code) => break 'run code,
                _ => {}
            }
        }
    };
    drop(terminal);
    std::process::exit(code.into());
}

fn overflow_the_stack() -> u8 {
    let frame = black_box([1; 1024]);
    if frame[0] == 0 { 0 } else { overflow_the_stack() ^ frame[1] }
}

fn panic_twice() {
    struct PanicsWhenDropped;
    impl Drop for PanicsWhenDropped {
        fn drop(&mut self) {
            panic!("again");
        }
    }
    let _value = PanicsWhenDropped;
    panic!("once");
}

/// The child process, and an emulator that shows what it has drawn.
struct Run {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    terminal: vt100::Parser,
    /// Everything that the child has written.
    bytes: Vec<u8>,
    /// The terminal's termios settings before the child started.
    settings: String,
}

impl Run {
    fn start() -> Self {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let settings = format!("{:?}", pty.master.get_termios());
        let mut command = CommandBuilder::new(env::current_exe().unwrap());
        command.args(["--exact", "terminal::tests::child", "--nocapture"]);
        command.env_clear();
        command.env(IS_CHILD, "1");
        let child = pty.slave.spawn_command(command).unwrap();
        let mut reader = pty.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = pty.master.take_writer().unwrap();
        let terminal = vt100::Parser::default();
        let mut run = Self {
            master: pty.master,
            child,
            keyboard,
            output,
            terminal,
            bytes: Vec::new(),
            settings,
        };
        run.wait_for(|screen| screen.alternate_screen() && screen.contents().contains("Ansi256"));
        run
    }

    fn send(&mut self, text: &str) {
        self.keyboard.write_all(text.as_bytes()).unwrap();
    }

    fn wait_for(&mut self, condition: impl Fn(&vt100::Screen) -> bool) {
        while !condition(self.terminal.screen()) {
            let bytes = self.output.recv_timeout(Duration::from_secs(30));
            let bytes = bytes.expect("the screen never got there");
            self.terminal.process(&bytes);
            self.bytes.extend(bytes);
        }
    }

    fn assert_ends_restored(&mut self, code: u32) {
        assert_eq!(self.wait_for_restored_end().exit_code(), code);
    }

    fn wait_for_restored_end(&mut self) -> ExitStatus {
        self.wait_for(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        let status = self.child.wait().unwrap();
        let screen = self.terminal.screen();
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(!screen.bracketed_paste());
        assert_eq!(format!("{:?}", self.master.get_termios()), self.settings);
        status
    }
}

#[test]
fn a_panic_on_any_thread_restores_and_then_reports() {
    let mut run = Run::start();
    run.send("p");
    run.wait_for(|screen| screen.contents().contains("Ansi256 p"));
    run.send("!");
    run.wait_for(|screen| !screen.alternate_screen() && screen.contents().contains("on purpose"));
    run.assert_ends_restored(101);
    let output = String::from_utf8_lossy(&run.bytes);
    let upload_image = "\x1b_Ga=t,i=1,";
    let delete_image = "\x1b_Ga=d,d=I,i=1\x1b\\";
    let leave_screen = "\x1b[?1049l";
    let offsets = [upload_image, delete_image, leave_screen].map(|sequence| output.find(sequence));
    assert!(offsets[0].is_some() && offsets.is_sorted(), "{offsets:?}");
}

#[test]
fn an_abort_restores_and_leaves_its_cause_on_the_screen() {
    for (key, cause) in [("m", "out of memory"), ("s", "overflowed its stack"), ("d", "aborted")] {
        let mut run = Run::start();
        run.send(key);
        run.wait_for(|screen| !screen.alternate_screen() && screen.contents().contains(cause));
        let status = run.wait_for_restored_end();
        assert!(status.signal().is_some_and(|name| name.starts_with("Abort")), "{key}: {status}");
    }
}

#[test]
fn a_signal_of_a_crash_restores_and_is_still_fatal() {
    for signal in [Signal::ABORT, Signal::SEGV, Signal::BUS, Signal::ILL, Signal::FPE] {
        let mut run = Run::start();
        let pid = Pid::from_raw(run.child.process_id().unwrap().cast_signed()).unwrap();
        kill_process(pid, signal).unwrap();
        assert!(run.wait_for_restored_end().signal().is_some(), "{signal:?}");
    }
}

#[test]
fn late_replies_are_learned_and_a_signal_restores() {
    let mut run = Run::start();
    // A reply that declares true colour, the key `k`, and the DA1 reply.
    run.send("\x1bP1+r5463\x1b\\k\x1b[?62;22c");
    run.wait_for(|screen| screen.contents().contains("TrueColor k"));
    let pid = Pid::from_raw(run.child.process_id().unwrap().cast_signed()).unwrap();
    kill_process(pid, Signal::TERM).unwrap();
    run.wait_for(|screen| !screen.alternate_screen());
    // A mouse report that was still on its way, and the DA1 reply that the restore waits for.
    run.send("\x1b[<35;20;5M\x1b[?62;22c");
    run.assert_ends_restored(143);
}
