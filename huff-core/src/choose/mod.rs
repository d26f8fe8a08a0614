//! Finding out which format a file is in. The decoder and the page both do it here.
//!
//! [`choose_format`] takes the first of these that applies:
//!
//! 1. The format that the user named, unless the file is plainly something else.
//! 2. The format that the content shows. But a file without a header can start like anything, so
//!    a format with a side file wins if the name or a given side file points to it and the file
//!    decodes that way.
//! 3. The format that the name's extension shows.
//! 4. The format of a side file that lies beside the file, or that was given.
//! 5. With an original to compare with: a format in which the file matches it, or has a known
//!    mistake. That also decides between the formats that share an extension.
//!
//! The formats from `cs225` on in [`Format::ALL`] yield to the others: their content counts only
//! after rule 4, so that they never take a file that the earlier formats can read.
//!
//! ```
//! use huff_core::choose::{Clues, choose_format};
//! use huff_core::{Codec, Format};
//! use std::io::Cursor;
//!
//! let (mut file, _) = Codec::new(Format::Algs4).encode_slice(b"go go gophers")?;
//! file.pop();
//! assert!(choose_format(Cursor::new(&file), Clues::named("mine")).is_err());
//! let choice = choose_format(Cursor::new(&file), Clues::named("mine.algs4"))?;
//! assert_eq!(choice.codec.format(), Format::Algs4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod by_original;
mod clues;
mod examiner;
mod refusal;
mod side_files;

pub use clues::{Choice, Clues, OtherFiles, SeekableInput};
pub use refusal::Refusal;

use crate::error::Error;
use crate::formats::codec::Codec;
use crate::formats::format::Format;
use examiner::Examiner;
use side_files::with_side_files;
use std::io::{Read, Seek};

/// Chooses how to decode `file`, by the order of precedence in [the module's documentation](self).
///
/// The file must stand at its start, and is put back there. No more of it is read than the choice needs.
pub fn choose_format(
    mut file: impl Read + Seek + Send,
    mut clues: Clues,
) -> Result<Choice, Refusal> {
    let original = clues.original.take();
    let mut examiner = Examiner::new(&mut file, clues, original.is_some());
    let mut choice = by_file(&mut examiner).map(Choice::of);
    if let Some(original) = original {
        choice = by_original::reconsider(choice, &mut examiner, original);
    }
    examiner.rewind()?;
    choice
}

/// Rules 1 to 4.
fn by_file(examiner: &mut Examiner) -> Result<Codec, Refusal> {
    if let Some(named) = examiner.clues.format.clone() {
        return as_named_by_user(examiner, named);
    }
    match examiner.format_by_content() {
        Err(Error::Unrecognised) => by_names(examiner),
        Ok(format) if format.yields() => by_names_or_content(examiner, format),
        by_content => by_content_or_side_file(examiner, by_content),
    }
}

/// Rules 3 and 4.
fn by_names(examiner: &mut Examiner) -> Result<Codec, Refusal> {
    examiner.refuse_side_file()?;
    match Format::from_name(examiner.name()) {
        Some(format) => by_extension(examiner, format),
        None => by_side_file(examiner),
    }
}

/// The same, for a file whose content shows a format that yields.
fn by_names_or_content(examiner: &mut Examiner, format: Format) -> Result<Codec, Refusal> {
    if let Ok(named) = by_names(examiner) {
        let lacks_codes = named.side_extension().is_some() && named.options.codes.is_none();
        // Without a magic number, nothing shows that it is not a damaged file of the named format.
        let may_be_damaged = named.format().magic().is_empty()
            && named.extension() != format.extension()
            && format.magic().is_empty();
        if !lacks_codes && (may_be_damaged || examiner.decodes(&named)) {
            return Ok(named);
        }
    }
    examiner.prepare(Codec::new(format))
}

/// Rule 1.
fn as_named_by_user(examiner: &mut Examiner, codec: Codec) -> Result<Codec, Refusal> {
    if codec.side_extension().is_some() {
        // A pipe's first bytes would tell nothing, and it may be slow to give them.
        if !examiner.clues.is_pipe {
            examiner.refuse_side_file()?;
        }
        return examiner.with_codes(&[codec]);
    }
    // A teacher's format may start like any other, and a comparison has more to say than a refusal.
    if codec.format() != Format::Custom && !examiner.has_original {
        examiner.refuse_other_content(&codec)?;
    }
    examiner.prepare(codec)
}

/// Rule 2.
fn by_content_or_side_file(
    examiner: &mut Examiner,
    by_content: Result<Format, Error>,
) -> Result<Codec, Refusal> {
    // A short file of a format without a magic number can fit another by chance.
    let named = Format::from_name(examiner.name()).filter(|format| format.yields());
    if let Some(codec) = named.map(Codec::new).filter(|codec| codec.side_extension().is_none())
        && !examiner.clues.is_pipe
        && examiner.decodes(&codec)
    {
        return examiner.prepare(codec);
    }
    let mut rivals = examiner.named_with_side_files();
    if rivals.is_empty() && examiner.clues.side_file.is_some() {
        rivals = examiner.likeliest_for_side_file();
    }
    let by_content = by_content.map_err(Refusal::File);
    let by_content = by_content.and_then(|format| examiner.prepare(Codec::new(format)));
    let Some(Ok(rival)) = (!rivals.is_empty()).then(|| examiner.with_codes(&rivals)) else {
        return by_content;
    };
    let rival_wins = match &by_content {
        Ok(codec) if !examiner.decodes(codec) => true,
        // Its checksums have held.
        Ok(codec) if codec.format() == Format::Huff => false,
        _ => examiner.decodes(&rival),
    };
    if rival_wins { Ok(rival) } else { by_content }
}

/// Rule 3.
fn by_extension(examiner: &mut Examiner, format: Format) -> Result<Codec, Refusal> {
    let candidates = examiner.named_with_side_files();
    if !candidates.is_empty() {
        return examiner.with_codes(&candidates);
    }
    let is_kin = |other: &&Format| other.yields() && other.extension() == format.extension();
    for &other in Format::ALL.iter().filter(is_kin).filter(|&&other| other != format) {
        if examiner.decodes(&Codec::new(other)) && !examiner.decodes(&Codec::new(format)) {
            return examiner.prepare(Codec::new(other));
        }
    }
    if !examiner.has_original {
        examiner.refuse_text(&Codec::new(format))?;
    }
    examiner.prepare(Codec::new(format))
}

/// Rule 4.
fn by_side_file(examiner: &mut Examiner) -> Result<Codec, Refusal> {
    let is_text = examiner.is_text()?;
    let candidates = Vec::from_iter(with_side_files().filter(|codec| examiner.is_data_of(codec)));
    if !candidates.is_empty() {
        let chosen = examiner.with_codes(&candidates);
        // An original often lies beside a side file, and would decode to nonsense.
        let could_be_data =
            |codec: &Codec| !examiner.has_extension("txt") && examiner.decodes(codec);
        if !is_text || chosen.as_ref().is_ok_and(could_be_data) {
            return chosen;
        }
    }
    if examiner.clues.side_file.is_some() {
        return examiner.with_codes(&examiner.likeliest_for_side_file());
    }
    if examiner.head()?.is_empty() {
        return Err(Refusal::Empty);
    }
    Err(if is_text { Refusal::PlainText { not: None } } else { Refusal::File(Error::Unrecognised) })
}
