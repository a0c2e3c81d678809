//! Parses the terminal's bytes into events and replies. The parser does no I/O and has no clock.
//!
//! This file is the state machine that finds where one escape sequence ends and the next begins.
//! The submodules say what each sequence means.
//!
//! The Esc key sends the same byte that starts every sequence, so only a pause tells them apart.
//! The caller asks [`Parser::timeout`] how long to wait, and then calls [`Parser::flush`].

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
const MAX_SEQUENCE_BYTES: usize = 256;
/// An ESC that nothing follows within this time is the Esc key.
const ESC_TIMEOUT: Duration = Duration::from_millis(60);
/// A paste ends after this long a silence. If its end marker were lost, it would otherwise swallow
/// all further keys.
const PASTE_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
enum State {
    /// Between sequences, where bytes are typed characters.
    #[default]
    Ground,
    /// After an ESC, while the held bytes could still be either typing or a sequence. `reported`
    /// means that the ESC has already been delivered as a key, though it may still turn out to
    /// start a delayed sequence.
    Escape {
        reported: bool,
    },
    /// Inside a control sequence, after `ESC [`.
    Csi,
    /// After `ESC [ [`. The next byte names a function key of the Linux console.
    ConsoleKey,
    /// After `ESC [ M`. The next three bytes are an X10 mouse report.
    LegacyMouse,
    /// Inside a reply that is a control string (OSC, DCS or APC).
    ControlString,
    /// After the ESC of the `ESC \` that ends such a reply.
    ControlStringEnd,
    Paste(Paste),
}

/// Accepts bytes however they are split between reads, and buffers only a bounded number of them.
#[derive(Default)]
pub(super) struct Parser {
    state: State,
    /// The bytes of the unfinished sequence or UTF-8 character.
    held: Vec<u8>,
    /// The finished inputs that have not been returned yet.
    found: Vec<Input>,
}

impl Parser {
    /// Parses more bytes, and returns the inputs that they complete.
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Vec<Input> {
        for &byte in bytes {
            self.step(byte);
        }
        mem::take(&mut self.found)
    }

    /// How long a silence must last before [`Self::flush`] is due. `None` if the parser can wait
    /// for ever.
    pub(super) fn timeout(&self) -> Option<Duration> {
        match (&self.state, &self.held[..]) {
            // The ESC has been delivered, and nothing is held back.
            (State::Escape { reported: true }, []) => None,
            // `ESC [` without a pause in between is taken to start a sequence.
            (State::Escape { reported: false }, b"[") => None,
            (State::Escape { .. }, [] | [_]) => Some(ESC_TIMEOUT),
            (State::Paste(_), _) => Some(PASTE_TIMEOUT),
            _ => None,
        }
    }

    /// Handles a timeout. An ESC and the bytes held after it were not a sequence, and are returned
    /// as typed keys. An unfinished paste is ended.
    pub(super) fn flush(&mut self) -> Vec<Input> {
        if self.timeout().is_none() {
            return mem::take(&mut self.found);
        }
        match self.state {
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
                    if let Some(event) = mouse::legacy(button, column, row) {
                        self.found.push(Input::Event(Event::Mouse(event)));
                    }
                }
            }
            State::ControlString => self.control_string(byte),
            State::ControlStringEnd if byte == b'\\' => self.state = State::Ground,
            // The ESC that ended the reply was no key, but it may start the next sequence.
            State::ControlStringEnd => {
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

    /// Handles a byte between sequences: an ESC, or part of a typed UTF-8 character.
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
            // The character is not complete yet.
            Err(error) if error.error_len().is_none() => return,
            Err(_) => {}
        }
        self.held.clear();
    }

    /// Handles a byte after an ESC, until the held bytes start a known sequence or cannot do so.
    fn escape(&mut self, byte: u8, reported: bool) {
        self.held.push(byte);
        match self.held[..] {
            [b'['] => {}
            [b'[', next] if continues_csi(next, reported) => {
                self.finish();
                self.state = State::Csi;
                self.csi(next);
            }
            // `ESC O` and a letter is a cursor, function or keypad key.
            [b'O'] if !reported => {}
            [b'O', last @ (b'A'..=b'Z' | b'a'..=b'd' | b'j'..=b'y')] => {
                self.finish();
                self.key(keys::ss3(last));
            }
            _ => {
                if reply::OPENINGS.contains(&&self.held[..]) {
                    self.state = State::ControlString;
                } else if !reply::OPENINGS.iter().any(|opening| opening.starts_with(&self.held)) {
                    self.replay(reported);
                }
            }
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
            // A byte from 0x40 to 0x7e ends the sequence. rxvt also ends its shifted keys with `$`,
            // which elsewhere is an intermediate byte.
            ([b'0'..=b'9'] | [b'0'..=b'9', _], b'$') | (_, 0x40..=0x7e) => {
                let Some(parameters) = self.finish() else { return };
                let reply = reply::csi(&parameters, byte).map(Input::Reply);
                self.found.extend(reply.or_else(|| csi_input(&parameters, byte)));
            }
            // A parameter byte or an intermediate byte.
            (_, 0x20..=0x3f) => self.hold(byte),
            _ => self.abort_sequence(byte),
        }
    }

    fn control_string(&mut self, byte: u8) {
        match byte {
            BELL | ESC => {
                let reply = self.finish().and_then(|text| reply::text(&text));
                self.found.extend(reply.map(Input::Reply));
                self.state = if byte == ESC { State::ControlStringEnd } else { State::Ground };
            }
            // A control character aborts the reply, so that Ctrl+C and Enter still work after a
            // reply that never ends.
            0..0x20 => self.abort_sequence(byte),
            _ => self.hold(byte),
        }
    }

    /// Buffers a byte. One byte more than the limit is kept, to mark the sequence as too long.
    fn hold(&mut self, byte: u8) {
        if self.held.len() <= MAX_SEQUENCE_BYTES {
            self.held.push(byte);
        }
    }

    /// Ends the sequence and returns what it held, unless that was too long.
    fn finish(&mut self) -> Option<String> {
        self.state = State::Ground;
        let held = mem::take(&mut self.held);
        (held.len() <= MAX_SEQUENCE_BYTES).then(|| String::from_utf8_lossy(&held).into_owned())
    }

    /// Drops the unfinished sequence, and parses `byte` as if it came after it.
    fn abort_sequence(&mut self, byte: u8) {
        self.finish();
        self.step(byte);
    }

    /// Delivers the ESC as a key, and parses the held bytes again, because they were no sequence.
    fn replay(&mut self, esc_reported: bool) {
        if !esc_reported {
            self.key(Some(KeyCode::Esc.into()));
        }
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
        if let Some(key) = key {
            self.found.push(Input::Event(Event::Key(key)));
        }
    }
}

/// The focus change, mouse report or key that a control sequence stands for. `last` is its final
/// byte.
fn csi_input(parameters: &str, last: u8) -> Option<Input> {
    Some(Input::Event(match (parameters.strip_prefix('<'), last) {
        (None, b'I') if parameters.is_empty() => Event::FocusGained,
        (None, b'O') if parameters.is_empty() => Event::FocusLost,
        (Some(report), _) => return mouse::sgr(report, last),
        (None, _) => Event::Key(keys::csi(&numbers(parameters)?, last)?),
    }))
}

/// Whether `ESC [` followed by this byte starts a sequence. The test is stricter if there was a
/// pause after the ESC, because the `[` was then more likely typed.
fn continues_csi(byte: u8, after_pause: bool) -> bool {
    if after_pause {
        b"<?0123456789ABCDFHMZ".contains(&byte)
    } else {
        matches!(byte, b'0'..=b'[' | b'a'..=b'd')
    }
}
