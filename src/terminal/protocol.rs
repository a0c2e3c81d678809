//! Whether a terminal can show pixels, and by which protocol.

use crate::graphics::{CellPixels, Graphics};

/// No font has larger cells.
const LARGEST_CELL: [u16; 2] = [96, 192];
const USUAL_SIXEL_COLORS: u16 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Protocol {
    Kitty(Stacking),
    /// kitty's, for tmux: text stands for the image, so tmux can keep and move it.
    Placeholders,
    Sixel(Sixel),
}

/// Where an image lies, so that labels cover it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stacking {
    /// Backgrounds cover it there too.
    UnderText,
    UnderBackgrounds,
    /// It is cropped around every label. That takes more bytes, but relies on nothing: kitty
    /// before 0.28 can garble the whole screen for an image under text.
    OnTop,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sixel {
    pub cell: CellPixels,
    pub colors: usize,
    /// Where text does not wipe an image, the background with which a panel has to cover it.
    pub cover: Option<[u8; 3]>,
}

/// Why there are no pixels, and what may help.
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
    /// It has lost the same image again and again.
    pub(super) drops_images: bool,
}

/// A program between us and the screen that is a terminal itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Relay {
    Mosh,
    Screen,
    /// It runs on another machine, and cannot be asked about its settings.
    RemoteTmux,
    Tmux {
        passes_through: bool,
        outer_name: String,
    },
}

/// The rest of what is known of the terminal.
pub(super) struct Facts<'a> {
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

const fn lack(cause: &'static str) -> Obstacle {
    Obstacle { cause, remedy: None }
}

impl GraphicsCapabilities {
    /// A terminal that has not answered is taken to have a protocol that is asked for by name.
    pub(super) fn protocol(&self, choice: Graphics, facts: &Facts) -> Result<Protocol, Obstacle> {
        if let Some(relay) = &self.relay {
            return relay.protocol(choice);
        }
        let is_konsole = facts.name.starts_with("Konsole");
        let kitty = match (self.drops_images, has_placeholders(facts.name)) {
            (true, _) => Err(lack("the terminal does not keep the images that it is sent")),
            _ if is_konsole => Ok(Protocol::Kitty(Stacking::UnderText)),
            (_, true) => Ok(Protocol::Kitty(Stacking::UnderBackgrounds)),
            (_, false) => Ok(Protocol::Kitty(Stacking::OnTop)),
        };
        let sixel = self.sixel(facts, is_konsole).map(Protocol::Sixel);
        match choice {
            Graphics::Kitty if self.kitty || !facts.has_answered => kitty,
            Graphics::Kitty => Err(lack("the terminal does not have kitty's graphics")),
            Graphics::Sixel if self.sixel || !facts.has_answered => sixel,
            Graphics::Sixel => Err(obstacle("the terminal does not have sixel", FOR_XTERM)),
            _ => match (self.kitty, self.sixel) {
                // In the others that have both, text wipes kitty's images or lies under them.
                (true, true) if is_konsole => kitty.or(sixel),
                (true, true) => sixel.or(kitty),
                (true, false) => kitty,
                (false, true) => sixel,
                _ if facts.has_answered => {
                    Err(obstacle("the terminal has neither kitty's graphics nor sixel", FOR_XTERM))
                }
                _ => Err(obstacle(
                    "the terminal has not said what it has",
                    "--graphics kitty or sixel, if it has one",
                )),
            },
        }
    }

    fn sixel(&self, facts: &Facts, is_konsole: bool) -> Result<Sixel, Obstacle> {
        let is_likely = |cell: &[u16; 2]| (0..2).all(|axis| cell[axis] <= LARGEST_CELL[axis]);
        let cell = facts.font_cell.filter(is_likely).ok_or(obstacle(
            "sixel needs the size of a cell, which the terminal does not tell",
            "--cell-size 10x20, or what the font has",
        ))?;
        // Konsole paints no background that equals its own.
        let cover = facts.background.unwrap_or_default().map(|channel| channel ^ 1);
        Ok(Sixel {
            cell: cell.map(usize::from).into(),
            colors: self.sixel_colors.unwrap_or(USUAL_SIXEL_COLORS).into(),
            cover: is_konsole.then_some(cover),
        })
    }
}

const FOR_XTERM: &str = "xterm has sixel when started as xterm -ti vt340";

impl Relay {
    fn protocol(&self, choice: Graphics) -> Result<Protocol, Obstacle> {
        Err(match self {
            Self::Mosh => obstacle("mosh carries only text", "ssh carries images too"),
            Self::Screen => lack("GNU screen carries only text"),
            Self::RemoteTmux => obstacle(
                "tmux on another machine cannot be asked what it passes on",
                "run tmux on the same machine as mapglass, or do without it",
            ),
            _ if choice == Graphics::Sixel => lack("tmux drops a sixel image that text touches"),
            Self::Tmux { passes_through: false, .. } => obstacle(
                "tmux does not pass images on",
                "in tmux.conf: set -g allow-passthrough on (for kitty 0.28 or Ghostty)",
            ),
            Self::Tmux { outer_name, .. } if has_placeholders(outer_name) => {
                return Ok(Protocol::Placeholders);
            }
            Self::Tmux { .. } => {
                lack("inside tmux, only kitty 0.28 or later and Ghostty show images")
            }
        })
    }
}

/// No query tells. The same terminals put an image under the backgrounds of cells.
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
        let facts = Facts { name, has_answered: true, font_cell: Some([9, 18]), background: None };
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
        let within = |passes_through, outer_name: &str| {
            let relay = Some(Relay::Tmux { passes_through, outer_name: outer_name.into() });
            choose(
                Graphics::Auto,
                &GraphicsCapabilities { sixel: true, relay, ..GraphicsCapabilities::default() },
                "tmux 3.5",
            )
        };
        assert_eq!(within(true, "kitty(0.28.0)"), Ok(Protocol::Placeholders));
        assert!(
            within(false, "kitty(0.28.0)").unwrap_err().remedy.unwrap().contains("passthrough")
        );
        assert!(within(true, "kitty(0.26.5)").is_err() && within(true, "XTerm(379)").is_err());
    }
}
