//! The explorer's search prompt: typing and pasting places, the history, and copying a position.

use crate::support::command::Home;
use crate::support::session::Session;
use crate::support::{assert_has, assert_near};

/// Sends `text` as a terminal does in bracketed paste mode.
fn paste(session: &Session, text: &str) {
    session.send(&format!("\x1b[200~{text}\x1b[201~"));
}

#[test]
fn typing_finds_a_town_and_back_and_history_return() {
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 5 -33.87,151.21");
    session.wait_for("◉");
    session.wait_for("Sydney");
    // Ctrl+A moves to the start of the prompt, where the missing D is typed.
    session.send("/enver\x01D");
    session.wait_for("Denver, Colorado, US");
    session.send("\r");
    session.wait_for_row("zoom", "7");
    assert_near(session.number("lat"), 39.74, 0.01);
    session.send("<");
    session.wait_for_row("lat", "-33.870000°");
    // Go forward again, and recall the last search with Up.
    session.send(">/\x1b[A");
    session.wait_for("› Denver");
    session.wait_for_row("zoom", "7");
}

#[test]
fn a_pasted_link_brings_its_zoom_and_an_ambiguous_paste_a_list() {
    let session = Session::explore(&Home::new(), [80, 24], "");
    paste(&session, "https://www.openstreetmap.org/#map=15/57.70716/11.96679\n");
    session.wait_for_row("zoom", "15");
    paste(&session, "[10.7522, 59.9139]");
    let list = session.wait_for("Enter chooses").contents();
    assert_has(&list, "59.913900, 10.752200");
    assert_has(&list, "10.752200, 59.913900");
    paste(&session, &"q".repeat(9000));
    session.wait_for("over 8 KB");
}

#[test]
fn copy_sends_and_shows_the_chosen_notation() {
    let session = Session::explore(&Home::new(), [80, 25], "--zoom 21 48.13720393,11.57560402");
    // The first `f` opens the list of notations, and the others step down to MGRS.
    session.send("ffffff\r");
    session.wait_for("notation: MGRS");
    session.send("c");
    let screen = session.wait_for("clipboard").contents().replace(' ', "");
    assert_has(&screen, "32UPU9161134758");
    assert_eq!(session.clipboard(), "32U PU 91611 34758");
}

#[test]
fn the_list_shows_kinds_and_offline_offers_no_addresses() {
    let session = Session::explore(&Home::new(), [80, 24], "");
    session.send("/");
    assert!(!session.wait_for("an airport code").contents().contains("address"));
    session.send("Everest");
    session.wait_for("peak, 8,848 m");
}
