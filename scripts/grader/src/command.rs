//! The scripts behind `--encode` and `--decode`, and huff's own.

use crate::process::{Script, require_first_word};
use crate::recipe::odd_character;
use anyhow::{Result, bail};
use huff_cli::quote;
use huff_core::{Codec, Format, Ties};
use std::path::Path;

/// A line as it was typed in the current folder, fit to be run in another.
pub(crate) fn given(line: &str) -> Result<Script> {
    if shlex::split(line).is_none_or(|words| words.is_empty()) {
        bail!("the command \"{}\" is empty or has an open quote", quote(line));
    }
    if let Some(what) = odd_character(line) {
        bail!("in the command \"{}\", {what}", quote(line));
    }
    require_first_word(line)?;
    let here = std::env::current_dir()?;
    let anchored = anchor_words(line.trim(), &here);
    let script = Script::new(format!(
        r#"set -- "$PWD/$input" "$PWD/$output"; unset input output{}{anchored} "$1" "$2""#,
        '\n'
    ));
    // Java looks for classes in the current folder, which is no longer the caller's.
    Ok(match std::env::var("CLASSPATH") {
        Ok(list) => script.with("CLASSPATH", anchor_list(&list, &here)),
        Err(_) if line.contains("java ") => script.with("CLASSPATH", here),
        Err(_) => script,
    })
}

/// One of huff's own binaries, from beside this one or else from `PATH`.
pub(crate) fn ours(name: &str, codec: &Codec, ties: Option<Ties>) -> Result<Script> {
    let beside = std::env::current_exe()?.with_file_name(name);
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let on_path = std::env::split_paths(&folders).map(|folder| folder.join(name));
    let Some(program) = [beside].into_iter().chain(on_path).find(|path| path.is_file()) else {
        bail!(
            "nothing to grade was named, and {name} is not installed; pass --submission, --class, --encode or --decode"
        );
    };
    let ties = ties.map_or(String::new(), |ties| format!("--ties {ties}"));
    let run = |format: &str| format!(r#""$program" -q --format {format} {ties} -o $output $input"#);
    let script = match codec.description().filter(|_| codec.format() == Format::Custom) {
        Some(description) => {
            Script::new(format!(r#"printf %s "$text" >it.toml; {}"#, run("it.toml")))
                .with("text", description.to_string())
        }
        None => Script::new(run(codec.format().name())),
    };
    Ok(script.with("program", std::path::absolute(program)?))
}

fn anchor_words(line: &str, here: &Path) -> String {
    let (mut anchored, mut previous) = (String::new(), None);
    for typed in split_words(line) {
        let word = shlex::split(typed).and_then(|words| <[String; 1]>::try_from(words).ok());
        let changed = word.filter(|_| !typed.contains(['$', '`', '~']));
        anchored +=
            &changed.and_then(|[word]| anchor(&word, previous, here)).unwrap_or(typed.to_owned());
        previous = Some(typed.trim()).filter(|word| !word.is_empty()).or(previous);
    }
    anchored
}

/// The words of a shell line as they are typed, each with the space after it.
fn split_words(line: &str) -> impl Iterator<Item = &str> {
    let (mut open_quote, mut is_escaped) = (None, false);
    let ends_word = move |c: char| {
        match (c, open_quote) {
            _ if std::mem::take(&mut is_escaped) => return false,
            ('\\', None | Some('"')) => is_escaped = true,
            ('\'' | '"', None) => open_quote = Some(c),
            (_, Some(quote)) if c == quote => open_quote = None,
            _ => {}
        }
        c.is_whitespace() && open_quote.is_none()
    };
    line.split_inclusive(ends_word)
}

/// What to type for `word` to name the same things from another folder than `here`, if it names any.
fn anchor(word: &str, previous: Option<&str>, here: &Path) -> Option<String> {
    let typed = |text: &str| Some(shlex::try_quote(text).ok()?.into_owned() + " ");
    if matches!(previous, Some("-cp" | "-classpath" | "--class-path")) {
        return typed(&anchor_list(word, here));
    }
    if let Some((key @ ("--class-path" | "CLASSPATH" | "PYTHONPATH"), list)) = word.split_once('=')
    {
        return Some(format!("{key}={}", typed(&anchor_list(list, here))?));
    }
    let path = here.join(word);
    // A bare word like `test` or `encode` may be a subcommand that shares a file's name.
    let looks_like_path =
        word.contains('/') || previous.is_some() && (word.contains('.') || path.is_dir());
    if word.is_empty() || !looks_like_path || !path.exists() {
        return None;
    }
    typed(path.to_str()?)
}

/// Makes each path of a list such as `bin:lib/*` absolute.
fn anchor_list(list: &str, here: &Path) -> String {
    Vec::from_iter(list.split(':').map(|path| here.join(path).display().to_string())).join(":")
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_path_of_a_class_path_is_anchored() {
        for (line, expected) in [
            ("java -cp a:lib/*:/b Main", "java -cp '/here/a:/here/lib/*:/b' Main"),
            ("java  -classpath  . Main", "java  -classpath  /here/. Main"),
            ("CLASSPATH=a:b java Main", "CLASSPATH=/here/a:/here/b java Main"),
            ("java -cp $HOME/a Main", "java -cp $HOME/a Main"),
            ("sed s:a:b:", "sed s:a:b:"),
        ] {
            assert_eq!(super::anchor_words(line, "/here".as_ref()), expected);
        }
    }
}
