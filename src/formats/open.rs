//! From what the user wrote to the datasets in it.

use std::path::Path;

use super::format::{Dataset, OpenOptions, Opened, Opener};
use super::input::Input;
use super::limits::MAX_PACKINGS;
use super::registry::{format_of, has_known_ending};
use super::tile_sets;
use crate::text::{clean, shortened};

/// In an error.
const SPEC_WIDTH: usize = 200;

/// Opens a path, `-` for stdin, a URL of tiles or a source's name. Nothing is downloaded here.
/// An error names what failed, and holds no key of a URL.
pub(crate) fn open(spec: &str, options: &OpenOptions) -> Result<Opened, String> {
    let path = Path::new(spec);
    let is_named = options.catalog.entries.iter().any(|(name, _)| name == spec);
    let is_missing_file = has_known_ending(spec) && !tile_sets::has_ending(path) && !is_named;
    if spec != "-" && !path.exists() && (spec.contains("://") || !is_missing_file) {
        let source = options.catalog.open(spec).map_err(|error| error.to_string())?;
        let datasets = vec![Dataset::of_tiles(source)];
        return Ok(Opened { format: "tiles", notes: Vec::new(), datasets });
    }
    let input = Input::open(path, options.progress.as_ref()).map_err(|error| error.to_string());
    let opened = input.and_then(|input| open_input(input, options));
    opened.map_err(|cause| format!("{}: {cause}", shortened(&clean(spec), SPEC_WIDTH)))
}

/// The error is the cause alone.
pub(crate) fn open_input(input: Input, options: &OpenOptions) -> Result<Opened, String> {
    open_within(input, options, 0).map_err(|cause| clean(&cause))
}

fn open_within(mut input: Input, options: &OpenOptions, packings: usize) -> Result<Opened, String> {
    let probe = input.probe().map_err(|error| error.to_string())?;
    let format = format_of(&probe).ok_or("it is in no format that mapglass reads")?;
    match format.opener {
        Opener::Datasets(open) => {
            Ok(Opened { format: format.name, notes: Vec::new(), datasets: open(input, options)? })
        }
        Opener::Members(_) if packings == MAX_PACKINGS => {
            Err(format!("it is packed more than the limit of {MAX_PACKINGS} times"))
        }
        Opener::Members(unpack) => open_members(unpack(input)?, options, packings + 1),
    }
}

/// A member that cannot be opened becomes a note, unless none can.
fn open_members(
    members: Vec<Input>,
    options: &OpenOptions,
    packings: usize,
) -> Result<Opened, String> {
    let is_alone = members.len() == 1;
    let (mut all, mut failures) = (None::<Opened>, Vec::new());
    for member in members {
        let name = member.name().to_owned();
        match (open_within(member, options, packings), &mut all) {
            (Ok(opened), None) => all = Some(opened),
            (Ok(opened), Some(all)) => {
                all.notes.extend(opened.notes);
                all.datasets.extend(opened.datasets);
            }
            (Err(cause), _) if is_alone => return Err(cause),
            (Err(cause), _) => failures.push(clean(&format!("{name}: {cause}"))),
        }
    }
    let mut all = all.ok_or_else(|| failures.first().cloned().unwrap_or_default())?;
    all.notes.extend(failures.iter().map(|failure| format!("left out {failure}")));
    Ok(all)
}
