//! Writing an input for a person to read, and for a shell to make.

/// A run of one byte is written with its count from this length on.
const LONG_RUN: usize = 20;
const MAX_DESCRIBED_LEN: usize = 160;
const MAX_COMMAND_LEN: usize = 1200;

enum Piece<'a> {
    Text(&'a [u8]),
    Run(u8, usize),
}

fn pieces(input: &[u8]) -> Vec<Piece<'_>> {
    let (mut pieces, mut text_start, mut end) = (Vec::new(), 0, 0);
    for run in input.chunk_by(|one, next| one == next) {
        if run.len() >= LONG_RUN {
            pieces.extend((text_start < end).then(|| Piece::Text(&input[text_start..end])));
            pieces.push(Piece::Run(run[0], run.len()));
            text_start = end + run.len();
        }
        end += run.len();
    }
    pieces.extend((text_start < end).then(|| Piece::Text(&input[text_start..])));
    pieces
}

/// As in `"a\x80"`, or `1000 times "a", then "b" (1001 bytes)`.
pub(super) fn describe(input: &[u8]) -> String {
    let quoted = |bytes: &[u8]| format!("\"{}\"", bytes.escape_ascii()).replace("\\'", "'");
    let spell = |piece: &Piece| match *piece {
        Piece::Text(text) => quoted(text),
        Piece::Run(byte, count) => format!("{count} times {}", quoted(&[byte])),
    };
    let text = Vec::from_iter(pieces(input).iter().map(spell)).join(", then ");
    match input.len() {
        0 => "an empty file".to_owned(),
        256 if input.iter().copied().eq(0..=255) => "each of the 256 byte values once".to_owned(),
        len if text.len() > MAX_DESCRIBED_LEN => {
            format!("{len} bytes that start with {}", quoted(&input[..LONG_RUN]))
        }
        len if len >= LONG_RUN => format!("{text} ({len} bytes)"),
        _ => text,
    }
}

/// A command that writes `input` to the file `name`, unless it would be too long to copy.
pub(super) fn command_for(input: &[u8], name: &str) -> Option<String> {
    let escape = |&byte: &u8| match byte {
        b'\n' => "\\n".to_owned(),
        b' ' | b'.' | b',' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    let spell = |piece: &Piece| match *piece {
        Piece::Text(text) => format!("printf '{}'", String::from_iter(text.iter().map(escape))),
        Piece::Run(byte, count) => {
            format!("head -c {count} /dev/zero | LC_ALL=C tr '\\000' '{}'", escape(&byte))
        }
    };
    let command = match &Vec::from_iter(pieces(input).iter().map(spell))[..] {
        [] => format!(": >{name}"),
        [only] => format!("{only} >{name}"),
        several => format!("{{ {}; }} >{name}", several.join("; ")),
    };
    (command.len() <= MAX_COMMAND_LEN).then_some(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_makes_the_input() {
        let with_runs = [&b"-%s"[..], &[0; 40], &[b'\\'; 20], b"'$(x)\n", &[255; 21]].concat();
        for input in [Vec::new(), Vec::from_iter(0..=255), with_runs, vec![b'a'; 5000]] {
            let command = command_for(&input, "/dev/stdout").unwrap();
            let made = std::process::Command::new("sh").args(["-c", &command]).output().unwrap();
            assert_eq!(made.stdout, input, "{command}");
            assert!(describe(&input).bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()));
        }
    }
}
