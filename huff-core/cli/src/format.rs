//! `--format`: a name, or the path of a description.

use crate::messages::quote;
use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use huff_core::{Codec, Description, Format};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Takes every name that [`Format`] does, and offers the usual ones for completion.
#[derive(Clone)]
pub struct FormatParser;

impl TypedValueParser for FormatParser {
    type Value = Codec;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Codec, clap::Error> {
        OsStringValueParser::new().try_map(codec_for).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            Format::ALL.iter().map(|format| PossibleValue::new(format.name()).help(format.title())),
        ))
    }
}

fn codec_for(typed: OsString) -> Result<Codec, String> {
    let path = Path::new(&typed);
    let unknown = match typed.to_string_lossy().parse::<Format>() {
        Ok(format) => return Ok(Codec::new(format)),
        Err(error) => error,
    };
    // Windows likes to add `.txt`, and a shell may hand over a pipe.
    let is_path = typed.to_string_lossy().to_lowercase().contains(".toml")
        || typed.as_encoded_bytes().contains(&b'/');
    if !is_path {
        return Err(format!("{unknown}, or give the PATH.toml of a description"));
    }
    let mut text = Vec::new();
    let read = File::open(path)
        .and_then(|file| file.take(Description::MAX_LEN as u64 + 1).read_to_end(&mut text));
    read.map_err(|error| format!("{}: cannot read: {error}; check the path", quote(path)))?;
    let description =
        Description::parse(&text).map_err(|error| format!("{}: {error}", quote(path)))?;
    Ok(Codec::from_description(description))
}

/// What `--formats` prints: a line for each format, by university.
pub(crate) fn table() -> String {
    let mut formats = Format::ALL.to_vec();
    formats[1..]
        .sort_by_key(|format| (format.university().is_none(), format.university(), format.name()));
    let row =
        |name: &str, extensions: &str, title: &str| format!("{name:<17}{extensions:<18}{title}\n");
    let mut table = row("NAME", "EXTENSION", "COURSE");
    for format in formats {
        let side = format.side_extension().map_or(String::new(), |side| format!(" .{side}"));
        table += &row(format.name(), &format!(".{}{side}", format.extension()), format.title());
    }
    table
}
