//! Whether a decoder throws on a damaged file.

use super::Grader;
use super::files::{Case, copy_of, from_start, len_of};
use super::steps::Steps;
use crate::process::Fault;
use crate::rubric::Damage;
use crate::sheet::{Cause, Symptom, Verdict};
use anyhow::Result;
use huff_core::report::explain;
use std::fs::File;
use std::os::unix::fs::FileExt;

const NO_REFUSAL: Cause =
    Cause { name: "accepts_damage", summary: "The decoder does not throw on a damaged file" };

/// `sound` is the verdict on what the decoder made of the file without the damage.
pub(super) fn judge(
    grader: &Grader,
    case: &Case,
    damage: Damage,
    sound: &Verdict,
    steps: &mut Steps,
) -> Result<Verdict> {
    let advice = match damage {
        Damage::WrongMagic => "Compare the magic number first, and throw if it differs.",
        _ => "Throw whenever reading bits fails.",
    };
    for file in damaged_files(grader, case, damage, sound.is_full())? {
        let remark = match steps.decode(&file, case.reference.side.as_ref(), case)? {
            Err(failure) if failure.verdict.symptom == Symptom::NotRun => {
                return Ok(failure.verdict);
            }
            Err(failure) if !matches!(failure.fault, Some(Fault::Exit(_))) => {
                failure.verdict.remark.unwrap_or_default()
            }
            Err(failure) if failure.verdict.remark == sound.remark => {
                "The decoder throws in the same way on a sound file, so that shows no check."
                    .to_owned()
            }
            Err(_) => continue,
            Ok(_) => "The decoder ended as if the file were sound.".to_owned(),
        };
        return Ok(Verdict::zero(Symptom::WrongOutput, format!("{advice} {remark}"), NO_REFUSAL));
    }
    Ok(Verdict::FULL)
}

fn damaged_files(
    grader: &Grader,
    case: &Case,
    damage: Damage,
    reads_sound_file: bool,
) -> Result<Vec<File>> {
    let copy = || copy_of(from_start(&case.reference.data)?);
    let header_len = explain(&grader.reference, from_start(&case.original)?)?.stats.header_bits / 8;
    let magic = grader.magic();
    let mut files = vec![copy()?];
    match damage {
        Damage::WrongMagic => files[0].write_all_at(b"no", 0)?,
        Damage::CutInHeader => files[0].set_len((magic.len() as u64).midpoint(header_len))?,
        Damage::CutInData => files[0].set_len(header_len.midpoint(len_of(&files[0])?))?,
    }
    // One that takes the magic number for a tree may throw on ours by chance, but not on one that
    // differs in a single late bit.
    if damage == Damage::WrongMagic && !reads_sound_file {
        let offset = magic.len().saturating_sub(1);
        files.push(copy()?);
        files[1].write_all_at(&[magic[offset] ^ 0x40], offset as u64)?;
    }
    Ok(files)
}
