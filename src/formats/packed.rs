//! The container formats: gzip, zstd, Brotli and zip (including KMZ). They unpack to inputs whose
//! own formats are then recognised.

use std::io::Read;

use super::error::ReadError;
use super::format::{Format, Opener};
use super::input::{Input, Probe};
use crate::io::{Access, Archive, Codec, IoError, Location};

pub(super) const GZIP: Format = Format {
    name: "gzip",
    title: "gzip",
    extensions: &["gz"],
    recognises: |probe| codec_of(probe) == Some(Codec::Gzip),
    opener: Opener::Members(|input| Ok(vec![input.decompressed(Codec::Gzip)])),
};

pub(super) const ZSTD: Format = Format {
    name: "zstd",
    title: "zstd",
    extensions: &["zst"],
    recognises: |probe| codec_of(probe) == Some(Codec::Zstd),
    opener: Opener::Members(|input| Ok(vec![input.decompressed(Codec::Zstd)])),
};

pub(super) const BROTLI: Format = Format {
    name: "brotli",
    title: "Brotli",
    // "br" is left out, because a word such as "gov.br" is more likely a place than a file.
    extensions: &[],
    recognises: |probe| codec_of(probe) == Some(Codec::Brotli),
    opener: Opener::Members(|input| Ok(vec![input.decompressed(Codec::Brotli)])),
};

pub(super) const ZIP: Format = Format {
    name: "zip",
    title: "a zip archive",
    extensions: &["kmz", "zip"],
    recognises: |probe| matches!(probe.bytes[..], [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]),
    opener: Opener::Archive(members),
};

/// The codec that an input is compressed with. Brotli has no signature, so a file with its
/// extension is tried.
pub(super) fn codec_of(probe: &Probe) -> Option<Codec> {
    let is_brotli = probe.extension == "br"
        && Codec::Brotli.decoder(&probe.bytes[..]).read(&mut [0]).is_ok_and(|count| count > 0);
    Codec::from_signature(&probe.bytes).or(is_brotli.then_some(Codec::Brotli))
}

pub(super) fn unzip(input: Input) -> Result<Archive, IoError> {
    let allowance = input.allowance().clone();
    Ok(Archive::new(input.into_bytes(Access::Scan)?)?.allowing(allowance.text_bytes()))
}

/// Every file in a zip archive. None is read yet.
fn members(input: Input) -> Result<Vec<Input>, ReadError> {
    let whole = input.without_bytes();
    let archive = unzip(input)?;
    let member = |path: &str| whole.part(Location::Member(archive.clone(), path.into()));
    Ok(archive.members().map(member).collect())
}
