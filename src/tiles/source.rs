//! Opening a source from what the user wrote.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::SourceInfo;
use super::backend::{Answer, Backend, Reach};
use super::folder::Folder;
use super::named::NAMED;
use super::template::Template;
use crate::text::clean;

/// A source that cannot be opened, with the cause.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub struct SourceError {
    name: String,
    cause: String,
}

/// How a source may reach its tiles.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourceOptions {
    /// Open no socket.
    pub offline: bool,
}

/// Where map tiles come from. The default is the built-in world.
#[derive(Clone)]
pub struct Source {
    name: String,
    pub(super) backend: Option<Arc<dyn Backend>>,
    /// What is known without asking a server.
    pub(crate) info: Option<SourceInfo>,
    pub(super) offline: bool,
}

impl Source {
    /// Opens a source by name, URL template or path. Nothing is downloaded here.
    pub fn open(spec: &str, options: &SourceOptions) -> Result<Self, SourceError> {
        if spec == "builtin" {
            return Ok(Self::default());
        }
        let (name, backend) = if let Some(named) = NAMED.iter().find(|named| named.name == spec) {
            let (credit, levels) = (named.credit.into(), named.levels.clone());
            let info = SourceInfo { credit, levels, ..SourceInfo::default() };
            (
                spec.to_owned(),
                Template::new(named.url, info).map(|t| Arc::new(t) as Arc<dyn Backend>),
            )
        } else if let Some((_, rest)) = spec.split_once("://") {
            let host = rest.split('/').next().unwrap_or(rest);
            (host.to_owned(), Template::new(spec, SourceInfo::default()).map(|t| Arc::new(t) as _))
        } else {
            let folder = Folder::open(Path::new(spec))
                .map_err(|cause| SourceError { name: clean(spec), cause })?;
            let name =
                Path::new(spec).file_name().map_or(spec.into(), |name| name.to_string_lossy());
            (name.into_owned(), Ok(Arc::new(folder) as _))
        };
        let name = clean(&name);
        let backend = backend.map_err(|cause| SourceError { name: name.clone(), cause })?;
        let info = backend.describe(&Reach::Disk).ok().and_then(Answer::into_value);
        Ok(Self { name, backend: Some(backend), info, offline: options.offline })
    }

    /// A short name that is safe to show: it holds no key.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl Default for Source {
    fn default() -> Self {
        Self { name: "builtin".into(), backend: None, info: None, offline: false }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}
