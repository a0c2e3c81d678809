//! Reads the XML of a VRT. Every element is either used, known to change no pixel, or refused.

use std::collections::HashMap;

use euclid::{Box2D, Size2D, point2, size2};
use roxmltree::Node;

use super::address::FileName;
use super::error::VrtError;
use crate::formats::rasters::member::Rectangles;
use crate::io::parse_xml;
use crate::raster::{BandCopy, Interpretation, NumberType, Pixel, Samples};
use crate::text::clean;

const MAX_SIDE: usize = i32::MAX as usize;
const MAX_BANDS: usize = 512;

/// The elements that are read elsewhere, or that only describe or speed up what the sources give.
const OF_DATASET: [&str; 7] =
    ["SRS", "GeoTransform", "GCPList", "Metadata", "OverviewList", "VRTRasterBand", "MaskBand"];
const OF_BAND: [&str; 14] = [
    "Description",
    "UnitType",
    "Offset",
    "Scale",
    "NoDataValue",
    "HideNoDataValue",
    "ColorInterp",
    "ColorTable",
    "CategoryNames",
    "GDALRasterAttributeTable",
    "Metadata",
    "Histograms",
    "Overview",
    "MaskBand",
];
const OF_SOURCE: [&str; 9] = [
    "SourceFilename",
    "SourceBand",
    "SourceProperties",
    "SrcRect",
    "DstRect",
    "NODATA",
    "UseMaskBand",
    "ScaleOffset",
    "ScaleRatio",
];
const SOURCES: [&str; 3] = ["SimpleSource", "ComplexSource", "AveragedSource"];

pub(super) struct Document {
    pub size: Size2D<usize, Pixel>,
    pub samples: Samples,
    /// In the order in which they are laid over each other.
    pub pastes: Vec<Paste>,
    /// The grain that the first file has if it lacks overviews.
    pub grain: usize,
    pub notes: Vec<String>,
}

/// One rectangle of one file, with all the bands that are taken from it.
pub(super) struct Paste {
    pub file: FileName,
    pub rectangles: Rectangles,
    pub bands: Vec<BandCopy>,
}

fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

fn child<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    elements(node).find(|child| child.has_tag_name(name))
}

fn text<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    Some(child(node, name)?.text()?.trim())
}

fn number(node: Node, name: &'static str) -> Result<Option<f64>, VrtError> {
    text(node, name).map(|text| text.parse().map_err(|_| VrtError::Invalid(name))).transpose()
}

/// Refuses a subclass, such as a warped VRT, and any child that none of the lists has.
fn check(node: Node, known: &[&[&str]]) -> Result<(), VrtError> {
    let subclass = node.attribute("subClass").filter(|&name| name != "VRTSourcedRasterBand");
    let mut names = elements(node).map(|child| child.tag_name().name());
    match subclass.or_else(|| names.find(|name| known.iter().all(|list| !list.contains(name)))) {
        Some(name) => Err(VrtError::Unsupported(name.into())),
        None => Ok(()),
    }
}

fn sources<'a, 'i>(band: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    elements(band).filter(|child| SOURCES.contains(&child.tag_name().name()))
}

impl Document {
    pub fn parse(xml: &str) -> Result<Self, VrtError> {
        let document = parse_xml(xml).map_err(|_| VrtError::DamagedXml)?;
        let root = document.root_element();
        check(root, &[&OF_DATASET])?;
        let side = |name| {
            let side = root.attribute(name).and_then(|text| text.trim().parse().ok());
            side.filter(|side| (1..=MAX_SIDE).contains(side)).ok_or(VrtError::Invalid(name))
        };
        let size = size2(side("rasterXSize")?, side("rasterYSize")?);
        let bands: Vec<_> =
            elements(root).filter(|node| node.has_tag_name("VRTRasterBand")).collect();
        if bands.len() > MAX_BANDS {
            return Err(VrtError::Unsupported(format!("more than {MAX_BANDS} bands")));
        }
        let mut vrt = Self {
            size,
            samples: samples_of(&bands)?,
            pastes: Vec::new(),
            grain: 1,
            notes: Vec::new(),
        };
        vrt.samples.read_gdal_xml(xml);
        let mut by_file = HashMap::<FileName, Vec<usize>>::new();
        for (index, &band) in bands.iter().enumerate() {
            check(band, &[&OF_BAND, &SOURCES])?;
            if text(band, "HideNoDataValue").is_some_and(|text| text != "0") {
                vrt.samples.hide_no_data(index);
            }
            // A band's files join those of earlier bands only as far as that keeps their order.
            let mut earliest = 0;
            for source in sources(band) {
                let paste = vrt.read_source(source, index)?;
                let known = by_file.entry(paste.file.clone()).or_default();
                let joins = |&&other: &&usize| {
                    other >= earliest && vrt.pastes[other].rectangles == paste.rectangles
                };
                if let Some(&other) = known.iter().find(joins) {
                    vrt.pastes[other].bands.extend(paste.bands);
                    earliest = other;
                } else {
                    earliest = vrt.pastes.len();
                    known.push(earliest);
                    vrt.pastes.push(paste);
                }
            }
        }
        for mask in root.descendants().filter(|node| node.has_tag_name("MaskBand")) {
            check_mask(mask, &by_file)?;
        }
        if vrt.pastes.is_empty() { Err(VrtError::NoFiles) } else { Ok(vrt) }
    }

    fn read_source(&mut self, source: Node, to: usize) -> Result<Paste, VrtError> {
        check(source, &[&OF_SOURCE])?;
        let band = text(source, "SourceBand").unwrap_or("1");
        if band.starts_with("mask") {
            return Err(VrtError::Unsupported("a mask as the source of a band".into()));
        }
        let from = band.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let whole = Box2D::from_size(self.size.to_f64());
        let rectangles = match (rectangle(source, "SrcRect")?, rectangle(source, "DstRect")?) {
            (Some(source), Some(target)) => Rectangles { source, target },
            (None, None) => Rectangles { source: whole, target: whole },
            (None, _) => return Err(VrtError::Invalid("SrcRect")),
            (_, None) => return Err(VrtError::Invalid("DstRect")),
        };
        self.note_resampling(source, rectangles);
        if self.pastes.is_empty()
            && let Some(properties) = child(source, "SourceProperties")
        {
            let sides =
                ["BlockXSize", "BlockYSize"].map(|name| properties.attribute(name)?.parse().ok());
            self.grain = sides.into_iter().flatten().min().unwrap_or(1).max(1);
        }
        let copy = BandCopy {
            from: from.ok_or(VrtError::Invalid("SourceBand"))?,
            to,
            transparent: number(source, "NODATA")?,
            heeds_own_no_data: text(source, "UseMaskBand").is_some_and(|text| text != "false"),
            scale: number(source, "ScaleRatio")?.unwrap_or(1.0),
            offset: number(source, "ScaleOffset")?.unwrap_or(0.0),
        };
        Ok(Paste { file: file_name(source)?, rectangles, bands: vec![copy] })
    }

    /// The method of resampling matters only for a file whose pixels are not those of the VRT.
    fn note_resampling(&mut self, node: Node, Rectangles { source, target }: Rectangles) {
        let method = if node.has_tag_name("AveragedSource") {
            Some("average")
        } else {
            node.attribute("resampling")
        };
        let Some(method) = method.filter(|method| !method.starts_with("near")) else { return };
        let shift = target.min - source.min;
        let is_aligned = (source.size() - target.size()).to_vector().length() < 0.01
            && (shift - shift.round()).length() < 0.01;
        if !is_aligned && self.notes.is_empty() {
            let method = clean(method);
            self.notes.push(format!(
                "it asks for {method:.20} resampling, and mapglass takes the nearest pixel instead"
            ));
        }
    }
}

fn file_name(source: Node) -> Result<FileName, VrtError> {
    let element = child(source, "SourceFilename");
    let name =
        element.and_then(|element| element.text()).ok_or(VrtError::Invalid("SourceFilename"))?;
    let is_relative = element.is_some_and(|element| {
        element
            .attributes()
            .any(|own| own.name().eq_ignore_ascii_case("relativeToVRT") && own.value() == "1")
    });
    Ok(FileName { name: name.trim().into(), is_relative })
}

fn rectangle(source: Node, name: &'static str) -> Result<Option<Box2D<f64, Pixel>>, VrtError> {
    let Some(element) = child(source, name) else { return Ok(None) };
    let term =
        |term| element.attribute(term)?.parse().ok().filter(|number: &f64| number.is_finite());
    match ["xOff", "yOff", "xSize", "ySize"].map(term) {
        [Some(x), Some(y), Some(width), Some(height)] if width > 0.0 && height > 0.0 => {
            Ok(Some(Box2D::from_origin_and_size(point2(x, y), size2(width, height))))
        }
        _ => Err(VrtError::Invalid(name)),
    }
}

/// The masks of the files are always obeyed, so a mask band may be made only of those.
fn check_mask(mask: Node, files: &HashMap<FileName, Vec<usize>>) -> Result<(), VrtError> {
    for source in elements(mask).flat_map(sources) {
        let is_mask = text(source, "SourceBand").is_some_and(|band| band.starts_with("mask"));
        if !is_mask || !files.contains_key(&file_name(source)?) {
            return Err(VrtError::Unsupported("a MaskBand that is not its files' own".into()));
        }
    }
    Ok(())
}

/// Bands of different types are all held in one that takes the numbers of each.
fn samples_of(bands: &[Node]) -> Result<Samples, VrtError> {
    let types = bands.iter().map(|&band| number_type(band)).collect::<Result<Vec<_>, _>>()?;
    let first = *types.first().ok_or(VrtError::Invalid("VRTRasterBand"))?;
    let number_type =
        if types.iter().all(|&other| other == first) { first } else { NumberType::F64 };
    let is_alpha = |band: &Node| {
        text(*band, "ColorInterp").is_some_and(|text| text.eq_ignore_ascii_case("alpha"))
    };
    let alpha_band = bands.iter().rposition(is_alpha).filter(|&band| band > 0);
    let mut samples =
        Samples::new(number_type, bands.len(), Interpretation::Measurements, alpha_band.is_some());
    samples.alpha_band = alpha_band.unwrap_or(samples.alpha_band);
    Ok(samples)
}

fn number_type(band: Node) -> Result<NumberType, VrtError> {
    // Before GDAL 3.7, a signed byte was a byte with this remark.
    let is_signed = || {
        let mut items = child(band, "Metadata").into_iter().flat_map(elements);
        items.any(|item| item.text() == Some("SIGNEDBYTE"))
    };
    Ok(match band.attribute("dataType").unwrap_or("Byte") {
        "Byte" if is_signed() => NumberType::I8,
        "Byte" | "UInt8" => NumberType::U8,
        "Int8" => NumberType::I8,
        "UInt16" => NumberType::U16,
        "Int16" => NumberType::I16,
        "UInt32" => NumberType::U32,
        "Int32" => NumberType::I32,
        "UInt64" => NumberType::U64,
        "Int64" => NumberType::I64,
        "Float16" | "Float32" => NumberType::F32,
        "Float64" => NumberType::F64,
        other => return Err(VrtError::Unsupported(format!("the data type {other}"))),
    })
}
