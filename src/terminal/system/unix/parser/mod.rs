//! Bytes from the terminal to events and replies. No I/O, no clock.
//!
//! This file finds where one sequence ends and the next begins; the others say what it means.

#[cfg(test)]
mod against_crossterm;
mod keys;
mod mouse;
mod parameters;
mod paste;
mod reply;
#[cfg(test)]
mod tests;

use std::mem;
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent};

use self::parameters::numbers;
use self::paste::Paste;
use crate::terminal::input::Input;

const ESC: u8 = 0x1b;
const BELL: u8 = 0x07;
/// Longer sequences are read to their end and dropped.
const LONGEST_SEQUENCE: usize = 256;
const ESC_TIMEOUT: Duration = Duration::from_millis(60);
/// A paste whose end is lost must not take the keyboard with it.
const PASTE_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
enum State {
    #[default]
    Ground,
    /// After ESC, while what is held could still be typing. An ESC that has been
    /// `reported` as the key may yet turn out to head a delayed sequence.
    Escape {
        reported: bool,
    },
    Csi,
    /// One more byte names a function key on the Linux console.
    ConsoleKey,
    LegacyMouse,
    /// Inside an OSC, DCS or APC reply.
    Text,
    /// After the ESC that ends such a reply.
    TextEnd,
    Paste(Paste),
}

/// Takes bytes however they are split, and holds a bounded number of them.
#[derive(Default)]
pub(super) struct Parser {
    state: State,
    held: Vec<u8>,
    found: Vec<Input>,
}

impl Parser {
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Vec<Input> {
        for &byte in bytes {
            self.step(byte);
        }
        mem::take(&mut self.found)
    }

    /// After how long a silence [`Self::flush`] is due, if at all.
    pub(super) fn timeout(&self) -> Option<Duration> {
        match (&self.state, &self.held[..]) {
            (State::Escape { reported: true }, []) => None,
            (State::Escape { reported: false }, b"[") => None,
            (State::Escape { .. }, [] | [_]) => Some(ESC_TIMEOUT),
            (State::Paste(_), _) => Some(PASTE_TIMEOUT),
            _ => None,
        }
    }

    /// Nothing more came, so what is held was typed.
    pub(super) fn flush(&mut self) -> Vec<Input> {
        match self.state {
            _ if self.timeout().is_none() => {}
            State::Escape { .. } if self.held.is_empty() => {
                self.key(Some(KeyCode::Esc.into()));
                self.state = State::Escape { reported: true };
            }
            State::Escape { reported } => self.replay(reported),
            _ => self.end_paste(),
        }
        mem::take(&mut self.found)
    }

    fn step(&mut self, byte: u8) {
        match &mut self.state {
            State::Ground => self.ground(byte),
            &mut State::Escape { reported } => self.escape(byte, reported),
            State::Csi => self.csi(byte),
            State::ConsoleKey => {
                self.state = State::Ground;
                self.key(keys::console(byte));
            }
            State::LegacyMouse => {
                self.held.push(byte);
                if let [button, column, row] = self.held[..] {
                    self.finish();
                    let report = mouse::legacy(button, column, row).map(Event::Mouse);
                    self.found.extend(report.map(Input::Event));
                }
            }
            State::Text => self.text(byte),
            State::TextEnd if byte == b'\\' => self.state = State::Ground,
            State::TextEnd => {
                self.state = State::Escape { reported: true };
                self.step(byte);
            }
            State::Paste(paste) => {
                if paste.push(byte) {
                    self.end_paste();
                }
            }
        }
    }

    fn ground(&mut self, byte: u8) {
        let continues_character = byte & 0xc0 == 0x80;
        if !continues_character {
            self.held.clear();
        }
        if byte == ESC {
            self.state = State::Escape { reported: false };
            return;
        }
        self.held.push(byte);
        match str::from_utf8(&self.held) {
            Ok(text) => self.key(text.chars().next().and_then(keys::character)),
            Err(error) if error.error_len().is_none() => return,
            Err(_) => {}
        }
        self.held.clear();
    }

    fn escape(&mut self, byte: u8, reported: bool) {
        self.held.push(byte);
        match self.held[..] {
            [b'['] => {}
            [b'[', next] if continues_csi(next, reported) => {
                self.finish();
                self.state = State::Csi;
                self.csi(next);
            }
            [b'O'] if !reported => {}
            [b'O', last @ (b'A'..=b'Z' | b'a'..=b'd' | b'j'..=b'y')] => {
                self.finish();
                self.key(keys::ss3(last));
            }
            _ if reply::OPENINGS.contains(&&self.held[..]) => self.state = State::Text,
            _ if reply::OPENINGS.iter().any(|opening| opening.starts_with(&self.held)) => {}
            _ => self.replay(reported),
        }
    }

    fn csi(&mut self, byte: u8) {
        match (&self.held[..], byte) {
            ([], b'M') => self.state = State::LegacyMouse,
            ([], b'[') => self.state = State::ConsoleKey,
            (b"200", b'~') => {
                self.finish();
                self.state = State::Paste(Paste::default());
            }
            // rxvt ends its shifted keys with a byte that elsewhere ends nothing.
            ([b'0'..=b'9'] | [b'0'..=b'9', _], b'$') | (_, 0x40..=0x7e) => {
                let Some(parameters) = self.finish() else { return };
                let reply = reply::csi(&parameters, byte).map(Input::Reply);
                self.found.extend(reply.or_else(|| csi_input(&parameters, byte)));
            }
            (_, 0x20..=0x3f) => self.hold(byte),
            _ => self.break_off(byte),
        }
    }

    fn text(&mut self, byte: u8) {
        match byte {
            BELL | ESC => {
                let reply = self.finish().and_then(|text| reply::text(&text));
                self.found.extend(reply.map(Input::Reply));
                self.state = if byte == ESC { State::TextEnd } else { State::Ground };
            }
            // Ctrl+C and Enter still work after a reply that never ends.
            0..0x20 => self.break_off(byte),
            _ => self.hold(byte),
        }
    }

    fn hold(&mut self, byte: u8) {
        if self.held.len() <= LONGEST_SEQUENCE {
            self.held.push(byte);
        }
    }

    /// Ends the sequence and returns what it held, unless that was too long.
    fn finish(&mut self) -> Option<String> {
        self.state = State::Ground;
        let held = mem::take(&mut self.held);
        (held.len() <= LONGEST_SEQUENCE).then(|| String::from_utf8_lossy(&held).into_owned())
    }

    fn break_off(&mut self, byte: u8) {
        self.finish();
        self.step(byte);
    }

    /// What followed the ESC was no sequence after all.
    fn replay(&mut self, esc_reported: bool) {
        self.key((!esc_reported).then_some(KeyCode::Esc.into()));
        self.state = State::Ground;
        for byte in mem::take(&mut self.held) {
            self.step(byte);
        }
    }

    fn end_paste(&mut self) {
        if let State::Paste(paste) = mem::take(&mut self.state) {
            self.found.push(Input::Event(Event::Paste(paste.into_text())));
        }
    }

    fn key(&mut self, key: Option<KeyEvent>) {
        self.found.extend(key.map(|key| Input::Event(Event::Key(key))));
    }
}

/// `ESC [`, the parameters and a last byte.
fn csi_input(parameters: &str, last: u8) -> Option<Input> {
    Some(Input::Event(match (parameters.strip_prefix('<'), last) {
        (None, b'I') if parameters.is_empty() => Event::FocusGained,
        (None, b'O') if parameters.is_empty() => Event::FocusLost,
        (Some(report), _) => return mouse::sgr(report, last),
        (None, _) => Event::Key(keys::csi(&numbers(parameters)?, last)?),
    }))
}

/// Whether `ESC [` and this byte begin a sequence. Stricter after a pause, when the
/// `[` is more likely typed.
fn continues_csi(byte: u8, after_pause: bool) -> bool {
    if after_pause {
        b"<?0123456789ABCDFHMZ".contains(&byte)
    } else {
        matches!(byte, b'0'..=b'[' | b'a'..=b'd')
    }
}
