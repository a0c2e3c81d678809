//! `mapglass completions` and `mapglass man`, from the flags' one definition.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Arguments;
use super::failure::{Failure, print};
use crate::app::KEY_TABLE;

pub(super) fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "mapglass", &mut script);
    print(String::from_utf8_lossy(&script))
}

/// One page, with the keys and each command's flags.
pub(super) fn man() -> Result<(), Failure> {
    let mut command = Arguments::command();
    let mut page = Vec::new();
    command.build();
    Man::new(command.clone()).render(&mut page)?;
    writeln!(page, ".SH KEYS")?;
    for binding in KEY_TABLE.iter().flat_map(|(_, bindings)| *bindings) {
        writeln!(
            page,
            ".TP\n\\&\\fB{}\\fR\n{}",
            binding.shown_as.replace('→', "arrow"),
            binding.help
        )?;
    }
    for each in command.get_subcommands().filter(|each| each.get_arguments().count() > 1) {
        let man = Man::new(each.clone());
        let mut part = Vec::new();
        man.render_synopsis_section(&mut part)?;
        man.render_options_section(&mut part)?;
        let part = String::from_utf8_lossy(&part).replace(".SH", ".SS");
        write!(page, ".SH \"MAPGLASS {}\"\n{part}", each.get_name().to_uppercase())?;
    }
    print(String::from_utf8_lossy(&page))
}
