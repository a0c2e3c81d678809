//! The binary, in a home of its own and kept off the network.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mapglass");

pub struct Home {
    folder: TempDir,
    variables: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Home {
    pub fn new() -> Self {
        let home = Self { folder: tempfile::tempdir().unwrap(), variables: Vec::new() };
        let path = home.path("");
        home.with("HOME", &path)
            .with("PATH", &std::env::var("PATH").unwrap())
            .with("TERM", "xterm-256color")
            .with("COLORTERM", "truecolor")
            .with("LANG", "C.UTF-8")
            .with("MAPGLASS_OFFLINE", "1")
    }

    /// May use the network; every source must then be on loopback.
    pub fn online() -> Self {
        Self::new()
            .without("MAPGLASS_OFFLINE")
            .with("MAPGLASS_SOURCE", "builtin")
            .with("MAPGLASS_GEOCODER", "none")
    }

    pub fn with(self, name: &str, value: &str) -> Self {
        let mut home = self.without(name);
        home.variables.push((name.into(), value.into()));
        home
    }

    pub fn without(mut self, name: &str) -> Self {
        self.variables.retain(|(set, _)| set != name);
        self
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, &str)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> String {
        self.root().join(name).to_str().unwrap().to_owned()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = PathBuf::from(self.path(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self.path(name)
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.variables()).current_dir(self.root()).stdin(Stdio::null());
        command
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_words(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_words(&self, arguments: &[&str]) -> Outcome {
        self.command(BINARY).args(arguments).output().unwrap().into()
    }

    pub fn pipe(&self, input: &[u8], program: &str, arguments: &[&str]) -> Outcome {
        let mut command = self.command(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Exit 2, nothing on stdout, and one line that holds `cause`.
    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_eq!(
            (self.code, self.stdout.as_str(), self.stderr.lines().count()),
            (2, "", 1),
            "{self:?}"
        );
        super::assert_has(&self.stderr, cause);
    }
}
