//! `mapglass render`: the map, printed once.

use std::io::{self, IsTerminal};
use std::time::Instant;

use clap::Args;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::widgets::StatefulWidget;

use super::export::Export;
use super::failure::{Failure, print, warn};
use super::options::MapOptions;
use super::{files, values};
use crate::app::pins_overlay;
use crate::places::Answer;
use crate::settings::Settings;
use crate::terminal::{self, Capabilities, Tty};
use crate::ui::source_status;
use crate::widget::{Lettering, MapState};

#[derive(Args)]
#[group(skip)]
#[command(
    after_help = "Examples:\n  mapglass render Iceland --size 60x20\n  mapglass render track.gpx -o track.png"
)]
pub(super) struct Arguments {
    /// The map's size in cells [default: the terminal's, or 80x24]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells)]
    size: Option<Size>,
    /// Write a picture, a web page or plain text instead of printing
    #[arg(short, long, value_name = "OUT.png|.html|.txt", value_parser = Export::parse)]
    output: Option<Export>,
    #[command(flatten)]
    options: MapOptions,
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
    let capabilities =
        tty.map_or_else(Capabilities::from_environment, |tty| terminal::probe_quietly(tty, false));
    let mut scene = arguments.options.scene(settings, area, &capabilities)?;
    scene.place.iter().flat_map(Answer::note).chain(scene.notes).for_each(warn);

    scene
        .overlays
        .iter()
        .flat_map(|overlay| files::remarks(&overlay.layer, usize::MAX))
        .for_each(warn);
    scene.map.overlays = scene.overlays.into_iter().chain(pins_overlay(&scene.pins)).collect();

    let (look, map) = (settings.look(&capabilities), &mut scene.map);
    let look = arguments.output.iter().fold(look, |look, export| export.adapt(look));
    if scene.awaits_extent {
        map.wait_while(None, |progress| progress.loading > 0);
        settings.show_source(map)?;
    }
    map.load_all(&look);
    let mut buffer = Buffer::empty(area);
    (&look).render(area, &mut buffer, map);
    if let Some(place) = &scene.place {
        Lettering { look: &look, state: map, buffer: &mut buffer }.mark(place.best.position);
    }
    match &arguments.output {
        Some(export) => export.write(map, &look, &buffer)?,
        None => print(format_args!("{}{}\n", terminal::print_rows(&buffer), map.credit()))?,
    }
    map.label_trouble().iter().for_each(warn);
    report_missing(map)
}

fn report_missing(map: &MapState) -> Result<(), Failure> {
    let (progress, status) = (map.progress(), source_status(map, Instant::now()));
    let cause = match &progress.trouble {
        Some((what, _)) => format!("{}: {what}", map.source().name()),
        None => status.text,
    };
    let missing = progress.failed + progress.absent;
    // Offline or at a pole, the built-in world is what was asked for.
    let is_expected =
        (map.info().is_none() || map.is_beyond_tiles()) && missing == 0 || progress.offline;
    if progress.shown == 0 && !is_expected {
        return Err(Failure::Failed(format!("no tile could be drawn ({cause})")));
    }
    if missing == 0 && progress.trouble.is_some() {
        warn(format!("showing cached tiles that could not be checked ({cause})"));
    } else if missing > 0 && progress.shown == 0 {
        warn(cause);
    } else if missing > 0 {
        warn(format!("{missing} of {} tiles are missing ({cause})", missing + progress.shown));
    }
    Ok(())
}
