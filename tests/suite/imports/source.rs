//! The paths that a file of Rust names. It reads only as much of the language as that takes.

/// Such as `["crate", "scene", "Scene"]`.
pub type ItemPath = Vec<String>;

#[derive(Default)]
pub struct Source {
    /// The name that each `use` brings in, and its path.
    pub imports: Vec<(String, ItemPath)>,
    /// Every path and name in the code. A `pub use` is not among them, since it only passes an item on.
    pub mentions: Vec<ItemPath>,
}

impl Source {
    /// It stops at the file's module of tests, which may use anything.
    pub fn read(text: &str) -> Self {
        let tokens = tokens(text.split("\nmod tests {").next().unwrap());
        let mut source = Self::default();
        let mut rest = &tokens[..];
        let mut previous = "";
        while let [token, ..] = *rest {
            if token == "use" && rest[1] != "<" {
                let first = source.imports.len();
                rest = source.read_use_tree(&rest[1..], Vec::new());
                if !matches!(previous, "pub" | ")") {
                    source.mentions.extend(source.imports[first..].iter().map(|(_, path)| path.clone()));
                }
            } else if is_word(token) && previous != "." {
                let path;
                (path, rest) = read_path(rest);
                source.mentions.push(path);
            } else {
                rest = &rest[1..];
            }
            previous = token;
        }
        source
    }

    /// Returns the tokens that follow the tree.
    fn read_use_tree<'a>(&mut self, tokens: &'a [&'a str], mut path: ItemPath) -> &'a [&'a str] {
        let (segments, mut rest) = read_path(tokens);
        path.extend(segments);
        if let ["::", "{", ..] = rest {
            rest = &rest[2..];
            while rest[0] != "}" {
                rest = self.read_use_tree(rest, path.clone());
                rest = rest.strip_prefix(&[","]).unwrap_or(rest);
            }
            return &rest[1..];
        }

        path.pop_if(|last| last == "self");
        let mut name = path.last().unwrap().clone();
        if let ["as", alias, after @ ..] = rest {
            name = (*alias).to_owned();
            rest = after;
        }
        self.imports.push((name, path));
        rest
    }
}

/// The path that the tokens start with, and the tokens that follow it.
fn read_path<'a>(tokens: &'a [&'a str]) -> (ItemPath, &'a [&'a str]) {
    let mut path = vec![tokens[0].to_owned()];
    let mut rest = &tokens[1..];
    while let ["::", segment, after @ ..] = rest
        && (is_word(segment) || *segment == "*")
    {
        path.push((*segment).to_owned());
        rest = after;
    }
    (path, rest)
}

fn is_word(text: &str) -> bool {
    text.starts_with(is_letter)
}

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Words, `::`, `..` and single marks. Comments, strings and characters are left out.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(length) = comment_or_literal_length(text) {
            text = &text[length..];
            continue;
        }

        let length = if is_letter(first) {
            text.find(|letter| !is_letter(letter)).unwrap_or(text.len())
        } else if text.starts_with("::") || text.starts_with("..") {
            2
        } else {
            first.len_utf8()
        };
        if !first.is_whitespace() {
            tokens.push(&text[..length]);
        }
        text = &text[length..];
    }
    tokens
}

/// In bytes, if the text starts with one.
fn comment_or_literal_length(text: &str) -> Option<usize> {
    for (opening, closing) in
        [("//", "\n"), ("/*", "*/"), ("r\"", "\""), ("r#\"", "\"#"), ("br\"", "\""), ("br#\"", "\"#")]
    {
        if let Some(inside) = text.strip_prefix(opening) {
            return Some(opening.len() + inside.find(closing)? + closing.len());
        }
    }

    let mut letters = text.char_indices();
    let (_, quote) = letters.next().filter(|&(_, first)| first == '"' || first == '\'')?;
    let is_lifetime = quote == '\'' && is_word(&text[1..]) && text.chars().nth(2) != Some('\'');
    if is_lifetime {
        return None;
    }
    while let Some((index, letter)) = letters.next() {
        if letter == quote {
            return Some(index + 1);
        }
        if letter == '\\' {
            letters.next();
        }
    }
    None
}
