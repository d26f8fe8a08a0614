//! Finding the codes of a file that does not hold its own.

use super::Refusal;
use super::examiner::{Examiner, has_extension};
use crate::error::Error;
use crate::formats::codec::Codec;
use crate::formats::course::{Codes, count_all};
use crate::formats::format::Format;
use std::ffi::{OsStr, OsString};
use std::io::{ErrorKind, Read};

/// How many lines of a long file must read as a side file for it to be called one.
const TELLING_LINES: usize = 16;

/// The built-in formats that have a side file.
pub(crate) fn with_side_files() -> impl Iterator<Item = Codec> {
    Format::ALL.iter().copied().map(Codec::new).filter(|codec| codec.side_extension().is_some())
}

fn is_side_file_name(name: &OsStr, codec: &Codec) -> bool {
    codec.side_extension().is_some_and(|extension| has_extension(name, extension))
}

/// The first codes of the side file that starts with `head`, if it is one.
fn first_codes(head: &[u8]) -> Option<Codes> {
    let line_count = if head.len() < Format::HEAD_LEN { usize::MAX } else { TELLING_LINES };
    let lines = head.split_inclusive(|&byte| byte == b'\n').take(line_count);
    let codes = Codes::parse(&head[..lines.map(<[u8]>::len).sum()]).ok()?;
    (!codes.is_empty()).then_some(codes)
}

impl Examiner<'_, '_> {
    /// The formats with a side file whose extension the file has.
    pub(crate) fn named_with_side_files(&self) -> Vec<Codec> {
        with_side_files().filter(|codec| self.has_extension(codec.extension())).collect()
    }

    /// All formats with a side file. Those whose extension the given side file has come first.
    pub(crate) fn likeliest_for_side_file(&self) -> Vec<Codec> {
        let name = self.clues.side_file.unwrap_or_default();
        let mut codecs = Vec::from_iter(with_side_files());
        codecs.sort_by_key(|codec| !is_side_file_name(name, codec));
        codecs
    }

    /// Refuses a side file that was given in place of its data file.
    pub(crate) fn refuse_side_file(&mut self) -> Result<(), Refusal> {
        if !self.named_with_side_files().is_empty() {
            return Ok(());
        }
        let head = self.head()?;
        let by_name = with_side_files().find(|codec| is_side_file_name(self.name(), codec));
        let is_its_own =
            |codec: &&Codec| codec.parse_codes(&head).is_ok_and(|codes| !codes.is_empty());
        let format = match first_codes(&head) {
            Some(codes) => by_name.map_or(codes.format(), |codec| codec.format()),
            None => match by_name.as_ref().filter(is_its_own) {
                Some(codec) => codec.format(),
                None => return Ok(()),
            },
        };
        Err(Refusal::IsSideFile { format })
    }

    /// Whether a side file of `codec` lies beside the file, and belongs to no other data file.
    pub(crate) fn is_data_of(&self, codec: &Codec) -> bool {
        self.side_file_beside(codec).is_some() && !self.exists(&codec.compressed_name(self.name()))
    }

    fn exists(&self, name: &OsStr) -> bool {
        self.clues.other_files.as_ref().is_some_and(|files| files.has(name))
    }

    fn side_file_beside(&self, codec: &Codec) -> Option<OsString> {
        codec.side_file_spellings(self.name()).into_iter().find(|name| self.exists(name))
    }

    fn read_other<T>(
        &mut self,
        name: &OsStr,
        read: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
    ) -> Result<T, Refusal> {
        let opened = match &mut self.clues.other_files {
            Some(files) => files.open(name),
            None => Err(ErrorKind::NotFound.into()),
        };
        let result = opened.map_err(Error::Read).and_then(|mut file| read(&mut file));
        result.map_err(|error| Refusal::OtherFile { name: name.to_owned(), error })
    }

    /// Finds the codes, which choose among the `candidates`. There must be at least one.
    pub(crate) fn with_codes(&mut self, candidates: &[Codec]) -> Result<Codec, Refusal> {
        let first = &candidates[0];
        if let Some(original) = self.clues.tree_from {
            return self.with_codes_of(original, candidates);
        }
        match self.clues.side_file.map(OsStr::to_owned).or_else(|| self.side_file_beside(first)) {
            Some(name) => self.with_side_file(name, candidates),
            // A comparison takes the codes from its original.
            None if self.has_original => Ok(first.clone().with_settings_of(&self.clues.settings)),
            None => {
                let usual = first.side_file_name(self.name()).filter(|name| !name.is_empty());
                Err(Refusal::NoSideFile { format: first.format(), usual })
            }
        }
    }

    fn with_side_file(&mut self, name: OsString, candidates: &[Codec]) -> Result<Codec, Refusal> {
        let first = &candidates[0];
        let (codec, codes) = self.read_other(&name, |file| {
            let mut bytes = Vec::new();
            file.take(Codes::MAX_LEN as u64 + 1).read_to_end(&mut bytes).map_err(Error::Read)?;
            let suited = candidates.iter().find_map(|codec| {
                Some((codec, codec.parse_codes(&bytes).ok().filter(|codes| codes.suit(codec))?))
            });
            suited.map_or_else(|| Ok((first, first.parse_codes(&bytes)?)), Ok)
        })?;
        let is_empty = codes.is_empty();
        if !is_empty && !codes.suit(codec) {
            let has_end = codes.tree.has_end();
            return Err(Refusal::WrongSideFile { name, format: first.format(), has_end });
        }
        let codec = self.prepare(codec.clone().codes(codes))?;
        // No codes are right only for an empty original.
        if is_empty && !self.decodes(&codec) {
            return Err(Refusal::OtherFile { name, error: Error::EmptySideFile });
        }
        Ok(codec)
    }

    /// Builds the codes from an original, for the first of the `candidates` that the file then fits.
    fn with_codes_of(&mut self, original: &OsStr, candidates: &[Codec]) -> Result<Codec, Refusal> {
        let counts = self.read_other(original, |file| count_all(file))?;
        let mut prepared = Vec::new();
        for codec in candidates {
            let codes = codec.codes_for(|| Ok(counts.clone())).map_err(Refusal::File)?;
            let codec = self.prepare(codec.clone().codes(codes))?;
            if candidates.len() == 1 || self.decodes(&codec) {
                return Ok(codec);
            }
            prepared.push(codec);
        }
        Ok(prepared.swap_remove(0))
    }
}
