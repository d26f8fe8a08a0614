//! Working out how to decode an input: by content, then by name and side file.

use crate::input::Input;
use crate::messages::quote;
use crate::text::{first_codes, is_plain_text};
use anyhow::{Context, Result, bail};
use huff_core::{Codec, Codes, Error, Format, Warning};
use std::io::Read;
use std::path::{Path, PathBuf};

const TO_COMPRESS: &str = "to compress it, run huff-encoder";

/// What the command line says about an input.
pub struct Hints<'a> {
    pub format: Option<&'a Codec>,
    pub codes: Option<&'a Path>,
    pub tree_from: Option<&'a Path>,
    /// Whether the caller has an original to take missing codes from.
    pub has_original: bool,
    /// Adds the other settings to a codec.
    pub settings: &'a dyn Fn(Codec, &Input) -> Codec,
}

/// How to decode an input.
pub struct Identified {
    pub codec: Codec,
    /// The side file or the original that its codes came from.
    pub source: Option<Input>,
}

/// An input is text, and nothing suggests a format for it.
#[derive(Debug, thiserror::Error)]
#[error("this is plain text, not a compressed file; {TO_COMPRESS}")]
pub struct PlainText;

pub fn identify(input: &mut Input, hints: &Hints) -> Result<Identified> {
    match hints.format {
        Some(codec) if codec.side_extension().is_some() => {
            // A pipe's first bytes would tell nothing, and it may be slow to give them.
            if input.is_file() {
                refuse_side_file(input)?;
            }
            with_codes(input, std::slice::from_ref(codec), hints)
        }
        Some(codec) => {
            refuse_other_content(input, codec, hints)?;
            prepare(codec.clone(), None, input, hints)
        }
        None => unaided(input, hints),
    }
}

fn prepare(
    codec: Codec,
    source: Option<Input>,
    input: &mut Input,
    hints: &Hints,
) -> Result<Identified> {
    let codec = (hints.settings)(codec, input);
    let codec = input.peek(|it| codec.fit_to(it)).with_context(|| input.name.clone())?;
    Ok(Identified { codec, source })
}

/// Refuses an input that is plainly not of the format that was asked for.
fn refuse_other_content(input: &mut Input, asked: &Codec, hints: &Hints) -> Result<()> {
    let (name, format) = (input.name.clone(), asked.format());
    if format == Format::Custom || hints.has_original {
        // Any start may be right for the one, and a report has more to say of the other.
        return Ok(());
    }
    match input.peek(|it| Format::identify(it)) {
        // Duke's two old layouts share their magic number, and either may be asked for.
        Ok(other)
            if other.magic() != format.magic()
                && !other.magic().is_empty()
                && !decodes(asked, input) =>
        {
            bail!("{name}: this is a {other} file, not {format}; leave out --format")
        }
        Err(error @ (Error::Foreign { .. } | Error::Read(_))) if !decodes(asked, input) => {
            Err(error).context(name)
        }
        Err(Error::Unrecognised) => refuse_text(input, asked),
        _ => Ok(()),
    }
}

fn refuse_text(input: &mut Input, codec: &Codec) -> Result<()> {
    let head = input.head()?;
    let could_be_bits = head.iter().all(|byte| b"01".contains(byte) || !byte.is_ascii_graphic());
    if is_plain_text(&head) && !could_be_bits && !decodes(codec, input) {
        refuse_side_file(input)?;
        bail!("{}: this is plain text, not a {} file; {TO_COMPRESS}", input.name, codec.format());
    }
    Ok(())
}

fn refuse_side_file(input: &mut Input) -> Result<()> {
    let extension = input.path.as_deref().and_then(Path::extension).unwrap_or_default().to_owned();
    if named_headerless(input).is_empty()
        && let Some(codes) = first_codes(&input.head()?)
    {
        let is_its = |codec: &Codec| {
            codec.side_extension().is_some_and(|it| extension.eq_ignore_ascii_case(it))
        };
        let format = headerless().find(is_its).map_or(codes.format(), |codec| codec.format());
        bail!(
            "{}: this is a side file, which holds only codes; name the data file that goes with it, usually .{}",
            input.name,
            format.extension()
        );
    }
    Ok(())
}

/// The built-in formats that have a side file.
fn headerless() -> impl Iterator<Item = Codec> {
    Format::ALL.iter().filter(|it| it.side_extension().is_some()).map(|&it| Codec::new(it))
}

/// Those of them that the input is named like.
fn named_headerless(input: &Input) -> Vec<Codec> {
    headerless().filter(|codec| codec.restored_name(input.argument()).is_some()).collect()
}

fn unaided(input: &mut Input, hints: &Hints) -> Result<Identified> {
    let (name, named) = (input.name.clone(), named_headerless(input));
    let by_content = input.peek(|it| Format::identify(it));
    if let Err(Error::Unrecognised) = by_content {
        refuse_side_file(input)?;
        return match Format::from_name(input.argument()) {
            _ if !named.is_empty() => with_codes(input, &named, hints),
            Some(format) => {
                if !hints.has_original {
                    refuse_text(input, &Codec::new(format))?;
                }
                prepare(Codec::new(format), None, input, hints)
            }
            None => without_a_clue(input, hints),
        };
    }
    let candidates =
        if named.is_empty() && hints.codes.is_some() { headerless().collect() } else { named };
    if !candidates.is_empty()
        && let Ok(by_name) = with_codes(input, &candidates, hints)
        && name_wins(&by_name.codec, by_content.as_ref().ok().copied(), input, hints)?
    {
        return Ok(by_name);
    }
    prepare(Codec::new(by_content.context(name)?), None, input, hints)
}

/// For an input whose content and name say nothing. A side file may, or else it is none of ours.
fn without_a_clue(input: &mut Input, hints: &Hints) -> Result<Identified> {
    let (name, head) = (input.name.clone(), input.head()?);
    let (is_text, candidates) = (is_plain_text(&head), by_side_file(input));
    if !candidates.is_empty() {
        let identified = with_codes(input, &candidates, hints);
        // An original often lies beside a side file, and would decode to nonsense.
        let is_named_text =
            input.argument().extension().is_some_and(|it| it.eq_ignore_ascii_case("txt"));
        let is_data = match &identified {
            _ if !is_text => true,
            Ok(identified) if !is_named_text => decodes(&identified.codec, input),
            _ => false,
        };
        if is_data {
            return identified;
        }
    }
    if let Some(path) = hints.codes {
        // The side file's own extension may tell its course.
        let is_its = |codec: &Codec| {
            path.extension().is_some_and(|it| Some(it) == codec.side_extension().map(AsRef::as_ref))
        };
        let (named, others): (Vec<Codec>, Vec<Codec>) = headerless().partition(is_its);
        return with_codes(input, &[named, others].concat(), hints);
    }
    if head.is_empty() {
        return Err(Error::Unrecognised).context(format!("{name}: is empty"));
    }
    if is_text {
        return Err(PlainText).context(name);
    }
    Err(Error::Unrecognised).context(name)
}

/// A file without a header may start like anything. Its name counts if it decodes that way, unless
/// a checksum says otherwise, and also if it does not decode as what it looks like either.
fn name_wins(
    named: &Codec,
    by_content: Option<Format>,
    input: &mut Input,
    hints: &Hints,
) -> Result<bool> {
    if let Some(format) = by_content {
        let is_sound = decodes(&prepare(Codec::new(format), None, input, hints)?.codec, input);
        if !is_sound || format == Format::Huff {
            return Ok(!is_sound);
        }
    }
    Ok(decodes(named, input))
}

/// Whether all of `input` decodes, with nothing left over.
fn decodes(codec: &Codec, input: &mut Input) -> bool {
    let is_left_over = |warning: &Warning| matches!(warning, Warning::TrailingBytes { .. });
    let outcome = input.peek(|it| codec.verify(it));
    outcome.is_ok_and(|outcome| !outcome.warnings.iter().any(is_left_over))
}

/// The side file that lies beside a data file, with its extension in any usual case.
pub fn find_side_file(compressed: &Path, codec: &Codec) -> Option<PathBuf> {
    let usual = codec.side_extension()?;
    let capitalised = usual[..1].to_uppercase() + &usual[1..];
    let spellings =
        [usual, &usual.to_uppercase(), &capitalised].map(|it| compressed.with_extension(it));
    let is_side_file = compressed.extension().is_some_and(|it| it.eq_ignore_ascii_case(usual));
    spellings.into_iter().find(|path| !is_side_file && path.exists())
}

/// The formats whose side file lies beside an input of no telling name.
fn by_side_file(input: &Input) -> Vec<Codec> {
    let Some(path) = &input.path else { return Vec::new() };
    // `F.counts` lies beside the original `F.txt` too, which would decode to nonsense.
    let has_one = |codec: &Codec| {
        find_side_file(path, codec).is_some_and(|it| it.is_file())
            && !Path::new(&codec.compressed_name(path)).exists()
    };
    headerless().filter(has_one).collect()
}

/// Finds the codes for a file without a header. They choose among the `candidates`.
fn with_codes(input: &mut Input, candidates: &[Codec], hints: &Hints) -> Result<Identified> {
    let first = &candidates[0];
    if let Some(original) = hints.tree_from {
        return with_codes_of(Input::open(original)?, input, candidates, hints);
    }
    let beside = input.path.as_deref().and_then(|path| find_side_file(path, first));
    let Some(path) = hints.codes.or(beside.as_deref()) else {
        if hints.has_original {
            return Ok(Identified { codec: (hints.settings)(first.clone(), input), source: None });
        }
        let usual = input.path.as_deref().and_then(|path| first.side_file_name(path));
        let missing =
            usual.map_or(String::new(), |path| format!(": there is no side file {}", quote(path)));
        bail!(
            "{}{missing}: a {} file does not hold its own codes; pass --codes PATH or --tree-from ORIGINAL",
            input.name,
            first.format()
        );
    };
    let mut side = Input::open(path)?;
    let codes = read_codes(&mut side).with_context(|| side.name.clone())?;
    let suited = candidates.iter().find(|codec| codes.suit(codec));
    let Some(codec) = suited.or(codes.is_empty().then_some(first)) else {
        let has = if codes.format() == Format::Cs133 { "an" } else { "no" };
        bail!(
            "{}: has {has} end symbol (-1 or 256), so it is no side file of {}; pass the right one with --codes",
            side.name,
            first.format()
        );
    };
    let (side_name, is_empty) = (side.name.clone(), codes.is_empty());
    let identified = prepare(codec.clone().codes(codes), Some(side), input, hints)?;
    // That is right only for an empty original.
    if is_empty && !decodes(&identified.codec, input) {
        return Err(Error::EmptySideFile).context(side_name);
    }
    Ok(identified)
}

/// Builds the codes from an original, for the first of the `candidates` that they fit.
fn with_codes_of(
    mut original: Input,
    input: &mut Input,
    candidates: &[Codec],
    hints: &Hints,
) -> Result<Identified> {
    let mut chosen = None;
    for codec in candidates {
        let codes = match candidates {
            [_] => codec.codes_of(&mut original),
            _ => original.peek(|it| codec.codes_of(it)),
        };
        let codes = codes.with_context(|| original.name.clone())?;
        let codec = prepare(codec.clone().codes(codes), None, input, hints)?.codec;
        let fits = candidates.len() == 1 || decodes(&codec, input);
        if fits || chosen.is_none() {
            chosen = Some(codec);
        }
        if fits {
            break;
        }
    }
    Ok(Identified { codec: chosen.expect("there is a candidate"), source: Some(original) })
}

fn read_codes(side: &mut Input) -> Result<Codes, Error> {
    let mut text = Vec::new();
    side.take(Codes::MAX_LEN as u64 + 1).read_to_end(&mut text).map_err(Error::Read)?;
    Codes::parse(&text)
}
