//! Words the notice of a copy, which claims no more than is known about where the text has arrived.

use crate::terminal::Delivery;
use crate::text::shortened;

/// A notice shows this much of a copied text, so that what is said below it still fits the screen.
const MAX_PREVIEW_WIDTH: usize = 300;
const MAX_PREVIEW_LINES: usize = 8;

/// The start of a copied text, for its notice.
pub(super) fn preview(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().take(MAX_PREVIEW_LINES + 1).collect();
    if let Some(first_left_out) = lines.get_mut(MAX_PREVIEW_LINES) {
        *first_left_out = "…";
    }
    shortened(&lines.join("\n"), MAX_PREVIEW_WIDTH)
}

/// What the notice says below the text.
pub(super) fn report(delivery: Delivery) -> &'static str {
    match delivery {
        Delivery::Clipboard => "Copied to the clipboard.",
        Delivery::TmuxBuffer => {
            "This is in tmux's buffer, and maybe the clipboard.\n\
             Click here or press Ctrl+Y to select it by mouse."
        }
        Delivery::Unconfirmed => {
            "This may not have reached the clipboard.\n\
             Click here or press Ctrl+Y to select it by mouse."
        }
    }
}
