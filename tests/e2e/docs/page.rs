//! Reads a Markdown page: its code blocks, its headings and the prose between them.

use std::path::Path;

use super::ROOT;
use super::example::Example;
use crate::support::command::Home;

/// A page of the manual, or one section of a page.
pub struct Page {
    /// The path from the root of the repository, such as `docs/guide.md`.
    pub name: String,
    lines: Vec<Line>,
}

#[derive(Clone)]
pub struct Line {
    pub number: usize,
    pub text: String,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Prose,
    OpeningFence,
    Code,
    ClosingFence,
}

/// The contents of a fenced code block.
pub struct Block {
    /// The number of the first line after the opening fence.
    pub line: usize,
    pub text: String,
}

impl Page {
    pub fn read(name: &str) -> Self {
        let text = std::fs::read_to_string(Path::new(ROOT).join(name));
        Self::parse(name, &text.unwrap_or_else(|error| panic!("{name}: {error}")))
    }

    pub fn parse(name: &str, text: &str) -> Self {
        let mut lines = Vec::new();
        let mut is_in_block = false;
        for (index, text) in text.lines().enumerate() {
            let is_fence = text.trim_start().starts_with("```");
            let kind = match (is_fence, is_in_block) {
                (false, false) => Kind::Prose,
                (true, false) => Kind::OpeningFence,
                (false, true) => Kind::Code,
                (true, true) => Kind::ClosingFence,
            };
            if is_fence {
                is_in_block = !is_in_block;
            }
            lines.push(Line { number: index + 1, text: text.to_owned(), kind });
        }
        Self { name: name.to_owned(), lines }
    }

    /// The part of the page from this `##` heading to the next one.
    #[track_caller]
    pub fn section(&self, title: &str) -> Self {
        let heading = format!("## {title}");
        let Some(start) = self.lines.iter().position(|line| line.text == heading) else {
            panic!("{} has no heading {heading:?}", self.name);
        };
        let starts_section = |line: &Line| line.kind == Kind::Prose && line.text.starts_with("## ");
        let body = self.lines[start + 1..].iter().take_while(|line| !starts_section(line));
        Self { name: self.name.clone(), lines: body.cloned().collect() }
    }

    pub fn text(&self) -> String {
        self.lines.iter().map(|line| format!("{}\n", line.text)).collect()
    }

    /// The lines outside of code blocks.
    pub fn prose(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| line.kind == Kind::Prose)
    }

    /// The code blocks that are marked with this language.
    pub fn blocks(&self, language: &str) -> Vec<Block> {
        let fence = format!("```{language}");
        let mut blocks = Vec::new();
        for (index, opening) in self.lines.iter().enumerate() {
            if opening.kind != Kind::OpeningFence || opening.text.trim() != fence {
                continue;
            }
            // A block inside a list item is indented as far as its fence.
            let indent = opening.text.split('`').next().unwrap();
            let mut text = String::new();
            for line in self.lines[index + 1..].iter().take_while(|line| line.kind == Kind::Code) {
                text += line.text.strip_prefix(indent).unwrap_or(&line.text);
                text += "\n";
            }
            blocks.push(Block { line: opening.number + 1, text });
        }
        blocks
    }

    /// The commands of all `console` blocks, in the order of the page.
    pub fn examples(&self) -> Vec<Example> {
        self.blocks("console").iter().flat_map(Example::all_in).collect()
    }

    /// Runs every example in `home`, and returns a report for each one that is out of date.
    pub fn run_examples(&self, home: &Home) -> Vec<String> {
        let mut reports = Vec::new();
        for example in self.examples() {
            if let Some(problem) = example.run(home) {
                let place = format!("{}:{}", self.name, example.line);
                reports.push(format!("{place}\n$ {}\n{problem}", example.command));
            }
        }
        reports
    }
}
