//! `mapglass render`: waits for the tiles of one view, then prints the map or saves it to a file.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use ratatui::layout::{Rect, Size};

use super::examples;
use super::failure::{Failure, print_unchanged, warn};
use super::look::{cell_pixels, readable_in};
use super::options::MapOptions;
use super::output::Output;
use super::plan::Plan;
use super::{animation, picture_view, save_map, style_theme, values};
use crate::app::{fallback_notice, no_pixels_notice, only_ascii_notice, outline_layer, pins_layer};
use crate::cells::Colors;
use crate::export::{self, Format, Options, PngError};
use crate::graphics::PixelGrid;
use crate::layers::{Layer, Role, Status};
use crate::paint::Look;
use crate::places::{self, Answer, Location};
use crate::saved_map::Shown;
use crate::settings::Settings;
use crate::terminal::{self, Capabilities, Protocol, Queries, Tty};
use crate::text::bidi::Bidi;
use crate::text::{is_right_to_left, os_error};
use crate::tiles::Catalog;
use crate::widget::{BUILT_IN_DETAIL, MapState};

/// The most pixels in a picture that is sent to the terminal.
const MAX_PIXELS: usize = 64_000_000;
/// The size of the map when there is neither a terminal nor `--size`.
const DEFAULT_SIZE: Size = Size::new(80, 24);
/// The rows that are left free under the map: one for the credit and one for the shell's prompt.
const RESERVED_ROWS: u16 = 2;
const ANIMATION_PIXEL_RATIO: u8 = 2;

#[derive(Args)]
#[group(skip)]
#[command(after_help = examples::RENDER)]
pub(super) struct Arguments {
    /// The map's size in columns and rows [default: the terminal's size, a map file's, or 80x24]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells)]
    size: Option<Size>,
    /// Save the map as a picture, an animation, a web page or plain text instead of printing it
    #[arg(short, long, value_name = "OUT.png|.gif|.html|.txt", value_parser = OutputFile::parse)]
    output: Option<OutputFile>,
    #[command(flatten)]
    pub options: MapOptions,
}

/// The file that `-o` names.
#[derive(Clone)]
struct OutputFile {
    path: PathBuf,
    /// That of each frame, for an animation.
    format: Format,
    is_animation: bool,
}

impl OutputFile {
    fn parse(text: &str) -> Result<Self, values::ArgumentError> {
        let path = PathBuf::from(text);
        let is_animation = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("gif"));
        let format = if is_animation { Some(Format::Png) } else { Format::from_extension(&path) };
        Ok(Self {
            path,
            format: format.ok_or(values::ArgumentError::UnknownOutputFormat)?,
            is_animation,
        })
    }

    fn write(&self, map: &mut MapState, look: &Look, options: &Options) -> Result<(), Failure> {
        let export::Encoded { bytes, notes } =
            self.format.encode(map, look, options).map_err(picture_failure)?;
        notes.iter().for_each(warn);
        let write = |mut output: Output| output.write(&bytes).and_then(|()| output.finish());
        Output::open(Some(&self.path)).and_then(write).map_err(|error| {
            Failure::Failed(format!("{}: {}", self.path.display(), os_error(&error)))
        })
    }
}

fn picture_failure(error: PngError) -> Failure {
    match error {
        PngError::TooLarge | PngError::Empty => Failure::about("--size", error),
        PngError::Encoder(_) => Failure::Failed(error.to_string()),
    }
}

pub(super) fn run(
    arguments: &Arguments,
    mut plan: Plan,
    settings: &Settings,
) -> Result<(), Failure> {
    save_map::check(settings)?;
    let is_animation = arguments.output.as_ref().is_some_and(|file| file.is_animation);
    if let Some((name, text)) = animation::range_in(&settings.steps())
        && !is_animation
    {
        return Err(Failure::about(
            &format!("{name} {text}"),
            "a range of steps needs an animation, as in -o run.gif",
        ));
    }
    let prints_to_terminal = arguments.output.is_none() && io::stdout().is_terminal();
    let tty = if prints_to_terminal { Tty::open().ok() } else { None };
    let saved_size = if tty.is_some() { None } else { plan.map.as_ref().and_then(|map| map.size) };
    let size = arguments.size.or(saved_size).unwrap_or_else(|| default_size(tty.as_ref()));
    let area = Rect::from(size);
    let queries = Queries { glyphs: false, graphics: settings.wants_pixels() };
    let capabilities = match tty {
        Some(tty) => terminal::probe_quietly(tty, queries),
        None => Capabilities::from_environment(),
    };
    let mut setup = plan.set_up(settings, |_| area, &capabilities, None, None)?;
    if let Some(note) = setup.place.as_ref().and_then(Answer::note) {
        warn(note);
    }
    setup.notes.iter().for_each(warn);
    if let Some(obstacle) =
        capabilities.encoding.obstacle().filter(|obstacle| obstacle.remedy.is_some())
    {
        warn(only_ascii_notice(obstacle));
    }
    let map = &mut setup.map;
    let is_picture = arguments.output.as_ref().is_some_and(|file| file.format == Format::Png);
    let is_view_given = setup.has_center || settings.zoom.or(settings.scale).is_some();
    if is_picture && arguments.size.is_none() && !is_view_given {
        picture_view::fit_to_data(map)?;
    }
    if let Some(pins) = pins_layer(&setup.pins) {
        map.layers_mut().push(pins);
    }

    let protocol =
        if arguments.output.is_none() { graphics_protocol(settings, &capabilities) } else { None };
    let pixels =
        protocol.map(|protocol| pixel_grid(protocol, &capabilities, map, area)).transpose()?;
    let chosen_look = Look { pixels, ..settings.look(&capabilities) };
    let mut options = settings.export_options();
    if arguments.size.is_some() {
        options.pixel_ratio.get_or_insert(1);
        options.keeps_size = true;
    }
    if is_animation {
        // An animation is for a screen, and would be huge at the resolution of a report.
        options.pixel_ratio.get_or_insert(ANIMATION_PIXEL_RATIO);
    }
    let look = match &arguments.output {
        Some(file) => {
            file.format.adapt(chosen_look.clone(), map, &options).map_err(picture_failure)?
        }
        None => chosen_look.clone(),
    };
    style_theme::notes(&look, map).iter().for_each(warn);
    if setup.awaits_extent {
        map.layers().wait_for_tiles(None, |progress| progress.loading > 0);
        settings.show_source(map)?;
    }
    if let Some(place) = &setup.marked {
        outline(map, place, &look);
    }
    map.load_all(&look);
    if setup.has_default_source {
        fall_back_if_unreachable(map, &setup.catalog, &look);
    }

    save_map::save(Shown::at_start(map, &chosen_look, settings))?;
    report_features(map)?;

    if let Some(file) = arguments.output.as_ref().filter(|file| file.is_animation) {
        animation::write(&file.path, map, &look, &options, &settings.steps())?;
    } else if let Some(file) = &arguments.output {
        file.write(map, &look, &options)?;
    } else {
        let bidi = if capabilities.encoding.obstacle().is_some() {
            Bidi::Off
        } else {
            settings.bidi(&capabilities)
        };
        let text = map_text(map, &look, &Options { bidi, ..options.clone() }, protocol);
        print_unchanged(&readable_in(&capabilities, text))?;
        options.credit_reminder(map).iter().for_each(warn);
    }
    if let Some(cache) = &setup.catalog.options.cache {
        cache.finish();
    }
    report_missing_tiles(map)?;
    if map.painted_tiles().is_past_built_in_detail() && map.layers().base().is_none() {
        warn(built_in_map_note(map));
    }
    Ok(())
}

fn default_size(tty: Option<&Tty>) -> Size {
    let Some(screen) = tty.map(Tty::size) else { return DEFAULT_SIZE };
    Size::new(screen.width, screen.height.saturating_sub(RESERVED_ROWS).max(1))
}

/// Outlines the marked place if it is a country or a state.
fn outline(map: &mut MapState, place: &Location, look: &Look) {
    // Without colours, the outline would be drawn in heavy glyphs that hide the coast.
    if look.colors != Colors::None
        && let Some(outline) = outline_layer(places::outline(place))
    {
        map.layers_mut().push(outline.in_role(Role::Tool));
    }
}

/// Switches to the fallback source if the base map cannot be reached and the fallback can.
fn fall_back_if_unreachable(map: &mut MapState, catalog: &Catalog, look: &Look) {
    let Some(outage) = map.layers().base().and_then(|(_, layer)| layer.outage()) else { return };
    if let Some(source) = catalog.stand_in_for(map.camera()) {
        warn(fallback_notice(&outage));
        map.set_source(source);
        map.load_all(look);
    }
}

/// The map as lines to print, with its title and its credit.
fn map_text(
    map: &mut MapState,
    look: &Look,
    options: &Options,
    protocol: Option<Protocol>,
) -> String {
    let mut cells = export::draw_cells(map, look, options);
    terminal::reorder(&mut cells, &mut None, options.bidi);
    let rows = match map.picture().zip(protocol) {
        Some((picture, protocol)) => terminal::print_with_picture(&cells, &picture, protocol),
        None => terminal::print_rows(&cells),
    };
    let text = export::with_title_and_credit(&rows, map, options, options.bidi);
    let is_reordered = options.bidi != Bidi::Off && is_right_to_left(&text);
    if is_reordered && io::stdout().is_terminal() {
        terminal::without_own_bidi(&text)
    } else {
        text
    }
}

/// Returns the protocol to print pixels with, or `None` to print glyphs. Warns if `--graphics`
/// names a protocol that cannot be used.
fn graphics_protocol(settings: &Settings, terminal: &Capabilities) -> Option<Protocol> {
    if !settings.wants_pixels() {
        return None;
    }
    let choice = settings.graphics?;
    match settings.protocol(terminal) {
        Ok(protocol) => Some(protocol),
        Err(obstacle) => {
            if choice.is_protocol() {
                warn(no_pixels_notice(obstacle.cause));
            }
            None
        }
    }
}

/// Chooses the number of pixels in each cell. Fails if the picture would be too large.
fn pixel_grid(
    protocol: Protocol,
    terminal: &Capabilities,
    map: &MapState,
    area: Rect,
) -> Result<PixelGrid, Failure> {
    let cell = match (protocol, terminal.font_cell) {
        (Protocol::Sixel(sixel), _) => sixel.cell,
        (_, Some(cell)) => cell.map(usize::from).into(),
        (_, None) => cell_pixels(map.cell_size()),
    };
    if cell.area().saturating_mul(area.area() as usize) <= MAX_PIXELS {
        Ok(PixelGrid { cell, may_be_coarser: false })
    } else {
        Err(Failure::about("--size", "a picture may have at most 64 million pixels"))
    }
}

/// Warns about the missing tiles of each layer. Fails if tiles were expected and no layer has any.
fn report_missing_tiles(map: &MapState) -> Result<(), Failure> {
    let mut has_drawn = false;
    // The causes for the layers that should have tiles here but have none.
    let mut blank_causes = Vec::new();
    for (_, layer) in map.layers().shown() {
        let Some(tiles) = layer.tile_set() else { continue };
        let progress = tiles.progress();
        let cause = status_text(layer, map);
        for remark in tiles.remark().into_iter().chain(tiles.service_notes()) {
            warn(format!("{}: {remark}", layer.name()));
        }
        // A raster is one of the user's files, and need not fill the view or even be in it.
        if tiles.source.raster.is_some() && progress.error.is_none() && !progress.offline {
            has_drawn |= progress.shown > 0;
            continue;
        }
        if tiles.is_names_only {
            if progress.error.is_some() {
                warn(cause);
            }
            continue;
        }
        has_drawn |= progress.shown > 0;
        let missing = progress.failed + progress.absent;
        // Offline or at a pole, the built-in world is shown instead of tiles, which is no failure.
        let has_no_tiles_here =
            (tiles.info().is_none() || map.view.is_beyond_tiles()) && missing == 0;
        let may_be_blank = has_no_tiles_here || progress.offline;
        match (progress.shown, missing) {
            (0, _) if !may_be_blank => blank_causes.push(cause),
            (_, 0) if progress.error.is_some() => {
                warn(format!("showing cached tiles that could not be checked ({cause})"));
            }
            (_, 0) => {}
            (0, _) => warn(cause),
            (shown, _) => {
                warn(format!("{missing} of {} tiles are missing ({cause})", missing + shown));
            }
        }
    }
    if !has_drawn && !blank_causes.is_empty() {
        return Err(Failure::Failed(format!(
            "no tile could be drawn ({})",
            blank_causes.join("; ")
        )));
    }
    blank_causes.into_iter().for_each(warn);
    Ok(())
}

/// Prints the notes of the layers, and says which of them lack features. Fails if one could not be
/// read, since the map would pass for complete.
fn report_features(map: &MapState) -> Result<(), Failure> {
    for (_, layer) in map.layers().iter() {
        layer.notes().iter().for_each(warn);
        let Some(coverage) = layer.supply.coverage() else { continue };
        if let Status::Failing { cause, .. } = layer.status() {
            return Err(Failure::Failed(format!("{}: {cause}", layer.name())));
        }
        if let Some(note) = coverage.note() {
            warn(format!("{}: {note}", layer.name()));
        }
    }
    Ok(())
}

/// Says that the built-in map is shown, and whether the view is zoomed in beyond its detail.
fn built_in_map_note(map: &MapState) -> String {
    if map.painted_tiles().is_past_built_in_detail() {
        format!("showing the built-in map, whose detail ends at zoom {BUILT_IN_DETAIL}")
    } else {
        "showing the built-in map".into()
    }
}

/// Describes a layer's status, as the reason why its tiles are missing.
fn status_text(layer: &Layer, map: &MapState) -> String {
    match layer.status() {
        Status::Offline => format!("offline: {}", built_in_map_note(map)),
        Status::Outside => format!("outside {}", layer.name()),
        status @ Status::StartsAtZoom(_) => format!("{} {status}", layer.name()),
        status => format!("{}: {status}", layer.name()),
    }
}
