//! `mapglass doctor`: reports what the terminal supports, and suggests a fix for what it lacks.
//!
//! The report is a table of findings, followed by a "card" for each glyph set: a small test map
//! that shows whether the font has those glyphs.

use std::io::{self, IsTerminal};

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Style;
use ratatui::widgets::StatefulWidget;

use super::failure::{Failure, print, print_unchanged};
use super::look::{detected_colors, readable_in, unusable_glyphs};
use crate::cells::Glyphs;
use crate::coords::{Camera, CellSize, LatLon};
use crate::graphics::Graphics;
use crate::paint::Theme;
use crate::terminal::{self, Capabilities, ColorDepth, Queries, Tty};
use crate::text::{clean, table};
use crate::widget::{Map, MapState};

/// The size of a card's map, in cells.
const CARD: Size = Size::new(24, 6);
/// The empty columns between two cards.
const CARD_GAP: u16 = 2;
const CARDS_PER_ROW: usize = 3;
/// The zoom at which Italy fits on a card.
const CARD_ZOOM: f64 = 2.8;

/// What was detected about one feature of the terminal.
struct Finding {
    topic: &'static str,
    state: String,
    advice: Option<&'static str>,
}

pub(super) fn run() -> Result<(), Failure> {
    let is_interactive = io::stdout().is_terminal() || io::stdin().is_terminal();
    let tty = if is_interactive { Tty::open().ok() } else { None };
    let screen = tty.as_ref().map(Tty::size).unwrap_or_default();
    let terminal = match tty {
        Some(tty) => terminal::probe_quietly(tty, Queries { glyphs: true, graphics: true }),
        None => Capabilities::from_environment(),
    };
    let in_tmux = std::env::var_os("TMUX").is_some();
    let findings = [
        name(&terminal),
        encoding(&terminal),
        colours(&terminal, in_tmux),
        cell_size(&terminal),
        mouse(&terminal, screen, in_tmux),
        clipboard(&terminal, in_tmux),
        round_trip(&terminal),
        panning(&terminal),
        frames(&terminal),
        glyph_sets(&terminal),
        pixels(&terminal),
    ];
    let mut rows = Vec::new();
    for Finding { topic, state, advice } in findings {
        rows.push([topic.to_owned(), state]);
        if let Some(advice) = advice {
            rows.push([String::new(), format!("  → {advice}")]);
        }
    }
    let report = format!("{}\n{}", table(&rows), cards(&terminal)?);
    print_unchanged(&readable_in(&terminal, report))?;
    print(
        "Each card shows Italy in one glyph set. Choose a set that has no empty boxes or\n\
        gaps, and pass its name to --glyphs or press g in the explorer.\n",
    )
}

fn name(terminal: &Capabilities) -> Finding {
    let name = terminal.name.as_deref().unwrap_or("unnamed");
    let term = clean(&std::env::var("TERM").unwrap_or_default());
    Finding { topic: "terminal", state: format!("{name} (TERM={term})"), advice: None }
}

fn encoding(terminal: &Capabilities) -> Finding {
    let (state, advice) = match terminal.encoding.obstacle() {
        Some(obstacle) => (format!("only ASCII: {}", obstacle.cause), obstacle.remedy),
        None if terminal.encoding.is_tested() => ("UTF-8".into(), None),
        None => (
            "not tested, taken as UTF-8".into(),
            Some("if even the cards' blocks are garbled, set MAPGLASS_ENCODING=ascii"),
        ),
    };
    Finding { topic: "encoding", state, advice }
}

fn colours(terminal: &Capabilities, in_tmux: bool) -> Finding {
    let (state, advice) = match terminal.depth {
        ColorDepth::TrueColor => ("true colour", None),
        ColorDepth::None => ("none", Some("unset NO_COLOR, or pass --color 256")),
        ColorDepth::Ansi16 => ("16", Some("pass --color 256 if the terminal has more colours")),
        ColorDepth::Ansi256 if in_tmux => {
            ("256", Some("add to tmux.conf: set -as terminal-features ',*:RGB'"))
        }
        ColorDepth::Ansi256 => {
            ("256", Some("pass --color truecolor if supported (ssh drops COLORTERM)"))
        }
    };
    Finding { topic: "colours", state: state.into(), advice }
}

fn cell_size(terminal: &Capabilities) -> Finding {
    let topic = "cell size";
    if let Some([width, height]) = terminal.font_cell
        && let Some(in_view) = CellSize::shaped_like(width, height)
    {
        let state = format!(
            "{width}x{height} pixels in the font, 8x{} in view coordinates",
            in_view.height()
        );
        return Finding { topic, state, advice: None };
    }
    let advice = Some("if circles are not round: --cell-size 8x17, or another height");
    Finding { topic, state: "unknown, taken as 8x16".into(), advice }
}

fn mouse(terminal: &Capabilities, screen: Size, in_tmux: bool) -> Finding {
    let state = if terminal.exact_cell(screen).is_some() {
        "accurate to a pixel"
    } else {
        "accurate to a cell, if the terminal reports the mouse at all"
    };
    let advice = if terminal.pixel_mouse {
        None
    } else if in_tmux {
        Some("if the mouse does nothing, add to tmux.conf: set -g mouse on")
    } else {
        Some("without a mouse, move the crosshair with H, J, K and L")
    };
    Finding { topic: "mouse", state: state.into(), advice }
}

/// OSC 52 is the escape sequence that sets the clipboard.
fn clipboard(terminal: &Capabilities, in_tmux: bool) -> Finding {
    if let Some(program) = terminal::clipboard_program() {
        return Finding { topic: "clipboard", state: format!("set with {program}"), advice: None };
    }
    let state = if terminal.clipboard {
        "the terminal says that it supports copying (OSC 52)"
    } else {
        "the terminal may ignore requests to copy (OSC 52)"
    };
    let advice = if terminal.clipboard {
        None
    } else if in_tmux {
        Some("a copy is also in tmux's buffer, and Ctrl+Y shows it")
    } else {
        Some("press Ctrl+Y after a copy, or install xclip (and use ssh -X)")
    };
    Finding { topic: "clipboard", state: state.into(), advice }
}

fn round_trip(terminal: &Capabilities) -> Finding {
    let (state, advice) = match terminal.round_trip {
        Some(time) => (format!("{:.1} ms", time.as_secs_f64() * 1e3), None),
        None => (
            "no answer, so the frame rate cannot adapt to the connection".into(),
            Some("on a slow connection, --color 256 sends less than half the data"),
        ),
    };
    Finding { topic: "round trip", state, advice }
}

fn panning(terminal: &Capabilities) -> Finding {
    let (state, advice) = if terminal.shifts {
        (
            "the terminal shifts the map",
            "if panning leaves stray characters, set MAPGLASS_NO_SHIFT=1",
        )
    } else {
        ("the whole map is sent again", "set TERM=xterm-256color if the terminal is compatible")
    };
    Finding { topic: "panning", state: state.into(), advice: Some(advice) }
}

fn frames(terminal: &Capabilities) -> Finding {
    let state = if terminal.synchronized { "synchronized" } else { "not synchronized" };
    Finding { topic: "frames", state: state.into(), advice: None }
}

fn glyph_sets(terminal: &Capabilities) -> Finding {
    let missing: Vec<_> = unusable_glyphs(terminal).into_iter().map(Glyphs::name).collect();
    let (state, advice) = if missing.is_empty() {
        ("see the cards below".into(), None)
    } else if terminal.encoding.obstacle().is_some() {
        ("only ascii, because of the encoding".into(), None)
    } else {
        (format!("no {}", missing.join(", no ")), Some("--glyphs blocks works everywhere"))
    };
    Finding { topic: "glyphs", state, advice }
}

fn pixels(terminal: &Capabilities) -> Finding {
    let (state, advice) = match terminal.protocol(Graphics::Auto, None) {
        Ok(protocol) => (
            protocol.name().into(),
            Some("to use pixels, pass --graphics auto or press g in the explorer"),
        ),
        Err(_) if terminal.encoding.obstacle().is_some() => {
            ("none, because of the encoding".into(), None)
        }
        Err(obstacle) => (format!("none: {}", obstacle.cause), obstacle.remedy),
    };
    Finding { topic: "pixels", state, advice }
}

/// Draws the same small map in every glyph set, each under the name of its set.
fn cards(terminal: &Capabilities) -> Result<String, Failure> {
    let italy = LatLon::new(41.5, 12.5)?;
    let mut map = MapState::new(Camera::new(italy, CARD_ZOOM)?);
    let mut text = String::new();
    let stride = CARD.width + CARD_GAP;
    let row_area = Rect::new(0, 0, stride * CARDS_PER_ROW as u16, CARD.height + 1);
    for sets in Glyphs::ALL.chunks(CARDS_PER_ROW) {
        let mut buffer = Buffer::empty(row_area);
        for (&glyphs, x) in sets.iter().zip((0..).step_by(stride.into())) {
            buffer.set_string(x, 0, glyphs.name(), Style::new());
            if unusable_glyphs(terminal).contains(&glyphs) {
                buffer.set_string(x, 1, "(not supported)", Style::new());
            } else {
                Map::new()
                    .labels(false)
                    .theme(Theme::light())
                    .glyphs(glyphs)
                    .colors(detected_colors(terminal))
                    .render(Rect::new(x, 1, CARD.width, CARD.height), &mut buffer, &mut map);
            }
        }
        text += &terminal::print_rows(&buffer);
    }
    Ok(text)
}
