//! Images inside tmux, which passes them on to the outer terminal only when it can.

use super::{SIZE, cells_with_image, home_with_a_mark, opaque};
use crate::support::command::{BINARY, Home};
use crate::support::eventually;
use crate::support::graphics::KITTY;
use crate::support::picture::red_center;
use crate::support::session::Session;

fn map_command() -> String {
    format!("{BINARY} --graphics kitty --source tiles --zoom 16 39.7397,-104.9845")
}

/// Runs a shell command in a new tmux, with this value for `allow-passthrough`.
fn start_in_tmux(home: &Home, passthrough: &str, command: &str) -> Session {
    let options = format!("set -g allow-passthrough {passthrough}\nset -g exit-unattached on\n");
    let config = home.write("tmux.conf", options);
    // tmux learns the terminal's name a moment after it starts.
    let command = format!(
        "until tmux display -p '#{{client_termtype}}' | grep -q kitty; do :; done; {command}"
    );
    let words = ["tmux", "-S", passthrough, "-f", &config, "new-session", &command];
    Session::with_graphics(KITTY, None, home, SIZE, &words)
}

/// Waits until the mark shows, and the picture around it has no holes.
fn wait_for_the_mark(session: &Session) {
    eventually("the mark", || red_center(&opaque(session.pixels())).is_some());
    // The pane has 77×27 cells, of which the crosshair takes a few.
    eventually("the whole picture", || cells_with_image(session).len() > 77 * 27 - 64);
}

#[test]
#[ignore = "needs tmux"]
fn inside_tmux_placeholders_show_the_map_if_tmux_passes_images_on() {
    let home = home_with_a_mark();
    for passthrough in ["on", "off"] {
        let command = format!("tmux pipe-pane 'cat > pane-{passthrough}'; {}", map_command());
        let mut session =
            start_in_tmux(&home, passthrough, &format!("{command}; echo ended; read line"));
        if passthrough == "on" {
            session.wait_for("POINTER");
            wait_for_the_mark(&session);
        } else {
            session.wait_for("tmux does not pass images on");
        }
        session.send("/");
        session.wait_for("Go to");
        session.send("Rome");
        session.wait_for("Rome, ");
        session.send("\x03");
        session.wait_for("ended");
        assert!(cells_with_image(&session).is_empty());
        // tmux may also drop the commands that free images, so look for them in the output that
        // tmux received.
        let pane_output = || {
            let bytes = std::fs::read(home.path(&format!("pane-{passthrough}")));
            String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
        };
        eventually("all of the pane's output", || pane_output().contains("ended"));
        let pane_output = pane_output();
        let uploads: Vec<_> = pane_output.match_indices("a=T,U=1,i=").collect();
        assert_eq!(uploads.is_empty(), passthrough == "off");
        for (index, keys) in uploads {
            let id = pane_output[index + keys.len()..].split(',').next().unwrap();
            let free = format!("\x1bPtmux;\x1b\x1b_Ga=d,d=I,i={id}\x1b\x1b\\\x1b\\");
            assert!(pane_output[index..].contains(&free), "image {id} is never freed");
        }
        session.send("\r");
        session.exit_code();
    }
}

#[test]
#[ignore = "needs tmux"]
fn images_that_tmux_dropped_in_a_hidden_window_are_sent_again() {
    let home = home_with_a_mark();
    let command = format!(
        "tmux pipe-pane 'cat > pane'; tmux new-window 'echo in front; cat'; {}",
        map_command()
    );
    let session = start_in_tmux(&home, "on", &command);
    session.wait_for("in front");
    eventually("a second attempt", || {
        let output = std::fs::read(home.path("pane")).unwrap_or_default();
        let output = String::from_utf8_lossy(&output);
        let uploads: Vec<_> =
            output.split("a=T,U=1,").skip(1).filter_map(|rest| rest.get(..12)).collect();
        uploads.split_first().is_some_and(|(first, later)| later.contains(first))
    });
    assert_eq!(session.graphics(|graphics| graphics.kitty.received), 0);
    // Ctrl+B and l go back to the last window.
    session.send("\x02l");
    wait_for_the_mark(&session);
}
