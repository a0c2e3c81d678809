//! Runs the explorer inside the real tmux and over the real OpenSSH.

use fastrand::Rng;

use crate::link::{VIEW, home_with_busy_tiles, random_input};
use crate::support::command::{BINARY, Home};
use crate::support::picture::{cell_appearances, screen_of};
use crate::support::session::Session;
use crate::support::ssh::Sshd;
use crate::support::{assert_has, eventually};

/// A tmux server whose socket is in this home. It is shut down when dropped.
pub struct Tmux<'a>(pub &'a Home);

impl Tmux<'_> {
    pub fn run(&self, words: &[&str]) -> String {
        self.0.pipe(b"", "tmux", &[&["-S", "tmux.socket", "-f", "/dev/null"], words].concat()).ok()
    }

    /// Types `text` into the newest session.
    fn send(&self, text: &str) {
        self.send_with(&[], text);
    }

    /// Types `text`, with more options for `send-keys`. Each byte goes as a hexadecimal number.
    fn send_with(&self, options: &[&str], text: &str) {
        let bytes: Vec<_> = text.bytes().map(|byte| format!("{byte:x}")).collect();
        let bytes: Vec<_> = bytes.iter().map(String::as_str).collect();
        self.run(&[&["send-keys"], options, &["-H"], &bytes].concat());
    }

    fn wait_for(&self, text: &str) {
        eventually(text, || self.run(&["capture-pane", "-p"]).contains(text));
    }

    /// How each cell of the newest session looks.
    fn appearance(&self) -> Vec<String> {
        cell_appearances(&screen_of(&self.run(&["capture-pane", "-p", "-e", "-N"]), [100, 30]))
    }
}

impl Drop for Tmux<'_> {
    fn drop(&mut self) {
        self.0.pipe(b"", "tmux", &["-S", "tmux.socket", "kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn in_tmux_the_screen_equals_a_fresh_draw_and_copy_reaches_its_buffer() {
    let home = home_with_busy_tiles();
    let tmux = Tmux(&home);
    let mut random = Rng::with_seed(5);
    // Both sessions get the same input. One shifts the screen's content when panning, and the other
    // does not.
    for name in ["fresh", "shifted"] {
        let setting = if name == "fresh" { "MAPGLASS_NO_SHIFT=1" } else { "" };
        tmux.run(&[
            "new-session",
            "-d",
            "-s",
            name,
            "-x",
            "100",
            "-y",
            "30",
            &format!("{setting} {BINARY} {VIEW}"),
        ]);
    }
    // The last key clears any notice, as Ctrl+L does in the other session.
    let inputs: Vec<_> =
        (0..40).map(|_| random_input(&mut random)).chain(["l\x1b[<35;26;3M".into()]).collect();
    tmux.wait_for("Tokyo");
    for input in &inputs {
        tmux.send(input);
    }
    eventually("the second session", || {
        tmux.run(&["capture-pane", "-p", "-t", "fresh"]).contains("Tokyo")
    });
    tmux.send_with(&["-t", "fresh"], &(inputs.concat() + "\x0c"));
    let fresh = || {
        cell_appearances(&screen_of(
            &tmux.run(&["capture-pane", "-p", "-e", "-N", "-t", "fresh"]),
            [100, 30],
        ))
    };
    tmux.wait_for("col 25 row 2");
    eventually("equal screens", || tmux.appearance() == fresh());

    tmux.send("c");
    tmux.wait_for("in tmux's buffer");
    assert!(!tmux.run(&["list-buffers"]).is_empty());
}

#[test]
#[ignore = "needs sshd and ssh"]
fn over_ssh_it_falls_back_to_256_colours_pans_and_leaves_a_clean_shell() {
    let home = home_with_busy_tiles();
    let server = Sshd::start(&home);
    let root = home.path("");
    let remote = format!(
        "cd {root}; HOME={root} {BINARY} --offline {VIEW}; echo ended $?; read line; echo \"then [$line]\""
    );
    let words = server.command(&remote);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let session = Session::start(&home, [100, 30], &words, true);
    session.wait_for("Tokyo");
    session.press([50, 10]);
    session.drag_to([52, 11]);
    session.wait_for_cell([52, 11]);
    // This sequence inserts two characters, which shifts a row instead of sending it again.
    eventually("a shift", || session.output().contains("\x1b[2@"));
    session.send("q");
    assert!(!session.wait_for("ended 0").alternate_screen());
    session.send("\r");
    // The shell reads an empty line, so no late reply of the terminal was left in its input.
    session.wait_for("then []");
    let output = session.output();
    // SSH does not pass COLORTERM on, so 256 colours are used. The status query paces the output.
    assert_has(&output, "48;5;");
    assert_has(&output, "\x1b[5n");
}
