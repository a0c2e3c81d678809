use fastrand::Rng;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};

use super::*;

const SYMBOLS: [&str; 10] =
    [" ", " ", "a", "▚", "\u{1fb17}", "\u{1cd49}", "東", "京", "e\u{301}", "\x1b"];
const COLORS: [(Color, vt100::Color); 6] = [
    (Color::Reset, vt100::Color::Default),
    (Color::Red, vt100::Color::Idx(1)),
    (Color::White, vt100::Color::Idx(15)),
    (Color::Indexed(8), vt100::Color::Idx(8)),
    (Color::Indexed(200), vt100::Color::Idx(200)),
    (Color::Rgb(0, 99, 255), vt100::Color::Rgb(0, 99, 255)),
];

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

fn assert_shows(screen: &vt100::Screen, frame: &Buffer) {
    let color = |color| COLORS.iter().find(|pair| pair.0 == color).unwrap().1;
    let mut positions = frame.area.positions();
    while let Some(at) = positions.next() {
        let (wanted, seen) = (&frame[at], screen.cell(at.y, at.x).unwrap());
        let symbol = match wanted.symbol() {
            "\x1b" => " ",
            "東" | "京" if at.x + 1 == frame.area.width => " ",
            symbol => symbol,
        };
        assert_eq!(if seen.has_contents() { seen.contents() } else { " " }, symbol, "at {at}");
        assert_eq!(seen.bgcolor(), color(wanted.bg), "at {at}");
        let has = |modifier| wanted.modifier.contains(modifier);
        assert_eq!(
            [seen.underline(), seen.inverse()],
            [Modifier::UNDERLINED, Modifier::REVERSED].map(has)
        );
        if symbol != " " || seen.underline() || seen.inverse() {
            assert_eq!(seen.fgcolor(), color(wanted.fg), "at {at}");
            let expected = [Modifier::BOLD, Modifier::DIM, Modifier::ITALIC].map(has);
            assert_eq!([seen.bold(), seen.dim(), seen.italic()], expected, "at {at}");
        }
        if seen.is_wide() {
            positions.next();
        }
    }
}

#[test]
fn the_terminal_ends_up_showing_every_frame() {
    let mut random = Rng::with_seed(7);
    let (mut encoder, mut terminal) = (Encoder::default(), vt100::Parser::default());
    let mut last_area = Rect::ZERO;
    for _ in 0..200 {
        let area = Rect::new(0, 0, random.u16(1..30), random.u16(1..14));
        let mut frame = Buffer::empty(area);
        // The emulator keeps half of a wide character that a resize cuts, and trips over it.
        terminal.process(b"\x1b[2J\x1b[Hx");
        let [rows, columns] = [area.height, area.width].map(|n| n.try_into().unwrap());
        terminal.screen_mut().set_size(rows, columns);
        if area == last_area {
            encoder.forget();
        }
        last_area = area;
        for _ in 0..20 {
            let anywhere = |random: &mut Rng| {
                Position::new(random.u16(..area.width), random.u16(..area.height))
            };
            for _ in 0..random.choice([1, 5, 300]).unwrap() {
                frame[anywhere(&mut random)] = random_cell(&mut random);
            }
            let cursor = random.bool().then(|| anywhere(&mut random));
            terminal.process(encoder.encode(&frame, cursor, true));
            let screen = terminal.screen();
            assert_shows(screen, &frame);
            let (y, x) = screen.cursor_position();
            assert_eq!((!screen.hide_cursor()).then_some(Position::new(x, y)), cursor);
            assert_eq!(encoder.encode(&frame, cursor, true), b"");
        }
    }
}

#[test]
fn nothing_is_sent_twice_even_across_frames() {
    let (mut encoder, mut frame) = (Encoder::default(), Buffer::empty(Rect::new(0, 0, 20, 2)));
    encoder.encode(&frame, None, true);
    let mut paint = |x, symbol, fg| {
        frame[(x, 1)].set_symbol(symbol).set_fg(fg).set_bg(Color::Rgb(1, 2, 3));
        String::from_utf8(encoder.encode(&frame, None, true).to_vec()).unwrap()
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
    let bytes = Encoder::default().encode(&frame, None, true).to_vec();
    assert!(bytes.starts_with(b"\x1b[?2026h") && bytes.ends_with(b"\x1b[?2026l"));
    assert!(Encoder::default().encode(&frame, None, false).ends_with(b"x"));
}

#[test]
fn printed_rows_carry_only_the_styles_they_need() {
    let mut frame = Buffer::with_lines(["東a", "bcd"]);
    assert_eq!(print_rows(&frame), "東a\nbcd\n");
    frame[(1, 1)].set_bg(Color::Blue).modifier = Modifier::BOLD | Modifier::DIM;
    frame[(2, 1)].set_bg(Color::Blue).modifier = Modifier::DIM;
    assert_eq!(print_rows(&frame), "東a\nb\x1b[1;2;44mc\x1b[22;2md\x1b[m\n");
}
