//! The escape sequences that put the terminal into full-screen mode and take it out again, built
//! from crossterm's commands.

use crossterm::cursor::{Hide, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{Command, QueueableCommand};

use super::pixel_mouse;

const DEFAULT_STYLE: &str = "\x1b[m";
/// ECMA-48's bidirectional support mode, which VTE and mintty obey. They would otherwise reorder a
/// whole row, and so mirror the map between two right-to-left names.
const OWN_BIDI_OFF: &str = "\x1b[8l";
const OWN_BIDI_ON: &str = "\x1b[8h";

/// Wraps lines whose right-to-left text is already in the order in which it is to be seen.
pub(crate) fn without_own_bidi(lines: &str) -> String {
    [OWN_BIDI_OFF, lines, OWN_BIDI_ON].concat()
}

/// The escape sequence for a crossterm command. If Windows needs a system call instead, as it does
/// for the mouse, the call is made right here. Errors are ignored, so a console that lacks a mode
/// simply goes without it.
pub(super) fn sequence(command: impl Command) -> String {
    let mut bytes = Vec::new();
    let _ = bytes.queue(command);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Switches to the alternate screen. This also saves the cursor's position, so it must not be sent
/// twice.
pub(super) fn enter_screen() -> String {
    sequence(EnterAlternateScreen)
}

/// Switches on the modes that the explorer needs. It is safe to send this more than once.
pub(super) fn switch_on() -> String {
    [
        sequence(Hide),
        sequence(DisableLineWrap),
        OWN_BIDI_OFF.to_owned(),
        mouse_sequence(EnableMouseCapture),
        sequence(EnableBracketedPaste),
    ]
    .concat()
}

/// Undoes [`switch_on`], [`enter_screen`], and the pixel mouse.
pub(super) fn switch_off() -> String {
    [
        mouse_sequence(DisableMouseCapture),
        pixel_mouse::SWITCH_OFF.to_owned(),
        sequence(DisableBracketedPaste),
        DEFAULT_STYLE.to_owned(),
        sequence(EnableLineWrap),
        OWN_BIDI_ON.to_owned(),
        sequence(LeaveAlternateScreen),
        sequence(Show),
    ]
    .concat()
}

/// The sequence for a mouse command, without urxvt's report format (mode 1015), which our parser
/// cannot read.
fn mouse_sequence(command: impl Command) -> String {
    sequence(command).replace("\x1b[?1015h", "").replace("\x1b[?1015l", "")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// The mode numbers are from xterm's "Control Sequences" document.
    #[test]
    fn every_mode_that_is_switched_is_switched_back() {
        assert_eq!(
            (enter_screen() + &switch_on()).replace("\x1b[", " "),
            " ?1049h ?25l ?7l 8l ?1000h ?1002h ?1003h ?1006h ?2004h"
        );
        assert_eq!(
            switch_off().replace("\x1b[", " "),
            " ?1006l ?1003l ?1002l ?1000l ?1016l ?2004l m ?7h 8h ?1049l ?25h"
        );
    }
}
