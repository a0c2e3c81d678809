//! Starts the explorer with a pipe on its stdin, for tests of `--follow`.

use std::fs::File;

use super::command::{BINARY, Home};
use super::link::Link;
use super::session::Session;

/// Starts the explorer and waits for its first frame. Returns the session and the pipe's writing
/// end. A shell reads `arguments`, so they may contain quotes.
pub fn explore_piped(
    home: &Home,
    link: Option<Link>,
    size: [u16; 2],
    arguments: &str,
) -> (Session, File) {
    home.pipe(b"", "mkfifo", &["pipe"]).ok();
    let words = ["sh", "-c", &format!("exec {BINARY} {arguments} < pipe")];
    let session = match link {
        Some(link) => Session::over(link, home, size, &words),
        None => Session::start(home, size, &words, true),
    };
    // Opening a named pipe blocks until the other end is open too, so its name can go afterwards.
    let pipe = File::options().write(true).open(home.path("pipe")).unwrap();
    std::fs::remove_file(home.path("pipe")).unwrap();
    session.wait_for("mapglass");
    (session, pipe)
}
