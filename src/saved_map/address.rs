//! Where a layer of a saved map comes from, and how a path is written relative to a map file.

use std::path::{Component, Path, PathBuf, absolute};

use reqwest::Url;

use crate::folders::expand_home;
use crate::formats::Operands;
use crate::io::Remote;
use crate::layers::Flags;
use crate::settings::names_crs_file;
use crate::text::path_from_file_url;

const PATH: &str = "path";
const URL: &str = "url";
const SOURCE: &str = "source";
const THEME: &str = "theme";
/// The keys that may name a file which describes a CRS.
const CRS_KEYS: [&str; 3] = ["crs", "from", "override_crs"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Address {
    /// A path or a URL.
    Location(String),
    /// The name of a source of tiles.
    Source(String),
}

/// Why a map file may not use an address.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Forbidden {
    #[error("a map from a server cannot name files on this machine")]
    Local,
    #[error("a map file cannot read from a pipe or a device")]
    Device,
}

/// What the relative paths of a map file start from.
pub(super) enum Base {
    Folder(PathBuf),
    Server(Url),
}

impl Address {
    pub const KEYS: [&str; 3] = [PATH, URL, SOURCE];
    /// With this before it, the name of a source can stand among the files of a command line.
    pub const SOURCE_PREFIX: &str = "source:";

    pub fn of(layer: &Flags) -> Option<Self> {
        let location = layer.get(PATH).or(layer.get(URL)).map(|spec| Self::Location(spec.into()));
        location.or_else(|| Some(Self::Source(layer.get(SOURCE)?.into())))
    }

    pub fn of_argument(word: &str) -> Self {
        match word.strip_prefix(Self::SOURCE_PREFIX) {
            Some(name) if !Path::new(word).exists() => Self::Source(name.into()),
            _ => Self::Location(word.into()),
        }
    }

    pub fn spec(&self) -> &str {
        let (Self::Location(spec) | Self::Source(spec)) = self;
        spec
    }

    pub(super) fn key(&self) -> &'static str {
        match self {
            Self::Location(spec) if spec.contains("://") => URL,
            Self::Location(_) => PATH,
            Self::Source(_) => SOURCE,
        }
    }

    /// The word that a command line takes for this address, and not for a place or a flag.
    pub(super) fn as_argument(&self) -> String {
        match self {
            Self::Source(name) => format!("{}{name}", Self::SOURCE_PREFIX),
            Self::Location(spec) if spec.len() > 1 && spec.starts_with('-') => format!("./{spec}"),
            Self::Location(spec) if !spec.contains(['/', '.']) && Path::new(spec).is_dir() => {
                format!("{spec}/")
            }
            Self::Location(spec) => spec.clone(),
        }
    }
}

/// Passes each path or URL among the flags through `convert`.
pub(super) fn convert_locations<E>(
    flags: &mut Flags,
    convert: impl Fn(&str) -> Result<String, E>,
) -> Result<(), E> {
    for (key, text) in flags.clone().iter() {
        let is_location = match key {
            PATH | URL => true,
            THEME => !["dark", "light"].contains(&text),
            _ => CRS_KEYS.contains(&key) && names_crs_file(text),
        };
        if is_location {
            flags.set(key, convert(text)?);
        } else if key == Flags::OPERANDS
            && let Ok(mut operands) = text.parse::<Operands>()
        {
            for (_, file) in &mut operands.0 {
                *file = convert(file)?;
            }
            flags.set(key, operands.to_string());
        }
    }
    Ok(())
}

impl Base {
    /// A link to a map file stands for that file, whose neighbours are elsewhere.
    pub fn beside(file: &Path) -> Self {
        Self::Folder(folder_of(file))
    }

    /// The path from the working directory, or the URL, that an address in the map file stands for.
    pub fn resolve(&self, written: &str) -> Result<String, Forbidden> {
        let local = path_from_file_url(written);
        let folder = match self {
            _ if local.is_none() && written.contains("://") => return Ok(written.into()),
            Self::Folder(folder) => folder,
            Self::Server(base) => {
                let url = base.join(written).ok().filter(|url| Remote::can_fetch(url.scheme()));
                return url.map(String::from).ok_or(Forbidden::Local);
            }
        };
        let path = folder.join(expand_home(local.as_deref().unwrap_or(written)));
        if path.exists() && !path.is_file() && !path.is_dir() {
            return Err(Forbidden::Device);
        }
        let spec = path.to_string_lossy();
        // A bare word could be taken for stdin or for the name of a source.
        Ok(if spec.contains(['/', '.']) { spec.into() } else { format!("./{spec}") })
    }
}

pub(super) fn folder_of(file: &Path) -> PathBuf {
    let target = if file.is_symlink() { file.canonicalize().ok() } else { None };
    target.as_deref().unwrap_or(file).with_file_name("")
}

/// A path as a map file in `folder` writes it. One that shares only the root with that folder stays
/// absolute, since it will not move with it.
pub(super) fn relative_to(folder: &Path, spec: &str) -> String {
    let local = path_from_file_url(spec);
    if local.is_none() && spec.contains("://") {
        return spec.into();
    }
    let in_full = |path: &Path| absolute(Path::new(".").join(path)).unwrap_or(path.into());
    let path = in_full(Path::new(local.as_deref().unwrap_or(spec)));
    let folder = in_full(folder);
    // A link within the folder is kept as it is, wherever it leads.
    let inside = path.strip_prefix(&folder).ok();
    let inside = inside.filter(|rest| rest.components().all(|part| part != Component::ParentDir));
    let relative = inside.map_or_else(|| from_real_folder(&path, &folder), PathBuf::from);
    let text = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    if text.is_empty() || text.starts_with('~') { format!("./{text}") } else { text }
}

/// `..` leads out of the real folder and not out of a link to it, so both paths are resolved first.
fn from_real_folder(path: &Path, folder: &Path) -> PathBuf {
    let folder = folder.canonicalize().unwrap_or(folder.into());
    let resolved = |ancestor: &Path| {
        Some(ancestor.canonicalize().ok()?.join(path.strip_prefix(ancestor).ok()?))
    };
    let path = path.ancestors().skip(1).find_map(resolved).unwrap_or(path.into());
    let shared = folder.ancestors().find(|ancestor| path.starts_with(ancestor));
    let Some(shared) = shared.filter(|shared| shared.parent().is_some()) else { return path };
    let shared_count = shared.components().count();
    let up = folder.components().skip(shared_count).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared_count)).collect()
}
