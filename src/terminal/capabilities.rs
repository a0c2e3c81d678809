//! What a terminal can do. The first guess comes from environment variables, and [`super::probe`]
//! refines it with the terminal's replies.

use ratatui::layout::Size;

use super::encoding::Encoding;
use super::environment::variable;
use super::protocol::{GraphicsCapabilities, Obstacle, Protocol, TerminalFacts};
use crate::graphics::Graphics;
use crate::text::bidi::Bidi;

/// How many colours the terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColorDepth {
    TrueColor,
    Ansi256,
    Ansi16,
    None,
}

/// Everything that is known about the terminal so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Capabilities {
    pub(crate) depth: ColorDepth,
    /// Width and height of a cell, in pixels.
    pub(crate) font_cell: Option<[u16; 2]>,
    /// Width and height of the whole grid of cells, in pixels.
    pub(crate) text_area: Option<[u16; 2]>,
    /// The terminal's background colour, as RGB.
    pub(crate) background: Option<[u8; 3]>,
    pub(crate) encoding: Encoding,
    /// Whether sextant characters work. This is false only if printing one was seen not to advance
    /// the cursor by one column.
    pub(crate) sextants: bool,
    /// Whether octant characters work, by the same test.
    pub(crate) octants: bool,
    /// Whether the terminal can hold back a frame until all of it has arrived (mode 2026).
    pub(crate) synchronized: bool,
    /// The name and version that the terminal reports, without control characters.
    pub(crate) name: Option<String>,
    /// Whether the terminal has answered the last query of the probe.
    pub(crate) answered: bool,
    /// Whether the terminal can scroll a region, and insert and delete characters.
    pub(crate) shifts: bool,
    /// Whether the terminal can report the mouse's position in pixels (mode 1016).
    pub(crate) pixel_mouse: bool,
    /// Whether the terminal says that it can set the clipboard (OSC 52). Many can without saying
    /// so.
    pub(crate) clipboard: bool,
    pub(crate) graphics: GraphicsCapabilities,
    /// How long the terminal took to answer. Only [`super::probe_quietly`] measures this.
    pub(crate) round_trip: Option<std::time::Duration>,
}

impl Capabilities {
    /// What is known without asking the terminal.
    pub(crate) fn from_environment() -> Self {
        Self {
            depth: ColorDepth::from_variables(variable),
            font_cell: None,
            text_area: None,
            background: None,
            encoding: Encoding::default(),
            sextants: true,
            octants: true,
            synchronized: false,
            name: None,
            answered: false,
            shifts: can_shift(&variable("TERM")) && variable("MAPGLASS_NO_SHIFT").is_empty(),
            pixel_mouse: false,
            clipboard: false,
            graphics: GraphicsCapabilities::default(),
            round_trip: None,
        }
    }

    /// Chooses a graphics protocol, or says why there is none. `stated_cell` is the cell size that
    /// the user gave, which is used if the terminal does not report one.
    pub(crate) fn protocol(
        &self,
        choice: Graphics,
        stated_cell: Option<[u16; 2]>,
    ) -> Result<Protocol, Obstacle> {
        if let Some(obstacle) = self.encoding.obstacle() {
            return Err(obstacle);
        }
        let term = variable("TERM");
        let facts = TerminalFacts {
            name: self.name.as_deref().unwrap_or(&term),
            has_answered: self.answered,
            font_cell: self.font_cell.or(stated_cell),
            background: self.background,
        };
        self.graphics.protocol(choice, &facts)
    }

    /// How much of the reordering of right-to-left text this terminal leaves to mapglass.
    pub(crate) fn bidi(&self) -> Bidi {
        bidi_of(self.name.as_deref().unwrap_or_default(), variable)
    }

    /// The cell size for converting mouse positions from pixels to cells. Returns `None` unless the
    /// terminal can report pixels, and cells of this size fill its text area exactly.
    pub(crate) fn exact_cell(&self, screen: Size) -> Option<[u16; 2]> {
        if !self.pixel_mouse || !variable("MAPGLASS_NO_PIXEL_MOUSE").is_empty() {
            return None;
        }
        let [width, height] = self.font_cell?;
        let filled = [width.checked_mul(screen.width)?, height.checked_mul(screen.height)?];
        (self.text_area == Some(filled)).then_some([width, height])
    }
}

impl ColorDepth {
    fn from_variables(variable: impl Fn(&str) -> String) -> Self {
        let term = variable("TERM");
        // GNU screen passes COLORTERM on to its programs, but garbles true colour.
        let in_screen = !variable("STY").is_empty();
        let declares_true_color = means_true_color(&variable("COLORTERM")) && !in_screen;
        // Every Windows console that understands escape sequences has true colour.
        let is_windows_console = cfg!(windows) && term.is_empty();
        if !variable("NO_COLOR").is_empty() || term == "dumb" {
            Self::None
        } else if declares_true_color || is_windows_console {
            Self::TrueColor
        } else {
            Self::from_term(&term)
        }
    }

    /// Guesses the depth from the value of `TERM`. An unknown name gives 256 colours, which the
    /// probe may raise later. So does plain `xterm`, because nearly every terminal that uses that
    /// name has at least 256.
    pub(super) fn from_term(term: &str) -> Self {
        const TRUE_COLOR_NAMES: [&str; 8] =
            ["direct", "truecolor", "kitty", "foot", "alacritty", "wezterm", "ghostty", "contour"];
        const FEW_COLOR_NAMES: [&str; 7] =
            ["linux", "ansi", "cons25", "cygwin", "color", "8color", "16color"];
        let has = |names: &[&str]| term.split(['-', '.']).any(|part| names.contains(&part));
        let is_dec_terminal =
            term.strip_prefix("vt").is_some_and(|model| model.starts_with(char::is_numeric));
        if has(&TRUE_COLOR_NAMES) {
            Self::TrueColor
        } else if (has(&FEW_COLOR_NAMES) || is_dec_terminal) && !has(&["256color"]) {
            Self::Ansi16
        } else {
            Self::Ansi256
        }
    }
}

/// `name` is the one that the terminal reports. It is the only clue that gets through SSH, apart
/// from `TERM`.
fn bidi_of(name: &str, variable: impl Fn(&str) -> String) -> Bidi {
    let is_set = |name: &str| !variable(name).is_empty();
    let names = [name, &variable("TERM"), &variable("TERM_PROGRAM")].join(" ").to_lowercase();
    // VTE stops reordering when it is asked to, but a multiplexer does not pass the request on.
    let is_vte_out_of_reach = is_set("VTE_VERSION") && (is_set("TMUX") || is_set("STY"));
    let reorders_rows =
        ["konsole", "mlterm", "apple_terminal", "putty"].iter().any(|own| names.contains(own));
    if reorders_rows || is_vte_out_of_reach || is_set("KONSOLE_VERSION") || is_set("MLTERM") {
        Bidi::Off
    } else if names.contains("kitty") || is_set("KITTY_WINDOW_ID") {
        Bidi::Words
    } else {
        Bidi::Letters
    }
}

/// Whether a terminal of this `TERM` can move text that is on the screen. The ones listed lack the
/// controls to scroll (SU and SD) or to insert characters (ICH).
fn can_shift(term: &str) -> bool {
    let family = term.split(['-', '.']).next().unwrap_or_default();
    !matches!(
        family,
        "" | "dumb"
            | "linux"
            | "ansi"
            | "cons25"
            | "sun"
            | "eterm"
            | "vt52"
            | "vt100"
            | "vt102"
            | "vt220"
            | "vt320"
    )
}

pub(super) fn means_true_color(colorterm: &str) -> bool {
    ["truecolor", "24bit"].iter().any(|word| colorterm.eq_ignore_ascii_case(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_environment_gives_a_first_depth() {
        for (environment, depth) in [
            ("", ColorDepth::Ansi256),
            ("TERM=xterm", ColorDepth::Ansi256),
            ("TERM=vte-256color", ColorDepth::Ansi256),
            ("TERM=xterm COLORTERM=truecolor", ColorDepth::TrueColor),
            ("TERM=screen COLORTERM=truecolor STY=1.main", ColorDepth::Ansi256),
            ("TERM=xterm-kitty NO_COLOR=", ColorDepth::TrueColor),
            ("TERM=xterm-direct", ColorDepth::TrueColor),
            ("TERM=xterm-kitty NO_COLOR=1", ColorDepth::None),
            ("TERM=dumb COLORTERM=24bit", ColorDepth::None),
            ("TERM=linux", ColorDepth::Ansi16),
            ("TERM=vt100", ColorDepth::Ansi16),
            ("TERM=rxvt-16color", ColorDepth::Ansi16),
        ] {
            let variable = |name: &str| {
                let mut pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
                pairs.find(|pair| pair.0 == name).unwrap_or_default().1.to_owned()
            };
            assert_eq!(ColorDepth::from_variables(variable), depth, "{environment}");
        }
    }
}
