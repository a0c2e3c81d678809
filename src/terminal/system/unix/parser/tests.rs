//! Tests of the input parser, above all with sequences that are delayed, unknown or malformed.

use crossterm::event::MouseButton::{Left, Right};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};

use super::*;
use crate::terminal::input::{MAX_PASTE_BYTES, Reply};

/// Feeds the pieces byte by byte, with a long silence after each piece.
fn parse(pieces: &[&str]) -> Vec<Input> {
    let mut parser = Parser::default();
    let mut found = Vec::new();
    for piece in pieces {
        found.extend(piece.bytes().flat_map(|byte| parser.feed(&[byte])));
        found.extend(parser.flush());
    }
    found
}

fn key(code: KeyCode) -> Input {
    chord(KeyModifiers::NONE, code)
}

fn chord(modifiers: KeyModifiers, code: KeyCode) -> Input {
    Input::Event(Event::Key(KeyEvent::new(code, modifiers)))
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Input {
    Input::Event(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
}

#[test]
fn sequences_are_read_as_their_keys() {
    for (bytes, expected) in [
        ("東", key(KeyCode::Char('東'))),
        ("\x1a", chord(KeyModifiers::CONTROL, KeyCode::Char('z'))),
        ("\r", key(KeyCode::Enter)),
        ("\x7f", key(KeyCode::Backspace)),
        ("\x1b", key(KeyCode::Esc)),
        ("\x1b[Z", chord(KeyModifiers::SHIFT, KeyCode::BackTab)),
        ("\x1b[3~", key(KeyCode::Delete)),
        ("\x1bOH", key(KeyCode::Home)),
        ("\x1b[6;5~", chord(KeyModifiers::CONTROL, KeyCode::PageDown)),
        ("\x1bOA", key(KeyCode::Up)),
        ("\x1b[1;2D", chord(KeyModifiers::SHIFT, KeyCode::Left)),
        ("\x1b[1;3C", chord(KeyModifiers::ALT, KeyCode::Right)),
        ("\x1b[1;5B", chord(KeyModifiers::CONTROL, KeyCode::Down)),
    ] {
        assert_eq!(parse(&[bytes]), [expected], "{bytes:?}");
    }
}

#[test]
fn keys_that_crossterm_reads_otherwise_or_not_at_all() {
    for (bytes, expected) in [
        ("\x08", key(KeyCode::Backspace)),
        ("\n", key(KeyCode::Enter)),
        ("\x1bOM", key(KeyCode::Enter)),
        ("\x1b[a", chord(KeyModifiers::SHIFT, KeyCode::Up)),
        ("\x1bOd", chord(KeyModifiers::CONTROL, KeyCode::Left)),
    ] {
        assert_eq!(parse(&[bytes]), [expected], "{bytes:?}");
    }
}

#[test]
fn mouse_reports_count_from_zero_and_never_wrap() {
    for (bytes, expected) in [
        ("\x1b[<0;0;0M", mouse(MouseEventKind::Down(Left), 0, 0)),
        ("\x1b[<32;500;140M", mouse(MouseEventKind::Drag(Left), 499, 139)),
        ("\x1b[<0;2;3m", mouse(MouseEventKind::Up(Left), 1, 2)),
        ("\x1b[<2;2;3M", mouse(MouseEventKind::Down(Right), 1, 2)),
        ("\x1b[<65;2;3M", mouse(MouseEventKind::ScrollDown, 1, 2)),
        ("\x1b[M !q", mouse(MouseEventKind::Down(Left), 0, 80)),
        ("\x1b[M#!!", mouse(MouseEventKind::Up(Left), 0, 0)),
        ("\x1b[MC!!", mouse(MouseEventKind::Moved, 0, 0)),
    ] {
        assert_eq!(parse(&[bytes]), [expected], "{bytes:?}");
    }
}

#[test]
fn a_delayed_sequence_never_turns_into_typing() {
    let report = "\x1b[<35;20;5M";
    let moved = mouse(MouseEventKind::Moved, 19, 4);
    assert_eq!(parse(&[&report[..1], &report[1..]]), [key(KeyCode::Esc), moved.clone()]);
    for cut in 2..report.len() {
        assert_eq!(parse(&[&report[..cut], &report[cut..]]), std::slice::from_ref(&moved));
    }
}

#[test]
fn typing_after_esc_stays_typing() {
    for text in ["q", "]", "P", "O", "]]", "Paris", "P1x", "é"] {
        // crossterm treats a capital letter as equal with and without Shift.
        let keys = [KeyCode::Esc].into_iter().chain(text.chars().map(KeyCode::Char));
        let expected: Vec<_> = keys.map(key).collect();
        assert_eq!(parse(&[&format!("\x1b{text}")]), expected);
        assert_eq!(parse(&["\x1b", text]), expected);
    }
    let expected = [KeyCode::Esc, KeyCode::Char('['), KeyCode::Char('q')].map(key);
    assert_eq!(parse(&["\x1b", "[", "q"]), expected);
    assert_eq!(parse(&["\x1b", "[q"]), expected);
    assert_eq!(parse(&["\x1b[", "q"]), expected);
}

#[test]
fn replies_swallow_no_keys_wherever_they_pause() {
    for (bytes, reply) in [
        ("\x1b[?62c", Reply::Attributes { like_mosh: true, clipboard: false, sixel: false }),
        ("\x1b[?63;4;52c", Reply::Attributes { like_mosh: false, clipboard: true, sixel: true }),
        ("\x1b[?1;0;1024S", Reply::SixelColors(1024)),
        ("\x1b_Gi=31;OK\x1b\\", Reply::Kitty),
        ("\x1b_Gi=7,p=2;ENOENT:no image with id: 7\x1b\\", Reply::ImageLost(7)),
        ("\x1b[?62;c", Reply::Attributes { like_mosh: false, clipboard: false, sixel: false }),
        ("\x1b[1;2R", Reply::CursorColumn(2)),
        ("\x1b[?2026;2$y", Reply::Synchronized(true)),
        ("\x1b[?2026;0$y", Reply::Synchronized(false)),
        ("\x1b[6;17;8t", Reply::FontCell([8, 17])),
        ("\x1b]11;rgb:ffff/80/0\x07", Reply::Background([255, 128, 0])),
        ("\x1bP>|foot(1.2)\x7f\x1b\\", Reply::Name("foot(1.2)".into())),
        ("\x1bP1$r0;8;48:2::1:2:3m\x1b\\", Reply::TrueColor),
        ("\x1bP1+r524742=38\x1b\\", Reply::TrueColor),
    ] {
        let text = format!("a{bytes}b");
        let expected = [key(KeyCode::Char('a')), Input::Reply(reply), key(KeyCode::Char('b'))];
        for cut in 4..text.len() {
            assert_eq!(parse(&[&text[..cut], &text[cut..]]), expected, "{bytes:?} at {cut}");
        }
    }
}

#[test]
fn unknown_and_overlong_sequences_are_dropped() {
    let long = "1".repeat(10_000);
    let csi = format!("\x1b[{long}A");
    let name = format!("\x1bP>|{long}\x1b\\");
    let refusals = "\x1bP0+r5463\x1b\\\x1bP1$r0;48;5;16m\x1b\\\x1b[6;0;0t";
    for bytes in [&csi, &name, refusals, "\x1b[99~\x1bOY\x1b[[Z\x1b[3$", "\x1b[<0;99999;-1M"] {
        assert_eq!(parse(&[bytes, "q"]), [key(KeyCode::Char('q'))]);
    }
    assert_eq!(
        parse(&["\x1b]11;rgb:", "\x03"]),
        [chord(KeyModifiers::CONTROL, KeyCode::Char('c'))]
    );
}

#[test]
fn a_paste_is_one_bounded_event() {
    let pasted = |text: &str| [Input::Event(Event::Paste(text.into())), key(KeyCode::Char('q'))];
    assert_eq!(parse(&["\x1b[200~q\r\x1b[20\x1b\x1b[201~q"]), pasted("q\r\x1b[20\x1b"));
    assert_eq!(parse(&["\x1b[200~no end", "q"]), pasted("no end"));
    let flood = format!("\x1b[200~{}\x1b[201~q", "東".repeat(100_000));
    assert_eq!(parse(&[&flood]), pasted(&"東".repeat(MAX_PASTE_BYTES / 3)));
}

#[test]
fn ctrl_c_still_works_after_any_noise() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces =
        ["\x1b", "\x1b[", "<", ";", "M", "0", "65536", "200~", "]11;rgb:", "/", "P>|", "O"];
    for _ in 0..5_000 {
        let mut parser = Parser::default();
        for _ in 0..40 {
            match random.u8(..10) {
                0 => parser.flush(),
                1 | 2 => parser.feed(&[random.u8(..)]),
                _ => parser.feed(pieces[random.usize(..pieces.len())].as_bytes()),
            };
        }
        parser.flush();
        assert_eq!(
            parser.feed(&[3; 4]).last(),
            Some(&chord(KeyModifiers::CONTROL, KeyCode::Char('c')))
        );
    }
}

#[test]
fn the_keypad_types_its_characters_in_every_mode() {
    let typed = parse(&["\x1bOk\x1bOm\x1bOu\x1b[57413u\x1b[57412;129u\x1b[57399u"]);
    assert_eq!(
        typed,
        ['+', '-', '5', '+', '-', '0'].map(|character| key(KeyCode::Char(character)))
    );
}

#[test]
fn a_drag_continues_outside_the_window_and_kittys_leave_event_is_ignored() {
    let [Input::MouseOutside(report)] = &parse(&["\x1b[<32;-12;40M"])[..] else { panic!() };
    assert_eq!(report.position.to_array(), [-13, 39]);
    assert_eq!(parse(&["\x1b[<288;0;0M\x1b[<291;17;5M"]), []);
}
