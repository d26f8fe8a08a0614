//! A program's source files, and the places in them that a stack trace names.

use huff_cli::quote;
use std::fmt;

const CODE_LEN: usize = 100;

/// Read before anything of the student's has run, so that no program can swap one for a secret.
#[derive(Clone)]
pub(crate) struct Source {
    /// What a stack trace calls it.
    pub name: String,
    /// Where it was handed in.
    pub path: String,
    pub text: String,
}

/// A line of a student's source.
#[derive(Clone, PartialEq)]
pub(crate) struct Place {
    pub name: String,
    pub line: usize,
    path: String,
    code: String,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.path, self.line, self.code)
    }
}

/// The places that the stack traces in `printed` name, the innermost first.
pub(crate) fn places_in(printed: impl Iterator<Item = String>, sources: &[Source]) -> Vec<Place> {
    const MAX_PLACES: usize = 64;
    let (mut places, mut python_places) = (Vec::new(), Vec::new());
    for line in printed.filter(|line| is_frame(line.trim_start())) {
        let list = if line.contains("\", line ") { &mut python_places } else { &mut places };
        list.extend(place_named(&line, sources).filter(|place| !list.contains(place)));
        if list.len() == MAX_PLACES {
            break;
        }
    }
    // Python prints the innermost call last.
    places.extend(python_places.into_iter().rev());
    places
}

/// Whether a line names a call of the program's own. A library's file may have the name of a student's.
fn is_frame(line: &str) -> bool {
    match line.split_once(' ').unwrap_or_default() {
        ("at", call) => !["java.", "jdk.", "sun."].iter().any(|start| call.starts_with(start)),
        ("File", path) => !path.contains("/lib/python"),
        (number, call) if number.starts_with('#') => {
            !call.contains("../") && !call.contains("/usr/")
        }
        _ => line.contains("panicked at") || line.contains(": Assertion"),
    }
}

/// The first place in `line` that is written as `NAME:NUMBER`, or in Python's way.
pub(crate) fn place_named(line: &str, sources: &[Source]) -> Option<Place> {
    sources.iter().find_map(|source| {
        line.match_indices(&source.name).find_map(|(start, name)| {
            if line[..start].ends_with(|c: char| c.is_alphanumeric() || "_-.".contains(c)) {
                return None;
            }
            let rest = &line[start + name.len()..];
            let rest = rest.strip_prefix(':').or(rest.strip_prefix("\", line "))?;
            let number: usize = rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
            let code = source.text.lines().nth(number.checked_sub(1)?)?.trim().replace('\t', " ");
            Some(Place {
                name: source.name.clone(),
                line: number,
                path: source.path.clone(),
                code: quote(String::from_iter(code.chars().take(CODE_LEN))),
            })
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(printed: &str) -> Vec<String> {
        let source = |name: &str| Source {
            name: name.to_owned(),
            path: format!("src/{name}"),
            text: "one\n\ttwo\nthree".to_owned(),
        };
        let sources = ["PriorityQueue.java", "io.c", "a.py"].map(source);
        let places = places_in(printed.lines().map(String::from), &sources);
        places.iter().map(Place::to_string).collect()
    }

    #[test]
    fn only_the_students_own_frames_are_places() {
        let java = "at java.base/java.util.PriorityQueue.poll(PriorityQueue.java:1)
            at PriorityQueue.take(PriorityQueue.java:2)
            at MyPriorityQueue.take(MyPriorityQueue.java:3)";
        assert_eq!(places(java), ["src/PriorityQueue.java:2: two"]);
        let c =
            "#0 0x7f in put ../libio/io.c:1\n#1 0x55 in main /work/io.c:3:7\n#2 0x1 in f io.c:4";
        assert_eq!(places(c), ["src/io.c:3: three"]);
        let python = "File \"/x/a.py\", line 3, in <module>\nFile \"/x/a.py\", line 1, in f";
        assert_eq!(places(python), ["src/a.py:1: one", "src/a.py:3: three"]);
        assert!(places("debug: io.c:2 reached").is_empty());
    }
}
