//! Command lines that would be right for gzip, for a course's program or for our other binary.

use crate::args::Common;
use crate::input::is_there;
use crate::messages::{Usage, quote};
use anyhow::{Result, bail};
use clap::error::{ContextKind, ErrorKind};
use huff_core::Format;
use huff_core::report::Part;
use std::path::Path;

/// What to say of options that the program does not have.
const ELSEWHERE: &[(&[&str], &str)] = &[
    (&["-d", "--decompress", "--uncompress", "--decode"], "to decompress, run huff-decoder FILE"),
    (&["-t", "--test"], "to test a compressed file, run huff-decoder -t FILE"),
    (&["-l", "--list"], "to list a compressed file, run huff-decoder -l FILE"),
    (&["--compare", "--tree-from", "--max-size"], "it belongs to huff-decoder"),
    (&["-z", "--compress", "--encode"], "to compress, run huff-encoder FILE"),
    (
        &["-r", "--recursive"],
        "for a folder, use tar: tar -I huff-encoder -cf all.tar.huff FOLDER, and tar -I huff-decoder -xf all.tar.huff",
    ),
];

/// Parses the command line. Where clap would only say that an option is unknown, says more.
pub(crate) fn parse<Args: clap::Parser>() -> Result<Args> {
    let error = match Args::try_parse() {
        Ok(args) => return Ok(args),
        Err(error) if error.kind() == ErrorKind::UnknownArgument => error,
        Err(error) => error.exit(),
    };
    let joined_to_f = |word: std::ffi::OsString| {
        word.to_str()?.strip_prefix("-f")?.trim_start_matches('=').parse::<Format>().ok()
    };
    if let Some(format) = std::env::args_os().find_map(joined_to_f) {
        bail!(force_is_no_format(format));
    }
    let option = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    match ELSEWHERE.iter().find(|(options, _)| options.contains(&option.as_str())) {
        Some((_, advice)) => bail!(Usage(format!("there is no option {option}; {advice}"))),
        None => error.exit(),
    }
}

fn force_is_no_format(format: Format) -> Usage {
    Usage(format!("-f is short for --force; to choose the format, pass --format {format}"))
}

/// Refuses a FILE that is none, but would be a value for the option before it.
pub(crate) fn refuse_stray_values(common: &Common) -> Result<()> {
    let words: Vec<String> =
        std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    for pair in words.windows(2) {
        let (option, value) = (pair[0].as_str(), pair[1].as_str());
        let path = Path::new(value);
        let is_no_file =
            || (!is_there(path) || path.is_dir()) && common.files.iter().any(|file| file == path);
        if option == "--explain"
            && value.split(',').all(|part| part.parse::<Part>().is_ok())
            && is_no_file()
        {
            bail!(Usage(format!(
                "there is no file {0}; to choose what is explained, write --explain={0}",
                quote(value)
            )));
        }
        // `-format` is read as `-f -o rmat`.
        let is_force =
            option.starts_with('-') && !option.starts_with("--") && option.ends_with('f');
        if let (true, Ok(format)) = (is_force || option == "-format", value.parse())
            && is_no_file()
        {
            bail!(force_is_no_format(format));
        }
    }
    Ok(())
}

/// Refuses `PROGRAM in out`, as many course programs are run, where `out` is no input.
pub fn refuse_output_as_argument(
    common: &Common,
    program: &str,
    could_be_input: impl Fn(&Path) -> bool,
) -> Result<()> {
    if let [first, second] = &common.files[..]
        && !common.stdout
        && is_there(first)
        && !is_there(second)
        && !could_be_input(second)
    {
        let (first, second) = (quote(first), quote(second));
        bail!(Usage(format!(
            "{second} does not exist; to name the output, use -o: {program} {first} -o {second}"
        )));
    }
    Ok(())
}
