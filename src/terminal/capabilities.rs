//! What a terminal can do, and the first guess at it from the environment.

use ratatui::layout::Size;

use super::protocol::{Facts, GraphicsCapabilities, Obstacle, Protocol};
use crate::graphics::Graphics;

/// How many colours reach the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    TrueColor,
    Ansi256,
    Ansi16,
    None,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Capabilities {
    pub(crate) depth: Depth,
    /// Width and height of a cell, in pixels.
    pub(crate) font_cell: Option<[u16; 2]>,
    /// The same of all cells together.
    pub(crate) text_area: Option<[u16; 2]>,
    pub(crate) background: Option<[u8; 3]>,
    /// False only when the cursor was seen not to advance by one over a sextant.
    pub(crate) sextants: bool,
    /// The same for an octant.
    pub(crate) octants: bool,
    /// Whether it can hold back a frame until all of it has come (mode 2026).
    pub(crate) synchronized: bool,
    /// The name and version it gives itself, without control characters.
    pub(crate) name: Option<String>,
    /// Whether it has answered the last of the queries.
    pub(crate) answered: bool,
    /// Whether it can scroll a region and insert and delete characters.
    pub(crate) shifts: bool,
    pub(crate) pixel_mouse: bool,
    /// Whether it announces OSC 52. Many have it and do not.
    pub(crate) clipboard: bool,
    pub(crate) graphics: GraphicsCapabilities,
    /// Measured only by the quiet probe.
    pub(crate) round_trip: Option<std::time::Duration>,
}

impl Capabilities {
    /// What is known without asking the terminal.
    pub(crate) fn from_environment() -> Self {
        Self {
            depth: Depth::from_variables(variable),
            font_cell: None,
            text_area: None,
            background: None,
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

    /// How to show pixels. `stated_cell` serves where the terminal does not tell its own.
    pub(crate) fn protocol(
        &self,
        choice: Graphics,
        stated_cell: Option<[u16; 2]>,
    ) -> Result<Protocol, Obstacle> {
        let facts = Facts {
            name: self.name.as_deref().unwrap_or_default(),
            has_answered: self.answered,
            font_cell: self.font_cell.or(stated_cell),
            background: self.background,
        };
        self.graphics.protocol(choice, &facts)
    }

    /// The cell by which to divide mouse reports in pixels. `None` unless the terminal has
    /// those, and its cells are whole pixels that fill the text area exactly.
    pub(crate) fn exact_cell(&self, screen: Size) -> Option<[u16; 2]> {
        let is_wanted = self.pixel_mouse && variable("MAPGLASS_NO_PIXEL_MOUSE").is_empty();
        let [width, height] = self.font_cell.filter(|_| is_wanted)?;
        let filled = [width.checked_mul(screen.width)?, height.checked_mul(screen.height)?];
        (self.text_area == Some(filled)).then_some([width, height])
    }
}

impl Depth {
    fn from_variables(variable: impl Fn(&str) -> String) -> Self {
        let term = variable("TERM");
        // GNU screen hands COLORTERM down, but garbles the colours.
        let in_screen = !variable("STY").is_empty();
        if !variable("NO_COLOR").is_empty() || term == "dumb" {
            Self::None
        } else if means_true_color(&variable("COLORTERM")) && !in_screen
            // Every console of Windows that takes escape sequences has all colours.
            || cfg!(windows) && term.is_empty()
        {
            Self::TrueColor
        } else {
            Self::of_term(&term)
        }
    }

    /// Plain `xterm` counts as unsure, like any unknown name: nearly everything
    /// that calls itself so has 256 colours.
    pub(super) fn of_term(term: &str) -> Self {
        const TRUE: [&str; 8] =
            ["direct", "truecolor", "kitty", "foot", "alacritty", "wezterm", "ghostty", "contour"];
        const FEW: [&str; 7] = ["linux", "ansi", "cons25", "cygwin", "color", "8color", "16color"];
        let has = |names: &[&str]| term.split(['-', '.']).any(|part| names.contains(&part));
        let is_dec =
            term.strip_prefix("vt").is_some_and(|model| model.starts_with(char::is_numeric));
        if has(&TRUE) {
            Self::TrueColor
        } else if (has(&FEW) || is_dec) && !has(&["256color"]) {
            Self::Ansi16
        } else {
            Self::Ansi256
        }
    }
}

/// These lack SU and SD, or ICH.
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

/// An environment variable; empty when it is not set.
pub(super) fn variable(name: &str) -> String {
    std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_environment_gives_a_first_depth() {
        for (environment, depth) in [
            ("", Depth::Ansi256),
            ("TERM=xterm", Depth::Ansi256),
            ("TERM=vte-256color", Depth::Ansi256),
            ("TERM=xterm COLORTERM=truecolor", Depth::TrueColor),
            ("TERM=screen COLORTERM=truecolor STY=1.main", Depth::Ansi256),
            ("TERM=xterm-kitty NO_COLOR=", Depth::TrueColor),
            ("TERM=xterm-direct", Depth::TrueColor),
            ("TERM=xterm-kitty NO_COLOR=1", Depth::None),
            ("TERM=dumb COLORTERM=24bit", Depth::None),
            ("TERM=linux", Depth::Ansi16),
            ("TERM=vt100", Depth::Ansi16),
            ("TERM=rxvt-16color", Depth::Ansi16),
        ] {
            let variable = |name: &str| {
                let mut pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
                pairs.find(|pair| pair.0 == name).unwrap_or_default().1.to_owned()
            };
            assert_eq!(Depth::from_variables(variable), depth, "{environment}");
        }
    }
}
