//! What a Java file declares, and so where the compiler wants it.

use super::files::Files;
use huff_core::text;
use std::path::{Path, PathBuf};

pub(crate) struct JavaSource {
    /// Where it was handed in.
    pub path: PathBuf,
    pub text: String,
    package: Vec<String>,
    /// Its top-level types. The first names the file.
    pub types: Vec<String>,
}

impl JavaSource {
    pub(crate) fn all(files: &Files) -> std::io::Result<Vec<Self>> {
        let mut sources = Vec::new();
        for path in files.with_extension("java") {
            let text = text::decode(&std::fs::read(files.root.join(path))?);
            sources.extend(Self::new(path, text));
        }
        Ok(sources)
    }

    fn new(path: &Path, text: String) -> Option<Self> {
        let stem = path.file_stem()?.to_string_lossy();
        let (mut package, mut types) = (Vec::new(), Vec::new());
        let (mut words, mut is_public) = (top_level_words(&text).into_iter(), false);
        while let Some(word) = words.next() {
            match word {
                "package" if types.is_empty() => {
                    package
                        .extend(words.by_ref().take_while(|&word| word != ";").map(String::from));
                }
                "public" => is_public = true,
                "class" | "interface" | "enum" | "record" => {
                    let name = words.next().filter(|&word| word != ";");
                    types.extend(name.map(|name| (std::mem::take(&mut is_public), name)));
                }
                ";" => is_public = false,
                _ => {}
            }
        }
        types.sort_by_key(|&(is_public, name)| (!is_public, name != stem));
        let mut types = Vec::from_iter(types.into_iter().map(|(_, name)| name.to_owned()));
        // The compiler can say best what is wrong with such a file.
        if types.is_empty() && stem.chars().all(is_in_word) {
            types.push(stem.into_owned());
        }
        let fits_a_path =
            package.len() < 16 && package.iter().chain(&types).all(|name| name.len() < 200);
        (!types.is_empty() && fits_a_path).then(|| Self {
            path: path.to_owned(),
            text,
            package,
            types,
        })
    }

    /// One of its types with the package before it, joined by `separator`.
    pub(crate) fn qualified(&self, name: &str, separator: &str) -> String {
        Vec::from_iter(self.package.iter().map(String::as_str).chain([name])).join(separator)
    }

    /// Its path under a root of sources.
    pub(crate) fn place(&self) -> String {
        self.qualified(&self.types[0], "/") + ".java"
    }

    /// False for `Huff copy.java`, or `Huff-2.java` from a course's site.
    pub(crate) fn has_its_name(&self) -> bool {
        self.path.file_stem().is_some_and(|stem| *stem == *self.types[0])
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The words and semicolons outside all braces, brackets, comments and literals.
fn top_level_words(mut text: &str) -> Vec<&str> {
    let (mut words, mut depth) = (Vec::new(), 0usize);
    while let Some(first) = text.chars().next() {
        let past = |from: usize, end: &str| {
            text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
        };
        let len = match first {
            '/' if text.starts_with("//") => past(2, "\n"),
            '/' if text.starts_with("/*") => past(2, "*/"),
            '"' if text.starts_with("\"\"\"") => past(3, "\"\"\""),
            '"' | '\'' => literal_len(text, first),
            _ if is_in_word(first) => text.find(|c| !is_in_word(c)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        match first {
            '{' | '(' => depth += 1,
            '}' | ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 && (first == ';' || is_in_word(first)) => words.push(&text[..len]),
            _ => {}
        }
        text = &text[len..];
    }
    words
}

fn literal_len(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' || c == quote && !is_escaped {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_placed_by_what_it_declares() {
        let text = r#"// package no;
            /* public class No { */ package a . b; import c.D;
            @Uses(E.class) class Node { char c = '{'; String s = "\"{"; class Inner {} }
            public final class Huff {}"#;
        let source = JavaSource::new("x/Huff (1).java".as_ref(), text.to_owned()).unwrap();
        assert_eq!(
            (source.place().as_str(), &source.types[1..]),
            ("a/b/Huff.java", &["Node".to_owned()][..])
        );
        assert_eq!(
            JavaSource::new("Huff.java".as_ref(), "{\\rtf1".to_owned()).unwrap().place(),
            "Huff.java"
        );
        assert!(JavaSource::new("module-info.java".as_ref(), "module a {}".to_owned()).is_none());
    }
}
