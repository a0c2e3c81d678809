//! Decodes the terminal's replies to the queries in `terminal/probe.rs`, and to status queries.

use super::parameters::numbers;
use crate::terminal::input::Reply;

/// The bytes after ESC that start the control strings we expect: kitty's graphics, the background
/// colour, XTVERSION, and failure and success of DECRQSS and of XTGETTCAP. What looks like any
/// other control string is taken as typing.
pub(super) const OPENINGS: [&[u8]; 7] =
    [b"_Gi=", b"]11;", b"P>|", b"P0$r", b"P1$r", b"P0+r", b"P1+r"];

/// Decodes a reply that is a control sequence: `ESC [`, the parameters and the final byte `last`.
pub(super) fn csi(parameters: &str, last: u8) -> Option<Reply> {
    match last {
        // DA1: the terminal's class, followed by the codes of its features.
        b'c' => {
            let features = parameters.strip_prefix('?')?;
            Some(Reply::Attributes {
                like_mosh: features == "62",
                clipboard: features.split(';').any(|code| code == "52"),
                sixel: features.split(';').skip(1).any(|code| code == "4"),
            })
        }
        b'S' => Some(Reply::SixelColors(parameters.strip_prefix("?1;0;")?.parse().ok()?)),
        // The state of a mode: 1 is on, 2 is off, and anything else means that it cannot be
        // switched.
        b'y' => match parameters.split_once(';')? {
            ("?2026", state) => Some(Reply::Synchronized(matches!(state, "1$" | "2$"))),
            ("?1016", state) => {
                Some(Reply::PixelMouse(matches!(state, "1$" | "2$").then_some(state == "1$")))
            }
            _ => None,
        },
        _ => match (last, &numbers(parameters)?[..]) {
            (b'n', &[0 | 3]) => Some(Reply::Status),
            (b'R', &[_, column]) => Some(Reply::CursorColumn(column)),
            (b't', &[6, height @ (1..), width @ (1..)]) => Some(Reply::FontCell([width, height])),
            (b't', &[4, height, width]) => Some(Reply::TextArea([width, height])),
            _ => None,
        },
    }
}

/// Decodes a reply that is a control string (OSC, DCS or APC). `text` has neither the leading ESC
/// nor the terminator.
pub(super) fn text(text: &str) -> Option<Reply> {
    if let Some(answer) = text.strip_prefix("_Gi=") {
        let id = answer.split([',', ';']).next()?.parse().ok()?;
        Some(if answer.ends_with(";OK") { Reply::Kitty } else { Reply::ImageLost(id) })
    } else if let Some(color) = text.strip_prefix("]11;") {
        background(color).map(Reply::Background)
    } else if let Some(name) = text.strip_prefix("P>|") {
        let name: String = name.chars().filter(|c| !c.is_control()).collect();
        (!name.is_empty()).then_some(Reply::Name(name))
    } else if let Some(capability) = text.strip_prefix("P1+r") {
        // `RGB` and `Tc`, in hexadecimal.
        matches!(capability.split('=').next()?, "524742" | "5463").then_some(Reply::TrueColor)
    } else {
        // A terminal with true colour reports the probe's colour (1, 2, 3) unchanged. Some put the
        // id of a colour space before it.
        let style = text.replace(';', ":");
        let forms = ["48:2:1:2:3", "48:2::1:2:3", "48:2:1:1:2:3"];
        forms.iter().any(|form| style.contains(form)).then_some(Reply::TrueColor)
    }
}

/// Parses `rgb:r/g/b`, where each channel has one to four hexadecimal digits.
fn background(color: &str) -> Option<[u8; 3]> {
    let channels = color.strip_prefix("rgb:").or_else(|| color.strip_prefix("rgba:"))?;
    let mut channels = channels.split('/');
    let mut next_channel = || channel(channels.next()?);
    Some([next_channel()?, next_channel()?, next_channel()?])
}

/// Scales a channel to 8 bits, so that `f`, `ff` and `ffff` all become 255.
fn channel(digits: &str) -> Option<u8> {
    if !(1..=4).contains(&digits.len()) {
        return None;
    }
    let max = (1 << (4 * digits.len())) - 1;
    let value = u32::from_str_radix(digits, 16).ok()?;
    u8::try_from((value * 255 + max / 2) / max).ok()
}
