//! How a course's submissions are built, run and scored.

mod faults;

pub(crate) use faults::odd_character;

use crate::course::Course;
use crate::role::Role;
use crate::rubric::Scheme;
use crate::samples::Set;
use anyhow::{Context, Result, anyhow, bail};
use huff_cli::quote;
use huff_core::Format;
use huff_core::text;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_LEN: u64 = 1 << 16;

/// A language whose sources the grader finds and compiles by itself.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Language {
    Java,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "write a text in quotes, or a list of them")]
enum OneOrMore {
    One(String),
    More(Vec<String>),
}

fn one_or_more<'de, D: serde::Deserializer<'de>>(value: D) -> Result<Vec<String>, D::Error> {
    Ok(match OneOrMore::deserialize(value)? {
        OneOrMore::One(text) => vec![text],
        OneOrMore::More(texts) => texts,
    })
}

/// `docs/graders.md` explains each key.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Recipe {
    pub language: Option<Language>,
    #[serde(deserialize_with = "one_or_more")]
    pub needs: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    encoder: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    decoder: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub build: Vec<String>,
    encode: Option<String>,
    decode: Option<String>,
    pub method: Option<String>,
    inputs: Option<Vec<Set>>,
    pub rubric: Scheme,
    pub size_slack: u64,
    pub weights: BTreeMap<String, f64>,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            language: None,
            needs: Vec::new(),
            encoder: Vec::new(),
            decoder: Vec::new(),
            build: Vec::new(),
            encode: None,
            decode: None,
            method: None,
            inputs: None,
            rubric: Scheme::Cs245,
            size_slack: 2,
            weights: BTreeMap::new(),
        }
    }
}

impl Recipe {
    /// The text of a course's own recipe.
    pub(crate) fn built_in(format: Format) -> Option<&'static str> {
        Some(match format {
            Format::Cs245 => include_str!("../recipes/cs245.toml"),
            Format::Duke => include_str!("../recipes/duke.toml"),
            Format::Bc => include_str!("../recipes/bc.toml"),
            Format::Cs133 => include_str!("../recipes/cs133.toml"),
            Format::Rutgers => include_str!("../recipes/rutgers.toml"),
            Format::Cs314 => include_str!("../recipes/cs314.toml"),
            Format::Cs314Tree => include_str!("../recipes/cs314-tree.toml"),
            Format::Cpe357 | Format::Cpe357Old => include_str!("../recipes/cpe357.toml"),
            Format::Cse13s => include_str!("../recipes/cse13s.toml"),
            Format::Cse13s2021 => include_str!("../recipes/cse13s-2021.toml"),
            Format::Cse143 => include_str!("../recipes/cse143.toml"),
            Format::Cse123 => include_str!("../recipes/cse123.toml"),
            _ => return None,
        })
    }

    /// The formats that have one, for a message.
    pub(crate) fn built_in_names() -> String {
        let formats = Format::ALL.iter().filter(|&&format| Self::built_in(format).is_some());
        Vec::from_iter(formats.map(|format| format.name())).join(", ")
    }

    /// The recipe at `path`, or else that of the format, which may have no commands.
    pub(crate) fn choose(path: Option<&Path>, course: &Course) -> Result<Self> {
        let format = course.codec.format();
        match (path, Self::built_in(format)) {
            (Some(path), _) => Self::read(path, course).with_context(|| quote(path)),
            (None, Some(text)) => Self::parse(text, course),
            (None, None) if format == Format::Huff => {
                Ok(Self { inputs: Some(Set::ALL.to_vec()), ..Self::default() })
            }
            (None, None) => Ok(Self::default()),
        }
    }

    fn read(path: &Path, course: &Course) -> Result<Self> {
        let mut file = Vec::new();
        File::open(path)?.take(MAX_LEN + 1).read_to_end(&mut file)?;
        if file.len() as u64 > MAX_LEN {
            bail!("is over 64 KiB, so it is no recipe; --describe prints one to start from");
        }
        let recipe = Self::parse(&text::decode(&file), course)?;
        faults::check(&recipe).map(|()| recipe)
    }

    fn parse(text: &str, course: &Course) -> Result<Self> {
        let recipe: Self = toml::from_str(text).map_err(|error| name_the_line(text, &error))?;
        let is_java = recipe.language == Some(Language::Java);
        if is_java && !recipe.build.is_empty() {
            bail!("has both `language` and `build`; leave one out");
        }
        for role in recipe.roles() {
            if is_java && recipe.sources(role).is_empty() {
                bail!("names no class to look for; add {} = \"NAME\"", role.name());
            }
        }
        if recipe.inputs().is_empty() {
            bail!("has no `inputs`; list \"ascii\" at least, or leave the key out");
        }
        if course.is_any && recipe.rubric != Scheme::Cs245 {
            bail!("has a `rubric` that needs the course's format; leave it out for --format any");
        }
        let has_codes = course.codec.side_extension().is_some();
        if recipe.rubric == Scheme::Rutgers && (recipe.method.is_none() || !has_codes) {
            bail!("the rutgers rubric needs a `method` command and --format rutgers");
        }
        Ok(recipe)
    }

    /// The sets of default inputs. Duke's rubric has parts for images.
    pub(crate) fn inputs(&self) -> &[Set] {
        match (&self.inputs, self.rubric) {
            (Some(sets), _) => sets,
            (None, Scheme::Duke) => &[Set::Ascii, Set::Binary],
            (None, _) => &[Set::Ascii],
        }
    }

    /// Every command, after its key.
    pub(crate) fn commands(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let steps = [("encode", &self.encode), ("decode", &self.decode), ("method", &self.method)];
        let steps = steps.into_iter().filter_map(|(key, command)| Some((key, command.as_deref()?)));
        self.build.iter().map(|command| ("build", command.as_str())).chain(steps)
    }

    /// What `$program` holds: the likeliest source's name without its extension.
    pub(crate) fn program(&self, role: Role) -> &str {
        let name = self.sources(role).first().map_or("", String::as_str);
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }

    /// The names of the class or the file that holds this program, likeliest first.
    pub(crate) fn sources(&self, role: Role) -> &[String] {
        [&self.encoder, &self.decoder][role as usize]
    }

    pub(crate) fn command(&self, role: Role) -> Option<&str> {
        [&self.encode, &self.decode][role as usize].as_deref()
    }

    /// Which of the encoder and the decoder it can run.
    pub(crate) fn roles(&self) -> Vec<Role> {
        Role::BOTH.into_iter().filter(|&role| self.command(role).is_some()).collect()
    }
}

fn name_the_line(text: &str, error: &toml::de::Error) -> anyhow::Error {
    let start = error.span().map_or(0, |span| span.start);
    let number = text.bytes().take(start).filter(|&byte| byte == b'\n').count();
    let line = text.lines().nth(number).unwrap_or_default();
    let advice = text::name_odd_character(line);
    let advice = advice.as_deref().unwrap_or("--describe prints a recipe to start from");
    anyhow!("line {}: {}; {advice}", number + 1, quote(error.message()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_recipe_gets_its_line_and_what_to_do() {
        for (text, words) in [
            ("encode = 'a'\ndecod = 'b'", "line 2: unknown field `decod`, expected one of"),
            ("rubric = 'mit'", "expected one of `cs245`, `duke`, `rutgers`"),
            ("build = 3", "write a text in quotes"),
            ("encode = \u{201c}a\u{201d}", "straight quotes"),
            ("encode = 'a'\n\u{feff}decode = 'b'", "column 1 holds an invisible byte-order mark"),
            ("rubric = 'duke\u{200b}'", "zero-width space"),
            ("language = 'java'\nencode = 'a'", "add encoder = "),
            ("language = 'java'\nbuild = 'make'", "leave one out"),
            ("rubric = 'rutgers'", "needs a `method`"),
            ("inputs = []", "has no `inputs`"),
        ] {
            let codec = huff_core::Codec::new(Format::Duke);
            let course = Course { codec, is_any: false, name: "duke".into() };
            let error = Recipe::parse(text, &course).err().unwrap().to_string();
            assert!(error.contains(words), "{error}");
        }
    }
}
