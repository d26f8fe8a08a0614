//! Working out how to decode an input: by content, then by name and side file.

use super::{Input, names, quote};
use crate::buffer::read_up_to;
use crate::{Codec, Codes, Error, Format, Warning};
use anyhow::{Context, Result, anyhow};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

/// What the command line says about an input.
pub struct Hints<'a> {
    pub format: Option<Format>,
    pub codes: Option<&'a Path>,
    pub tree_from: Option<&'a Path>,
    /// Whether the caller has an original to take missing codes from.
    pub has_original: bool,
}

/// Returns `settings` for the format of `input`, and the other file that went into them, if any.
pub fn identify(
    input: &mut Input,
    hints: &Hints,
    settings: &Codec,
) -> Result<(Codec, Option<Input>)> {
    let name = input.name.clone();
    let head = input.head()?;
    let by_content = Format::recognise(&head);
    let by_name = input.path.as_deref().and_then(names::format_of);
    let plain = |format: Format| Codec { format, ..settings.clone() };
    let has_side_file = |format: &Format| format.side_extension().is_some();

    let format = match (hints.format, by_content) {
        (Some(format), _) if has_side_file(&format) => format,
        (Some(format), Ok(other))
            if other != format && !hints.has_original && !other.magic().is_empty() =>
        {
            return Err(anyhow!(
                "{name}: this is a {other} file, not {format}; leave out --format"
            ));
        }
        (Some(_), Err(foreign @ Error::Foreign { .. })) => return Err(foreign).context(name),
        (Some(format), _) => format,
        (None, Err(Error::Unrecognised)) => match by_name.or_else(|| by_side_file(input)) {
            Some(format) => format,
            None if hints.codes.is_some() => return with_codes(input, None, hints, settings),
            None if head.is_empty() => {
                return Err(Error::Unrecognised).context(format!("{name}: is empty"));
            }
            None => return Err(Error::Unrecognised).context(name),
        },
        (None, by_content) => {
            let headerless = by_name.filter(has_side_file);
            if (headerless.is_some() || hints.codes.is_some())
                && let Ok((named, source)) = with_codes(input, headerless, hints, settings)
                && name_wins(&named, by_content.as_ref().ok().map(|&it| plain(it)), input)?
            {
                return Ok((named, source));
            }
            by_content.context(name)?
        }
    };
    if has_side_file(&format) {
        with_codes(input, Some(format), hints, settings)
    } else {
        Ok((plain(format), None))
    }
}

/// A file without a header may start like anything. Its name counts if it decodes that way, unless
/// a checksum says otherwise, and also if it does not decode as what it looks like either.
fn name_wins(named: &Codec, by_content: Option<Codec>, input: &mut Input) -> Result<bool> {
    if let Some(by_content) = by_content {
        let is_sound = decodes(&by_content, input)?;
        if !is_sound || by_content.format == Format::Huff {
            return Ok(!is_sound);
        }
    }
    decodes(named, input)
}

/// Whether all of `input` decodes, with nothing left over.
fn decodes(codec: &Codec, input: &mut Input) -> Result<bool> {
    input.make_seekable()?;
    let outcome = codec.decode(&mut *input, io::sink());
    input.rewind().with_context(|| input.name.clone())?;
    let is_left_over = |warning: &Warning| matches!(warning, Warning::TrailingBytes { .. });
    Ok(outcome.is_ok_and(|outcome| !outcome.warnings.iter().any(is_left_over)))
}

fn side_file_beside(input: &Input, format: Format) -> Option<PathBuf> {
    names::side_file(input.path.as_deref()?, format)
        .filter(|side| Some(side) != input.path.as_ref())
}

/// The format whose side file lies beside an input of no telling name.
fn by_side_file(input: &Input) -> Option<Format> {
    // `F.counts` lies beside the original `F.txt` too, which would decode to nonsense.
    let is_original = |format: Format| {
        input.path.as_ref().is_some_and(|it| names::compressed(it, format).exists())
    };
    let has_one = |&format: &Format| {
        side_file_beside(input, format).is_some_and(|it| it.is_file()) && !is_original(format)
    };
    Format::ALL.iter().copied().find(has_one)
}

/// Finds the codes for a format without a header. With no `format`, the side file tells.
fn with_codes(
    input: &Input,
    format: Option<Format>,
    hints: &Hints,
    settings: &Codec,
) -> Result<(Codec, Option<Input>)> {
    let complete =
        |format: Format, codes: Option<Codes>| Codec { format, codes, ..settings.clone() };
    if let (Some(original), Some(format)) = (hints.tree_from, format) {
        let mut original = Input::open(original)?;
        let codes =
            Codes::from_original(format, &mut original).with_context(|| original.name.clone())?;
        return Ok((complete(format, Some(codes)), Some(original)));
    }
    let beside = format.and_then(|format| side_file_beside(input, format));
    let Some(path) = hints.codes.or(beside.as_deref().filter(|path| path.exists())) else {
        let format = format.ok_or(Error::Unrecognised).context(input.name.clone())?;
        if hints.has_original {
            return Ok((complete(format, None), None));
        }
        let missing =
            beside.map_or(String::new(), |path| format!(": there is no side file {}", quote(path)));
        return Err(Error::CodesNeeded { format: format.name() })
            .context(format!("{}{missing}", input.name));
    };
    let mut side = Input::open(path)?;
    let mut text = vec![0; Codes::MAX_LEN + 1];
    let codes = read_up_to(&mut side, &mut text).and_then(|len| Codes::parse(&text[..len]));
    let codes = codes.with_context(|| side.name.clone())?;
    match format {
        Some(format) if format != codes.format() => {
            let has = if codes.format() == Format::Cs133 { "an" } else { "no" };
            Err(anyhow!(
                "{}: has {has} end symbol (-1), so it is no side file of {format}; pass the right one with --codes",
                side.name
            ))
        }
        _ => Ok((complete(codes.format(), Some(codes)), Some(side))),
    }
}
