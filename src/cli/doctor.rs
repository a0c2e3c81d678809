//! `mapglass doctor`: what the terminal can do, and how to mend what it cannot.

use std::io::{self, IsTerminal};

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::widgets::StatefulWidget;

use super::failure::{Failure, print};
use super::look::{colors_of, unusable_glyphs};
use crate::cells::Glyphs;
use crate::coords::{Camera, CellSize, LatLon};
use crate::graphics::Graphics;
use crate::terminal::{self, Capabilities, Depth, Queries, Tty};
use crate::text::table;
use crate::widget::{Map, MapState};

const CARD: Rect = Rect::new(0, 0, 24, 6);
const CARDS_IN_A_ROW: usize = 3;

pub(super) fn run() -> Result<(), Failure> {
    let tty = Tty::open().ok().filter(|_| io::stdout().is_terminal() || io::stdin().is_terminal());
    let screen = tty.as_ref().map(Tty::size).unwrap_or_default();
    let wanted = Queries { glyphs: true, graphics: true };
    let found =
        tty.map_or_else(Capabilities::from_environment, |tty| terminal::probe_quietly(tty, wanted));
    let in_tmux = std::env::var_os("TMUX").is_some();
    let mut rows = Vec::new();
    for (topic, state, remedies) in findings(&found, screen, in_tmux) {
        rows.push([topic.to_owned(), state]);
        rows.extend(remedies.iter().map(|remedy| [String::new(), format!("  → {remedy}")]));
    }
    rows.extend(pixels(&found));
    print(format_args!("{}\n{}", table(&rows), cards(&found)?))?;
    print("Each card shows Italy. Choose one without boxes or gaps: --glyphs, or the g key.\n")
}

fn pixels(found: &Capabilities) -> Vec<[String; 2]> {
    let (state, remedy) = match found.protocol(Graphics::Auto, None) {
        Ok(protocol) => (protocol.name().into(), Some("--graphics auto, or the g key")),
        Err(obstacle) => (format!("none: {}", obstacle.cause), obstacle.remedy),
    };
    let remedy = remedy.map(|remedy| [String::new(), format!("  → {remedy}")]);
    [["pixels".into(), state]].into_iter().chain(remedy).collect()
}

fn findings(
    found: &Capabilities,
    screen: Size,
    in_tmux: bool,
) -> [(&'static str, String, &'static [&'static str]); 9] {
    let term = crate::text::clean(&std::env::var("TERM").unwrap_or_default());
    let (colours, colour_remedies): (_, &[_]) = match found.depth {
        Depth::TrueColor => ("true colour", &[]),
        Depth::None => ("none", &["unset NO_COLOR, or pass --color 256"]),
        Depth::Ansi16 => ("16", &["--color 256, if the terminal has more"]),
        Depth::Ansi256 if in_tmux => ("256", &["in tmux.conf: set -as terminal-features ',*:RGB'"]),
        Depth::Ansi256 => {
            ("256", &["--color truecolor, if the terminal has it: ssh drops COLORTERM"])
        }
    };
    let cell = found
        .font_cell
        .and_then(|[width, height]| Some((width, height, CellSize::shaped_like(width, height)?)));
    let lacking: Vec<_> = unusable_glyphs(found).into_iter().map(Glyphs::name).collect();
    let either = |has: bool, yes: &str, no: &str| if has { yes } else { no }.to_owned();
    let unless = |has: bool, remedies: &'static [&'static str]| if has { &[] } else { remedies };
    [
        ("terminal", format!("{} (TERM={term})", found.name.as_deref().unwrap_or("unnamed")), &[]),
        ("colours", colours.into(), colour_remedies),
        (
            "cell size",
            cell.map_or("unknown, taken as 8x16".into(), |(width, height, view)| {
                format!("{width}x{height} in the font, 8x{} in the view", view.height())
            }),
            unless(
                cell.is_some(),
                &["if circles are not round: --cell-size 8x17, or another height"],
            ),
        ),
        (
            "mouse",
            either(found.exact_cell(screen).is_some(), "to the pixel", "to the cell, if at all"),
            match (found.pixel_mouse, in_tmux) {
                (true, _) => &[],
                (false, true) => &["if it does nothing, in tmux.conf: set -g mouse on"],
                (false, false) => &["without one, H J K L move a crosshair"],
            },
        ),
        (
            "clipboard",
            either(found.clipboard, "OSC 52, announced", "OSC 52, which the terminal may drop"),
            if in_tmux {
                &["in tmux.conf: set -s set-clipboard on"]
            } else {
                unless(found.clipboard, &["copied text is also shown: Shift+drag selects it"])
            },
        ),
        (
            "round trip",
            found.round_trip.map_or("no answer: output cannot be paced".into(), |time| {
                format!("{:.1} ms", time.as_secs_f64() * 1e3)
            }),
            unless(
                found.round_trip.is_some(),
                &["on a slow link, --color 256 sends less than half"],
            ),
        ),
        (
            "panning",
            either(found.shifts, "the terminal shifts the map", "the map is sent again"),
            if found.shifts {
                &["if pans leave debris: MAPGLASS_NO_SHIFT=1"]
            } else {
                &["a TERM such as xterm-256color, if true"]
            },
        ),
        ("frames", either(found.synchronized, "synchronized", "not synchronized"), &[]),
        (
            "glyphs",
            either(lacking.is_empty(), "see the cards", &format!("no {}", lacking.join(", no "))),
            unless(lacking.is_empty(), &["--glyphs blocks works everywhere"]),
        ),
    ]
}

/// The same small map in every glyph set.
fn cards(found: &Capabilities) -> Result<String, Failure> {
    let mut map = MapState::new(Camera::new(LatLon::new(41.5, 12.5)?, 2.8)?);
    let mut text = String::new();
    let pitch = CARD.width + 2;
    for sets in Glyphs::ALL.chunks(CARDS_IN_A_ROW) {
        let mut buffer =
            Buffer::empty(Rect::new(0, 0, pitch * CARDS_IN_A_ROW as u16, CARD.height + 1));
        for (&glyphs, x) in sets.iter().zip((0..).step_by(pitch.into())) {
            buffer.set_string(x, 0, glyphs.name(), ratatui::style::Style::new());
            if unusable_glyphs(found).contains(&glyphs) {
                buffer.set_string(x, 1, "(unknown here)", ratatui::style::Style::new());
            } else {
                Map::new()
                    .labels(false)
                    .theme(crate::paint::Theme::light())
                    .glyphs(glyphs)
                    .colors(colors_of(found))
                    .render(Rect { x, y: 1, ..CARD }, &mut buffer, &mut map);
            }
        }
        text += &terminal::print_rows(&buffer);
    }
    Ok(text)
}
