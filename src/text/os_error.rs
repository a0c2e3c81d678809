//! Words an error of the operating system for a sentence of ours.

use std::io::{self, ErrorKind};

/// The cause in lower case and without its number: "no such file" rather than "No such file or
/// directory (os error 2)". An error that is not the system's keeps its own words.
pub(crate) fn os_error(error: &io::Error) -> String {
    let Some(number) = error.raw_os_error() else { return error.to_string() };
    if error.kind() == ErrorKind::NotFound {
        return "no such file or folder".into();
    }
    // The standard library offers the system's own sentence only with the number appended.
    let sentence = error.to_string().replace(&format!(" (os error {number})"), "");
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

#[cfg(unix)]
#[test]
fn a_system_error_reads_as_part_of_a_sentence() {
    const NO_SPACE: i32 = 28;
    assert_eq!(os_error(&io::Error::from_raw_os_error(NO_SPACE)), "no space left on device");
    assert_eq!(os_error(&io::Error::other("As Written")), "As Written");
}
