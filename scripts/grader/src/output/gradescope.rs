//! Gradescope's `results.json`.
//!
//! It is written at once, and again as the checks go on. So it is fresh and valid even if the grader
//! is killed.

use super::{open, refuse_to_overwrite, save, table};
use crate::sheet::{Mark, Sheet};
use anyhow::Result;
use huff_cli::Target;
use serde_json::{Value, json};
use std::cell::Cell;
use std::path::{Path, PathBuf};

const MAX_UPDATES: usize = 200;

const UNFINISHED: &str =
    "The grader was stopped before it had finished. Checks that it did not reach have 0.";

pub(crate) struct Results {
    target: Target,
    has_hidden_files: bool,
    updates: Cell<usize>,
}

impl Results {
    pub(crate) fn start<'a>(
        path: &Path,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        has_hidden_files: bool,
    ) -> Result<Self> {
        let results = Self { target: Target::named(path), has_hidden_files, updates: Cell::new(0) };
        refuse_to_overwrite(&results.target, inputs)?;
        if results.can_be_rewritten() {
            results.write(0.0, UNFINISHED, Vec::new())?;
        }
        Ok(results)
    }

    pub(crate) fn update(&self, sheet: &Sheet) -> Result<()> {
        // However many checks there are, it is rewritten a limited number of times.
        let count = self.updates.replace(self.updates.get() + 1);
        let is_due = count.is_multiple_of(1 + sheet.marks.len() / MAX_UPDATES);
        if is_due && self.can_be_rewritten() { self.write_sheet(sheet, UNFINISHED) } else { Ok(()) }
    }

    pub(crate) fn finish(&self, sheet: &Sheet) -> Result<()> {
        // The total would tell the score on the hidden files.
        let summary = match self.has_hidden_files {
            true => {
                format!("Without the hidden files: {}", sheet.score_where(|check| !check.is_hidden))
            }
            false => table::summary(sheet),
        };
        self.write_sheet(sheet, &summary)
    }

    pub(crate) fn fail(&self, why: &str) -> Result<()> {
        // The message may name a hidden file.
        let why = if self.has_hidden_files { "Its log has the reason." } else { why };
        let output = format!(
            "The grader could not do its job, so this is not your mark. Tell your teacher.\n{why}"
        );
        self.write(0.0, &output, Vec::new())
    }

    /// A pipe takes one document only.
    fn can_be_rewritten(&self) -> bool {
        self.target.ordinary_path().is_some_and(|path| path.is_file() || !path.exists())
    }

    fn write_sheet(&self, sheet: &Sheet, last_line: &str) -> Result<()> {
        let output =
            [&sheet.leads[..], &sheet.notes, &[last_line.to_owned()]].concat().join("\n\n");
        self.write(
            sheet.total().points(),
            &output,
            sheet.marks.iter().map(|mark| test(sheet, mark)).collect(),
        )
    }

    fn write(&self, score: f64, output: &str, tests: Vec<Value>) -> Result<()> {
        let document = json!({
            "score": score,
            "output": output,
            // A submission's own words must not be taken for markup.
            "output_format": "text",
            "visibility": "visible",
            "stdout_visibility": "hidden",
            "tests": tests,
        });
        save(open(&self.target)?, format!("{document:#}\n").as_bytes())
    }
}

fn test(sheet: &Sheet, mark: &Mark) -> Value {
    let (score, verdict) = (sheet.score_of(mark), &mark.verdict);
    let texts = Vec::from_iter(verdict.remark.iter().chain(&verdict.report).map(String::as_str));
    json!({
        "name": mark.check.name,
        "score": score.points(),
        "max_score": score.max_points(),
        "output": if texts.is_empty() { "Correct.".to_owned() } else { texts.join("\n\n") },
        "name_format": "text",
        "output_format": "text",
        "visibility": if mark.check.is_hidden { "after_published" } else { "visible" },
    })
}
