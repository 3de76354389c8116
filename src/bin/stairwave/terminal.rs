//! Writing text that may hold the user's own to a terminal.

use std::fmt::Display;
use std::io::{self, Write};

/// `text` on one line, without the control characters that a terminal would obey.
pub fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Prints an error. Unlike `eprintln!`, it does not panic if standard error is closed.
pub fn complain(message: impl Display) {
    let _ = io::stderr().write_all(format!("error: {}\n", plain(&message.to_string())).as_bytes());
}
