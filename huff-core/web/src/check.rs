//! Check: holding a file, or a decoder's output, against its original.

use crate::job::{File, Job, MAX_LEN};
use crate::refusal::{Result, blame};
use huff_core::report::{self, Comparison, Mistake};
use huff_core::{Codec, Error, Format};

pub fn check(job: &Job) -> Result<Comparison> {
    let (original, file) = (job.need("original")?, job.need("compressed")?);
    let found = in_any_format(job, original, file);
    let is_sound = |it: &File| Format::identify(it.reader()).is_ok();
    if !found.as_ref().is_ok_and(|it| is_explained(&it.0)) && is_sound(original) && !is_sound(file)
    {
        return Err(format!(
            "{} is the compressed file, and {} is not; swap the two.",
            original.name, file.name
        ));
    }
    let (comparison, codec) = found?;
    match job.file("decoded") {
        Some(output) => {
            report::compare_decoded(&codec, original.reader(), file.reader(), output.reader())
                .map_err(blame(&output.name))
        }
        None => Ok(comparison),
    }
}

fn is_explained(comparison: &Comparison) -> bool {
    comparison.mistake != Some(Mistake::Unknown)
}

/// With the original at hand, a format shows itself by explaining the file.
fn in_any_format(job: &Job, original: &File, file: &File) -> Result<(Comparison, Codec)> {
    let mut codecs = job.candidates()?;
    let first = match codecs.first() {
        Some(codec) => {
            report::compare(codec, original.reader(), file.reader()).map(|it| (it, codec.clone()))
        }
        None => Err(Error::Unrecognised),
    };
    if first.as_ref().is_ok_and(|it| is_explained(&it.0)) {
        return first.map_err(blame(&file.name));
    }
    let others = match codecs.is_empty() {
        true => Format::ALL.iter().map(|&format| Codec::new(format).max_size(MAX_LEN)).collect(),
        false => codecs.split_off(1),
    };
    report::compare_each(others, original.reader(), file.reader())
        .map_or(first, Ok)
        .map_err(blame(&file.name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::with_files;

    const TEXT: &[u8] = b"so much depends upon a red wheel barrow\n";

    #[test]
    fn a_file_with_no_telling_name_or_start_is_still_diagnosed() {
        let packed = Codec::new(Format::Duke).encode_slice(TEXT).unwrap().0;
        let job = with_files("", &[("original", "a", TEXT), ("compressed", "mine", &packed[4..])]);
        let comparison = check(&job).unwrap();
        assert_eq!(
            (comparison.format, comparison.mistakes),
            (Format::Duke, vec![Mistake::MagicMissing])
        );

        let swapped = with_files("", &[("original", "mine", &packed), ("compressed", "a", TEXT)]);
        assert!(check(&swapped).unwrap_err().contains("swap the two"));
    }
}
