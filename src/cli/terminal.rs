//! Results go to standard output and messages to standard error. Neither may panic on a closed pipe.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use crate::{Error, Result, names};

pub(crate) fn print(result: impl AsRef<[u8]>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(result.as_ref()).and_then(|()| out.flush()) {
        // `| head` has had all it wants.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::output(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// `level: message`, with whatever a file or a user put in the message made harmless.
pub(crate) fn say(level: &str, message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(names::printable).collect();
    let _ = writeln!(std::io::stderr(), "{level}: {}", lines.join("\n  "));
}

/// Rows with their columns lined up.
pub(crate) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> =
        rows.into_iter().map(|row| row.iter().map(|cell| names::printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}", width = width.min(60))).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A table in which these columns hold numbers, and so line up on the right.
pub(crate) fn figures(mut rows: Vec<Vec<String>>, columns: std::ops::Range<usize>) -> String {
    for column in columns {
        let width = rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0);
        rows.iter_mut().filter_map(|row| row.get_mut(column)).for_each(|cell| *cell = format!("{cell:>width$}"));
    }
    table(rows)
}
