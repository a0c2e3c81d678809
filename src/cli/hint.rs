//! Hints for a word that was parsed as a place but was probably meant as a command.

/// Returns advice if `word` is one of the commands of `program`, or is one typo away from one.
pub(super) fn for_word(word: &str, program: &clap::Command) -> Option<String> {
    if ["help", "version"].contains(&word) {
        return Some(format!("for the program's {word}, run `mapglass --{word}`"));
    }
    let mut names = program.get_subcommands().map(clap::Command::get_name);
    let name = names.find(|name| is_within_one_typo(word.as_bytes(), name.as_bytes()))?;
    if name == word {
        // A command's own name is parsed as a place only if it follows a flag.
        Some(format!("to run `mapglass {name}`, put the command before the options"))
    } else {
        Some(format!("did you mean the command `mapglass {name}`?"))
    }
}

/// A typo is one wrong, extra or missing letter, or two neighbouring letters that are swapped.
fn is_within_one_typo(typed: &[u8], name: &[u8]) -> bool {
    match (typed, name) {
        ([], []) | ([_], []) | ([], [_]) => true,
        ([], _) | (_, []) => false,
        ([a, typed_rest @ ..], [b, name_rest @ ..]) if a == b => {
            is_within_one_typo(typed_rest, name_rest)
        }
        ([a, b, typed_rest @ ..], [c, d, name_rest @ ..])
            if a == d && b == c && typed_rest == name_rest =>
        {
            true
        }
        ([_, typed_rest @ ..], [_, name_rest @ ..]) => {
            typed_rest == name_rest || typed_rest == name || typed == name_rest
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hint(word: &str) -> Option<String> {
        let commands = ["render", "locate"].map(clap::Command::new);
        for_word(word, &clap::Command::new("mapglass").subcommands(commands))
    }

    #[test]
    fn one_typo_suggests_the_command() {
        for word in ["rendr", "rende", "rennder", "renders", "rander", "rneder", "Render"] {
            let expected = "did you mean the command `mapglass render`?";
            assert_eq!(hint(word).as_deref(), Some(expected), "{word}");
        }
    }

    #[test]
    fn a_misplaced_command_and_help_get_their_own_advice() {
        assert!(hint("locate").unwrap().contains("before the options"));
        assert!(hint("help").unwrap().contains("`mapglass --help`"));
    }

    #[test]
    fn other_words_get_no_hint() {
        for word in ["", "Rennes", "rndr", "Locarno", "東京"] {
            assert_eq!(hint(word), None, "{word}");
        }
    }
}
