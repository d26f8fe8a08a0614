//! An output: a new file, or a stream that is written into.

use crate::holes::{Holes, Positioned};
use crate::input::Input;
use crate::messages::quote;
use crate::sameness::{folder_of, is_same_name};
use crate::staging::{self, Existing, Staged};
use crate::system;
use crate::target::Target;
use crate::waiting::Waiting;
use anyhow::{Context, Result, bail};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, is_separator};

/// Whether outputs must be on the disk before the run goes on.
#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    Cached,
    Synced,
}

pub struct Output {
    /// The name in messages.
    pub name: String,
    file: File,
    /// Only for a staged file. Any other output may have other writers, who share its offset, so
    /// it gets plain writes and nothing else.
    holes: Option<Holes>,
    /// `None` for a pipe, a device or standard output.
    staged: Option<Staged>,
}

impl Output {
    /// Opens `target`, unless it is one of `inputs`.
    pub fn open(target: &Target, existing: Existing, inputs: &[&Input]) -> Result<Self> {
        let name = target.name();
        if let Target::Path(path) = target
            && is_folder(path)
        {
            bail!("{name}: is a directory; name a file for the output");
        }
        if inputs.iter().any(|input| Self::would_overwrite(target, input)) {
            bail!("{name}: is the same file as the input; choose another name for the output");
        }
        let failed = || format!("{name}: cannot create");
        let (staged, file) = match target.file_path() {
            None => (None, open_stream(target).with_context(failed)?),
            Some(path) => {
                if is_taken(path).with_context(failed)? && existing == Existing::Keep {
                    bail!("{name}: already exists; pass -f to replace it, or choose another name");
                }
                let (staged, file) = Staged::create(path, existing).with_context(failed)?;
                (Some(staged), file)
            }
        };
        let holes = (staged.is_some() && system::CAN_LEAVE_HOLES).then(Holes::default);
        Ok(Self { name, file, holes, staged })
    }

    /// Whether `target` is `input`, under any name.
    pub fn would_overwrite(target: &Target, input: &Input) -> bool {
        let (place, input_place) = (target.place(), input.place());
        if place.has_identity_of(&input_place) {
            return true;
        }
        let (Some(path), Some(input_path)) = (&place.path, &input_place.path) else { return false };
        // Asking the disk writes to it, which an ordinary `> file` gives no reason for.
        let len = |path: &Path| fs::metadata(path).map(|metadata| metadata.len()).ok();
        let could_be = target.file_path().is_some() || len(path) == len(input_path);
        could_be && is_same_name(path, input_path)
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// A way for threads to write in parallel, if the output is a file that allows it.
    pub(crate) fn positioned(&mut self) -> Option<Positioned<'_>> {
        self.holes.as_mut()?.positioned(&self.file)
    }

    pub(crate) fn is_file(&self) -> bool {
        self.staged.is_some()
    }

    /// Gives all of `outputs` their names, or none, with the mode and time of `source`.
    pub fn commit_all(
        outputs: Vec<Self>,
        source: Option<&Metadata>,
        durability: Durability,
    ) -> Result<()> {
        let mut files = Vec::new();
        for mut output in outputs {
            let name = output.name.clone();
            let failed = || format!("{name}: cannot write");
            output.flush().with_context(failed)?;
            if let Some(staged) = output.staged {
                seal(output.file, source, durability).with_context(failed)?;
                files.push(staged);
            }
        }
        staging::rename_all(&files)?;
        if durability == Durability::Synced {
            for Staged { path, .. } in &files {
                system::sync_folder(folder_of(path))
                    .with_context(|| format!("{}: cannot sync its folder", quote(path)))?;
            }
        }
        Ok(())
    }
}

fn is_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(is_separator) || !system::is_stream_name(path) && path.is_dir()
}

fn is_taken(path: &Path) -> io::Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(_) => Ok(true),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

fn open_stream(target: &Target) -> io::Result<File> {
    match target {
        Target::Stdout => system::duplicate(io::stdout()),
        Target::Path(path) => {
            // Opening /dev/stdout anew would give us an offset that the shell does not share.
            if let Some(inherited) = system::inherited_stream(path) {
                return inherited;
            }
            // If it leads to a file, what is in that must stay.
            let leads_to_file = target.place().path.is_some();
            OpenOptions::new().write(true).append(leads_to_file).open(path)
        }
    }
}

fn seal(file: File, source: Option<&Metadata>, durability: Durability) -> io::Result<()> {
    // Some file systems hold no modes or times. The data is what matters, and it stays private.
    if let Some(modified) = source.and_then(|source| source.modified().ok()) {
        let _ = file.set_modified(modified);
    }
    let _ = system::copy_access(&file, source);
    if durability == Durability::Synced {
        system::sync(&file)?;
    }
    system::close(file)
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.holes {
            Some(holes) => holes.write(&self.file, bytes),
            None => Waiting(&self.file).write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.holes {
            Some(holes) => holes.catch_up(&self.file),
            None => Ok(()),
        }
    }
}
