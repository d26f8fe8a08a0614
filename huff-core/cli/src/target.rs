//! Where outputs are to go, and making sure that no two go to one place.

use crate::messages::{STDOUT, quote};
use crate::sameness::{Place, Trial, is_same_name};
use crate::system;
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

/// Where an output is to go.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Stdout,
    Path(PathBuf),
}

impl Target {
    /// The target that an option names; `-` is standard output.
    pub fn named(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdout } else { Self::Path(path.to_owned()) }
    }

    /// The name in messages.
    pub fn name(&self) -> String {
        match self {
            Self::Stdout => STDOUT.to_owned(),
            Self::Path(path) => quote(path),
        }
    }

    /// The path, if another file could be put beside it.
    pub fn ordinary_path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if !system::is_stream_name(path) => Some(path),
            _ => None,
        }
    }

    /// The path of a file that is made anew. Anything else is a stream, and is written into.
    pub(crate) fn file_path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if !system::is_stream(path) => Some(path),
            _ => None,
        }
    }

    /// Where it is now, if it exists.
    pub(crate) fn place(&self) -> Place {
        match self {
            Self::Stdout => system::duplicate(std::io::stdout())
                .map(|file| Place::of(&file))
                .unwrap_or_default(),
            Self::Path(path) => Place::at(path),
        }
    }
}

/// An output that a run is going to write.
pub struct Planned {
    pub target: Target,
    /// The name of its input in messages.
    pub input: String,
    pub is_side_file: bool,
}

impl Planned {
    /// The name under which its bytes end up.
    fn final_name(&self) -> Option<PathBuf> {
        self.target.file_path().map(Path::to_owned).or_else(|| self.target.place().path)
    }
}

/// Refuses a run in which two outputs would be one file, before any of it is done. Only the data
/// of several inputs may share standard output.
pub fn refuse_shared_outputs(planned: &[Planned]) -> Result<()> {
    let first_to_stdout = planned.iter().position(|output| output.target == Target::Stdout);
    let is_joined = |at: usize, output: &Planned| {
        output.target == Target::Stdout && !output.is_side_file && Some(at) != first_to_stdout
    };
    let numbered = planned.iter().enumerate();
    let outputs: Vec<&Planned> =
        numbered.filter(|&(at, output)| !is_joined(at, output)).map(|(_, output)| output).collect();
    if outputs.len() < 2 {
        return Ok(());
    }
    let Some((first, second)) = shared_stream(&outputs).or_else(|| shared_name(&outputs)) else {
        return Ok(());
    };
    let (name, other_name) = (second.target.name(), first.target.name());
    let is = if name == other_name {
        String::new()
    } else {
        format!("is the same file as {other_name}, and ")
    };
    if first.is_side_file != second.is_side_file && first.input == second.input {
        bail!(
            "{name}: {is}would be both the data file and its side file; pass another name with --codes"
        );
    }
    bail!(
        "{name}: {is}would be written for both {} and {}; nothing was done, so run one of them alone with -o",
        first.input,
        second.input
    )
}

fn shared_stream<'a>(outputs: &[&'a Planned]) -> Option<(&'a Planned, &'a Planned)> {
    for (at, stream) in
        outputs.iter().enumerate().filter(|(_, output)| output.target.file_path().is_none())
    {
        let place = stream.target.place();
        let shares = |other: &Planned| {
            other.target == stream.target || other.target.place().has_identity_of(&place)
        };
        if let Some(other) = (0..outputs.len()).find(|&other| other != at && shares(outputs[other]))
        {
            return Some((outputs[at.min(other)], outputs[at.max(other)]));
        }
    }
    None
}

fn shared_name<'a>(outputs: &[&'a Planned]) -> Option<(&'a Planned, &'a Planned)> {
    let named: Vec<(PathBuf, &Planned)> =
        outputs.iter().filter_map(|&output| Some((output.final_name()?, output))).collect();
    let mut trial = Trial::new();
    let at = named.iter().position(|(name, _)| !trial.claim(name))?;
    let (name, second) = &named[at];
    let first = named[..at].iter().find(|(other, _)| is_same_name(name, other));
    Some((first.unwrap_or(&named[0]).1, second))
}
