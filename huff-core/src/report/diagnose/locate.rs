//! Saying which parts of a file are right, and which is the first that is wrong.

use super::body::Loop;
use super::header::{HeaderWriter, Written};
use super::mistake::{Mistake, Stage};
use super::search::{Account, Search};
use super::tape::{Stop, Tape};
use super::{Diagnosis, evidence};

/// The diagnosis of a file that `account` gives.
pub(crate) fn named(search: &Search, account: &Account) -> Diagnosis {
    let is_spoilt = |stage: Stage| account.findings.iter().any(|it| it.stage == stage);
    let first = account.findings[0].stage;
    let is_cut = account.is_cut;
    let mut sound = Vec::from_iter(
        [Stage::Magic, Stage::Header, Stage::Data, Stage::Ending]
            .into_iter()
            .filter(|&it| !is_spoilt(it)),
    );
    if is_cut {
        sound.retain(|&stage| stage == Stage::Magic);
    }
    let mut diagnosis = describe(search, (account.draft, account.sketch), first, &sound);
    if account.findings.iter().all(|it| it.mistake == Mistake::CutShort) {
        diagnosis.right = vec!["Every bit that is there".to_owned()];
    } else if is_cut && account.findings.len() == 1 {
        diagnosis.notes.push("The file also ends sooner than this would explain".to_owned());
    }
    for rival in account.rivals.iter().take(2) {
        let summary = rival.summary().to_lowercase();
        let note =
            format!("Another mistake would give the very same file, so check that too: {summary}");
        diagnosis.notes.push(note);
    }
    diagnosis.findings = account.findings.clone();
    diagnosis.tree = Some(search.drafts[account.draft].sketches[account.sketch].tree.clone());
    diagnosis
}

/// Holds the file against the right one from both ends.
pub(crate) fn unnamed(search: &Search) -> Diagnosis {
    let (course, bits) = (search.course, &search.case.bits);
    let is_magic = |magic: &Vec<u8>| Tape::new(bits).expect_bits(&course.bytes(magic)).is_ok();
    let has_magic = course.magics().is_empty() || course.magics().iter().any(is_magic);
    let mut sound = Vec::from_iter(has_magic.then_some(Stage::Magic));

    // From the front: a header that is right for some tree, and how far the data then agrees.
    let (writer, mut from_front, mut from_back) = (HeaderWriter::new(course), None, None);
    for (draft, it) in search.drafts.iter().enumerate() {
        for (sketch, candidate) in it
            .sketches
            .iter()
            .enumerate()
            .filter(|(_, it)| it.finding.as_ref().is_none_or(|it| it.stage > Stage::Header))
        {
            let (mut tape, mut written) = (Tape::new(bits), Written::default());
            if writer.write(candidate, &mut tape, &mut written).is_ok()
                && (candidate.finding.is_none() || sketch == 0)
            {
                let (done, step) = search.write_data((draft, sketch), 0, Loop::Right, &mut tape);
                let progress = (step != Err(Stop::Differs), done);
                if from_front.is_none_or(|(_, best)| progress > best) {
                    from_front = Some(((draft, sketch), progress));
                }
            }
            // From the back: the data and the ending, whatever precedes them.
            let table = candidate.tree.codes();
            let end_code = &candidate.words(0).by_symbol[256];
            let len = table.cost(&it.ours.histogram).unwrap_or(0) as usize + end_code.len();
            let ends_so = |padding: usize| {
                let mut tape = Tape::new(bits);
                let Some(start) =
                    tape.len().checked_sub(len + padding + 8 * course.trailer.iter().count())
                else {
                    return false;
                };
                tape.position = start;
                search.write_data((draft, sketch), 0, Loop::Right, &mut tape).1.is_ok()
                    && end_code.write(&mut tape).is_ok()
            };
            if from_back.is_none() && len >= 24 && (0..=8).any(ends_so) {
                from_back = Some((draft, sketch));
            }
        }
    }

    let (which, first) = match (from_front, from_back) {
        (Some((which, (true, _))), _) => {
            sound.extend([Stage::Header, Stage::Data]);
            (which, Stage::Ending)
        }
        (_, Some(which)) => {
            sound.extend([Stage::Data, Stage::Ending]);
            (which, Stage::Header)
        }
        (Some((which, _)), None) => {
            sound.push(Stage::Header);
            (which, Stage::Data)
        }
        (None, None) => ((0, 0), Stage::Header),
    };
    let first = if has_magic { first.max(search.case.first_stage()) } else { Stage::Magic };
    let mut diagnosis = describe(search, which, first, &sound);
    if let (Stage::Data, Some((_, (_, done @ 1..)))) = (first, from_front) {
        diagnosis.right.push(format!("The codes of the first {done} byte(s)"));
    }
    diagnosis
}

fn describe(
    search: &Search,
    (draft, sketch): (usize, usize),
    first: Stage,
    sound: &[Stage],
) -> Diagnosis {
    let (course, it) = (search.course, &search.drafts[draft]);
    let Some(sketch) = it.sketches.get(sketch) else { return Diagnosis::at(first) };
    let has_header = course.header.len() > usize::from(!course.magic().is_empty());
    let other_tree = if sketch.finding.is_none() && sketch.tree.codes() != it.ours.table {
        " (its tree is not ours, which is allowed)"
    } else {
        ""
    };
    let words = |stage: &Stage| match stage {
        Stage::Magic if !course.magic().is_empty() => Some("The magic number".to_owned()),
        Stage::Header if has_header => Some(format!("The header{other_tree}")),
        Stage::Data => Some(format!(
            "The codes of all {} bytes, and so the counts and the tree that was built",
            it.text.len()
        )),
        Stage::Ending => Some("The ending".to_owned()),
        _ => None,
    };
    let note = "The file was made from a copy of the original with other line endings, and was held against that";
    Diagnosis {
        right: sound.iter().filter_map(words).collect(),
        notes: Vec::from_iter((draft > 0).then(|| note.to_owned())),
        bits: evidence::in_fields(it, sketch, &search.case.bits, first),
        ..Diagnosis::at(first)
    }
}
