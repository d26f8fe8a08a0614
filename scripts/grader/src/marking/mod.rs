//! The steps of grading one file.

use crate::command::{Command, Limits, is_plain_file};
use crate::rubric::Criterion;
use crate::scratch::Scratch;
use anyhow::Result;
use huff_cli::quote;
use huff_core::report::{compare, compare_decoded};
use huff_core::{Codec, Codes, Format};
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Every step sees the same names, so none tells where the original lies.
const ORIGINAL: &str = "input.txt";
const DECODED: &str = "output.txt";

/// The points for one criterion, and what there is to say about them.
pub struct Mark {
    pub criterion: Criterion,
    pub hundredths: u32,
    pub remark: Option<String>,
}

impl Mark {
    fn zero(criterion: Criterion, remark: String) -> Self {
        Self { criterion, hundredths: 0, remark: Some(remark) }
    }

    pub fn most(&self) -> u32 {
        self.criterion.hundredths(1, 1)
    }
}

/// The marks for one file.
pub struct Sheet {
    pub name: String,
    pub original_size: u64,
    pub reference_size: u64,
    pub size: Option<u64>,
    pub marks: [Mark; 4],
}

impl Sheet {
    pub fn is_full(&self) -> bool {
        self.marks.iter().all(|mark| mark.hundredths == mark.most())
    }
}

/// A compressed file and its side file. They have no names, so no program can find them.
struct Packed {
    data: File,
    side: Option<File>,
}

fn copy_of(path: &Path) -> Result<File> {
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut File::open(path)?, &mut copy)?;
    Ok(copy)
}

fn from_start(mut file: &File) -> io::Result<&File> {
    file.rewind().map(|()| file)
}

fn place(file: &File, path: &Path) -> Result<()> {
    io::copy(&mut from_start(file)?, &mut File::create(path)?)?;
    Ok(())
}

/// Up to one byte more than `limit`.
fn read_some(file: &File, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    from_start(file)?.take(limit + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub struct Grader {
    pub reference: Codec,
    pub encoder: Command,
    pub decoder: Command,
    pub timeout: Option<Duration>,
}

impl Grader {
    pub fn mark(&self, path: &Path) -> Result<Sheet> {
        let original = copy_of(path)?;
        let data = tempfile::tempfile()?;
        let outcome = self.reference.encode(from_start(&original)?, &data)?;
        let (original_size, reference_size) = (outcome.sizes.original, outcome.sizes.compressed);
        let mut reference = Packed { data, side: None };
        if let Some(codes) = outcome.codes {
            reference.side.insert(tempfile::tempfile()?).write_all(codes.to_string().as_bytes())?;
        }
        let limits = Limits {
            time: self.timeout.unwrap_or(Duration::from_secs(10 + original_size / 500_000)),
            // Room for the common mistake of writing each bit as a character.
            bytes: (32 << 20) + 12 * original_size,
        };

        let submitted = self.encode(&original, reference_size, &limits)?;
        let decode = |criterion: Criterion, packed: &Packed| {
            self.decode(
                criterion,
                &packed.data,
                packed.side.as_ref().or(reference.side.as_ref()),
                &original,
                &limits,
            )
        };
        let decodes_reference = decode(Criterion::DecodesReference, &reference)?;
        let (size, [reference_decodes, decodes_own, size_mark]) = match submitted {
            Ok(packed) => {
                let size = packed.data.metadata()?.len();
                let read = self.read_with_reference(&packed, &original)?;
                (
                    Some(size),
                    [
                        read,
                        decode(Criterion::DecodesOwn, &packed)?,
                        mark_size(size, reference_size),
                    ],
                )
            }
            Err(failure) => {
                let lost = [Criterion::ReferenceDecodes, Criterion::DecodesOwn, Criterion::Size];
                (
                    None,
                    lost.map(|criterion| Mark::zero(criterion, format!("The encoder {failure}"))),
                )
            }
        };
        let marks = [reference_decodes, decodes_own, decodes_reference, size_mark];
        Ok(Sheet { name: quote(path), original_size, reference_size, size, marks })
    }

    fn encode(
        &self,
        original: &File,
        reference_size: u64,
        limits: &Limits,
    ) -> Result<Result<Packed, String>> {
        let scratch = Scratch::new()?;
        let input = scratch.join(ORIGINAL);
        let output = PathBuf::from(self.reference.compressed_name(&input));
        place(original, &input)?;
        if let Some(failure) = self.encoder.run(&scratch, &input, &output, limits)? {
            return Ok(Err(failure));
        }
        if reference_size > 0 && fs::metadata(&output)?.len() == 0 {
            return Ok(Err("wrote an empty file".to_owned()));
        }
        let side = self
            .reference
            .side_file_name(&output)
            .map(PathBuf::from)
            .filter(|side| is_plain_file(side));
        Ok(Ok(Packed { data: copy_of(&output)?, side: side.as_deref().map(copy_of).transpose()? }))
    }

    fn read_with_reference(&self, packed: &Packed, original: &File) -> Result<Mark> {
        let criterion = Criterion::ReferenceDecodes;
        // A file that decodes to a thousand times the original has no share worth counting.
        let limit = (original.metadata()?.len() + 1024).saturating_mul(1000);
        let mut codec = self.reference.clone().max_size(limit);
        match &packed.side {
            Some(side) => match Codes::parse(&read_some(side, Codes::MAX_LEN as u64)?) {
                Ok(codes) => codec = codec.codes(codes),
                Err(error) => {
                    return Ok(Mark::zero(criterion, format!("The side file is broken: {error}")));
                }
            },
            None if codec.format() == Format::Cs133 => {
                return Ok(Mark::zero(
                    criterion,
                    "The encoder wrote no .counts file beside its output".to_owned(),
                ));
            }
            None => {}
        }
        let comparison = match compare(&codec, original, &packed.data) {
            Err(error @ huff_core::Error::TooLarge { .. }) => {
                return Ok(Mark::zero(criterion, error.to_string()));
            }
            other => other?,
        };
        let longer = comparison.original_size.max(comparison.decoded_size);
        let mut hundredths = criterion.hundredths(comparison.recovered_bytes, longer);
        if !comparison.matches {
            // Every byte may come out of a file that the reference still refuses.
            hundredths =
                if longer == 0 { 0 } else { hundredths.min(criterion.hundredths(1, 1) - 1) };
        }
        Ok(Mark { criterion, hundredths, remark: comparison.diagnosis })
    }

    fn decode(
        &self,
        criterion: Criterion,
        data: &File,
        side: Option<&File>,
        original: &File,
        limits: &Limits,
    ) -> Result<Mark> {
        let scratch = Scratch::new()?;
        let input = PathBuf::from(self.reference.compressed_name(scratch.join(ORIGINAL)));
        let output = scratch.join(DECODED);
        place(data, &input)?;
        if let (Some(side), Some(path)) = (side, self.reference.side_file_name(&input)) {
            place(side, path.as_ref())?;
        }
        if let Some(failure) = self.decoder.run(&scratch, &input, &output, limits)? {
            return Ok(Mark::zero(criterion, format!("The decoder {failure}")));
        }

        let codes =
            side.and_then(|side| Codes::parse(&read_some(side, Codes::MAX_LEN as u64).ok()?).ok());
        let codec = codes.into_iter().fold(self.reference.clone(), Codec::codes);
        let it = compare_decoded(&codec, original, data, File::open(&output)?)?;
        let remark = it
            .first_difference
            .zip(it.diagnosis)
            .map(|(at, why)| format!("The output first differs at {at}. {why}"));
        let hundredths =
            criterion.hundredths(it.recovered_bytes, it.decoded_size.max(it.original_size));
        Ok(Mark { criterion, hundredths, remark })
    }
}

fn mark_size(size: u64, reference: u64) -> Mark {
    let mut mark = Mark {
        criterion: Criterion::Size,
        hundredths: Criterion::hundredths_for_size(size, reference),
        remark: None,
    };
    if mark.hundredths < mark.most() {
        mark.remark = Some(format!(
            "The file has {size} bytes for the reference's {reference}; each whole 2% more costs a fifth."
        ));
    }
    mark
}
