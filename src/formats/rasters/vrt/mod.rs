//! Opens a GDAL virtual raster (VRT), as far as gdalbuildvrt and gdal_translate write one: rectangles
//! of other files, pasted into bands. Whatever else a VRT can do is refused by name.

mod address;
mod document;
mod error;

use self::address::locate;
use self::document::{Document, Paste};
use self::error::{VrtError, with_remedy};
use super::file::{self, dataset_of, placement_of, resolve_system};
use super::member::member_at;
use super::sidecars::Pam;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};
use crate::formats::system::StatedCrs;
use crate::formats::xml::root_name;
use crate::io::{Access, Location};
use crate::raster::{GeoRaster, Image};
use crate::tiles::SourceOptions;

/// A VRT may list others, but one that lists itself must come to an end.
const MAX_DEPTH: usize = 3;
/// A text of this size lists about 150,000 files.
const MAX_BYTES: usize = 64 << 20;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "vrt",
    title: "a GDAL virtual raster",
    extensions: &["vrt"],
    recognises: is_vrt,
    opener: Opener::Datasets(open),
};

fn is_vrt(probe: &Probe) -> bool {
    root_name(&probe.text).as_deref() == Some("VRTDataset")
}

struct Vrt {
    image: Image,
    xml: String,
    file_count: usize,
    notes: Vec<String>,
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let name = input.name().to_owned();
    let path = input.path_or_name();
    let Vrt { image, xml, file_count, mut notes } =
        read(input, &options.catalog.options, options.no_data, 0)
            .map_err(|cause| with_remedy(cause, &path))?;
    let pam = Pam::from_xml(xml);
    let placement = placement_of(pam.transform, &pam.control_points, &pam, options, &mut notes)?;
    let stated = pam.crs.map_or(StatedCrs::NONE, |text| StatedCrs::Forms(vec![text]));
    let system = resolve_system(&stated, &placement, image.size(), options, &mut notes)?;
    let raster =
        GeoRaster { file_count: Some(file_count), ..GeoRaster::new(image, placement, system)? };
    Ok(vec![dataset_of(&name, raster, notes, options)?])
}

fn read(
    input: Input,
    network: &SourceOptions,
    no_data: Option<f64>,
    depth: usize,
) -> Result<Vrt, ReadError> {
    let own = input.origin().map(|(location, _)| location.clone());
    let beside = input.without_bytes().read_as(Access::View);
    let xml = input.into_text()?;
    if xml.len() > MAX_BYTES {
        return Err(VrtError::TooLong { limit_mb: MAX_BYTES >> 20 }.into());
    }
    let Document { size, mut samples, pastes, grain, mut notes } = Document::parse(&xml)?;
    if no_data.is_some() {
        samples.set_no_data(no_data);
    }
    let mut members = Vec::new();
    let mut missing = Vec::new();
    for Paste { file, rectangles, mut bands } in pastes {
        let location = locate(&file, own.as_ref(), network)?;
        if matches!(&location, Location::Path(path) if !path.is_file()) {
            missing.push(file.name);
        }
        for copy in &mut bands {
            copy.transparent = copy.transparent.or(no_data);
        }
        let own_network = network.clone();
        let read_member = move |mut input: Input| {
            if file::is_image(&mut input)? || !is_vrt(&input.probe()?) {
                file::read_pixels(input, None)
            } else if depth < MAX_DEPTH {
                Ok(read(input, &own_network, None, depth + 1)?.image)
            } else {
                Err(VrtError::TooDeep.into())
            }
        };
        members.push(member_at(location, rectangles, bands, network.offline, read_member));
    }
    if let Some(first) = missing.first() {
        let error =
            VrtError::Missing { first: first.clone(), count: missing.len(), total: members.len() };
        if missing.len() == members.len() {
            return Err(error.into());
        }
        notes.push(ReadError::from(error).to_string());
    }
    let file_count = members.len();
    let overview =
        beside.appended_sidecar("ovr").and_then(|file| file::read_pixels(file, None).ok());
    Ok(Vrt {
        image: Image::mosaic(size, samples, members, grain, overview),
        xml,
        file_count,
        notes,
    })
}
