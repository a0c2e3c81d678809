//! Sends queries that ask the terminal what it can do, and updates [`Capabilities`] from the
//! replies.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::capabilities::{Capabilities, ColorDepth, means_true_color};
use super::encoding::{self, Encoding};
use super::environment::variable;
use super::input::Reply;
use super::protocol::{GraphicsCapabilities, Relay};
use super::system::Tty;
use super::tmux;
use crate::graphics::kitty;

/// Asks for the primary device attributes (DA1). Every terminal answers this, and replies come in
/// the order of the queries, so its reply marks the end of all replies.
pub(super) const LAST_QUERY: &str = "\x1b[c";
/// Asks for the sizes of a cell and of the text area, in pixels.
pub(super) const CELL_QUERY: &str = "\x1b[16t\x1b[14t";
/// Asks for the terminal's name (XTVERSION), its background colour, and whether it has synchronized
/// output (mode 2026) and mouse reports in pixels (mode 1016).
const DETAIL_QUERIES: &str = "\x1b[>0q\x1b]11;?\x1b\\\x1b[?2026$p\x1b[?1016$p";
/// Tests for true colour in two ways: sets an RGB colour and reads it back (DECRQSS), and asks for
/// the terminfo capabilities `RGB` and `Tc` (XTGETTCAP).
const COLOR_QUERIES: &str =
    "\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[49m\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\";
/// Prints a sextant and then an octant in the first column, and asks for the cursor's position
/// after each.
const GLYPH_QUERIES: &str = "\r\u{1fb17}\x1b[6n\r\u{1cd49}\x1b[6n";
/// Asks for the number of sixel colours (XTSMGRAPHICS). Send it only to a terminal that has sixel,
/// because others may mistake it for a command to scroll.
pub(super) const SIXEL_QUERY: &str = "\x1b[?1;1;0S";
/// Saves the cursor and conceals text, in case the terminal prints a query that it does not know.
const BEFORE_QUERIES: &str = "\x1b7\x1b[8m";
/// Restores the cursor, resets the style, and erases whatever was printed.
const AFTER_QUERIES: &str = "\x1b8\x1b[m\x1b[K";

/// How long the first frame waits if the replies could change how it is drawn.
const WAIT_UNSURE: Duration = Duration::from_millis(300);
/// How long the first frame waits otherwise.
const WAIT_SURE: Duration = Duration::from_millis(10);
/// How long [`probe_quietly`] waits. A reply that came later would appear at the shell's prompt.
const WAIT_QUIETLY: Duration = Duration::from_secs(1);

/// Which of the optional queries to send.
#[derive(Clone, Copy)]
pub(crate) struct Queries {
    /// Whether to test sextants and octants, which overwrites the cursor's row.
    pub glyphs: bool,
    /// Whether to ask about graphics protocols.
    pub graphics: bool,
}

/// The capabilities found so far, and the state that is needed to interpret further replies.
pub(super) struct Probe {
    pub(super) capabilities: Capabilities,
    term: String,
    /// Whether `COLORTERM` declares true colour.
    colorterm: bool,
    /// The cursor's columns as they were reported: two for the test of the encoding, and then one
    /// for the sextant and one for the octant.
    columns: Vec<u16>,
}

impl Probe {
    pub(super) fn new(tty: &Tty) -> Self {
        Self {
            capabilities: Capabilities {
                font_cell: tty.font_cell(),
                text_area: tty.text_area(),
                encoding: Encoding::from_environment(),
                graphics: GraphicsCapabilities {
                    relay: relay_in_environment(),
                    ..GraphicsCapabilities::default()
                },
                ..Capabilities::from_environment()
            },
            term: variable("TERM"),
            colorterm: means_true_color(&variable("COLORTERM")),
            columns: Vec::new(),
        }
    }

    /// The queries that are safe to send to this terminal, except for [`LAST_QUERY`].
    pub(super) fn queries(&self, wanted: Queries) -> String {
        let family = self.term.split(['-', '.']).next().unwrap_or_default();
        // These terminals print the control strings that they do not know.
        let is_basic = matches!(family, "linux" | "dumb");
        // These print DCS and APC strings, or pass them on to a terminal that may.
        let prints_dcs = is_basic
            || matches!(family, "screen" | "tmux")
            || variable("TERM_PROGRAM") == "Apple_Terminal"
            || !variable("TMUX").is_empty();
        let mut queries = String::from(BEFORE_QUERIES);
        if self.is_depth_unsure() && !prints_dcs {
            queries += COLOR_QUERIES;
        }
        if !is_basic {
            queries += DETAIL_QUERIES;
            queries += CELL_QUERY;
        }
        if wanted.graphics && !prints_dcs {
            queries += kitty::QUERY;
        }
        queries += encoding::QUERIES;
        if wanted.glyphs {
            queries += GLYPH_QUERIES;
        }
        queries + AFTER_QUERIES
    }

    /// How long the first frame may be held back for the replies.
    pub(super) fn timeout(&self, wants_pixels: bool) -> Duration {
        let is_unsure = self.is_depth_unsure() || !self.capabilities.encoding.is_probably_utf8();
        if is_unsure || wants_pixels { WAIT_UNSURE } else { WAIT_SURE }
    }

    /// Inside tmux, asks tmux itself about the outer terminal.
    pub(super) fn ask_tmux(&mut self) {
        if variable("TMUX").is_empty() {
            return;
        }
        let Some(answers) = tmux::ask() else { return };
        self.capabilities.graphics.relay = Some(answers.relay);
        self.capabilities.encoding.by_tmux = answers.is_client_utf8;
        if answers.passes_true_color {
            self.learn(Reply::TrueColor);
        }
    }

    /// Updates the capabilities from a reply. Returns whether they changed.
    pub(super) fn learn(&mut self, reply: Reply) -> bool {
        let before = self.capabilities.clone();
        match reply {
            Reply::TrueColor if self.is_depth_unsure() => {
                self.capabilities.depth = ColorDepth::TrueColor;
            }
            Reply::TrueColor => {}
            Reply::FontCell(size) => self.capabilities.font_cell = Some(size),
            Reply::TextArea(size) => self.capabilities.text_area = Some(size),
            Reply::Background(color) => self.capabilities.background = Some(color),
            Reply::Synchronized(supported) => self.capabilities.synchronized = supported,
            Reply::PixelMouse(state) => self.capabilities.pixel_mouse = state.is_some(),
            Reply::Status | Reply::ImageLost(_) => {}
            Reply::TmuxClient { is_utf8 } => self.capabilities.encoding.by_tmux = Some(is_utf8),
            Reply::Kitty => self.capabilities.graphics.kitty = true,
            Reply::SixelColors(count) => self.capabilities.graphics.sixel_colors = Some(count),
            Reply::Name(name) => {
                if name.starts_with("tmux") {
                    self.capabilities.graphics.relay.get_or_insert(Relay::RemoteTmux);
                }
                self.capabilities.name = Some(name);
            }
            // A position after the probe's end is really Shift+F3, which sends the same bytes.
            Reply::CursorColumn(_) if self.capabilities.answered => {}
            Reply::CursorColumn(column) => self.learn_column(column),
            Reply::Attributes { like_mosh, clipboard, sixel } => {
                self.capabilities.answered = true;
                self.capabilities.clipboard = clipboard;
                self.capabilities.graphics.sixel = sixel;
                if like_mosh && !self.capabilities.graphics.kitty {
                    self.capabilities.graphics.relay = Some(Relay::Mosh);
                }
                // Older mosh breaks true colour, whatever TERM promises.
                if like_mosh && !self.colorterm && self.capabilities.depth == ColorDepth::TrueColor
                {
                    self.capabilities.depth = ColorDepth::Ansi256;
                }
            }
        }
        self.capabilities != before
    }

    /// Interprets the next of the cursor positions that the probe asked for. A glyph works if it
    /// moved the cursor from column 1 to column 2.
    fn learn_column(&mut self, column: u16) {
        self.columns.push(column);
        match self.columns[..] {
            [before, after] => self.capabilities.encoding.learn(before, after),
            [_, _, sextant] => self.capabilities.sextants = sextant == 2,
            [_, _, _, octant] => self.capabilities.octants = octant == 2,
            _ => {}
        }
    }

    /// 256 colours is the guess for an unknown terminal, which may really have true colour.
    fn is_depth_unsure(&self) -> bool {
        self.capabilities.depth == ColorDepth::Ansi256
    }
}

/// Probes the terminal without taking it over, for a command that only prints to it.
pub(crate) fn probe_quietly(tty: Tty, wanted: Queries) -> Capabilities {
    let mut probe = Probe::new(&tty);
    let ask = |probe: &mut Probe, queries: &str| {
        // If the terminal cannot be asked, the guesses from the environment remain.
        for reply in tty.ask(&[queries, LAST_QUERY].concat(), WAIT_QUIETLY).unwrap_or_default() {
            probe.learn(reply);
        }
    };
    if probe.term != "dumb" {
        let queries = probe.queries(wanted);
        let started = Instant::now();
        ask(&mut probe, &queries);
        probe.capabilities.round_trip = probe.capabilities.answered.then(|| started.elapsed());
    }
    if wanted.graphics && probe.capabilities.graphics.sixel {
        ask(&mut probe, SIXEL_QUERY);
    }
    probe.ask_tmux();
    tracing::debug!("terminal: {:?}", probe.capabilities);
    probe.capabilities
}

/// Whether a command that prints some lines to the terminal must keep to ASCII. Such a command has
/// to be quick, so the terminal is not tested, and tmux is asked only if the locale leaves a doubt.
pub(crate) fn prints_only_ascii() -> bool {
    static ONLY_ASCII: LazyLock<bool> = LazyLock::new(|| {
        let mut encoding = Encoding::from_environment();
        if !encoding.is_probably_utf8() && !variable("TMUX").is_empty() {
            encoding.by_tmux = tmux::ask().and_then(|answers| answers.is_client_utf8);
        }
        encoding.obstacle().is_some()
    });
    *ONLY_ASCII
}

/// The multiplexer that the environment reveals, if any. tmux counts as remote until
/// [`Probe::ask_tmux`] gets an answer from it.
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
        let capabilities =
            Capabilities { depth: ColorDepth::from_term(term), ..Capabilities::from_environment() };
        let mut probe =
            Probe { capabilities, term: term.into(), colorterm: false, columns: Vec::new() };
        for reply in replies {
            probe.learn(reply.clone());
        }
        probe
    }

    #[test]
    fn a_true_color_reply_raises_only_a_guessed_depth() {
        assert_eq!(probe("xterm", &[Reply::TrueColor]).capabilities.depth, ColorDepth::TrueColor);
        assert_eq!(probe("vt100", &[Reply::TrueColor]).capabilities.depth, ColorDepth::Ansi16);
        let mosh = Reply::Attributes { like_mosh: true, clipboard: false, sixel: false };
        assert_eq!(probe("xterm-kitty", &[mosh]).capabilities.depth, ColorDepth::Ansi256);
    }

    #[test]
    fn a_glyph_that_does_not_advance_the_cursor_is_ruled_out() {
        let capabilities = probe("tmux", &[1, 2, 2, 1, 5].map(Reply::CursorColumn)).capabilities;
        assert!(capabilities.sextants && !capabilities.octants);
    }

    #[test]
    fn the_linux_console_is_sent_no_control_strings() {
        let queries = probe("linux", &[]).queries(Queries { glyphs: true, graphics: true });
        assert!(["\x1bP", "\x1b]", "\x1b_"].iter().all(|start| !queries.contains(start)));
    }
}
