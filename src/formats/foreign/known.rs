//! The table of formats that mapglass recognises but does not read, each with advice on converting
//! it.

use self::Signature::{At, FolderWith, Root, Starts, Test};
use crate::formats::error::ContentError;
use crate::formats::input::Probe;
use crate::formats::xml;
use crate::text::shell_quoted;

/// A format that mapglass does not read.
pub(in crate::formats) struct Foreign {
    /// The name for messages, worded to follow "it is", such as "DXF" or "a PDF".
    pub title: &'static str,
    /// Extensions that identify the format. One that text tables also use, such as `.tab`, is left
    /// out.
    pub(super) extensions: &'static [&'static str],
    pub(super) signatures: &'static [Signature],
    remedy: Remedy,
}

/// A way to recognise a format by its content.
pub(super) enum Signature {
    /// The file has these bytes at this offset.
    At(usize, &'static [u8]),
    /// The text starts with this, ignoring case.
    Starts(&'static str),
    /// The root XML element has this name.
    Root(&'static str),
    /// The input is a folder that holds a file with this extension.
    FolderWith(&'static str),
    Test(fn(&Probe) -> bool),
}

/// What the user can do about a file in a foreign format.
#[derive(Clone, Copy, Debug)]
enum Remedy {
    /// A command that converts the file. `IN` stands for the file's path.
    Command(&'static str),
    /// Like `Command`, but the converted file will not state its CRS.
    CommandWithoutCrs(&'static str),
    Advice(&'static str),
}

const ONE_LAYER: Remedy = Remedy::Command("ogr2ogr -t_srs EPSG:4326 out.geojson IN");
/// Converts to KML, because a GeoJSON file can hold only one layer.
const MANY_LAYERS: Remedy = Remedy::Command("ogr2ogr -f KML -skipfailures out.kml IN");
const OSM: Remedy = Remedy::Command("osmium export IN -o out.geojson");
const NO_CRS: Remedy = Remedy::CommandWithoutCrs("ogr2ogr out.geojson IN");
const SHEET: Remedy = Remedy::Command("ogr2ogr -oo HEADERS=FORCE out.xlsx IN");
const RASTER: Remedy = Remedy::Command("gdal_translate -of COG IN out.tif");

const fn foreign(
    title: &'static str,
    extensions: &'static [&'static str],
    signatures: &'static [Signature],
    remedy: Remedy,
) -> Foreign {
    Foreign { title, extensions, signatures, remedy }
}

#[rustfmt::skip]
pub(super) const KNOWN: &[Foreign] = &[
    foreign("the index of a Shapefile", &["shx"], &[], Remedy::Advice("it needs its .shp file beside it")),
    foreign("a File Geodatabase", &["gdb", "gdbtable"], &[FolderWith("gdbtable")], MANY_LAYERS),
    foreign("SpatiaLite", &[], &[Test(is_spatialite)], MANY_LAYERS),
    foreign("MapInfo interchange", &["mif", "mid"], &[Test(is_mif)], ONE_LAYER),
    foreign("a MapInfo table", &[], &[Starts("!table")], ONE_LAYER),
    foreign("DXF", &["dxf"], &[Test(is_dxf), Starts("AutoCAD Binary DXF")], NO_CRS),
    foreign("a MicroStation design", &["dgn"], &[At(1, b"\x09\xfe\x02")], NO_CRS),
    foreign("OpenStreetMap XML", &["osm"], &[Root("osm")], OSM),
    foreign("OpenStreetMap PBF", &[], &[At(6, b"OSMHeader")], OSM),
    foreign("GeoRSS or another feed", &[], &[Root("rss"), Root("feed")], ONE_LAYER),
    foreign("GML", &["gml"], &[Test(is_gml)], MANY_LAYERS),
    foreign("an old Excel workbook", &["xls"], &[], SHEET),
    foreign("a dBase table, perhaps of a Shapefile", &["dbf"], &[], Remedy::Command("ogr2ogr -lco GEOMETRY=AS_WKT out.csv IN")),
    foreign("a LAS point cloud", &["las", "laz"], &[At(0, b"LASF")], Remedy::Command(
        "pdal translate IN out.csv reprojection --filters.reprojection.out_srs=EPSG:4326 --writers.text.precision=8")),
    foreign("a FIT activity", &["fit"], &[At(8, b".FIT")], Remedy::Command("gpsbabel -i garmin_fit -f IN -o gpx -F out.gpx")),
    foreign("an IGC flight log", &["igc"], &[Test(is_igc)], Remedy::Command("gpsbabel -i igc -f IN -o gpx -F out.gpx")),
    foreign("a Garmin MapSource file", &[], &[At(0, b"MsRcf")], Remedy::Command("gpsbabel -i gdb -f IN -o gpx -F out.gpx")),
    foreign("an OziExplorer track", &[], &[Starts("OziExplorer Track")], Remedy::Command("gpsbabel -t -i ozi -f IN -o gpx -F out.gpx")),
    foreign("OziExplorer waypoints", &[], &[Starts("OziExplorer Waypoint")], Remedy::Command("gpsbabel -i ozi -f IN -o gpx -F out.gpx")),
    foreign("GMT vectors", &["gmt"], &[Starts("# @VGMT")], ONE_LAYER),
    foreign("JPEG 2000", &["jp2"], &[At(4, b"jP  \r\n")], RASTER),
    foreign("an Erdas Imagine raster", &[], &[At(0, b"EHFA_HEADER")], RASTER),
    foreign("an SRTM height tile", &["hgt"], &[], RASTER),
    foreign("an Esri ASCII grid", &[], &[Starts("ncols ")], RASTER),
    foreign("HDF4", &["hdf", "h4"], &[At(0, b"\x0e\x03\x13\x01")], RASTER),
    foreign("a drawing in DWG", &["dwg"], &[Test(|probe| probe.bytes.starts_with(b"AC10") && probe.is_binary())], Remedy::Advice("save it as DXF, which ogr2ogr reads")),
    foreign("the description of a CRS", &["prj"], &[Starts("PROJCS["), Starts("GEOGCS["), Starts("PROJCRS["), Starts("GEOGCRS[")], Remedy::Advice("the data is in a file beside it")),
    foreign("a QGIS project", &["qgs", "qgz"], &[Root("qgis")], Remedy::Advice("open the files that it names")),
    foreign("a PDF", &["pdf"], &[At(0, b"%PDF-")], Remedy::Advice("if it is a GeoPDF, gdal_translate reads it")),
    foreign("a web page", &[], &[Root("html")], Remedy::Advice("if it was downloaded, the link led to a page and not to the data")),
    foreign("a pointer into Git LFS", &[], &[Starts("version https://git-lfs")], Remedy::Advice("git lfs pull fetches the file itself")),
    foreign("an archive other than zip, gzip or zstd", &["7z", "rar", "tar", "bz2", "xz"], &[At(257, b"ustar"), At(0, b"7z\xbc\xaf"), At(0, b"\xfd7zXZ"), At(4, b"1AY&SY")], Remedy::Advice("unpack it")),
];

impl Foreign {
    /// The error for a file in this format. `path` is for the suggested command.
    pub fn refusal(&self, path: &str) -> Refusal {
        Refusal { title: self.title, remedy: self.remedy, path: path.into() }
    }
}

/// The error for a file in a foreign format.
#[derive(Debug, thiserror::Error)]
#[error("it is {title}, which mapglass does not read; {}", .remedy.for_file(.path))]
pub(in crate::formats) struct Refusal {
    title: &'static str,
    remedy: Remedy,
    path: String,
}

impl ContentError for Refusal {}

/// Says how to make a GeoTIFF of the raster at this path.
pub(in crate::formats) fn raster_remedy(path: &str) -> String {
    RASTER.for_file(path)
}

impl Remedy {
    fn for_file(self, location: &str) -> String {
        // A path that starts with a dash would be mistaken for an option.
        let location =
            if location.starts_with('-') { format!("./{location}") } else { location.into() };
        let fill_in =
            |command: &str| command.replace(" IN", &format!(" {}", shell_quoted(&location)));
        match self {
            Remedy::Command(command) => format!("convert it with: {}", fill_in(command)),
            Remedy::CommandWithoutCrs(command) => {
                format!("name its CRS with --from after you convert it with: {}", fill_in(command))
            }
            Remedy::Advice(advice) => advice.into(),
        }
    }
}

impl Signature {
    pub fn matches(&self, probe: &Probe) -> bool {
        match *self {
            At(offset, magic) => {
                probe.bytes.get(offset..).is_some_and(|rest| rest.starts_with(magic))
            }
            Starts(words) => starts_with(&probe.text, words),
            Root(name) => xml::has_root(&probe.text, name),
            FolderWith(extension) => {
                let entries =
                    probe.path.iter().flat_map(|path| path.read_dir()).flatten().flatten();
                let mut paths = entries.take(1000).map(|entry| entry.path());
                paths.any(|path| {
                    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
                })
            }
            Test(test) => test(probe),
        }
    }
}

fn starts_with(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|actual| actual.eq_ignore_ascii_case(start))
}

fn is_spatialite(probe: &Probe) -> bool {
    probe.bytes.starts_with(b"SQLite format 3\0") && probe.has_bytes(b"geometry_columns")
}

fn is_mif(probe: &Probe) -> bool {
    starts_with(&probe.text, "version ")
        && probe.text.lines().take(20).any(|line| starts_with(line.trim_start(), "columns "))
}

/// A DXF file consists of pairs of lines: a group code and its value. The first pair that is not a
/// comment (code 999) opens a section.
fn is_dxf(probe: &Probe) -> bool {
    let lines: Vec<_> = probe.text.lines().map(str::trim).take(40).collect();
    let first = lines.as_chunks().0.iter().find(|[code, _]| *code != "999");
    first == Some(&["0", "SECTION"])
}

fn is_gml(probe: &Probe) -> bool {
    let is_supported = |root: String| ["kml", "gpx"].contains(&root.to_lowercase().as_str());
    probe.text.contains("opengis.net/gml")
        && ["Member", ":member", ":pos", ":coordinates"].iter().any(|tag| probe.text.contains(tag))
        && xml::root_name(&probe.text).is_some_and(|root| !is_supported(root))
}

fn is_igc(probe: &Probe) -> bool {
    probe.text.starts_with('A') && probe.text.lines().take(40).any(|line| line.starts_with("HFDTE"))
}
