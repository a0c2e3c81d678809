//! Tests of the encoder. Most feed its bytes to the vt100 emulator, or compare them exactly.

use fastrand::Rng;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};

use super::*;

const SYMBOLS: [&str; 11] =
    [" ", " ", "a", "▂", "▚", "\u{1fb17}", "\u{1cd49}", "東", "京", "e\u{301}", "\x1b"];
/// Each colour, and how the emulator reports it.
const COLORS: [(Color, vt100::Color); 6] = [
    (Color::Reset, vt100::Color::Default),
    (Color::Red, vt100::Color::Idx(1)),
    (Color::White, vt100::Color::Idx(15)),
    (Color::Indexed(8), vt100::Color::Idx(8)),
    (Color::Indexed(200), vt100::Color::Idx(200)),
    (Color::Rgb(0, 99, 255), vt100::Color::Rgb(0, 99, 255)),
];

/// Encodes a frame that is all pane, without a limit on bytes.
fn encode_whole(
    encoder: &mut Encoder,
    cells: &Buffer,
    cursor: Option<Position>,
    synchronized: bool,
) -> Vec<u8> {
    let frame = Frame { cells, cursor, pane: cells.area, corner: [0; 2], pixels: None };
    encoder
        .encode(frame, Controls { synchronized, ..Controls::default() }, Budget::Unlimited)
        .bytes
        .to_vec()
}

fn random_cell(random: &mut Rng) -> Cell {
    let mut cell = Cell::new(random.choice(SYMBOLS).unwrap());
    cell.set_fg(random.choice(COLORS).unwrap().0).set_bg(random.choice(COLORS).unwrap().0);
    // The emulator cannot be bold and dim at once.
    let weight = random.choice([Modifier::BOLD, Modifier::DIM]).unwrap();
    for modifier in [weight, Modifier::ITALIC, Modifier::UNDERLINED, Modifier::REVERSED] {
        cell.modifier.set(modifier, random.u8(..4) == 0);
    }
    cell
}

/// Checks that the emulator looks like the frame. A mosaic with swapped colours counts as the same
/// if it is either the inverse glyph or in reverse video.
fn assert_shows(screen: &vt100::Screen, frame: &Buffer) {
    let color = |color| COLORS.iter().find(|pair| pair.0 == color).unwrap().1;
    let mut positions = frame.area.positions();
    while let Some(position) = positions.next() {
        let wanted = &frame[position];
        let seen = screen.cell(position.y, position.x).unwrap();
        let symbol = match wanted.symbol() {
            "\x1b" => " ",
            "東" | "京" if position.x + 1 == frame.area.width => " ",
            symbol => symbol,
        };
        let inverse = [("▚", "▞"), ("\u{1fb17}", "\u{1fb24}"), ("\u{1cd49}", "\u{1cd97}")];
        let is_inverse = inverse.contains(&(symbol, seen.contents()));
        let is_mosaic = symbol == "▂" || inverse.iter().any(|pair| pair.0 == symbol);
        if is_mosaic && wanted.modifier.is_empty() {
            assert!(is_inverse || seen.contents() == symbol, "at {position}");
            assert!(!seen.bold() && !seen.dim() && !seen.italic() && !seen.underline());
            let mut colors = [seen.fgcolor(), seen.bgcolor()];
            if is_inverse != seen.inverse() {
                colors.reverse();
            }
            assert_eq!(colors, [wanted.fg, wanted.bg].map(color), "at {position}");
            continue;
        }
        assert_eq!(
            if seen.has_contents() { seen.contents() } else { " " },
            symbol,
            "at {position}"
        );
        assert_eq!(seen.bgcolor(), color(wanted.bg), "at {position}");
        let has_modifier = |modifier| wanted.modifier.contains(modifier);
        assert_eq!(
            [seen.underline(), seen.inverse()],
            [Modifier::UNDERLINED, Modifier::REVERSED].map(has_modifier)
        );
        if symbol != " " || seen.underline() || seen.inverse() {
            assert_eq!(seen.fgcolor(), color(wanted.fg), "at {position}");
            let expected = [Modifier::BOLD, Modifier::DIM, Modifier::ITALIC].map(has_modifier);
            assert_eq!([seen.bold(), seen.dim(), seen.italic()], expected, "at {position}");
        }
        if seen.is_wide() {
            positions.next();
        }
    }
}

/// Pans at random over a fixed random picture, with random changes on top of it and beside it.
#[test]
fn the_terminal_ends_up_showing_every_frame_however_it_is_shifted_and_budgeted() {
    let mut random = Rng::with_seed(7);
    let mut encoder = Encoder::default();
    let mut terminal = vt100::Parser::default();
    let mut shifts = 0;
    let mut sketches = 0;
    for _ in 0..300 {
        let area = Rect::new(0, 0, random.u16(1..30), random.u16(1..14));
        let left = random.u16(..area.width);
        let top = random.u16(..area.height.min(3));
        let pane = Rect::new(left, top, area.width - left, random.u16(1..=area.height - top));
        // Clear the emulator before resizing it. It would otherwise keep half of a wide character
        // that the resize cuts, and fail on it later.
        terminal.process(b"\x1b[2J\x1b[Hx");
        let rows = area.height.try_into().unwrap();
        let columns = area.width.try_into().unwrap();
        terminal.screen_mut().set_size(rows, columns);
        encoder.forget();
        let mut cells = Buffer::empty(area);
        let mut corner = [0i64; 2];
        let controls = Controls {
            shifts: random.u8(..8) > 0,
            line_feeds: random.bool(),
            synchronized: true,
            status: true,
        };
        for _ in 0..20 {
            corner = corner
                .map(|coordinate| coordinate + random.choice([0, 0, 1, -1, 2, -3, 40]).unwrap());
            for position in pane.positions() {
                let seed =
                    (corner[0] + i64::from(position.x)) * 9973 + corner[1] + i64::from(position.y);
                cells[position] = random_cell(&mut Rng::with_seed(seed as u64));
            }
            let anywhere = |random: &mut Rng| {
                Position::new(random.u16(..area.width), random.u16(..area.height))
            };
            for _ in 0..random.choice([0, 1, 5, 300]).unwrap() {
                cells[anywhere(&mut random)] = random_cell(&mut random);
            }
            let blank = Rect::from((anywhere(&mut random), area.as_size())).intersection(area);
            for position in blank.positions().take(random.choice([0, 0, 40]).unwrap()) {
                cells[position].reset();
            }
            let frame = Frame {
                cells: &cells,
                cursor: random.bool().then(|| anywhere(&mut random)),
                pane,
                corner,
                pixels: None,
            };
            let budget = [
                Budget::Unlimited,
                Budget::Unlimited,
                Budget::Rows(90),
                Budget::Sketch { bytes: 200, refines: random.bool() },
            ];
            let encoded = encoder.encode(frame, controls, random.choice(budget).unwrap());
            terminal.process(encoded.bytes);
            // These are the final bytes of the controls that shift text.
            shifts += usize::from(encoded.bytes.iter().any(|byte| b"@PST".contains(byte)));
            if !encoded.is_complete {
                sketches += 1;
                continue;
            }
            let screen = terminal.screen();
            assert_shows(screen, &cells);
            let (y, x) = screen.cursor_position();
            assert_eq!((!screen.hide_cursor()).then_some(Position::new(x, y)), frame.cursor);
            assert_eq!(encoder.encode(frame, controls, Budget::Unlimited).bytes, b"");
        }
    }
    assert!(shifts > 500 && sketches > 500, "{shifts} shifts, {sketches} sketches");
}

#[test]
fn a_glyph_is_inverted_when_that_saves_colours() {
    let mut frame = Buffer::with_lines(["▚▘"]);
    frame[(0, 0)].set_fg(Color::Red).set_bg(Color::Blue);
    frame[(1, 0)].set_fg(Color::Blue).set_bg(Color::Red);
    assert!(encode_whole(&mut Encoder::default(), &frame, None, false).ends_with("m▚▟".as_bytes()));
}

#[test]
fn a_glyph_without_an_inverse_is_reversed_when_that_saves_colours() {
    let mut frame = Buffer::with_lines(["▂▃"]);
    frame[(0, 0)].set_fg(Color::Indexed(20)).set_bg(Color::Rgb(1, 2, 3));
    frame[(1, 0)].set_fg(Color::Rgb(1, 2, 3)).set_bg(Color::Indexed(20));
    let bytes = encode_whole(&mut Encoder::default(), &frame, None, false);
    assert!(bytes.ends_with("m▂\x1b[7m▃".as_bytes()));
}

#[test]
fn no_sequence_has_more_than_ten_codes() {
    let mut frame = Buffer::with_lines(["a"]);
    frame[(0, 0)].set_fg(Color::Rgb(1, 2, 3)).set_bg(Color::Rgb(4, 5, 6)).modifier = Modifier::BOLD;
    assert_eq!(print_rows(&frame), "\x1b[1m\x1b[38;2;1;2;3;48;2;4;5;6ma\x1b[m\n");
}

#[test]
fn nothing_is_sent_twice_even_across_frames() {
    let mut encoder = Encoder::default();
    let mut frame = Buffer::empty(Rect::new(0, 0, 20, 2));
    encode_whole(&mut encoder, &frame, None, true);
    let mut paint = |x, symbol, fg| {
        frame[(x, 1)].set_symbol(symbol).set_fg(fg).set_bg(Color::Rgb(1, 2, 3));
        String::from_utf8(encode_whole(&mut encoder, &frame, None, true)).unwrap()
    };
    assert_eq!(paint(2, "▚", Color::Red), "\x1b[2;3H\x1b[31;48;2;1;2;3m▚");
    assert_eq!(paint(3, " ", Color::Blue), " ");
    assert_eq!(paint(3, " ", Color::Green), "");
    assert_eq!(paint(9, "東", Color::Red), "\x1b[5C東");
    assert_eq!(paint(11, "a", Color::Red), "\x1b[2;12Ha");
}

#[test]
fn big_frames_are_synchronized_where_supported() {
    let frame = Buffer::filled(Rect::new(0, 0, 80, 24), Cell::new("x"));
    let bytes = encode_whole(&mut Encoder::default(), &frame, None, true);
    assert!(bytes.starts_with(b"\x1b[?2026h") && bytes.ends_with(b"\x1b[?2026l"));
    assert!(encode_whole(&mut Encoder::default(), &frame, None, false).ends_with(b"x"));
}

#[test]
fn printed_rows_carry_only_the_styles_they_need() {
    let mut frame = Buffer::with_lines(["東a", "bcd"]);
    assert_eq!(print_rows(&frame), "東a\nbcd\n");
    frame[(1, 1)].set_bg(Color::Blue).modifier = Modifier::BOLD | Modifier::DIM;
    frame[(2, 1)].set_bg(Color::Blue).modifier = Modifier::DIM;
    assert_eq!(print_rows(&frame), "東a\nb\x1b[1;2;44mc\x1b[22;2md\x1b[m\n");
}
