//! The lines of OBJ and MTL files.

use std::borrow::Cow;

/// Each line with its number, joined to the next where it ends in a backslash.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let mut lines = (1..).zip(text.split('\n').map(str::trim_ascii));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = Cow::from(first);
        // A comment may end in a Windows folder.
        while statement.ends_with('\\') && !statement.starts_with('#') {
            let joined = statement.to_mut();
            joined.pop();
            joined.truncate(joined.trim_ascii_end().len());
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(_, line)| line));
        }
        Some((number, statement))
    })
}
