//! Runs a command from a `console` block, and compares its output with what the page shows.
//!
//! A command starts with `$ `. It continues on the next line after a `\` or a `|`, and it includes
//! its here-document. The lines up to the next `$ ` are its output, with standard output and
//! standard error mixed as in a terminal. A line that is only `…` stands for any number of lines.
//!
//! Each command has its own shell, so files last from one command to the next but variables do not.

use super::page::{Block, Page};
use super::{empty_home, pictures};
use crate::support::assert_has;
use crate::support::command::Home;

pub struct Example {
    /// The line of the page on which the command starts.
    pub line: usize,
    pub command: String,
    expected: String,
}

impl Example {
    pub fn all_in(block: &Block) -> Vec<Self> {
        let mut examples: Vec<Self> = Vec::new();
        for (index, text) in block.text.lines().enumerate() {
            let line = block.line + index;
            match (examples.last_mut(), text.strip_prefix("$ ")) {
                (Some(example), _) if is_unfinished(&example.command) => {
                    example.command += &format!("\n{text}");
                }
                (_, Some(command)) => {
                    let command = command.to_owned();
                    examples.push(Self { line, command, expected: String::new() });
                }
                (Some(example), None) => example.expected += &format!("{text}\n"),
                (None, None) => panic!("a console block must start with `$ `, not with {text:?}"),
            }
        }
        examples
    }

    /// Runs the command. If the page is out of date, this returns an explanation.
    pub fn run(&self, home: &Home) -> Option<String> {
        let script = format!("exec 2>&1\n{}", self.command);
        let outcome = home.pipe(b"", "sh", &["-c", &script]);
        // The shell itself reports a syntax error before the redirection takes effect.
        let printed = outcome.stdout + &outcome.stderr;
        let printed = printed.replace(&home.path(""), "/home/you/");
        let comparison = format!("--- expected\n{}--- actual\n{printed}", self.expected);

        let shows_an_error = self.expected.lines().any(|line| line.starts_with("mapglass: "));
        if outcome.code != 0 && !shows_an_error {
            let code = outcome.code;
            return Some(format!(
                "It exits with {code}, but the page shows no error.\n{comparison}"
            ));
        }
        if self.expected.is_empty() && pictures::is_listed(&self.command) {
            return pictures::check(home, &self.command, &printed);
        }
        if lines_match(&lines_of(&printed), &lines_of(&self.expected)) {
            return None;
        }
        if self.expected.is_empty() && printed.contains('\x1b') {
            return Some("It prints a map in colour. Add it to docs/pictures.rs.\n".to_owned());
        }
        Some(comparison)
    }
}

/// Whether a shell would wait for another line after this text.
fn is_unfinished(command: &str) -> bool {
    if let Some(delimiter) = here_document_delimiter(command) {
        return command.lines().last() != Some(delimiter);
    }
    command.ends_with(['\\', '|'])
}

/// Finds the `EOF` in `cat > file <<'EOF'`.
fn here_document_delimiter(command: &str) -> Option<&str> {
    let (_, rest) = command.split_once("<<")?;
    let word = rest.split_whitespace().next()?;
    Some(word.trim_matches(['\'', '"']))
}

/// Splits a text into lines without trailing spaces, which editors remove from the pages.
fn lines_of(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn lines_match(printed: &[&str], expected: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["…", rest @ ..] => (0..=printed.len()).any(|skip| lines_match(&printed[skip..], rest)),
        [first, rest @ ..] => printed.first() == Some(first) && lines_match(&printed[1..], rest),
    }
}

/// Runs a made-up page that has this one block.
fn reports_for(block: &str) -> Vec<String> {
    Page::parse("page.md", &format!("```console\n{block}```\n")).run_examples(&empty_home())
}

#[test]
fn a_command_may_span_several_lines() {
    let block = "$ cat > note <<'EOF'\n$ one\n\ntwo\nEOF\n$ cat \\\n  note |\n  tail -n 1\ntwo\n";
    assert_eq!(reports_for(block), [""; 0]);
}

#[test]
fn every_stale_command_is_reported_with_both_outputs() {
    let reports = reports_for("$ echo new\nold\n$ echo same\nsame\n$ echo warning >&2\n");
    let expected = [
        "page.md:2\n$ echo new\n--- expected\nold\n--- actual\nnew\n",
        "page.md:6\n$ echo warning >&2\n--- expected\n--- actual\nwarning\n",
    ];
    assert_eq!(reports, expected);
}

#[test]
fn a_command_may_fail_only_if_the_page_shows_its_error() {
    let with_error = reports_for("$ echo 'mapglass: no' >&2; exit 2\nmapglass: no\n");
    assert_eq!(with_error, [""; 0]);
    let without_error = reports_for("$ echo fine; exit 2\nfine\n");
    assert_has(&without_error[0], "It exits with 2");
}
