//! Results go to standard output and messages to standard error. Neither may panic on a closed pipe.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::path::Path;

use crate::{Error, Result, Scene, names};

/// One long cell does not push the next column away in every other row.
const WIDEST_COLUMN: usize = 60;

pub(crate) fn print(result: impl AsRef<[u8]>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(result.as_ref()).and_then(|()| out.flush()) {
        Ok(()) => Ok(()),
        // `| head` has had all it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err(error) => Err(Error::output(format!("cannot write to standard output: {error}"))),
    }
}

/// Writes `level: message`, with whatever a file or a user put in the message made harmless.
pub(crate) fn say(level: &str, message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(names::printable).collect();
    let _ = writeln!(std::io::stderr(), "{level}: {}", lines.join("\n  "));
}

/// Reports an error, with any cure that the command line has for it.
pub(crate) fn say_error(error: &Error) {
    say("error", error.text_with_flag_advice());
}

/// Says what was wrong with the files of a scene that was loaded from `path`, and what was chosen for the user.
pub(crate) fn say_warnings(path: &Path, scene: &Scene) {
    for warning in scene.warnings() {
        say("warning", format!("{}: {warning}", path.display()));
    }
    if scene.assets().all(|asset| asset.is_only_animation()) {
        say("note", format!("{0} holds only clips; play them on a character with MODEL --clips {0}", path.display()));
    }
    for note in scene.notes() {
        say("note", format!("{}: {note}", path.display()));
    }
}

/// Rows with their columns lined up.
pub(crate) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let printable_row = |row: Vec<String>| row.iter().map(|cell| names::printable(cell)).collect();
    let rows: Vec<Vec<String>> = rows.into_iter().map(printable_row).collect();
    let widths = column_widths(&rows);

    let mut text = String::new();
    for row in &rows {
        let mut line = String::new();
        for (cell, &width) in row.iter().zip(&widths) {
            let width = width.min(WIDEST_COLUMN);
            line += &format!("{cell:width$}  ");
        }
        text += line.trim_end();
        text += "\n";
    }
    text
}

/// A table in which these columns hold numbers, and so line up on the right.
pub(crate) fn figures(mut rows: Vec<Vec<String>>, columns: Range<usize>) -> String {
    let widths = column_widths(&rows);
    for row in &mut rows {
        for (column, cell) in row.iter_mut().enumerate() {
            if columns.contains(&column) {
                *cell = format!("{cell:>width$}", width = widths[column]);
            }
        }
    }
    table(rows)
}

fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let column_count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut widths = vec![0; column_count];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    widths
}
