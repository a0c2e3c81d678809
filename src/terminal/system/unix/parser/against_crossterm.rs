//! Checks that our parser and crossterm's turn the same bytes into the same events. crossterm reads
//! only from a terminal, so the test binary runs itself again in a pseudo-terminal.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::Parser;
use crate::terminal::input::Input;

const IS_CHILD: &str = "MAPGLASS_CROSSTERM_TEST";
/// Starts each line that the child prints, to tell it from the test harness's own output.
const MARK: &str = "crossterm: ";
/// Typing this character ends the child, which would otherwise outlive its terminal.
const LAST: char = '∎';

/// The child process, which prints each event that crossterm reads. It does nothing in an ordinary
/// test run.
#[test]
fn child() {
    if env::var_os(IS_CHILD).is_none() {
        return;
    }
    crossterm::terminal::enable_raw_mode().unwrap();
    println!("{MARK}ready");
    loop {
        let event = crossterm::event::read().unwrap();
        if event.as_key_event().is_some_and(|key| key.code.is_char(LAST)) {
            return;
        }
        println!("{MARK}{event:?}");
    }
}

/// Types each sequence into the child, and returns the `Debug` text of the events it read.
fn crossterm_reads(sequences: &[String]) -> Vec<String> {
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let (_crate_name, module) = module_path!().split_once("::").unwrap();
    let mut command = CommandBuilder::new(env::current_exe().unwrap());
    command.args(["--exact", &format!("{module}::child"), "--nocapture"]);
    command.env(IS_CHILD, "1");
    let mut child = pty.slave.spawn_command(command).unwrap();
    let screen = BufReader::new(pty.master.try_clone_reader().unwrap());
    let (sender, events) = mpsc::channel();
    thread::spawn(move || {
        for line in screen.lines().map_while(Result::ok) {
            if let Some((_, event)) = line.split_once(MARK) {
                let _ = sender.send(event.trim().to_owned());
            }
        }
    });
    let next_event = || events.recv_timeout(Duration::from_secs(30)).ok();
    assert_eq!(next_event().as_deref(), Some("ready"));

    let mut keyboard = pty.master.take_writer().unwrap();
    let mut read = Vec::new();
    for sequence in sequences {
        keyboard.write_all(sequence.as_bytes()).unwrap();
        let Some(event) = next_event() else { break };
        read.push(event);
    }
    write!(keyboard, "{LAST}").unwrap();
    if read.len() < sequences.len() {
        child.kill().unwrap();
    }
    child.wait().unwrap();
    read
}

fn keys() -> Vec<String> {
    // We read these two as Backspace and Enter, and crossterm as Ctrl+H and Ctrl+J.
    let ascii = ('\0'..='\x7f').filter(|character| !['\x08', '\n'].contains(character));
    let mut keys: Vec<_> = ascii.chain("éÉß°Ж東🌍".chars()).map(String::from).collect();
    keys.extend("ABCDFHPQRS".chars().map(|letter| format!("\x1bO{letter}")));
    keys.extend("ABCDFHZ".chars().map(|letter| format!("\x1b[{letter}")));
    keys.extend("ABCDE".chars().map(|letter| format!("\x1b[[{letter}")));
    let numbers = || (1..=8).chain(11..=15).chain(17..=21).chain(23..=24);
    keys.extend(numbers().map(|number| format!("\x1b[{number}~")));
    for modifiers in 1..=16 {
        keys.extend("ABCDFHPQS".chars().map(|letter| format!("\x1b[1;{modifiers}{letter}")));
        keys.extend(numbers().map(|number| format!("\x1b[{number};{modifiers}~")));
    }
    keys
}

fn mouse_reports() -> Vec<String> {
    let mut reports = Vec::new();
    for button in [0, 1, 2, 3, 32, 33, 34, 35, 64, 65, 66, 67] {
        for modifiers in (0..32).step_by(4) {
            let code: u8 = button + modifiers;
            reports.push(format!("\x1b[<{code};1;1M"));
            reports.push(format!("\x1b[<{code};500;140m"));
            reports.push(format!("\x1b[M{}!q", char::from(code + 32)));
        }
    }
    reports
}

#[test]
fn the_same_bytes_are_the_same_events() {
    let others = ["\x1b[I", "\x1b[O", "\x1b[200~\x1b[201~", "\x1b[200~48°N\r\x1b[A 2°E\x1b[201~"];
    let sequences = [keys(), mouse_reports(), others.map(String::from).to_vec()].concat();
    let theirs = crossterm_reads(&sequences);
    for (index, sequence) in sequences.iter().enumerate() {
        let mut parser = Parser::default();
        let inputs = [parser.feed(sequence.as_bytes()), parser.flush()].concat();
        let [Input::Event(ours)] = &inputs[..] else { panic!("{sequence:?} gave {inputs:?}") };
        assert_eq!(Some(&format!("{ours:?}")), theirs.get(index), "{sequence:?}");
    }
}
