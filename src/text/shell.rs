//! Quotes the words of the commands that mapglass suggests or copies.

use super::disrupts_layout;

/// Quotes a word for a POSIX shell, unless it needs no quotes.
///
/// The result has no control character, no unusual whitespace and no two spaces in a row. It
/// therefore still means the same word after it has passed through [`super::clean`] in a message.
pub(crate) fn shell_quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/:+=".contains(c);
    // zsh expands a word that starts with `=`.
    if !word.is_empty() && word.chars().all(is_plain) && !word.starts_with('=') {
        return word.into();
    }
    if !word.contains(is_unprintable) {
        return in_single_quotes(word);
    }
    // A command substitution drops the newlines at its end, so they need the newer `$'…'`.
    let start = word.trim_end_matches('\n');
    let newlines = r"$'\n'".repeat(word.len() - start.len());
    format!("\"$(printf {})\"{newlines}", in_single_quotes(&printf_format(start)))
}

fn is_unprintable(c: char) -> bool {
    c != ' ' && (c.is_control() || c.is_whitespace() || disrupts_layout(c))
}

fn in_single_quotes(text: &str) -> String {
    let mut quoted = String::from("'");
    for c in text.chars() {
        match c {
            '\'' => quoted += r"'\''",
            ' ' if quoted.ends_with(' ') => quoted += "'' ",
            _ => quoted.push(c),
        }
    }
    quoted + "'"
}

/// The format for which `printf` prints `text`.
fn printf_format(text: &str) -> String {
    let mut format = String::new();
    for (index, c) in text.char_indices() {
        let is_special = matches!(c, '%' | '\\') || (index == 0 && c == '-');
        if is_special || is_unprintable(c) {
            format.extend(c.to_string().bytes().map(|byte| format!("\\{byte:03o}")));
        } else {
            format.push(c);
        }
    }
    format
}

#[cfg(all(test, unix))]
#[test]
fn a_shell_reads_back_any_word_even_from_a_cleaned_message() {
    let characters: Vec<char> =
        "a7  '\"\\%-=$*~\t\n\u{1b}\u{a0}\u{202f}\u{202e}東".chars().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut words = vec![String::new(), "a   b.csv".into()];
    for _ in 0..300 {
        let word: String = (0..5).filter_map(|_| random.choice(&characters)).collect();
        // Not every `sh` has `$'…'` yet.
        words.push(word.trim_end_matches('\n').into());
    }
    let quoted: Vec<_> = words.iter().map(|word| shell_quoted(word)).collect();
    let command = super::clean(&format!(r"printf '%s\0' {}", quoted.join(" ")));
    let output = std::process::Command::new("sh").args(["-c", &command]).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(printed.split_terminator('\0').collect::<Vec<_>>(), words);
}
