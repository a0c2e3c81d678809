//! `mapglass render`: the map, printed once.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::examples;
use super::failure::{Failure, print, warn};
use super::look::pixels_of;
use super::options::MapOptions;
use super::output::Output;
use super::values;
use crate::app::{pins_layer, stand_in_notice, without_pixels};
use crate::export::{self, Format, PngError};
use crate::graphics::PixelGrid;
use crate::layers::{Layer, Status};
use crate::paint::Look;
use crate::places::Answer;
use crate::settings::Settings;
use crate::terminal::{self, Capabilities, Obstacle, Protocol, Queries, Tty};
use crate::widget::{BUILT_IN_DETAIL, MapState};

const MOST_PIXELS: usize = 64_000_000;

#[derive(Args)]
#[group(skip)]
#[command(
    after_help = examples::RENDER
)]
pub(super) struct Arguments {
    /// The map's size in cells [default: the terminal's, or 80x24]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells)]
    size: Option<Size>,
    /// Write a picture, a web page or plain text instead of printing
    #[arg(short, long, value_name = "OUT.png|.html|.txt", value_parser = OutputFile::parse)]
    output: Option<OutputFile>,
    #[command(flatten)]
    options: MapOptions,
}

/// The file that `-o` names.
#[derive(Clone)]
struct OutputFile {
    path: PathBuf,
    format: Format,
}

impl OutputFile {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let path = PathBuf::from(text);
        let format = Format::of(&path).ok_or("the name must end in .png, .html or .txt")?;
        Ok(Self { path, format })
    }

    fn write(&self, map: &MapState, look: &Look, cells: &Buffer) -> Result<(), Failure> {
        let bytes = self.format.encode(map, look, cells).map_err(|error| match error {
            PngError::TooLarge => Failure::about("--size", error),
            PngError::Encoder(_) => Failure::Failed(error.to_string()),
        })?;
        let write = |mut output: Output| output.write(&bytes).and_then(|()| output.finish());
        Output::open(Some(&self.path))
            .and_then(write)
            .map_err(|error| Failure::Failed(format!("{}: {error}", self.path.display())))
    }
}

pub(super) fn run(arguments: Arguments, settings: &Settings) -> Result<(), Failure> {
    let tty = (arguments.output.is_none() && io::stdout().is_terminal())
        .then(Tty::open)
        .and_then(Result::ok);
    // The credit and the shell's prompt need a row each.
    let fitting = tty
        .as_ref()
        .map(Tty::size)
        .map(|size| Size::new(size.width, size.height.saturating_sub(2).max(1)));
    let area = Rect::from(arguments.size.or(fitting).unwrap_or(Size::new(80, 24)));
    let wanted = Queries { glyphs: false, graphics: settings.wants_pixels() };
    let capabilities =
        tty.map_or_else(Capabilities::from_environment, |tty| terminal::probe_quietly(tty, wanted));
    let mut setup = arguments.options.set_up(settings, |_| area, &capabilities, None)?;
    setup.place.iter().flat_map(Answer::note).chain(setup.notes).for_each(warn);
    let map = &mut setup.map;
    map.layers().iter().flat_map(|(_, layer)| layer.notes()).for_each(warn);
    if let Some(pins) = pins_layer(&setup.pins) {
        map.layers_mut().push(pins);
    }

    let protocol = arguments.output.is_none().then(|| protocol(settings, &capabilities)).flatten();
    let pixels =
        protocol.map(|protocol| pixel_grid(protocol, &capabilities, map, area)).transpose()?;
    let look = Look { pixels, ..settings.look(&capabilities) };
    let look = match &arguments.output {
        Some(file) => file.format.adapt(look),
        None => look,
    };
    if setup.awaits_extent {
        map.wait_while(None, |progress| progress.loading > 0);
        settings.show_source(map)?;
    }
    map.mark = setup.place.as_ref().map(|place| place.best.position);
    map.load_all(&look);
    let outage = map.layers().base().and_then(|(_, layer)| layer.outage());
    if let Some(outage) = outage.filter(|_| setup.has_usual_source)
        && let Some(source) = setup.catalog.stand_in_for(map.camera())
    {
        warn(stand_in_notice(&outage));
        map.set_source(source);
        map.load_all(&look);
    }
    let buffer = export::draw_cells(map, &look);
    if let Some(file) = &arguments.output {
        file.write(map, &look, &buffer)?
    } else {
        let rows = match map.picture().zip(protocol) {
            Some((picture, protocol)) => terminal::print_with_picture(&buffer, &picture, protocol),
            None => terminal::print_rows(&buffer),
        };
        print(format_args!("{rows}{}\n", map.credit()))?;
    }
    setup.catalog.options.cache.iter().for_each(|cache| cache.finish());
    report_missing(map)?;
    if map.is_past_built_in_detail() && map.layers().base().is_none() {
        warn(built_in_map(map));
    }
    Ok(())
}

/// `None` for cells. A protocol that was named and cannot be had gets a warning.
fn protocol(settings: &Settings, terminal: &Capabilities) -> Option<Protocol> {
    let choice = settings.graphics.filter(|_| settings.wants_pixels())?;
    let remark = |obstacle: &Obstacle| {
        if choice.is_protocol() {
            warn(without_pixels(obstacle.cause));
        }
    };
    settings.protocol(terminal).inspect_err(remark).ok()
}

fn pixel_grid(
    protocol: Protocol,
    terminal: &Capabilities,
    map: &MapState,
    area: Rect,
) -> Result<PixelGrid, Failure> {
    let cell = match (protocol, terminal.font_cell) {
        (Protocol::Sixel(sixel), _) => sixel.cell,
        (_, Some(cell)) => cell.map(usize::from).into(),
        (_, None) => pixels_of(map.cell_size()),
    };
    if cell.area().saturating_mul(area.area() as usize) <= MOST_PIXELS {
        Ok(PixelGrid { cell, may_be_coarser: false })
    } else {
        Err(Failure::about("--size", "a picture may have 64 million pixels"))
    }
}

/// Warns of each layer's missing tiles. It is a failure if tiles were to show and none does.
fn report_missing(map: &MapState) -> Result<(), Failure> {
    let mut has_drawn = false;
    let mut blank = Vec::new();
    for (_, layer) in map.layers().shown() {
        let Some(tiles) = layer.tile_set() else { continue };
        let progress = tiles.progress();
        let cause = cause_of(layer, map);
        tiles.remark().iter().for_each(|remark| warn(format!("{}: {remark}", layer.name())));
        // A raster is one of the user's files, and need not fill the view or even be in it.
        if tiles.source.raster.is_some() && progress.error.is_none() && !progress.offline {
            has_drawn |= progress.shown > 0;
            continue;
        }
        let missing = progress.failed + progress.absent;
        // Offline or at a pole, the built-in world is what was asked for.
        let is_expected =
            (tiles.info().is_none() || map.is_beyond_tiles()) && missing == 0 || progress.offline;
        has_drawn |= progress.shown > 0 && !tiles.is_names_only;
        match (progress.shown, missing) {
            _ if tiles.is_names_only => progress.error.iter().for_each(|_| warn(&cause)),
            (0, _) if !is_expected => blank.push(cause),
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
    if !has_drawn && !blank.is_empty() {
        return Err(Failure::Failed(format!("no tile could be drawn ({})", blank.join("; "))));
    }
    blank.into_iter().for_each(warn);
    Ok(())
}

fn built_in_map(map: &MapState) -> String {
    if map.is_past_built_in_detail() {
        format!("built-in map ends at zoom {BUILT_IN_DETAIL}")
    } else {
        "built-in map".into()
    }
}

fn cause_of(layer: &Layer, map: &MapState) -> String {
    match layer.status() {
        Status::Offline => format!("offline: {}", built_in_map(map)),
        Status::Outside => format!("outside {}", layer.name()),
        status @ Status::StartsAtZoom(_) => format!("{} {status}", layer.name()),
        status => format!("{}: {status}", layer.name()),
    }
}
