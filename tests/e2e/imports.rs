//! Checks the structure of `src/`: each module imports only what the table in
//! `docs/architecture.md` allows, and no sibling files or folders import each other in a cycle.
//!
//! The source is read with a rough tokenizer. That is enough to find paths, and to follow them
//! through re-exports to the module that defines an item.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

use crate::docs::files_under;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A path without its `::`, such as `["tiles", "store"]`.
type Segments = Vec<String>;

/// The paths that one source file mentions, outside its tests.
#[derive(Default)]
struct Module {
    /// Every path, in a `use` or in the code.
    paths: Vec<Segments>,
    /// The path behind each name that a `use` brings in. Other modules can reach items through
    /// these.
    imports: BTreeMap<String, Segments>,
}

impl Module {
    fn parse(code: &str) -> Self {
        let before_tests = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let mut module = Self::default();
        let mut tokens = tokens(before_tests);
        while let Some(token) = tokens.front() {
            if token == "use" {
                tokens.pop_front();
                module.read_tree(&mut tokens, Vec::new(), true);
            } else if tokens.get(1).is_some_and(|next| next == "::") {
                module.read_tree(&mut tokens, Vec::new(), false);
            } else {
                tokens.pop_front();
            }
        }
        module
    }

    /// Reads `a::b`, `a::b as c` or `a::{b, c::d}`, and records each path after the prefix `path`.
    fn read_tree(&mut self, tokens: &mut VecDeque<String>, mut path: Segments, is_use: bool) {
        let take = |tokens: &mut VecDeque<String>, wanted: &str| {
            tokens.pop_front_if(|token| token == wanted).is_some()
        };
        loop {
            if take(tokens, "{") {
                while !take(tokens, "}") && !tokens.is_empty() {
                    self.read_tree(tokens, path.clone(), is_use);
                    take(tokens, ",");
                }
                return;
            }
            if let Some(segment) = tokens.pop_front()
                && segment != "self"
            {
                path.push(segment);
            }
            if !take(tokens, "::") {
                break;
            }
        }
        if is_use {
            let name = if take(tokens, "as") { tokens.pop_front() } else { path.last().cloned() };
            if let Some(name) = name {
                self.imports.insert(name, path.clone());
            }
        }
        self.paths.push(path);
    }
}

/// Splits code into words, strings, `::` and single punctuation marks, and drops comments.
fn tokens(code: &str) -> VecDeque<String> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = VecDeque::new();
    for line in code.lines() {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            if rest.starts_with("//") {
                break;
            }
            let length = match first {
                ':' if rest.starts_with("::") => 2,
                // A string may hold `use`, or the `//` of a URL.
                '"' => rest[1..].find('"').map_or(1, |end| end + 2),
                '\'' if rest.starts_with("'\"'") => 3,
                _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            tokens.push_back(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// All modules of a crate, by their paths.
struct Crate {
    modules: BTreeMap<Segments, Module>,
}

impl Crate {
    /// Takes each file's path under `src` and its code. Test modules are left out, because they may
    /// import anything.
    fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut modules = BTreeMap::new();
        for (path, code) in files {
            let parts = path.trim_end_matches(".rs").split('/');
            let name: Segments =
                parts.filter(|part| !["mod", "lib"].contains(part)).map(String::from).collect();
            if !name.iter().any(|part| part == "tests") {
                modules.insert(name, Module::parse(code));
            }
        }
        Self { modules }
    }

    /// The module that defines what `path` names when it is written in `from`. For a path
    /// into another crate, that is the last of our modules on the way.
    fn resolve(&self, from: &[String], path: &[String]) -> Segments {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        let import = self.modules.get(from).and_then(|module| module.imports.get(first));
        match (first.as_str(), import) {
            ("crate", _) => self.resolve(&[], rest),
            ("super", _) => self.resolve(&from[..from.len().saturating_sub(1)], rest),
            _ if self.modules.contains_key(&child) => self.resolve(&child, rest),
            (_, Some(import)) if import[0] != *first => {
                self.resolve(from, &[import, rest].concat())
            }
            _ => from.to_vec(),
        }
    }

    /// For each file or folder, the siblings that it uses, each with one import as an example.
    ///
    /// An import counts at the level where the two modules' paths part. If `a/b/c` uses `a/d/e`,
    /// then `a/b` uses `a/d`.
    fn uses_among_siblings(&self) -> BTreeMap<String, BTreeMap<String, String>> {
        let mut uses = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (user, module) in &self.modules {
            for path in &module.paths {
                let used = self.resolve(user, path);
                if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                    let example = format!("{} uses {}", user.join("/"), path.join("::"));
                    let used_by_user = uses.entry(user[..=fork].join("/")).or_default();
                    used_by_user.entry(used[..=fork].join("/")).or_insert(example);
                }
            }
        }
        uses
    }

    /// Finds the shortest cycle through each file or folder, by a breadth-first search. A cycle is
    /// given as the sorted imports that form it.
    fn cycles(&self) -> BTreeSet<Vec<String>> {
        let uses = self.uses_among_siblings();
        let mut cycles = BTreeSet::new();
        for start in uses.keys() {
            let mut seen = BTreeSet::new();
            let mut queue = VecDeque::from([(start, Vec::new())]);
            while let Some((user, mut trail)) = queue.pop_front() {
                if user == start && !trail.is_empty() {
                    trail.sort();
                    cycles.insert(trail);
                    break;
                }
                for (used, example) in uses.get(user).into_iter().flatten() {
                    if seen.insert(used) {
                        queue.push_back((
                            used,
                            [&trail[..], std::slice::from_ref(example)].concat(),
                        ));
                    }
                }
            }
        }
        cycles
    }
}

#[test]
fn a_cycle_is_found_through_re_exports_folders_and_paths_in_code() {
    let cycles = |last: &str| {
        Crate::new([
            ("lib.rs", "mod a;"),
            ("a/mod.rs", "pub use self::one::One as First; use two::{deep::Two}; struct Own;"),
            ("a/one.rs", "use super::{Own, Two};"),
            ("a/two/mod.rs", "pub mod deep;"),
            ("a/two/deep.rs", "fn f() { crate::a::three::g() }"),
            ("a/three.rs", last),
        ])
        .cycles()
    };
    let cycle = [
        "a/one uses super::Two",
        "a/three uses super::First",
        "a/two/deep uses crate::a::three::g",
    ];
    assert_eq!(cycles("use super::{self, First};").into_iter().collect::<Vec<_>>(), [cycle]);
    assert!(cycles("use super::Own; // use super::First;").is_empty());
}

#[test]
fn no_files_or_folders_import_each_other_in_a_cycle() {
    let src = Path::new(ROOT).join("src");
    let mut files = Vec::new();
    for file in files_under(&src) {
        let path = file.strip_prefix(&src).unwrap().to_str().unwrap().to_owned();
        files.push((path, fs::read_to_string(&file).unwrap()));
    }
    let ours = Crate::new(files.iter().map(|(path, code)| (path.as_str(), code.as_str())));
    assert!(ours.uses_among_siblings()["tiles"].contains_key("io"));
    let cycles: Vec<_> = ours.cycles().iter().map(|cycle| cycle.join("; ")).collect();
    assert!(cycles.is_empty(), "\n{}", cycles.join("\n"));
}

#[test]
fn imports_run_as_the_architecture_says() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let modules = page.split("\n## ").next().unwrap();
    // In a row of the table, cell 1 is the module and cell 3 lists the modules that it may use.
    let rows: Vec<_> = modules
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>())
        .collect();
    assert!(rows.len() > 10);
    for (index, row) in rows.iter().enumerate() {
        let module = row[1].trim_matches('`');
        let above = &rows[..index];
        let folder = Path::new(ROOT).join("src").join(module);
        let files =
            if folder.is_dir() { files_under(&folder) } else { vec![folder.with_extension("rs")] };
        for file in files {
            // A link in a comment may point anywhere, since it imports nothing.
            let source = fs::read_to_string(&file).unwrap();
            let is_code = |line: &&str| !line.trim_start().starts_with("//");
            for used in
                source.lines().filter(is_code).flat_map(|line| line.split("crate::").skip(1))
            {
                let used = used.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                let is_above = above.iter().any(|row| row[1].trim_matches('`') == used);
                let is_allowed = is_above
                    && (row[3] == "all above" || row[3].split(", ").any(|name| name == used));
                assert!(
                    is_allowed || [module, "text", "testing"].contains(&used),
                    "{} uses {used}",
                    file.display()
                );
            }
        }
    }
}
