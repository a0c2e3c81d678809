//! Reads a profile from the files of the AWS CLI, `~/.aws/config` and `~/.aws/credentials`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::io::bucket::environment::{Environment, Given, read_text};
use crate::io::bucket::error::{BucketError, KeyOrigin};
use crate::text::clean;

const DEFAULT: &str = "default";

/// The settings under one heading. A setting that is indented under `s3 =` is named `s3.NAME`.
type Section = BTreeMap<String, String>;

pub(super) struct Profile {
    pub name: String,
    settings: Section,
}

impl Profile {
    /// The profile that `AWS_PROFILE` names, or else the default one, which may be empty.
    pub fn chosen(environment: &Environment) -> Result<Self, BucketError> {
        let config = read_sections(environment, "AWS_CONFIG_FILE", "config")?;
        let mut profiles = BTreeMap::<String, Section>::new();
        for (heading, section) in &config {
            if let Some(name) =
                heading.strip_prefix("profile ").or((heading == DEFAULT).then_some(DEFAULT))
            {
                profiles.entry(name.into()).or_default().extend(section.clone());
            }
        }
        for (name, section) in
            read_sections(environment, "AWS_SHARED_CREDENTIALS_FILE", "credentials")?
        {
            profiles.entry(name).or_default().extend(section);
        }

        let name = environment.first(&["AWS_PROFILE", "AWS_DEFAULT_PROFILE"]);
        let name = name.map_or(DEFAULT.into(), |name| name.value);
        let mut settings = match profiles.remove(&name) {
            Some(settings) => settings,
            None if name == DEFAULT => Section::new(),
            None => {
                let known = profiles.keys().map(|name| clean(name)).collect();
                return Err(BucketError::NoSuchProfile { name: clean(&name), known });
            }
        };
        let services =
            settings.get("services").and_then(|name| config.get(&format!("services {name}")));
        settings.extend(services.cloned().unwrap_or_default());
        Ok(Self { name, settings })
    }

    pub fn origin(&self) -> KeyOrigin {
        KeyOrigin::Profile(clean(&self.name))
    }

    /// The first of these settings that the profile has.
    pub fn first(&self, names: &[&str]) -> Option<Given> {
        let value = names.iter().find_map(|&name| self.settings.get(name))?;
        Some(Given { value: value.clone(), origin: self.origin() })
    }
}

/// Reads the file that `variable` names, or else the one in `~/.aws`. A missing file is empty.
fn read_sections(
    environment: &Environment,
    variable: &str,
    file_name: &str,
) -> Result<BTreeMap<String, Section>, BucketError> {
    let in_home = |path: &str| environment.home.as_ref().map(|home| home.join(path));
    let path = match environment.value(variable) {
        Some(path) => path.strip_prefix("~/").map_or(Some(PathBuf::from(path)), in_home),
        None => in_home(&format!(".aws/{file_name}")),
    };
    match path.filter(|path| path.exists()) {
        Some(path) => Ok(parse(&read_text(&path)?)),
        None => Ok(BTreeMap::new()),
    }
}

fn parse(text: &str) -> BTreeMap<String, Section> {
    let mut sections = BTreeMap::<String, Section>::new();
    let mut heading = String::new();
    // The last setting that had no value, with its indentation.
    let mut parent = None::<(String, usize)>;
    for line in text.lines() {
        let indentation = line.len() - line.trim_start().len();
        let line = line.trim();
        if line.starts_with(['#', ';']) {
            continue;
        }
        if let Some((inside, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            let words = inside.split_whitespace().map(|word| word.trim_matches(['"', '\'']));
            heading = words.collect::<Vec<_>>().join(" ");
            sections.entry(heading.clone()).or_default();
            parent = None;
        } else if let Some((name, value)) = line.split_once('=') {
            let name = name.trim().to_lowercase();
            parent.take_if(|(_, depth)| indentation <= *depth);
            let value = if name == "credential_process" { value } else { without_comment(value) };
            if value.trim().is_empty() {
                parent.get_or_insert((name, indentation));
            } else if let Some(section) = sections.get_mut(&heading) {
                let name =
                    parent.as_ref().map_or(name.clone(), |(parent, _)| format!("{parent}.{name}"));
                section.insert(name, value.trim().into());
            }
        }
    }
    sections
}

/// A comment may follow a value after a space.
fn without_comment(value: &str) -> &str {
    let start = [" #", " ;", "\t#", "\t;"].iter().filter_map(|mark| value.find(mark)).min();
    &value[..start.unwrap_or(value.len())]
}
