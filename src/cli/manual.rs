//! `mapglass completions` and `mapglass man`. Both are generated from clap's definition of the
//! arguments, so they always agree with `--help`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Arguments;
use super::failure::{Failure, print};
use crate::app::{KEY_TABLE, TOPICS, name_of};

pub(super) fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "mapglass", &mut script);
    print(String::from_utf8_lossy(&script))
}

/// Prints a single manual page, which includes the explorer's keys and the flags of each command.
pub(super) fn man() -> Result<(), Failure> {
    let mut command = Arguments::command();
    let mut page = Vec::new();
    command.build();
    Man::new(command.clone()).render(&mut page)?;
    write_help(&mut page)?;
    // Every command has `--help`, so a command with only one argument has nothing to document.
    let subcommands = command.get_subcommands();
    for subcommand in subcommands.filter(|subcommand| subcommand.get_arguments().count() > 1) {
        let man = Man::new(subcommand.clone());
        let mut part = Vec::new();
        man.render_synopsis_section(&mut part)?;
        man.render_options_section(&mut part)?;
        // The command's sections (.SH) become subsections (.SS) under the command's name.
        let part = String::from_utf8_lossy(&part).replace(".SH", ".SS");
        write!(page, ".SH \"MAPGLASS {}\"\n{part}", subcommand.get_name().to_uppercase())?;
    }
    print(String::from_utf8_lossy(&page))
}

/// Writes the explorer's help in roff.
fn write_help(page: &mut Vec<u8>) -> io::Result<()> {
    writeln!(page, ".SH KEYS")?;
    for group in KEY_TABLE {
        writeln!(page, ".SS {}", group.heading)?;
        for command in group.commands {
            let keys: Vec<_> = command.keys.iter().copied().map(name_of).collect();
            write_definition(page, &keys.join(" or "), command.description)?;
        }
    }
    for topic in TOPICS {
        writeln!(page, ".SH {}", topic.heading)?;
        for (term, text) in topic.entries {
            write_definition(page, term, text)?;
        }
    }
    Ok(())
}

fn write_definition(page: &mut Vec<u8>, term: &str, text: &str) -> io::Result<()> {
    // `\&` keeps roff from taking a term such as `.` for a request.
    writeln!(page, ".TP\n\\&\\fB{}\\fR\n{}", escaped(term), escaped(text))
}

/// Not every roff reads UTF-8, so characters beyond ASCII are written by their number.
fn escaped(text: &str) -> String {
    let escape = |character: char| {
        if character.is_ascii() {
            character.to_string()
        } else {
            format!("\\[u{:04X}]", u32::from(character))
        }
    };
    text.chars().map(escape).collect()
}
