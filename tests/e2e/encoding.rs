//! Terminals that are not in UTF-8, and servers without a locale behind terminals that are.

use vt100::Screen;

use crate::real_links::Tmux;
use crate::support::command::{BINARY, Home};
use crate::support::session::Session;
use crate::support::{assert_has, eventually};

/// What a Latin-1 terminal answers to the probe: the cursor has moved by two columns.
const LATIN_1_REPLIES: &str = "\x1b[1;1R\x1b[1;3R\x1b[1;3R\x1b[1;3R\x1b[?64;22c";

fn has_blocks(screen: &Screen) -> bool {
    screen.contents().contains(|c| matches!(c, '▀'..='▟'))
}

/// Starts mapglass in a terminal that is in Latin-1.
fn in_latin_1(home: &Home, size: [u16; 2], arguments: &[&str]) -> Session {
    let session = Session::start(home, size, &[&[BINARY], arguments].concat(), false);
    eventually("the probe", || session.output().contains("\x1b[c"));
    session.send(LATIN_1_REPLIES);
    session
}

#[test]
fn a_server_without_a_locale_keeps_the_good_map() {
    for locale in ["", "C", "de_DE.ISO-8859-1"] {
        let session = Session::explore(&Home::new().with("LANG", locale), [80, 24], "Lisbon");
        session.wait_until("blocks", has_blocks);
        assert!(!session.wait_for("38.725100°").contents().contains("ASCII"), "{locale}");
    }
}

#[test]
fn a_terminal_in_another_encoding_is_sent_nothing_but_ascii() {
    let home = Home::new();
    let session = in_latin_1(&home, [80, 24], &["São Paulo"]);
    session.wait_for_all(&["the terminal is not in UTF-8 mode", "LANG=C.UTF-8", "Sao Paulo"]);
    let sent_before = session.output().len();
    for (keys, text) in
        [(":dms\r", "23d3"), ("]t", "pixels a cell"), ("t?", "quit"), ("\x1b[Bqg", "ASCII")]
    {
        session.send(keys);
        session.wait_for(text);
    }
    assert!(session.output()[sent_before..].is_ascii());
}

#[test]
fn doctor_and_render_keep_to_ascii_and_name_the_cure() {
    let home = Home::new().with("STY", "1.main");
    let report = in_latin_1(&home, [80, 60], &["doctor"]).wait_for("Each card").contents();
    assert_has(&report, "GNU screen is not in UTF-8 mode");
    assert_has(&report, "screen -U");
    let render = ["render", "--size", "60x20", "--source", "builtin", "São Paulo"];
    let map = in_latin_1(&home, [80, 30], &render).wait_for("Natural Earth").contents();
    assert_has(&map, "Sao Paulo");
    assert!(report.is_ascii() && map.is_ascii(), "{report}{map}");
}

#[test]
fn the_variable_overrules_the_test() {
    let home = Home::new().with("MAPGLASS_ENCODING", "ascii");
    let screen = Session::explore(&home, [80, 24], "São Paulo").wait_for("Sao Paulo").contents();
    assert!(screen.is_ascii() && !screen.contains("ASCII"), "{screen}");
    assert_has(&home.run("locate 48.5,2.25 --format dms").ok(), "48°30'");
    let locate = [BINARY, "locate", "48.5,2.25", "--format", "dms"];
    Session::start(&home, [80, 24], &locate, true).wait_for("48d30'");
    let home = home.with("MAPGLASS_ENCODING", "utf-8");
    in_latin_1(&home, [80, 24], &["São Paulo"]).wait_until("blocks", has_blocks);
}

#[test]
#[ignore = "needs tmux"]
fn in_tmux_the_mode_of_its_client_decides_whatever_our_locale_is() {
    let home = Home::new().without("LANG");
    let tmux = Tmux(&home);
    let client = |words: &[&str]| {
        let start = ["tmux", "-S", "tmux.socket", "-f", "/dev/null"];
        Session::start(&home, [80, 50], &[&start, words].concat(), true)
    };
    let script = format!("export LANG=C.UTF-8; {BINARY} doctor; read line; {BINARY} 'São Paulo'");
    let plain = client(&["new-session", &script]);
    plain.wait_for_all(&["tmux is not in UTF-8 mode", "tmux -u attach", "Each card"]);
    plain.send("\r");
    plain.wait_for_all(&["drawing in ASCII", "tmux -u attach", "Sao Paulo"]);
    assert!(tmux.run(&["-u", "capture-pane", "-p"]).is_ascii());

    tmux.run(&["detach-client"]);
    plain.wait_for("detached");
    let cured = client(&["-u", "attach"]);
    cured.wait_for("Sao Paulo");
    cured.send("\x0c");
    cured.wait_for("São Paulo");
    cured.wait_until("blocks", has_blocks);

    // A client of another size is noticed without a key.
    tmux.run(&["detach-client"]);
    cured.wait_for("detached");
    let attach = ["tmux", "-S", "tmux.socket", "attach"];
    Session::start(&home, [90, 30], &attach, true).wait_for_all(&["drawing in ASCII", "Sao Paulo"]);
}
