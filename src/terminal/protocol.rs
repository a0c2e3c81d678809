//! Decides whether a terminal can show images, by which graphics protocol, and with which
//! workarounds.

use crate::graphics::{CellPixels, Graphics};

/// No real font has larger cells, in pixels, so a larger report is not believed.
const MAX_CELL: [u16; 2] = [96, 192];
/// The number of colours to assume if the terminal does not report one.
const DEFAULT_SIXEL_COLORS: u16 = 256;

/// A way of sending images to the terminal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Protocol {
    /// kitty's graphics protocol, with images placed directly on the screen.
    Kitty(Stacking),
    /// kitty's protocol with Unicode placeholders, for use inside tmux. Special characters stand
    /// for the image, so tmux can store and move it like any other text.
    Placeholders,
    Sixel(Sixel),
}

/// How a kitty image is layered with the text, so that labels stay visible.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stacking {
    /// Under the text. This is for Konsole, where the cells' backgrounds then cover the image too.
    UnderText,
    /// Under both the text and the cells' backgrounds.
    UnderBackgrounds,
    /// Over the text, but cropped around every label. That takes more bytes, but works everywhere.
    /// kitty before 0.28 can garble the whole screen when an image lies under text.
    OnTop,
}

/// What the sixel encoder needs to know about the terminal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sixel {
    pub cell: CellPixels,
    /// The maximum number of colours in an image.
    pub colors: usize,
    /// The background colour that panels need in order to hide the image. It is set only for a
    /// terminal in which writing text does not erase an image.
    pub cover: Option<[u8; 3]>,
    pub shifts: ImageShifts,
    /// Whether the terminal may pad an image to whole bands of six pixels, as Konsole does.
    pub may_pad: bool,
}

/// Which of the controls that move text also move sixel images. There is no query for this, so it
/// is known only for terminals in which it has been tried.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ImageShifts {
    /// xterm is among these. It seems to move an image, but puts it back when it next repaints
    /// its window.
    None,
    /// Scrolling a region, as in foot.
    Rows,
    /// Also inserting and deleting characters, as in mlterm.
    RowsAndColumns,
}

impl ImageShifts {
    fn of_terminal(name: &str) -> Self {
        if name.starts_with("mlterm") {
            Self::RowsAndColumns
        } else if name.starts_with("foot") {
            Self::Rows
        } else {
            Self::None
        }
    }

    /// Whether images can follow a pan by this many columns and rows.
    pub fn allow(self, [columns, _]: [i32; 2]) -> bool {
        self == Self::RowsAndColumns || (self == Self::Rows && columns == 0)
    }
}

/// Why images or characters cannot be shown, and what the user can do about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Obstacle {
    pub cause: &'static str,
    pub remedy: Option<&'static str>,
}

/// What is known of a terminal's graphics.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct GraphicsCapabilities {
    pub(super) kitty: bool,
    pub(super) sixel: bool,
    pub(super) sixel_colors: Option<u16>,
    pub(super) relay: Option<Relay>,
    /// The terminal has repeatedly lost the same image, so there is no point in sending more.
    pub(super) drops_images: bool,
}

/// A terminal emulator, such as a multiplexer, that sits between mapglass and the real terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Relay {
    Mosh,
    Screen,
    /// A tmux that cannot be asked about its settings, usually because it runs on another machine.
    RemoteTmux,
    Tmux {
        /// Whether `allow-passthrough` is on.
        passes_through: bool,
        /// The name and version of the terminal that tmux runs in.
        outer_name: String,
    },
}

/// The other facts about the terminal that affect the choice of protocol.
pub(super) struct TerminalFacts<'a> {
    /// The name that the terminal reports, or else its `TERM`.
    pub name: &'a str,
    pub has_answered: bool,
    pub font_cell: Option<[u16; 2]>,
    pub background: Option<[u8; 3]>,
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kitty(_) | Self::Placeholders => "kitty",
            Self::Sixel(_) => "sixel",
        }
    }
}

const fn obstacle(cause: &'static str, remedy: &'static str) -> Obstacle {
    Obstacle { cause, remedy: Some(remedy) }
}

const fn obstacle_without_remedy(cause: &'static str) -> Obstacle {
    Obstacle { cause, remedy: None }
}

impl GraphicsCapabilities {
    /// Chooses the protocol for the user's `--graphics`. If the user names a protocol and the
    /// terminal has not answered the probe, the user is believed.
    pub(super) fn protocol(
        &self,
        choice: Graphics,
        facts: &TerminalFacts,
    ) -> Result<Protocol, Obstacle> {
        if let Some(relay) = &self.relay {
            return relay.protocol(choice);
        }
        let is_konsole = facts.name.starts_with("Konsole");
        let kitty = if self.drops_images {
            Err(obstacle_without_remedy("the terminal does not keep the images that it is sent"))
        } else if is_konsole {
            Ok(Protocol::Kitty(Stacking::UnderText))
        } else if has_placeholders(facts.name) {
            Ok(Protocol::Kitty(Stacking::UnderBackgrounds))
        } else {
            Ok(Protocol::Kitty(Stacking::OnTop))
        };
        let sixel = self.sixel(facts, is_konsole).map(Protocol::Sixel);
        match choice {
            Graphics::Kitty if self.kitty || !facts.has_answered => kitty,
            Graphics::Kitty => {
                Err(obstacle_without_remedy("the terminal does not have kitty's graphics"))
            }
            Graphics::Sixel if self.sixel || !facts.has_answered => sixel,
            Graphics::Sixel => Err(obstacle("the terminal does not have sixel", XTERM_REMEDY)),
            _ => match (self.kitty, self.sixel) {
                (true, true) if is_konsole => kitty.or(sixel),
                // In the other terminals that have both, text erases kitty's images or is hidden
                // by them.
                (true, true) => sixel.or(kitty),
                (true, false) => kitty,
                (false, true) => sixel,
                (false, false) if facts.has_answered => Err(obstacle(
                    "the terminal has neither kitty's graphics nor sixel",
                    XTERM_REMEDY,
                )),
                (false, false) => Err(obstacle(
                    "the terminal did not report its features",
                    "if it can show images, pass --graphics kitty or --graphics sixel",
                )),
            },
        }
    }

    fn sixel(&self, facts: &TerminalFacts, is_konsole: bool) -> Result<Sixel, Obstacle> {
        let is_plausible = |cell: &[u16; 2]| (0..2).all(|axis| cell[axis] <= MAX_CELL[axis]);
        let cell = facts.font_cell.filter(is_plausible).ok_or(obstacle(
            "sixel needs the size of a cell, which the terminal does not report",
            "pass the font's cell size in pixels, as in --cell-size 10x20",
        ))?;
        // Konsole does not paint a cell's background if that equals its own, so the cover differs
        // from it by one step in each channel.
        let cover = facts.background.unwrap_or_default().map(|channel| channel ^ 1);
        let shifts = ImageShifts::of_terminal(facts.name);
        Ok(Sixel {
            shifts,
            // The terminals that shift images are also known to keep their height.
            may_pad: shifts == ImageShifts::None,
            cell: cell.map(usize::from).into(),
            colors: self.sixel_colors.unwrap_or(DEFAULT_SIXEL_COLORS).into(),
            cover: is_konsole.then_some(cover),
        })
    }
}

const XTERM_REMEDY: &str = "xterm has sixel when started as xterm -ti vt340";

impl Relay {
    fn protocol(&self, choice: Graphics) -> Result<Protocol, Obstacle> {
        Err(match self {
            Self::Mosh => obstacle("mosh carries only text", "connect with ssh to see images"),
            Self::Screen => obstacle_without_remedy("GNU screen carries only text"),
            Self::RemoteTmux => obstacle(
                "cannot tell whether tmux on another machine passes images on",
                "run tmux on the same machine as mapglass, or run mapglass outside tmux",
            ),
            Self::Tmux { .. } if choice == Graphics::Sixel => {
                obstacle_without_remedy("tmux erases a sixel image when text touches it")
            }
            Self::Tmux { passes_through: false, .. } => obstacle(
                "tmux does not pass images on",
                "in tmux.conf: set -g allow-passthrough on (for kitty 0.28 or Ghostty)",
            ),
            Self::Tmux { outer_name, .. } if has_placeholders(outer_name) => {
                return Ok(Protocol::Placeholders);
            }
            Self::Tmux { .. } => obstacle_without_remedy(
                "inside tmux, only kitty 0.28 or later and Ghostty show images",
            ),
        })
    }
}

/// Whether a terminal of this name supports Unicode placeholders, for which there is no query. The
/// same terminals can put an image under the cells' backgrounds.
fn has_placeholders(name: &str) -> bool {
    let version = |text: &str| -> Vec<u32> {
        text.split(['.', ')']).map_while(|number| number.parse().ok()).collect()
    };
    name.starts_with("ghostty")
        || name.strip_prefix("kitty(").is_some_and(|rest| version(rest)[..] >= [0, 28][..])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(
        choice: Graphics,
        capabilities: &GraphicsCapabilities,
        name: &str,
    ) -> Result<Protocol, Obstacle> {
        let facts =
            TerminalFacts { name, has_answered: true, font_cell: Some([9, 18]), background: None };
        capabilities.protocol(choice, &facts)
    }

    #[test]
    fn each_terminal_gets_what_works_in_it() {
        let capabilities =
            |kitty, sixel| GraphicsCapabilities { kitty, sixel, ..GraphicsCapabilities::default() };
        for (name, capabilities, stacking) in [
            ("kitty(0.26.5)", capabilities(true, false), Some(Stacking::OnTop)),
            ("kitty(0.41.1)", capabilities(true, false), Some(Stacking::UnderBackgrounds)),
            ("kitty(1.0)", capabilities(true, false), Some(Stacking::UnderBackgrounds)),
            ("Konsole 22.12.3", capabilities(true, true), Some(Stacking::UnderText)),
            ("WezTerm 20240203", capabilities(true, true), None),
            ("foot(1.13.1)", capabilities(false, true), None),
        ] {
            match choose(Graphics::Auto, &capabilities, name).unwrap() {
                Protocol::Sixel(sixel) => assert_eq!((stacking, sixel.cell.height), (None, 18)),
                kitty => assert_eq!(Some(kitty), stacking.map(Protocol::Kitty), "{name}"),
            }
        }
        assert!(choose(Graphics::Kitty, &capabilities(false, true), "foot(1.13.1)").is_err());
    }

    #[test]
    fn tmux_needs_passthrough_and_placeholders() {
        let inside_tmux = |passes_through, outer_name: &str| {
            let relay = Some(Relay::Tmux { passes_through, outer_name: outer_name.into() });
            choose(
                Graphics::Auto,
                &GraphicsCapabilities { sixel: true, relay, ..GraphicsCapabilities::default() },
                "tmux 3.5",
            )
        };
        assert_eq!(inside_tmux(true, "kitty(0.28.0)"), Ok(Protocol::Placeholders));
        assert!(
            inside_tmux(false, "kitty(0.28.0)")
                .unwrap_err()
                .remedy
                .unwrap()
                .contains("passthrough")
        );
        assert!(
            inside_tmux(true, "kitty(0.26.5)").is_err() && inside_tmux(true, "XTerm(379)").is_err()
        );
    }
}
