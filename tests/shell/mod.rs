//! Command lines as they are written in the documentation.

use std::process::Command;

/// Splits at `separator` outside quotes. The quotes stay.
pub fn split(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut open = None;
    let splits = move |c: char| {
        match open {
            None if c == '\'' || c == '"' => open = Some(c),
            Some(quote) if c == quote => open = None,
            _ => {}
        }
        c == separator && open.is_none()
    };
    line.split(splits).map(str::trim).filter(|part| !part.is_empty())
}

/// The words of a line. Quotes go around whole words.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    split(line, ' ').map(|word| match word.as_bytes() {
        [b'\'', .., b'\''] | [b'"', .., b'"'] => &word[1..word.len() - 1],
        _ => word,
    })
}

/// The binary under test with these arguments, at the root of the repository.
pub fn rainbow(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rainbow"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(words(arguments));
    command
}
