//! The terminal's answers to the probe.

use super::parameters::numbers;
use crate::terminal::input::Reply;

/// How the OSC, DCS and APC replies begin. Anything else after ESC is typing.
pub(super) const OPENINGS: [&[u8]; 7] =
    [b"_Gi=", b"]11;", b"P>|", b"P0$r", b"P1$r", b"P0+r", b"P1+r"];

pub(super) fn csi(parameters: &str, last: u8) -> Option<Reply> {
    match last {
        b'c' => {
            let features = parameters.strip_prefix('?')?;
            Some(Reply::Attributes {
                like_mosh: features == "62",
                clipboard: features.split(';').any(|code| code == "52"),
                sixel: features.split(';').skip(1).any(|code| code == "4"),
            })
        }
        b'S' => Some(Reply::SixelColors(parameters.strip_prefix("?1;0;")?.parse().ok()?)),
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

/// An OSC, DCS or APC reply, without the ESC before it and the mark that ends it.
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
        // The colour the probe set comes back unrounded, perhaps with a colour space.
        let style = text.replace(';', ":");
        let forms = ["48:2:1:2:3", "48:2::1:2:3", "48:2:1:1:2:3"];
        forms.iter().any(|form| style.contains(form)).then_some(Reply::TrueColor)
    }
}

/// `rgb:r/g/b`, with one to four hexadecimal digits a channel.
fn background(color: &str) -> Option<[u8; 3]> {
    let channels = color.strip_prefix("rgb:").or_else(|| color.strip_prefix("rgba:"))?;
    let mut channels = channels.split('/').map(|digits| {
        let full = (1..=4).contains(&digits.len()).then(|| (1 << (4 * digits.len())) - 1)?;
        u8::try_from((u32::from_str_radix(digits, 16).ok()? * 255 + full / 2) / full).ok()
    });
    Some([channels.next()??, channels.next()??, channels.next()??])
}
