//! Checks that every relative link leads to a file, and every `#anchor` to a heading.

use std::collections::HashSet;
use std::path::Path;

use super::page::Page;
use super::{ROOT, assert_no_problems, manual};

#[test]
fn every_relative_link_and_anchor_resolves() {
    let mut pages = manual();
    for name in ["CONTRIBUTING.md", "CHANGELOG.md"] {
        if Path::new(ROOT).join(name).exists() {
            pages.push(Page::read(name));
        }
    }
    let problems: Vec<_> = pages.iter().flat_map(broken_links).collect();
    assert_no_problems(&problems);
}

#[test]
fn broken_links_are_found_and_code_is_not_taken_for_a_link() {
    let text = "# `--pick` & co.\n\
        [fine](#--pick--co), [fine](../README.md), [outside](https://example.org/x), `a[0](x)`\n\
        [no file](missing.md) and [no heading](guide.md#missing)\n\
        [label]: #missing\n";
    let expected = [
        "docs/page.md:3: missing.md: there is no such file",
        "docs/page.md:3: guide.md#missing: there is no such heading",
        "docs/page.md:4: #missing: there is no such heading",
    ];
    assert_eq!(broken_links(&Page::parse("docs/page.md", text)), expected);
}

fn broken_links(page: &Page) -> Vec<String> {
    let mut problems = Vec::new();
    for line in page.prose() {
        for target in link_targets(&line.text) {
            if let Some(problem) = check_target(page, &target) {
                problems.push(format!("{}:{}: {target}: {problem}", page.name, line.number));
            }
        }
    }
    problems
}

/// Finds the target of each `[text](target)`, and of a definition such as `[label]: target`.
fn link_targets(line: &str) -> Vec<String> {
    // Every second piece between backticks is code.
    let line: String = line.split('`').step_by(2).collect();
    let mut starts: Vec<_> = line.split("](").skip(1).collect();
    if line.starts_with('[') {
        starts.extend(line.split("]: ").nth(1));
    }
    let first_word = |text: &str| text.split([')', ' ']).next().unwrap().to_owned();
    starts.into_iter().map(first_word).collect()
}

fn check_target(page: &Page, target: &str) -> Option<&'static str> {
    if target.contains("://") || target.starts_with("mailto:") {
        return None;
    }
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let anchors = if file.is_empty() {
        anchors_of(page)
    } else {
        let path = Path::new(&page.name).with_file_name(file);
        if !Path::new(ROOT).join(&path).exists() {
            return Some("there is no such file");
        }
        if !file.ends_with(".md") {
            return None;
        }
        anchors_of(&Page::read(path.to_str().unwrap()))
    };
    if anchor.is_empty() || anchors.contains(anchor) {
        return None;
    }
    Some("there is no such heading")
}

/// The anchors that GitHub gives to the page's headings. A repeated one gets `-1`, `-2` and so on.
fn anchors_of(page: &Page) -> HashSet<String> {
    let mut anchors = HashSet::new();
    for heading in page.prose().filter(|line| line.text.starts_with('#')) {
        let title = heading.text.trim_start_matches('#').trim();
        let mut name = title.to_lowercase().replace(' ', "-");
        name.retain(|letter| letter.is_alphanumeric() || letter == '-' || letter == '_');
        let mut anchor = name.clone();
        let mut repeats = 0;
        while anchors.contains(&anchor) {
            repeats += 1;
            anchor = format!("{name}-{repeats}");
        }
        anchors.insert(anchor);
    }
    anchors
}
