//! `mapglass pins`: lists the user's pins, or exports them for other programs.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::failure::{Failure, warn};
use super::output::Output;
use super::{examples, place};
use crate::formats::Pin;
use crate::formats::write::PinFormat;
use crate::notation::Notation;
use crate::settings::one_of;
use crate::text::{os_error, table};

#[derive(Args)]
#[command(after_help = examples::PINS)]
pub(super) struct Arguments {
    /// Export the pins in this format [default: that of the file extension of --output]
    #[arg(long, ignore_case = true, value_parser = one_of(PinFormat::ALL, PinFormat::name))]
    format: Option<PinFormat>,
    /// Write to this file instead of stdout
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let target = arguments.output.as_deref().filter(|&path| path != Path::new("-"));
    let name = target.map_or("stdout".into(), Path::to_string_lossy);
    if target.is_some_and(is_pin_file) {
        return Err(Failure::about(&name, "the pins are kept in this file; choose another name"));
    }
    let pins = place::read_pins().map_err(Failure::usage)?;
    let text = match arguments.format.or_else(|| PinFormat::of(target?)) {
        _ if arguments.json => format!("{}\n", to_json(&pins)),
        Some(format) => format.write(&pins)?,
        None if target.is_some() => {
            let extensions = PinFormat::ALL.map(PinFormat::name).join(", .");
            let cause = format!("end the name with one of .{extensions}, or add --format");
            return Err(Failure::about(&name, cause));
        }
        None => listing(&pins),
    };
    if pins.is_empty() && !arguments.json {
        warn("there are no pins yet; press p in the explorer to drop one");
    }
    let written = Output::open(target).and_then(|mut output| {
        output.write(&text)?;
        output.finish()
    });
    written.map_err(|error| match target {
        Some(_) => Failure::Failed(format!("cannot write {name}: {}", os_error(&error))),
        None => error.into(),
    })
}

fn is_pin_file(path: &Path) -> bool {
    let own = crate::folders::pins_file().and_then(|own| own.canonicalize().ok());
    own.is_some() && own == path.canonicalize().ok()
}

fn to_json(pins: &[Pin]) -> Value {
    let pin_to_json = |pin: &Pin| {
        let position = pin.position;
        json!({ "name": pin.name, "lat": position.lat(), "lon": position.lon(), "id": pin.id })
    };
    json!({ "pins": pins.iter().map(pin_to_json).collect::<Value>() })
}

fn listing(pins: &[Pin]) -> String {
    let row = |pin: &Pin| [pin.name.clone(), Notation::Decimal.write(pin.position)];
    table(&pins.iter().map(row).collect::<Vec<_>>())
}
