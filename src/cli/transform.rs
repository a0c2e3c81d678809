//! `mapglass transform`: one point in all four coordinate systems.

use std::fmt::Write;

use clap::{ArgGroup, Args, ValueEnum};
use unicode_width::UnicodeWidthStr;

use super::examples;
use super::failure::{Failure, print, warn};
use super::{json, place, values};
use crate::coords::{
    Camera, Chain, CoordError, DocumentPoint, LatLon, Pane, Position, Step, ViewSize, WorldPoint,
};
use crate::places::PlainPair;
use crate::settings::{Group, Settings, flags};
use crate::text::number::{decimals_for, significant, trimmed};

const DEFAULT_ZOOM: f64 = 16.0;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum System {
    Geodetic,
    World,
    View,
    Document,
}

#[derive(Args)]
#[command(args = flags(&[Group::View]), group(ArgGroup::new("centre").required(true)))]
#[command(
    after_help = examples::TRANSFORM
)]
pub(super) struct Arguments {
    /// The point; LAT,LON for geodetic
    #[arg(value_name = "X,Y")]
    point: String,
    /// The system that the point is in
    #[arg(long)]
    from: System,
    /// The map's centre
    #[arg(long, value_name = "PLACE", group = "centre")]
    center: Option<String>,
    /// The map's centre in world coordinates
    #[arg(long, value_name = "X,Y", group = "centre", value_parser = values::world_point)]
    center_world: Option<WorldPoint>,
    /// The size of the map pane in pixels
    #[arg(long, value_name = "WxH", value_parser = values::view_size)]
    view: ViewSize,
    /// The pane's top left corner in the document
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = values::document_point)]
    origin: DocumentPoint,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, settings: &Settings) -> Result<(), Failure> {
    let chain = camera(&arguments, settings)?.chain(Pane::new(arguments.origin, arguments.view));
    let text = arguments.point.as_str();
    let at = match arguments.from {
        System::Geodetic => Ok(chain.at_geodetic(position(text, settings)?)),
        System::World => values::point(text).map(|point| chain.at_world(point)),
        System::View => values::point(text).map(|point| chain.at_view(point)),
        System::Document => values::point(text).map(|point| chain.at_document(point)),
    };
    let outside =
        || Failure::about(text, CoordError::OutsideDomain(chain.camera().projection().to_string()));
    let at = at.map_err(|cause| Failure::about(text, cause))?.ok_or_else(outside)?;
    chain
        .camera()
        .projection()
        .caveat(at.geodetic)
        .iter()
        .for_each(|caveat| warn(format!("approximate: {caveat}")));
    if arguments.json {
        print(format_args!("{}\n", json::position(&chain, &at)))
    } else {
        print(table(&chain, &at, arguments.from))
    }
}

fn position(text: &str, settings: &Settings) -> Result<LatLon, Failure> {
    let place = place::find(
        text,
        None,
        PlainPair::Geodetic,
        settings.open_geocoder().map_err(Failure::Usage)?.as_ref(),
    )?;
    place.note().iter().for_each(warn);
    Ok(place.best.position)
}

fn camera(arguments: &Arguments, settings: &Settings) -> Result<Camera, Failure> {
    let center = arguments.center.as_ref().map(|text| position(text, settings)).transpose()?;
    let mut camera = Camera::default();
    let zoom = settings.zoom.unwrap_or(DEFAULT_ZOOM);
    settings.orient(&mut camera)?;
    camera.look_at(center.unwrap_or(camera.center()), zoom)?;
    match (arguments.center_world, settings.scale) {
        (Some(_), _) if camera.crs().follows_center() => {
            return Err(Failure::about("--center-world", "X,Y needs a zone, as in --crs utm:33N"));
        }
        (Some(world), Some(scale)) if camera.projection().is_web_mercator() => {
            return at_scale(&camera, world, scale);
        }
        (Some(world), _) => {
            camera
                .set_center_world(world)
                .map_err(|cause| Failure::about("--center-world", cause))?;
            // Outside `web` the scale factor depends on the centre, so it is set again there.
            if !camera.projection().is_web_mercator() {
                camera.set_zoom(zoom)?;
                settings.magnify(&mut camera)?;
                camera.set_center_world(world)?;
            }
        }
        (None, _) => settings.magnify(&mut camera)?,
    }
    Ok(camera)
}

/// In `web`, world pixels depend on the zoom, which depends on the scale and the
/// latitude, which depends on the world pixels. The level must agree with itself.
fn at_scale(camera: &Camera, world: WorldPoint, scale: f64) -> Result<Camera, Failure> {
    let consistent = (0..=22).rev().filter_map(|level| {
        let mut camera = camera.clone();
        camera.set_zoom(level.into()).ok()?;
        camera.set_center_world(world).ok()?;
        let before = camera.projection().clone();
        camera.set_scale(scale).ok()?;
        (before == *camera.projection()).then_some(camera)
    });
    // Near the poles a second, far coarser level can fit too; nobody means that one.
    let nearest_equator =
        consistent.min_by(|a, b| a.center().lat().abs().total_cmp(&b.center().lat().abs()));
    nearest_equator.ok_or_else(|| {
        Failure::about("--center-world", "no zoom has this point at that scale; give --zoom")
    })
}

fn table(chain: &Chain, at: &Position, from: System) -> String {
    let camera = chain.camera();
    let decimals = decimals_for(camera.scale_factor() / 1000.0).max(3);
    let steps = match from {
        System::Geodetic | System::World => chain.steps_from_geodetic(at, decimals, 9),
        System::View | System::Document => chain.steps_to_geodetic(at, decimals, 9),
    };
    let width = steps.iter().map(|step| step.value.width()).max().unwrap_or(0);
    let mut text = String::new();
    for Step { system, value, operation } in &steps {
        let _ = writeln!(text, "{system:14}{value:width$}   {operation}");
    }
    let center = camera.center();
    text.push('\n');
    for (label, value) in [
        ("centre", format!("{}, {}", trimmed(center.lat(), 9), trimmed(center.lon(), 9))),
        ("world CS", camera.projection().to_string()),
        ("zoom", trimmed(camera.zoom(), 4)),
        ("scale", format!("1:{} at {} dpi", trimmed(camera.scale(), 1), camera.dpi())),
        ("unit size", format!("{} cm", significant(camera.unit_size_cm(), 5))),
        ("scale factor", significant(camera.scale_factor(), 6)),
    ] {
        let _ = writeln!(text, "{label:14}{value}");
    }
    text
}
