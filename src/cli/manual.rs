//! `mapglass completions` and `mapglass man`, from the flags' one definition.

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

/// One page, with the keys and each command's flags.
pub(super) fn man() -> Result<(), Failure> {
    let mut command = Arguments::command();
    let mut page = Vec::new();
    command.build();
    Man::new(command.clone()).render(&mut page)?;
    write_help(&mut page)?;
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
