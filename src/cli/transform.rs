//! `mapglass transform`: converts one point between the geodetic, world, view and document
//! coordinate systems of a map that the flags describe.

use std::fmt::Write;

use clap::{ArgGroup, Args, ValueEnum};
use unicode_width::UnicodeWidthStr;

use super::examples;
use super::failure::{Failure, print, warn};
use super::{json, place, values};
use crate::coords::{
    Camera, Chain, CoordError, Crs, DocumentPoint, LatLon, Pane, Position, Step, ViewSize,
    WorldPoint,
};
use crate::places::PlainPair;
use crate::settings::{Group, Settings, flags};
use crate::text::number::{decimals_for, significant, trimmed};

const DEFAULT_ZOOM: f64 = 16.0;
const MAX_ZOOM_LEVEL: u8 = 22;
/// The decimals of a latitude or longitude. Nine are about 0.1 mm on the ground.
const DEGREE_DECIMALS: usize = 9;
/// The width of the table's first column.
const LABEL_WIDTH: usize = 14;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum System {
    Geodetic,
    World,
    View,
    Document,
}

#[derive(Args)]
#[command(args = flags(&[Group::View]), group(ArgGroup::new("centre").required(true)))]
#[command(after_help = examples::TRANSFORM)]
pub(super) struct Arguments {
    /// The point to convert; with --from geodetic, LAT,LON or a place
    #[arg(value_name = "X,Y")]
    point: String,
    /// The coordinate system that the point is given in
    #[arg(long, value_name = "SYSTEM")]
    from: System,
    /// The map's centre, as a name or a position in any notation
    #[arg(long, value_name = "PLACE", group = "centre")]
    center: Option<String>,
    /// The map's centre in world coordinates, instead of --center
    #[arg(long, value_name = "X,Y", group = "centre", value_parser = values::world_point)]
    center_world: Option<WorldPoint>,
    /// The size of the map pane in pixels, as in 500x500
    #[arg(long, value_name = "WxH", value_parser = values::view_size)]
    view: ViewSize,
    /// The position of the pane's top left corner in the document, in pixels
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = values::document_point)]
    origin: DocumentPoint,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, settings: &Settings) -> Result<(), Failure> {
    let pane = Pane::new(arguments.origin, arguments.view);
    let chain = build_camera(&arguments, settings)?.chain(pane);
    let text = arguments.point.as_str();
    let invalid = |cause| Failure::about(text, cause);
    let point = match arguments.from {
        System::Geodetic => chain.at_geodetic(find_position(text, settings)?),
        System::World => chain.at_world(values::point(text).map_err(invalid)?),
        System::View => chain.at_view(values::point(text).map_err(invalid)?),
        System::Document => chain.at_document(values::point(text).map_err(invalid)?),
    };
    let projection = chain.camera().projection();
    let Some(point) = point else {
        if projection.globe().is_some() {
            let is_place = arguments.from == System::Geodetic;
            let cause =
                if is_place { "it is on the far side of the globe" } else { "it is off the globe" };
            return Err(Failure::about(text, cause));
        }
        return Err(Failure::about(text, CoordError::OutsideDomain(projection.to_string())));
    };
    if let Some(caveat) = projection.caveat(point.geodetic) {
        warn(format!("approximate: {caveat}"));
    }
    if arguments.json {
        print(format_args!("{}\n", json::position(&chain, &point)))
    } else {
        print(table(&chain, &point, arguments.from))
    }
}

/// Looks up a place, and warns if the result is a guess.
fn find_position(text: &str, settings: &Settings) -> Result<LatLon, Failure> {
    let geocoder = settings.open_geocoder()?;
    let place = place::find(text, None, PlainPair::Geodetic, geocoder.as_ref())?;
    if let Some(note) = place.note() {
        warn(note);
    }
    Ok(place.best.position)
}

/// Builds the camera from the centre, the zoom or scale, the CRS and the bearing.
fn build_camera(arguments: &Arguments, settings: &Settings) -> Result<Camera, Failure> {
    let center = arguments.center.as_ref().map(|text| find_position(text, settings)).transpose()?;
    let mut camera = Camera::default();
    let zoom = settings.zoom.unwrap_or(DEFAULT_ZOOM);
    settings.apply_bearing_dpi_and_crs(&mut camera)?;
    camera.look_at(center.unwrap_or(camera.center()), zoom)?;
    let Some(world) = arguments.center_world else {
        settings.apply_zoom(&mut camera)?;
        return Ok(camera);
    };
    if *camera.crs() == Crs::GLOBE {
        return Err(Failure::about(
            "--center-world",
            "the globe's centre is always 0,0; use --center",
        ));
    }
    if camera.crs().follows_center() {
        return Err(Failure::about("--center-world", "X,Y needs a zone, as in --crs utm:33N"));
    }
    if let Some(scale) = settings.scale
        && camera.projection().is_web_mercator()
    {
        return web_camera_at_scale(&camera, world, scale);
    }
    camera.set_center_world(world).map_err(|cause| Failure::about("--center-world", cause))?;
    // In any CRS but `web`, the scale factor depends on the centre. The zoom or scale is therefore
    // applied again now that the centre is known.
    if !camera.projection().is_web_mercator() {
        camera.set_zoom(zoom)?;
        settings.apply_zoom(&mut camera)?;
        camera.set_center_world(world)?;
    }
    Ok(camera)
}

/// Finds the camera in the `web` CRS that is centred on `world` and has this scale.
///
/// The problem is circular. World coordinates are pixels at a zoom level, the level depends on the
/// scale and the latitude, and the latitude depends on the world coordinates. So every level is
/// tried, and a level fits if applying the scale leaves that level unchanged.
fn web_camera_at_scale(camera: &Camera, world: WorldPoint, scale: f64) -> Result<Camera, Failure> {
    let consistent = (0..=MAX_ZOOM_LEVEL).rev().filter_map(|level| {
        let mut camera = camera.clone();
        camera.set_zoom(level.into()).ok()?;
        camera.set_center_world(world).ok()?;
        let before = camera.projection().clone();
        camera.set_scale(scale).ok()?;
        (before == *camera.projection()).then_some(camera)
    });
    // A second level can also fit by putting the centre near a pole, which is unlikely to be meant.
    let nearest_equator =
        consistent.min_by(|a, b| a.center().lat().abs().total_cmp(&b.center().lat().abs()));
    nearest_equator.ok_or_else(|| {
        Failure::about(
            "--center-world",
            "no zoom level fits both this point and the scale; use --zoom instead of --scale",
        )
    })
}

/// Formats the point in each system with the operation that leads to it, then the map's parameters.
fn table(chain: &Chain, point: &Position, from: System) -> String {
    let camera = chain.camera();
    // World coordinates are printed to a thousandth of a view pixel.
    let decimals = decimals_for(camera.scale_factor() / 1000.0).max(3);
    let steps = match from {
        System::Geodetic | System::World => {
            chain.steps_from_geodetic(point, decimals, DEGREE_DECIMALS)
        }
        System::View | System::Document => {
            chain.steps_to_geodetic(point, decimals, DEGREE_DECIMALS)
        }
    };
    let width = steps.iter().map(|step| step.value.width()).max().unwrap_or(0);
    let mut text = String::new();
    for Step { system, value, operation } in &steps {
        let _ = writeln!(text, "{system:LABEL_WIDTH$}{value:width$}   {operation}");
    }
    let lat = trimmed(camera.center().lat(), DEGREE_DECIMALS);
    let lon = trimmed(camera.center().lon(), DEGREE_DECIMALS);
    text.push('\n');
    for (label, value) in [
        ("centre", format!("{lat}, {lon}")),
        ("world CS", camera.projection().to_string()),
        ("zoom", trimmed(camera.zoom(), 4)),
        ("scale", format!("1:{} at {} dpi", trimmed(camera.scale(), 1), camera.dpi())),
        ("unit size", format!("{} cm", significant(camera.unit_size_cm(), 5))),
        ("scale factor", significant(camera.scale_factor(), 6)),
    ] {
        let _ = writeln!(text, "{label:LABEL_WIDTH$}{value}");
    }
    text
}
