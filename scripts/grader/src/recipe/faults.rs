//! Faults of a recipe's commands that would cost every student points.

use super::Recipe;
use crate::role::Role;
use anyhow::{Context, Result, bail};
use huff_cli::quote;
use huff_core::text;
use std::path::Path;
use std::process::Command;

const STEP_VARIABLES: [&str; 6] = ["input", "output", "side", "codes", "sorted", "method"];
const JAVA_VARIABLES: [&str; 1] = ["class"];
const SHELL_VARIABLES: [&str; 4] = ["source", "folder", "drivers", "program"];

pub(super) fn check(recipe: &Recipe) -> Result<()> {
    for (key, command) in recipe.commands() {
        let is_step = key != "build";
        let fault = odd_character(command)
            .or(syntax_error(command)?)
            .or_else(|| unset_variable(command, recipe, is_step))
            .or_else(|| is_step.then(|| path_from_elsewhere(command, recipe))?)
            .or_else(|| missing_program(command));
        if let Some(fault) = fault {
            bail!("in the `{key}` command, {fault}");
        }
    }
    Ok(())
}

/// Names a character that a word processor has put in. Inside straight quotes, a curly quote or a
/// dash may be part of a name.
pub(crate) fn odd_character(command: &str) -> Option<String> {
    command.lines().find_map(|line| {
        let mut open_quote = None;
        let mask = |c: char| {
            match (c, open_quote) {
                ('\'' | '"', None) => open_quote = Some(c),
                (_, Some(quote)) if c == quote => open_quote = None,
                _ => {}
            }
            let is_meant = c.is_ascii_control() || open_quote.is_some() && !c.is_whitespace();
            if is_meant && c != '\'' && c != '"' { '_' } else { c }
        };
        let names_a_file = |word: &&str| !word.is_ascii() && Path::new(word).exists();
        let names = line.split([' ', '\'', '"']).filter(names_a_file);
        let line = names.fold(line.to_owned(), |line, name| {
            line.replace(name, &"_".repeat(name.chars().count()))
        });
        text::name_odd_character(&String::from_iter(line.chars().map(mask)))
    })
}

fn syntax_error(command: &str) -> Result<Option<String>> {
    if command.contains('\0') {
        return Ok(Some("there is a NUL character; delete it".to_owned()));
    }
    let check = Command::new("/bin/sh").args(["-n", "-c", command]).output();
    let check = check.context("cannot start sh")?;
    let words = quote(String::from_utf8_lossy(&check.stderr).trim());
    Ok((!check.status.success()).then(|| format!("sh finds a mistake ({words}); mend it")))
}

/// A variable that holds nothing, and is a misspelling of ours or belongs to other commands.
fn unset_variable(command: &str, recipe: &Recipe, is_step: bool) -> Option<String> {
    let of_language =
        if recipe.language.is_some() { &JAVA_VARIABLES[..] } else { &SHELL_VARIABLES };
    let given = [of_language, if is_step { &STEP_VARIABLES } else { &[] }].concat();
    let all = [&STEP_VARIABLES[..], &JAVA_VARIABLES, &SHELL_VARIABLES].concat();
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    // Between single quotes, a dollar sign is some other program's.
    let expanded = String::from_iter(command.split('\'').step_by(2));
    let used = Vec::from_iter(expanded.split('$').skip(1).filter_map(|rest| {
        rest.trim_start_matches('{').split(|c| !is_in_name(c)).next().filter(|name| name.len() > 2)
    }));
    let is_set = |name: &str| {
        let mentions = command.split(|c| !is_in_name(c)).filter(|&word| word == name).count();
        let is_assigned = mentions > used.iter().filter(|&&other| other == name).count();
        given.contains(&name) || is_assigned || std::env::var_os(name).is_some()
    };
    let resembles = |name: &str, ours: &str| {
        !used.contains(&ours) && strsim::osa_distance(&name.to_lowercase(), ours) <= 1
    };
    let name = used.iter().find(|name| {
        !is_set(name) && (all.contains(name) || given.iter().any(|ours| resembles(name, ours)))
    })?;
    Some(format!("${name} holds nothing; this command can use ${}", given.join(", $")))
}

/// A step runs in a folder that holds only its input, so the student's files are not there.
fn path_from_elsewhere(command: &str, recipe: &Recipe) -> Option<String> {
    let knows_the_way = ["folder", "source"].iter().any(|name| command.contains(name));
    let words = shlex::split(command).filter(|_| recipe.language.is_none() && !knows_the_way)?;
    let is_source =
        |word: &&String| Role::BOTH.iter().any(|&role| recipe.sources(role).contains(word));
    let program = words.first().filter(|word| word.starts_with("./"));
    let word =
        program.or(words.iter().skip(1).find(is_source).filter(|word| word.contains('.')))?;
    Some(format!(
        "{} is looked for in the step's own folder, which holds only the input; write \"$folder/{}\"",
        quote(word),
        quote(word.trim_start_matches("./"))
    ))
}

fn missing_program(command: &str) -> Option<String> {
    let program = shlex::split(command)?.into_iter().next()?;
    let is_plain =
        program.starts_with('/') && !program.contains(['$', '*', ';', '|', '&', '<', '>']);
    (is_plain && !Path::new(&program).exists())
        .then(|| format!("{} does not exist; check the path", quote(program)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(command: &str) -> Option<String> {
        let (encoder, encode) = (vec!["encode.py".to_owned()], Some(command.to_owned()));
        check(&Recipe { encoder, encode, ..Recipe::default() }).err().map(|error| error.to_string())
    }

    #[test]
    fn a_command_that_no_program_could_pass_is_refused() {
        for (command, words) in [
            ("sh \"$source\"\u{a0}$input $output", "column 13 holds a no-break space"),
            ("sh \u{201c}$source\u{201d} $input $output", "curly quote"),
            ("sh \"$source\" \u{2013}i $input", "dash"),
            ("sh \"$source $input", "sh finds a mistake"),
            ("sh \"$source\" $input $ouptut", "$ouptut holds nothing"),
            ("sh \"$source\" $INPUT $output", "$INPUT holds nothing"),
            ("java $class $input", "$class holds nothing"),
            ("./hencode $input $output", "write \"$folder/hencode\""),
            ("python3 encode.py $input $output", "write \"$folder/encode.py\""),
            ("/no/such/program $input", "does not exist"),
        ] {
            assert!(fault(command).is_some_and(|fault| fault.contains(words)), "{command}");
        }
    }

    #[test]
    fn a_sound_command_is_not() {
        for command in [
            "sh \"$source\" \"Ren\u{e9}\u{2019}s \u{2013} notes\" $input $output # \u{201c}ours\u{201d}",
            "cp -r \"$folder\"/. . && python3 encode.py $input $output $flags $CFLAGS",
            "for inputs in a; do awk '{ print $ouput }' $inputs; done",
            "class=A; java $class ${input%.txt}\n\tcat <$input >$output",
            "/bin/sh \"$source\" $input $output $outputs",
        ] {
            assert_eq!(fault(command), None, "{command}");
        }
    }
}
