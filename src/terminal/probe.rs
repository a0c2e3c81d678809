//! Asking the terminal what it can do, and weighing the replies.

use std::time::{Duration, Instant};

use super::capabilities::{Capabilities, Depth, means_true_color, variable};
use super::input::Reply;
use super::protocol::{GraphicsCapabilities, Relay};
use super::system::Tty;
use super::tmux;
use crate::graphics::kitty;

/// DA1. Every terminal answers it, and in order, so it marks the end of the replies.
pub(super) const LAST_QUERY: &str = "\x1b[c";
/// The sizes of a cell and of the text area, in pixels.
pub(super) const CELL_QUERY: &str = "\x1b[16t\x1b[14t";
/// XTVERSION, the background colour, and the states of modes 2026 and 1016.
const DETAIL_QUERIES: &str = "\x1b[>0q\x1b]11;?\x1b\\\x1b[?2026$p\x1b[?1016$p";
/// Sets a colour and reads it back (DECRQSS), then asks for `RGB` and `Tc` (XTGETTCAP).
const COLOR_QUERIES: &str =
    "\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[49m\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\";
/// A sextant, then an octant, each from the first column and followed by "where are you?".
const GLYPH_QUERIES: &str = "\r\u{1fb17}\x1b[6n\r\u{1cd49}\x1b[6n";
/// XTSMGRAPHICS. Only for a terminal that has sixel: others may take it for scrolling.
pub(super) const SIXEL_QUERY: &str = "\x1b[?1;1;0S";

const WAIT_UNSURE: Duration = Duration::from_millis(300);
const WAIT_SURE: Duration = Duration::from_millis(10);
/// Longer, because whatever comes after it lands in the shell.
const WAIT_QUIETLY: Duration = Duration::from_secs(1);

/// What to ask besides the usual.
#[derive(Clone, Copy)]
pub(crate) struct Queries {
    /// Trying them overwrites the cursor's row.
    pub glyphs: bool,
    pub graphics: bool,
}

/// The capabilities so far, and what it takes to read further replies.
pub(super) struct Probe {
    pub(super) found: Capabilities,
    term: String,
    colorterm: bool,
    positions_seen: usize,
}

impl Probe {
    pub(super) fn new(tty: &Tty) -> Self {
        Self {
            found: Capabilities {
                font_cell: tty.font_cell(),
                text_area: tty.text_area(),
                graphics: GraphicsCapabilities {
                    relay: relay_in_environment(),
                    ..GraphicsCapabilities::default()
                },
                ..Capabilities::from_environment()
            },
            term: variable("TERM"),
            colorterm: means_true_color(&variable("COLORTERM")),
            positions_seen: 0,
        }
    }

    /// All queries but the last. Whatever they print is concealed, then erased.
    pub(super) fn queries(&self, wanted: Queries) -> String {
        let family = self.term.split(['-', '.']).next().unwrap_or_default();
        // These print the strings they do not know, or pass them on to be printed.
        let plain = matches!(family, "linux" | "dumb");
        let no_dcs = matches!(family, "screen" | "tmux")
            || variable("TERM_PROGRAM") == "Apple_Terminal"
            || !variable("TMUX").is_empty();
        [
            ("\x1b7\x1b[8m", true),
            (COLOR_QUERIES, self.is_depth_unsure() && !plain && !no_dcs),
            (DETAIL_QUERIES, !plain),
            (CELL_QUERY, !plain),
            (kitty::QUERY, wanted.graphics && !plain && !no_dcs),
            (GLYPH_QUERIES, wanted.glyphs),
            ("\x1b8\x1b[m\x1b[K", true),
        ]
        .into_iter()
        .filter_map(|(query, wanted)| wanted.then_some(query))
        .collect()
    }

    /// How long the first frame may be held back for the replies.
    pub(super) fn timeout(&self, wants_pixels: bool) -> Duration {
        if self.is_depth_unsure() || wants_pixels { WAIT_UNSURE } else { WAIT_SURE }
    }

    pub(super) fn ask_tmux(&mut self) {
        let Some(answers) = (!variable("TMUX").is_empty()).then(tmux::ask).flatten() else {
            return;
        };
        self.found.graphics.relay = Some(answers.relay);
        if answers.passes_true_color {
            self.learn(Reply::TrueColor);
        }
    }

    /// Returns whether the reply changed anything.
    pub(super) fn learn(&mut self, reply: Reply) -> bool {
        let before = self.found.clone();
        match reply {
            Reply::TrueColor if self.is_depth_unsure() => self.found.depth = Depth::TrueColor,
            Reply::TrueColor => {}
            Reply::FontCell(size) => self.found.font_cell = Some(size),
            Reply::TextArea(size) => self.found.text_area = Some(size),
            Reply::Background(color) => self.found.background = Some(color),
            Reply::Synchronized(supported) => self.found.synchronized = supported,
            Reply::PixelMouse(state) => self.found.pixel_mouse = state.is_some(),
            Reply::Status | Reply::ImageLost(_) => {}
            Reply::Kitty => self.found.graphics.kitty = true,
            Reply::SixelColors(count) => self.found.graphics.sixel_colors = Some(count),
            Reply::Name(name) => {
                if name.starts_with("tmux") {
                    self.found.graphics.relay.get_or_insert(Relay::RemoteTmux);
                }
                self.found.name = Some(name);
            }
            // Later ones are no replies: Shift+F3 looks the same.
            Reply::CursorColumn(column) => {
                match self.positions_seen {
                    0 if !self.found.answered => self.found.sextants = column == 2,
                    1 if !self.found.answered => self.found.octants = column == 2,
                    _ => {}
                }
                self.positions_seen += 1;
            }
            Reply::Attributes { like_mosh, clipboard, sixel } => {
                self.found.answered = true;
                self.found.clipboard = clipboard;
                self.found.graphics.sixel = sixel;
                if like_mosh && !self.found.graphics.kitty {
                    self.found.graphics.relay = Some(Relay::Mosh);
                }
                // Older mosh breaks true colour, whatever TERM promises.
                if like_mosh && !self.colorterm && self.found.depth == Depth::TrueColor {
                    self.found.depth = Depth::Ansi256;
                }
            }
        }
        self.found != before
    }

    fn is_depth_unsure(&self) -> bool {
        self.found.depth == Depth::Ansi256
    }
}

/// Asks without taking the terminal over, for a command that only prints to it.
pub(crate) fn probe_quietly(tty: Tty, wanted: Queries) -> Capabilities {
    let mut probe = Probe::new(&tty);
    let ask = |probe: &mut Probe, queries: &str| {
        // A terminal that cannot be asked leaves what the environment says.
        for reply in tty.ask(&[queries, LAST_QUERY].concat(), WAIT_QUIETLY).unwrap_or_default() {
            probe.learn(reply);
        }
    };
    if probe.term != "dumb" {
        let queries = probe.queries(wanted);
        let started = Instant::now();
        ask(&mut probe, &queries);
        probe.found.round_trip = probe.found.answered.then(|| started.elapsed());
    }
    if wanted.graphics && probe.found.graphics.sixel {
        ask(&mut probe, SIXEL_QUERY);
    }
    probe.ask_tmux();
    probe.found
}

/// Asking tmux itself may then tell more.
fn relay_in_environment() -> Option<Relay> {
    let term = variable("TERM");
    if !variable("TMUX").is_empty() || term.starts_with("tmux") {
        Some(Relay::RemoteTmux)
    } else {
        (!variable("STY").is_empty()).then_some(Relay::Screen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn probe(term: &str, replies: &[Reply]) -> Probe {
        let found =
            Capabilities { depth: Depth::of_term(term), ..Capabilities::from_environment() };
        let mut probe = Probe { found, term: term.into(), colorterm: false, positions_seen: 0 };
        for reply in replies {
            probe.learn(reply.clone());
        }
        probe
    }

    #[test]
    fn replies_settle_only_an_unsure_depth() {
        assert_eq!(probe("xterm", &[Reply::TrueColor]).found.depth, Depth::TrueColor);
        assert_eq!(probe("vt100", &[Reply::TrueColor]).found.depth, Depth::Ansi16);
        let mosh = Reply::Attributes { like_mosh: true, clipboard: false, sixel: false };
        assert_eq!(probe("xterm-kitty", &[mosh]).found.depth, Depth::Ansi256);
    }

    #[test]
    fn a_glyph_the_cursor_does_not_pass_is_ruled_out() {
        let found = probe("tmux", &[2, 1, 5].map(Reply::CursorColumn)).found;
        assert!(found.sextants && !found.octants);
    }

    #[test]
    fn the_linux_console_is_sent_no_strings() {
        let queries = probe("linux", &[]).queries(Queries { glyphs: true, graphics: true });
        assert!(["\x1bP", "\x1b]", "\x1b_"].iter().all(|start| !queries.contains(start)));
    }
}
