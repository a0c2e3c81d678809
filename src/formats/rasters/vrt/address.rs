//! Finds the file that a VRT names: beside the VRT, at a path, or on one of GDAL's network file systems.

use std::path::Path;

use super::error::VrtError;
use crate::formats::error::ReadError;
use crate::io::{Location, Remote};
use crate::tiles::SourceOptions;

/// GDAL's prefixes, and what takes their place in a URL.
const NETWORK_PREFIXES: [(&str, &str); 5] = [
    ("/vsicurl/", ""),
    ("/vsicurl_streaming/", ""),
    ("/vsis3/", "s3://"),
    ("/vsigs/", "gs://"),
    ("/vsiaz/", "az://"),
];

/// The extensions of rasters that only GDAL reads. They are refused at once, and not file by file.
const OTHER_RASTERS: [&str; 14] = [
    "adf", "asc", "bil", "dt1", "dt2", "ecw", "grb2", "grib2", "h5", "hdf", "hgt", "img", "jp2",
    "nc",
];

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct FileName {
    pub name: String,
    pub is_relative: bool,
}

pub(super) fn locate(
    FileName { name, is_relative }: &FileName,
    vrt: Option<&Location>,
    network: &SourceOptions,
) -> Result<Location, ReadError> {
    let prefixed = NETWORK_PREFIXES
        .iter()
        .find_map(|(prefix, scheme)| Some(format!("{scheme}{}", name.strip_prefix(prefix)?)));
    let url = prefixed.or_else(|| name.contains("://").then(|| name.clone()));
    if name.starts_with("/vsi") && url.is_none() {
        return Err(VrtError::Unsupported(name.split_inclusive('/').take(2).collect()).into());
    }
    // A subdataset is written as in `NETCDF:"run.nc":tas`. A single letter is a drive of Windows.
    if url.is_none()
        && let Some((driver, _)) = name.split_once(":\"")
        && driver.len() > 1
    {
        return Err(VrtError::Unsupported(format!("a subdataset of {driver}")).into());
    }
    let extension =
        Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if OTHER_RASTERS.contains(&extension.as_str()) {
        return Err(VrtError::Unsupported(format!(".{extension} files")).into());
    }
    if let Some(url) = url {
        // Whoever runs a web server must not be able to spend the user's keys.
        let is_on_web = |url: &str| url.starts_with("http");
        if vrt.and_then(Location::url).is_some_and(|own| is_on_web(own.as_str()))
            && !is_on_web(&url)
        {
            return Err(VrtError::LeavesServer.into());
        }
        return Ok(Location::Remote(Remote::new(&url, network.downloader()?, network.offline)?));
    }
    let name = name.replace('\\', "/");
    let is_beside = *is_relative && !Path::new(&name).has_root();
    Ok(match vrt {
        Some(Location::Remote(_)) if !is_beside => return Err(VrtError::LeavesServer.into()),
        _ if !is_beside => Location::Path(name.into()),
        Some(Location::Path(path)) => {
            // As in GDAL, the files are beside the VRT itself, and not beside a link to it.
            let real = if path.is_symlink() { path.canonicalize()? } else { path.clone() };
            Location::Path(real.with_file_name("").join(name))
        }
        Some(Location::Remote(remote)) => {
            let escaped = name.replace('%', "%25").replace('?', "%3F").replace('#', "%23");
            let mut url = remote
                .url
                .join(&format!("./{escaped}"))
                .map_err(|_| VrtError::Invalid("SourceFilename"))?;
            // The query may hold the key for the whole folder.
            url.set_query(remote.url.query());
            Location::Remote(remote.at(url))
        }
        Some(Location::Member(archive, path)) => {
            let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
            Location::Member(archive.clone(), format!("{folder}{}", name.trim_start_matches("./")))
        }
        Some(Location::Stdin) | None => return Err(VrtError::NoFolder.into()),
    })
}
