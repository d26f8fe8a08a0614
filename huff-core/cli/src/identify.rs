//! Working out how to decode an input: by content, then by name and side file.

use crate::input::Input;
use crate::messages::quote;
use crate::text::{is_plain_text, side_file_format};
use anyhow::{Context, Result, bail};
use huff_core::{Codec, Codes, Error, Format, Warning};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

/// What the command line says about an input.
pub struct Hints<'a> {
    pub format: Option<Format>,
    pub codes: Option<&'a Path>,
    pub tree_from: Option<&'a Path>,
    /// Whether the caller has an original to take missing codes from.
    pub has_original: bool,
    /// A codec of any format, with the other settings.
    pub codec: &'a dyn Fn(Format, &Input) -> Codec,
}

/// How to decode an input.
pub struct Identified {
    pub codec: Codec,
    /// The side file or the original that its codes came from.
    pub source: Option<Input>,
}

pub fn identify(input: &mut Input, hints: &Hints) -> Result<Identified> {
    if let Some(format) = hints.format.filter(has_side_file)
        && !input.is_file()
    {
        // Its first bytes would tell nothing, and a pipe may be slow to give them.
        return with_codes(input, Some(format), hints);
    }
    let (name, head) = (input.name.clone(), input.head()?);
    let by_name = input.path.as_deref().and_then(Format::from_name);
    let headerless = by_name.filter(has_side_file);
    if let (None, Some(format)) = (headerless, side_file_format(&head)) {
        bail!(
            "{name}: this is a side file, which holds only codes; name the data file that goes with it, usually .{}",
            format.extension()
        );
    }

    let format = match (hints.format, Format::recognise(&head)) {
        (Some(format), _) if has_side_file(&format) => format,
        (Some(format), Ok(other))
            if other != format && !hints.has_original && !other.magic().is_empty() =>
        {
            bail!("{name}: this is a {other} file, not {format}; leave out --format");
        }
        (Some(_), Err(foreign @ Error::Foreign { .. })) => return Err(foreign).context(name),
        (Some(format), _) => format,
        (None, Err(Error::Unrecognised)) => match by_name {
            Some(format) => format,
            None => return without_a_clue(input, &head, hints),
        },
        (None, by_content) => {
            if (headerless.is_some() || hints.codes.is_some())
                && let Ok(named) = with_codes(input, headerless, hints)
                && name_wins(&named.codec, by_content.as_ref().ok().copied(), input, hints)?
            {
                return Ok(named);
            }
            by_content.context(name.clone())?
        }
    };
    if has_side_file(&format) {
        return with_codes(input, Some(format), hints);
    }
    if !hints.has_original && is_plain_text(&head) && Format::recognise(&head).is_err() {
        bail!("{name}: this is plain text, not a {format} file; {TO_COMPRESS}");
    }
    Ok(Identified { codec: (hints.codec)(format, input), source: None })
}

const TO_COMPRESS: &str = "to compress it, run huff-encoder";

fn has_side_file(format: &Format) -> bool {
    format.side_extension().is_some()
}

/// For an input whose content and name say nothing. A side file may, or else it is none of ours.
fn without_a_clue(input: &mut Input, head: &[u8], hints: &Hints) -> Result<Identified> {
    let (name, is_text) = (input.name.clone(), is_plain_text(head));
    if let Some(format) = by_side_file(input) {
        let identified = with_codes(input, Some(format), hints);
        // An original often lies beside a side file, and would decode to nonsense.
        let is_named_text = input
            .path
            .as_deref()
            .and_then(Path::extension)
            .is_some_and(|it| it.eq_ignore_ascii_case("txt"));
        let is_data = match &identified {
            _ if !is_text => true,
            Ok(identified) if !is_named_text => decodes(&identified.codec, input)?,
            _ => false,
        };
        if is_data {
            return identified;
        }
    }
    if hints.codes.is_some() {
        return with_codes(input, None, hints);
    }
    if head.is_empty() {
        return Err(Error::Unrecognised).context(format!("{name}: is empty"));
    }
    if is_text {
        return Err(PlainText).context(name);
    }
    Err(Error::Unrecognised).context(name)
}

/// An input is text, and nothing suggests a format for it.
#[derive(Debug, thiserror::Error)]
#[error("this is plain text, not a compressed file; {TO_COMPRESS}")]
pub struct PlainText;

/// A file without a header may start like anything. Its name counts if it decodes that way, unless
/// a checksum says otherwise, and also if it does not decode as what it looks like either.
fn name_wins(
    named: &Codec,
    by_content: Option<Format>,
    input: &mut Input,
    hints: &Hints,
) -> Result<bool> {
    if let Some(format) = by_content {
        let is_sound = decodes(&(hints.codec)(format, input), input)?;
        if !is_sound || format == Format::Huff {
            return Ok(!is_sound);
        }
    }
    decodes(named, input)
}

/// Whether all of `input` decodes, with nothing left over.
fn decodes(codec: &Codec, input: &mut Input) -> Result<bool> {
    input.make_seekable();
    let outcome = codec.decode(&mut *input, io::sink());
    input.rewind().with_context(|| input.name.clone())?;
    let is_left_over = |warning: &Warning| matches!(warning, Warning::TrailingBytes { .. });
    Ok(outcome.is_ok_and(|outcome| !outcome.warnings.iter().any(is_left_over)))
}

fn side_file_beside(input: &Input, format: Format) -> Option<PathBuf> {
    find_side_file(input.path.as_deref()?, format)
}

/// The side file that lies beside a data file, with its extension in any usual case.
pub fn find_side_file(compressed: &Path, format: Format) -> Option<PathBuf> {
    let lower = format.side_extension()?;
    let capitalised = lower[..1].to_uppercase() + &lower[1..];
    let spellings =
        [lower, &lower.to_uppercase(), &capitalised].map(|it| compressed.with_extension(it));
    let is_side_file = compressed.extension().is_some_and(|it| it.eq_ignore_ascii_case(lower));
    spellings.into_iter().find(|path| !is_side_file && path.exists())
}

/// The format whose side file lies beside an input of no telling name.
fn by_side_file(input: &Input) -> Option<Format> {
    // `F.counts` lies beside the original `F.txt` too, which would decode to nonsense.
    let is_original = |format: Format| {
        input.path.as_ref().is_some_and(|it| Path::new(&format.compressed_name(it)).exists())
    };
    let has_one = |&format: &Format| {
        side_file_beside(input, format).is_some_and(|it| it.is_file()) && !is_original(format)
    };
    Format::ALL.iter().copied().find(has_one)
}

/// Finds the codes for a format without a header. With no `format`, the side file tells.
fn with_codes(input: &mut Input, format: Option<Format>, hints: &Hints) -> Result<Identified> {
    if let (Some(original), Some(format)) = (hints.tree_from, format) {
        let mut original = Input::open(original)?;
        let codes =
            Codes::from_original(format, &mut original).with_context(|| original.name.clone())?;
        return Ok(Identified {
            codec: (hints.codec)(format, input).codes(codes),
            source: Some(original),
        });
    }
    let beside = format.and_then(|format| side_file_beside(input, format));
    let Some(path) = hints.codes.or(beside.as_deref()) else {
        let format = format.ok_or(Error::Unrecognised).context(input.name.clone())?;
        if hints.has_original {
            return Ok(Identified { codec: (hints.codec)(format, input), source: None });
        }
        let usual = input.path.as_deref().and_then(|path| format.side_file_name(path));
        let missing =
            usual.map_or(String::new(), |path| format!(": there is no side file {}", quote(path)));
        bail!(
            "{}{missing}: a {format} file does not hold its own codes; pass --codes PATH or --tree-from ORIGINAL",
            input.name
        );
    };
    let mut side = Input::open(path)?;
    let codes = read_codes(&mut side).with_context(|| side.name.clone())?;
    let format = format.unwrap_or(codes.format());
    let codec = (hints.codec)(format, input);
    if codes.is_empty() {
        // That is right only for an empty original, whose data file is one byte.
        let verdict = codec.clone().codes(codes.clone()).decode_slice(&input.head()?);
        if verdict.is_err() {
            return Err(Error::EmptySideFile).context(side.name);
        }
    }
    if format != codes.format() {
        let has = if codes.format() == Format::Cs133 { "an" } else { "no" };
        bail!(
            "{}: has {has} end symbol (-1), so it is no side file of {format}; pass the right one with --codes",
            side.name
        );
    }
    Ok(Identified { codec: codec.codes(codes), source: Some(side) })
}

fn read_codes(side: &mut Input) -> Result<Codes, Error> {
    let mut text = Vec::new();
    side.take(Codes::MAX_LEN as u64 + 1).read_to_end(&mut text).map_err(Error::Read)?;
    Codes::parse(&text)
}
