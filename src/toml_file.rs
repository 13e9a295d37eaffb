//! What our TOML formats share: any encoding, syntax errors with their cures, and a version.

use toml::{Table, Value};

use crate::{Error, Result, names, text};

/// The most letters of a broken line that an error shows.
const LONGEST_QUOTATION: usize = 80;

pub(crate) struct TomlFormat {
    /// What messages call the format, as in "a style file".
    pub name: &'static str,
    /// What messages call a file's contents, as in "it holds no settings".
    pub contents: &'static str,
    /// The newest that we read. A file that states none is taken for this one.
    pub version: i64,
}

impl TomlFormat {
    /// The file's table, without its `version`. The caller adds the file's name to an error.
    pub fn parse(&self, bytes: &[u8]) -> Result<Table> {
        check_code_page(bytes)?;
        let text = text::decode(bytes);
        let mut table: Table = text.parse().map_err(|error| syntax_error(&text, &error))?;

        if table.is_empty() {
            let Self { name, contents, version } = self;
            return Err(Error::input(format!(
                "it holds no {contents}; a {name} file starts with `version = {version}`"
            )));
        }
        if let Some(stated) = table.remove("version") {
            self.check_version(&stated)?;
        }
        Ok(table)
    }

    fn check_version(&self, stated: &Value) -> Result<()> {
        let Self { name, version, .. } = *self;
        match stated.as_integer() {
            Some(number) if (1..=version).contains(&number) => Ok(()),
            Some(newer) if newer > version => Err(Error::input(format!(
                "it is a version {newer} {name}, and this Acetate reads version {version}; upgrade it"
            ))),
            _ => Err(Error::input(format!("version must be {version}, not {stated}"))),
        }
    }
}

/// Refuses a name or a path that may have been taken from the wrong code page. A comment does no harm.
fn check_code_page(bytes: &[u8]) -> Result<()> {
    if text::utf16_encoding(bytes).is_some() {
        return Ok(());
    }
    let text = text::to_utf8(bytes);
    for (index, (written, line)) in bytes.split(|&byte| byte == b'\n').zip(text.split('\n')).enumerate() {
        if str::from_utf8(written).is_err() && !line.split('\r').map(without_comment).all(text::is_plausible) {
            let cause = "it is in a legacy code page such as GBK or Big5, which cannot be told apart";
            return Err(Error::input(format!("line {}: {cause}; save the file as UTF-8", index + 1)));
        }
    }
    Ok(())
}

fn without_comment(line: &str) -> &str {
    let mut open_quote = None;
    for (place, letter) in line.char_indices() {
        match (letter, open_quote) {
            ('#', None) => return &line[..place],
            ('"' | '\'', None) => open_quote = Some(letter),
            (_, Some(quote)) if letter == quote => open_quote = None,
            _ => {}
        }
    }
    line
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start);
    let lines_before = text.get(..offset).unwrap_or_default().matches('\n').count();
    let line = text.lines().nth(lines_before).unwrap_or_default();
    let quotation: String = line.trim().chars().take(LONGEST_QUOTATION).collect();

    let mut message = format!("line {}, `{quotation}`: {}", lines_before + 1, error.message().trim());
    if let Some(cure) = cure_for(&quotation) {
        message += "; ";
        message += cure;
    }
    Error::input(names::printable(&message))
}

/// The usual slips of people who have not written TOML before.
fn cure_for(line: &str) -> Option<&'static str> {
    let value = line.split_once('=')?.1.trim();
    match value.chars().next()? {
        '#' | '“' | '‘' => Some("put the value in straight quotes"),
        '"' if value.contains('\\') => Some("write a path with / or in single quotes"),
        '0'..='9' | '-' if value.contains(',') => Some("write decimals with a point, and lists in [brackets]"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

    use super::*;

    const FORMAT: TomlFormat = TomlFormat { name: "test", contents: "names", version: 1 };

    #[test]
    fn a_legacy_code_page_is_read_rightly_or_refused() {
        for (page, names, is_read) in [
            (WINDOWS_1252, &["Würfel", "Größe.obj", "été à Paris", "Kay’s hat", "#Ötzi"][..], true),
            (SHIFT_JIS, &["顔.png", "テクスチャ", "材質1"], true),
            (GBK, &["模型.obj", "hair发", "眼", "mat脸", "骑士/盾牌", "#门"], false),
            (BIG5, &["模型.obj", "一", "許功蓋"], false),
            (EUC_KR, &["모델.obj", "a문"], false),
            (WINDOWS_1251, &["дом.obj", "Куб", "ёж"], false),
            (WINDOWS_1250, &["żółw"], false),
        ] {
            for name in names {
                let parse = |text: String| FORMAT.parse(&page.encode(&text).0);
                assert_eq!(parse(format!("# {name}\nname = 'a' # {name}")).unwrap()["name"].as_str(), Some("a"));
                match parse(format!("\nname = \"{name}\"")) {
                    Ok(table) => assert!(is_read && table["name"].as_str() == Some(name), "{name}: {table}"),
                    Err(error) => {
                        assert!(!is_read && error.to_string().starts_with("line 2: it is in a legacy"), "{name}")
                    }
                }
            }
        }
    }
}
