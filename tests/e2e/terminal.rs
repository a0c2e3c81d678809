//! The terminal's modes are restored however the explorer ends or is suspended. Also odd input from
//! the terminal, and that an idle explorer uses no CPU.

use std::io::Read;

use vt100::{MouseProtocolMode, Screen};

use crate::support::command::{BINARY, Home};
use crate::support::session::{Session, spawn_in_pty};
use crate::support::{assert_has, eventually};

/// Whether every mode that the explorer turns on is off again.
fn is_clean(screen: &Screen) -> bool {
    !screen.alternate_screen()
        && !screen.hide_cursor()
        && !screen.bracketed_paste()
        && screen.mouse_protocol_mode() == MouseProtocolMode::None
}

/// The terminal's local flags as text. `ICANON` is among them unless it is in raw mode.
fn termios_flags(session: &Session) -> String {
    format!("{:?}", session.master.get_termios().unwrap().local_flags)
}

#[test]
fn keys_and_signals_all_restore_the_terminal() {
    // After a signal, the exit code is 128 plus the signal's number.
    for (key_or_signal, code) in [("q", 0), ("\x03", 0), ("TERM", 143), ("HUP", 129), ("INT", 130)]
    {
        let mut session = Session::explore(&Home::new(), [80, 24], "");
        assert!(!is_clean(&session.screen()) && !termios_flags(&session).contains("ICANON"));
        if key_or_signal.len() == 1 {
            session.send(key_or_signal);
        } else {
            session.signal(key_or_signal);
        }
        session.wait_until("a clean terminal", is_clean);
        assert_eq!(session.exit_code(), code, "{key_or_signal}");
        assert_has(&termios_flags(&session), "ICANON");
    }
}

#[test]
fn a_hang_up_ends_the_process_even_with_sighup_ignored() {
    let home = Home::new();
    let script = format!("trap '' HUP; exec {BINARY}");
    let (master, mut child) = spawn_in_pty(&home, [80, 24], &["sh", "-c", &script]);
    master.try_clone_reader().unwrap().read_exact(&mut [0; 1000]).unwrap();
    drop(master);
    eventually("the exit", || child.try_wait().unwrap().is_some());
}

#[test]
fn ctrl_z_gives_a_clean_shell_and_fg_redraws() {
    let home = Home::new().with("PS1", "ready> ");
    let session = Session::start(&home, [80, 24], &["sh", "-i"], true);
    session.send(&format!("{BINARY}\n"));
    session.wait_for("POINTER");
    session.send("\x1a");
    assert!(is_clean(&session.wait_for("Stopped")));
    session.send("fg\n");
    assert_eq!(session.wait_for("POINTER").mouse_protocol_mode(), MouseProtocolMode::AnyMotion);
    session.send("q");
    session.wait_until("a clean terminal", is_clean);
}

#[test]
fn late_replies_split_reports_and_a_mouse_at_zero_are_not_keys() {
    let home = Home::new().without("COLORTERM");
    let session = Session::start(&home, [80, 24], &[BINARY, "--zoom", "4", "0,0"], false);
    session.wait_for("POINTER");
    assert!(!session.screen().contents_formatted().contains("48;2;"));
    // Three late replies, the key +, a click at the invalid cell (0, 0), and the first byte of a
    // mouse report. The rest of that report follows below.
    session.send("\x1bP1$r0;48:2::1:2:3m\x1b\\\x1b]11;rgb:0000/0000/0000\x1b\\\x1b[?64;22c+\x1b[<0;0;0M\x1b[<0;0;0m\x1b");
    session.wait_for_row("zoom", "5");
    session.send("[<35;31;6M");
    session.wait_for_cell([30, 5]);
    assert!(!session.screen().contents().contains(" N "), "the [ has turned the map");
    session.wait_until("true colour", |screen| {
        matches!(screen.cell(9, 40).unwrap().bgcolor(), vt100::Color::Rgb(..))
    });
}

#[test]
fn bad_input_leaves_the_screen_untouched() {
    let mut session = Session::start(&Home::new(), [80, 24], &[BINARY, "--zoom", "99"], true);
    session.wait_for("zoom 99");
    assert_eq!(session.exit_code(), 2);
    assert!(!session.output().contains('\x1b'));
}

#[cfg(target_os = "linux")]
#[test]
fn every_thread_sleeps_with_no_timer_while_idle() {
    use std::time::Instant;

    let session = Session::explore(&Home::new(), [80, 24], "--source builtin");
    // Returns every thread's counts of context switches, and whether any thread is running.
    let activity = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", session.pid())).unwrap().flatten();
        let statuses = threads.map(|thread| {
            std::fs::read_to_string(thread.path().join("status")).unwrap_or_default()
        });
        let text: String = statuses.collect();
        let switches: String = text.lines().filter(|line| line.contains("ctxt_switches")).collect();
        (switches, text.contains("(running)"))
    };
    // Wait for a whole second in which no thread ran. A polling loop would never allow that.
    let mut last_activity = activity();
    let mut idle_since = Instant::now();
    eventually("a second of sleep", || {
        let now @ (_, is_running) = activity();
        if now != last_activity || is_running {
            last_activity = now;
            idle_since = Instant::now();
        }
        idle_since.elapsed().as_secs() >= 1
    });
}
