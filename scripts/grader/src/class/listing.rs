//! Finding the submissions in a class's folder, or in a download from a course site.

use super::downloads::Upload;
use crate::args::Args;
use crate::recipe::Recipe;
use crate::scratch::Scratch;
use crate::submission::{Files, Room, has_extension, is_archive, is_junk, stem};
use anyhow::{Context, Result, bail};
use huff_cli::quote;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

/// A teacher's own lists and notes. Any other loose file may be all that a student has handed in.
const TEACHERS_EXTENSIONS: [&str; 11] =
    ["csv", "tsv", "xls", "xlsx", "ods", "json", "toml", "yml", "md", "txt", "log"];

pub(crate) struct Submission {
    pub name: OsString,
    pub path: PathBuf,
    /// Whether `path` is gone after the run.
    pub is_temporary: bool,
    pub note: Option<String>,
}

impl Submission {
    pub(crate) fn at(path: &Path) -> Self {
        // So that `.` and `..` have a name too.
        let whole =
            if path.file_name().is_some() { Ok(path.to_owned()) } else { path.canonicalize() };
        let whole = whole.unwrap_or_default();
        let name =
            if is_archive(path) && !path.is_dir() { stem(&whole) } else { whole.file_name() };
        let name = name
            .filter(|name| !matches!(name.to_str(), Some("." | "..")))
            .unwrap_or("submission".as_ref());
        Self { name: name.to_owned(), path: path.to_owned(), is_temporary: false, note: None }
    }
}

pub(crate) struct Class {
    /// By name.
    pub submissions: Vec<Submission>,
    /// The names of the files that are taken for the teacher's.
    pub skipped: Vec<String>,
    /// What no submission may read.
    pub secrets: Vec<PathBuf>,
    scratch: Scratch,
}

impl Class {
    pub(crate) fn list(path: &Path, args: &Args, recipe: &Recipe) -> Result<Self> {
        let mut class = Self {
            submissions: Vec::new(),
            skipped: Vec::new(),
            secrets: Vec::new(),
            scratch: Scratch::new()?,
        };
        let is_download = path.is_file();
        let folder = if is_download { class.unpack(path)? } else { path.to_owned() };
        let real = |path: &PathBuf| path.canonicalize().ok();
        let ours = Vec::from_iter(args.inputs().chain(args.outputs()).filter_map(real));
        let is_ours = |path: &PathBuf| {
            let is_named = |real: &Path| {
                let names_it = |word: &String| Path::new(word).starts_with(real);
                recipe
                    .commands()
                    .filter_map(|(_, command)| shlex::split(command))
                    .flatten()
                    .any(|word| names_it(&word))
            };
            real(path).is_some_and(|real| ours.contains(&real) || is_named(&real))
        };
        let mut entries = Vec::new();
        for entry in folder.read_dir()? {
            entries.extend(Some(entry?.path()).filter(|path| !is_ours(path)));
        }
        entries.sort();
        class.secrets.extend(entries.iter().cloned());
        entries.retain(|path| !path.file_name().is_some_and(is_junk));
        class.add(&entries)?;
        let is_loose = |one: &Submission| one.path.is_file() && !is_archive(&one.path);
        if class.submissions.iter().all(is_loose) {
            bail!("holds no folder and no ZIP file; for one student's work, pass --submission");
        }
        class.submissions.iter_mut().for_each(|submission| submission.is_temporary |= is_download);
        class.sort();
        Ok(class)
    }

    /// Gives the folder with the submissions.
    fn unpack(&mut self, download: &Path) -> Result<PathBuf> {
        if !is_archive(download) {
            bail!("is a file; name the folder or the ZIP file that holds the submissions");
        }
        self.secrets.push(download.to_owned());
        let files = Files::unpack(download, self.scratch.join("download"), Room::CLASS)?;
        if let Some((path, why)) = files.left_out.first() {
            bail!(
                "{} cannot be unpacked ({why}); download it again, or unpack it and name the folder",
                quote(path)
            );
        }
        let is_a_students = Upload::parse(&files.wrapper.to_string_lossy()).is_some();
        Ok(if is_a_students { files.root } else { files.root.join(files.wrapper) })
    }

    fn add(&mut self, entries: &[PathBuf]) -> Result<()> {
        let names = Vec::from_iter(
            entries.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()),
        );
        let mut by_student: BTreeMap<&str, Vec<(&Path, Upload)>> = BTreeMap::new();
        for (path, name) in entries.iter().zip(&names) {
            let is_teachers = TEACHERS_EXTENSIONS.iter().any(|ending| has_extension(path, ending));
            match Upload::parse(name).filter(|upload| !(upload.is_from_canvas && path.is_dir())) {
                Some(upload) => by_student.entry(upload.student).or_default().push((path, upload)),
                None if is_teachers && !path.is_dir() => self.skipped.push(quote(&**name)),
                None => self.submissions.push(Submission::at(path)),
            }
        }
        let is_only_student = by_student.len() == 1;
        for (student, uploads) in by_student {
            // Names such as `hw5_2026_1_ann.zip` and `hw5_2026_2_bob.zip` only look like Canvas's.
            if is_only_student
                && uploads.iter().all(|(path, upload)| upload.is_from_canvas && is_archive(path))
            {
                self.submissions.extend(uploads.iter().map(|(path, _)| Submission::at(path)));
            } else {
                let submission = self.gather(student, uploads).with_context(|| quote(student))?;
                self.submissions.push(submission);
            }
        }
        Ok(())
    }

    /// Puts one student's files into a folder, under the names that the student gave them.
    fn gather(&self, student: &str, mut uploads: Vec<(&Path, Upload)>) -> Result<Submission> {
        let is_file_folder = |path: &Path| {
            path.is_dir() && path.to_string_lossy().trim_end_matches('_').ends_with("_file")
        };
        if let Some((path, _)) = uploads.iter().find(|(path, _)| is_file_folder(path)) {
            return Ok(Submission::at(path));
        }
        if let [(path, _)] = uploads[..]
            && (path.is_dir() || is_archive(path))
        {
            return Ok(Submission::at(path));
        }
        let folder = self.scratch.join(self.submissions.len().to_string());
        fs::create_dir(&folder)?;
        uploads.retain(|(path, upload)| {
            path.is_file() && Path::new(upload.name).file_name().is_some()
        });
        uploads.sort_by_key(|(_, upload)| upload.number);
        for (path, upload) in &uploads {
            // `part-1.c` may be the student's own name, and then a Makefile or an include has it.
            let name = upload
                .name_without_count()
                .filter(|_| !is_archive(path) && !is_mentioned(upload.name, &uploads));
            fs::copy(path, folder.join(name.as_deref().unwrap_or(upload.name)))?;
        }
        let archives = Vec::from_iter(uploads.iter().filter(|(path, _)| is_archive(path)));
        let (name, note) = match archives[..] {
            [] => (student.into(), None),
            [(path, _)] => (Submission::at(path).name, None),
            _ => {
                let names = Vec::from_iter(archives.iter().map(|(_, upload)| quote(upload.name)));
                (
                    student.into(),
                    Some(format!("These are taken for one student's: {}.", names.join(", "))),
                )
            }
        };
        Ok(Submission { name, path: folder, is_temporary: true, note })
    }

    /// Also tells apart the names that differ only in case, as a feedback file's must.
    fn sort(&mut self) {
        let folded = |name: &OsString| name.to_string_lossy().to_lowercase();
        let names =
            Vec::from_iter(self.submissions.iter().map(|submission| folded(&submission.name)));
        for Submission { name, path, .. } in &mut self.submissions {
            if names.iter().filter(|&other| *other == folded(name)).count() > 1 && is_archive(path)
            {
                *name = path.file_name().unwrap_or_default().to_owned();
            }
        }
        self.submissions
            .sort_by_cached_key(|submission| (folded(&submission.name), submission.name.clone()));
    }
}

fn is_mentioned(name: &str, uploads: &[(&Path, Upload)]) -> bool {
    const MAX_SOURCE_LEN: u64 = 1 << 20;
    let stem = name.split('.').next().unwrap_or(name);
    let is_small =
        |path: &&Path| path.metadata().is_ok_and(|metadata| metadata.len() <= MAX_SOURCE_LEN);
    let others = uploads.iter().filter(|(_, upload)| upload.name != name).map(|&(path, _)| path);
    let mut texts = others.filter(is_small).filter_map(|path| fs::read(path).ok());
    texts.any(|text| String::from_utf8_lossy(&text).contains(&format!("{stem}.")))
}
