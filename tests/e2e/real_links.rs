//! Through real tmux and real OpenSSH.

use fastrand::Rng;

use crate::link::{VIEW, home_with_busy_tiles, random_input};
use crate::support::command::{BINARY, Home};
use crate::support::picture::{look_of, screen_of};
use crate::support::session::Session;
use crate::support::ssh::Sshd;
use crate::support::{assert_has, eventually};

struct Tmux<'a>(&'a Home);

impl Tmux<'_> {
    fn run(&self, words: &[&str]) -> String {
        self.0.pipe(b"", "tmux", &[&["-S", "tmux.socket", "-f", "/dev/null"], words].concat()).ok()
    }

    fn send(&self, text: &str) {
        let bytes: Vec<_> = text.bytes().map(|byte| format!("{byte:x}")).collect();
        self.run(
            &["send-keys", "-H"]
                .into_iter()
                .chain(bytes.iter().map(String::as_str))
                .collect::<Vec<_>>(),
        );
    }

    fn wait_for(&self, text: &str) {
        eventually(text, || self.run(&["capture-pane", "-p"]).contains(text));
    }

    fn look(&self) -> Vec<String> {
        look_of(&screen_of(&self.run(&["capture-pane", "-p", "-e", "-N"]), [100, 30]))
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
    inputs.iter().for_each(|input| tmux.send(input));
    let bytes: Vec<_> =
        (inputs.concat() + "\x0c").bytes().map(|byte| format!("{byte:x}")).collect();
    eventually("the second session", || {
        tmux.run(&["capture-pane", "-p", "-t", "fresh"]).contains("Tokyo")
    });
    tmux.run(
        &["send-keys", "-t", "fresh", "-H"]
            .into_iter()
            .chain(bytes.iter().map(String::as_str))
            .collect::<Vec<_>>(),
    );
    let fresh = || {
        look_of(&screen_of(
            &tmux.run(&["capture-pane", "-p", "-e", "-N", "-t", "fresh"]),
            [100, 30],
        ))
    };
    tmux.wait_for("col 25 row 2");
    eventually("equal screens", || tmux.look() == fresh());

    tmux.send("c");
    eventually("tmux's buffer", || !tmux.run(&["list-buffers"]).is_empty());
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
    let session =
        Session::start(&home, [100, 30], &Vec::from_iter(words.iter().map(String::as_str)), true);
    session.wait_for("Tokyo");
    session.mouse(0, [50, 10]);
    session.mouse(32, [52, 11]);
    session.wait_for_cell([52, 11]);
    eventually("a shift", || session.output().contains("\x1b[2@"));
    session.send("q");
    assert!(!session.wait_for("ended 0").alternate_screen());
    session.send("\r");
    session.wait_for("then []");
    let output = session.output();
    assert_has(&output, "48;5;");
    assert_has(&output, "\x1b[5n");
}
