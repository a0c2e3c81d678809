//! Chooses and runs the programs that set a clipboard, such as xclip and pbcopy.
//!
//! Over SSH, the server's own desktop belongs to someone else or to nobody. A program is therefore
//! used only if the user sits at this machine, or if SSH forwards the user's X display.

use std::collections::HashMap;
use std::env;
use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use super::Delivery;
use crate::terminal::environment::variable;
use crate::terminal::{system, tmux};

/// A program that takes longer than this has hung, for example on a display that is gone.
const TIMEOUT: Duration = Duration::from_secs(3);
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// sshd numbers the displays that it forwards from here on. Lower ones are the server's own.
const FIRST_FORWARDED_DISPLAY: u32 = 10;
/// The variables that the programs need in order to reach the desktop.
const DESKTOP_VARIABLES: [&str; 3] = ["DISPLAY", "XAUTHORITY", "WAYLAND_DISPLAY"];
const OTHER_VARIABLES: [&str; 5] =
    ["SSH_CONNECTION", "TMUX", "STY", "WSL_DISTRO_NAME", "MAPGLASS_NO_LOCAL_CLIPBOARD"];

/// A program that reads the text from its standard input.
#[derive(Debug, PartialEq)]
struct Program {
    name: &'static str,
    arguments: &'static [&'static str],
    /// The arguments that set X's primary selection too. That is all that xterm can paste.
    for_primary: Option<&'static [&'static str]>,
}

const WL_COPY: Program = Program { name: "wl-copy", arguments: &[], for_primary: None };
const XCLIP: Program = Program {
    name: "xclip",
    arguments: &["-selection", "clipboard"],
    for_primary: Some(&["-selection", "primary"]),
};
const XSEL: Program = Program {
    name: "xsel",
    arguments: &["--clipboard", "--input"],
    for_primary: Some(&["--primary", "--input"]),
};
const PBCOPY: Program = Program { name: "pbcopy", arguments: &[], for_primary: None };
const CLIP: Program = Program { name: "clip.exe", arguments: &[], for_primary: None };

/// The operating system and the environment variables, which together say where the user sits.
pub struct Surroundings {
    os: &'static str,
    variables: HashMap<&'static str, String>,
}

impl Surroundings {
    pub fn of_process() -> Self {
        let names = DESKTOP_VARIABLES.into_iter().chain(OTHER_VARIABLES);
        Self { os: env::consts::OS, variables: names.map(|name| (name, variable(name))).collect() }
    }

    /// Our own variables date from when the program started. A tmux session may have been attached
    /// from another machine since then, and tmux has the variables of that client.
    pub fn updated_by_tmux(mut self) -> Self {
        if self.has("TMUX") {
            self.update(&tmux::environment().unwrap_or_default());
        }
        self
    }

    /// Applies the output of `tmux show-environment`, in which `-NAME` removes a variable.
    fn update(&mut self, listing: &str) {
        for line in listing.lines() {
            let (name, value) = line.split_once('=').unwrap_or((line.trim_start_matches('-'), ""));
            if let Some(known) = self.variables.get_mut(name) {
                *known = value.to_owned();
            }
        }
    }

    pub fn has_anything_to_run(&self) -> bool {
        self.has("TMUX") || !self.programs().is_empty()
    }

    pub fn installed_program(&self) -> Option<&'static str> {
        let path = env::var_os("PATH")?;
        let is_installed =
            |name: &&str| env::split_paths(&path).any(|dir| dir.join(name).is_file());
        self.programs().into_iter().map(|program| program.name).find(is_installed)
    }

    /// Gives the text to tmux and to the first program that takes it. This waits for them.
    pub fn deliver(&self, text: &str) -> Delivery {
        let is_in_buffer = self.has("TMUX") && self.hand_to_tmux(text);
        let is_on_clipboard =
            self.programs().into_iter().any(|program| self.copy_with(program, text));
        // GNU screen may have been attached from another machine, and does not tell.
        if is_on_clipboard && !self.has("STY") {
            Delivery::Clipboard
        } else if is_in_buffer {
            Delivery::TmuxBuffer
        } else {
            Delivery::Unconfirmed
        }
    }

    /// The programs that would reach the user's clipboard, in the order in which to try them.
    fn programs(&self) -> Vec<&'static Program> {
        if self.has("MAPGLASS_NO_LOCAL_CLIPBOARD") {
            return Vec::new();
        }
        if self.has("SSH_CONNECTION") {
            return if is_forwarded(self.get("DISPLAY")) {
                vec![&XCLIP, &XSEL]
            } else {
                Vec::new()
            };
        }
        let mut programs = Vec::new();
        if self.os == "macos" {
            programs.push(&PBCOPY);
        }
        if self.os == "windows" || self.has("WSL_DISTRO_NAME") {
            programs.push(&CLIP);
        }
        if self.has("WAYLAND_DISPLAY") {
            programs.push(&WL_COPY);
        }
        if self.has("DISPLAY") {
            programs.extend([&XCLIP, &XSEL]);
        }
        programs
    }

    /// By default tmux ignores OSC 52 from programs, but with `-w` it passes a buffer of its own on
    /// to the terminal. Versions before 3.2 lack that option.
    fn hand_to_tmux(&self, text: &str) -> bool {
        self.run("tmux", &["load-buffer", "-w", "-"], text.into())
            || self.run("tmux", &["load-buffer", "-"], text.into())
    }

    fn copy_with(&self, program: &Program, text: &str) -> bool {
        // clip.exe reads anything but UTF-16 in the console's code page.
        let bytes: Vec<u8> = if *program == CLIP && !text.is_ascii() {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else {
            text.into()
        };
        let has_copied = self.run(program.name, program.arguments, bytes);
        if has_copied && let Some(arguments) = program.for_primary {
            self.run(program.name, arguments, text.into());
        }
        has_copied
    }

    /// Runs a program with this input, and returns whether it succeeded in time.
    fn run(&self, name: &str, arguments: &[&str], input: Vec<u8>) -> bool {
        let mut command = Command::new(name);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        for name in DESKTOP_VARIABLES.into_iter().filter(|name| self.has(name)) {
            command.env(name, self.get(name));
        }
        if name == PBCOPY.name {
            // pbcopy takes the encoding of its input from the locale.
            command.env("LC_ALL", "en_US.UTF-8");
        }
        // xclip stays behind to serve the text, and must outlive both us and the terminal.
        system::detach(&mut command);
        let Ok(mut child) = command.spawn() else { return false };
        if let Some(mut stdin) = child.stdin.take() {
            // A program that hangs may never read, and then the write would block.
            thread::spawn(move || stdin.write_all(&input));
        }
        succeeds_in_time(child)
    }

    fn get(&self, name: &str) -> &str {
        self.variables.get(name).map_or("", String::as_str)
    }

    fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }
}

/// Whether a value of `DISPLAY` is one that sshd has set, such as `localhost:10.0`.
fn is_forwarded(display: &str) -> bool {
    let Some((host, screen)) = display.rsplit_once(':') else { return false };
    let number = screen.split('.').next().and_then(|number| number.parse::<u32>().ok());
    !host.is_empty() && number.is_some_and(|number| number >= FIRST_FORWARDED_DISPLAY)
}

fn succeeds_in_time(mut child: Child) -> bool {
    let deadline = Instant::now() + TIMEOUT;
    while Instant::now() < deadline {
        match child.try_wait() {
            Ok(Some(status)) => return status.success(),
            Ok(None) => thread::sleep(POLL_INTERVAL),
            Err(_) => break,
        }
    }
    let _ = child.kill();
    let _ = child.wait();
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the programs to try. `listing` sets the variables, as tmux would list them.
    fn programs_for(os: &'static str, listing: &str) -> String {
        let names = DESKTOP_VARIABLES.into_iter().chain(OTHER_VARIABLES);
        let variables = names.map(|name| (name, String::new())).collect();
        let mut surroundings = Surroundings { os, variables };
        surroundings.update(&listing.replace(' ', "\n"));
        surroundings.programs().iter().map(|program| program.name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn only_a_clipboard_in_front_of_the_user_is_used() {
        for (os, listing, programs) in [
            ("linux", "", ""),
            ("linux", "DISPLAY=:0", "xclip xsel"),
            ("linux", "DISPLAY=:0 WAYLAND_DISPLAY=wayland-0", "wl-copy xclip xsel"),
            ("linux", "WSL_DISTRO_NAME=Debian", "clip.exe"),
            ("macos", "", "pbcopy"),
            ("windows", "", "clip.exe"),
            ("macos", "MAPGLASS_NO_LOCAL_CLIPBOARD=1", ""),
            ("macos", "SSH_CONNECTION=x", ""),
            ("windows", "SSH_CONNECTION=x", ""),
            ("linux", "SSH_CONNECTION=x DISPLAY=:0 WAYLAND_DISPLAY=wayland-0", ""),
            ("linux", "SSH_CONNECTION=x DISPLAY=:99", ""),
            ("linux", "SSH_CONNECTION=x DISPLAY=localhost:0.0", ""),
            ("linux", "SSH_CONNECTION=x DISPLAY=localhost:10.0", "xclip xsel"),
            // A tmux session that was started over SSH, and then attached at the desktop.
            ("linux", "SSH_CONNECTION=x -SSH_CONNECTION DISPLAY=:0", "xclip xsel"),
        ] {
            assert_eq!(programs_for(os, listing), programs, "{os}: {listing}");
        }
    }
}
