//! Check: holding a file, or a decoder's output, against its original.

use crate::refusal::{Result, blame};
use crate::request::Request;
use huff_core::report::{self, Comparison, Form, View};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Check {
    comparison: Comparison,
    /// The program's tree beside the right one, as SVG, if they differ.
    picture: Option<String>,
}

pub(crate) fn check(request: &Request) -> Result<Check> {
    let comparison = compare(request)?;
    let has_trees = comparison.evidence.iter().any(|evidence| evidence.trees.is_some());
    let mut svg = Vec::new();
    let is_drawn = has_trees
        && View::new(Form::Svg, &[]).and_then(|view| comparison.write(&view, &mut svg)).is_ok();
    Ok(Check { comparison, picture: is_drawn.then(|| String::from_utf8_lossy(&svg).into_owned()) })
}

fn compare(request: &Request) -> Result<Comparison> {
    let original = request.need("original")?;
    let choice = request.choose(Some(original))?;
    let Some(output) = request.file("decoded") else {
        return Ok(choice.comparison.expect("an original was given"));
    };
    let file = request.need("compressed")?;
    report::compare_decoded(&choice.codec, original.reader(), file.reader(), output.reader())
        .map_err(blame(&output.name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::with_files;
    use huff_core::report::Mistake;
    use huff_core::{Codec, Format};

    const TEXT: &[u8] = b"so much depends upon a red wheel barrow\n";

    #[test]
    fn a_file_with_no_telling_name_or_start_is_still_diagnosed() {
        let packed = Codec::new(Format::Duke).encode_slice(TEXT).unwrap().0;
        let request =
            with_files("", &[("original", "a", TEXT), ("compressed", "mine", &packed[4..])]);
        let comparison = compare(&request).unwrap();
        assert_eq!(
            (comparison.format, comparison.mistakes),
            (Format::Duke, vec![Mistake::MagicMissing])
        );

        let swapped = with_files("", &[("original", "mine", &packed), ("compressed", "a", TEXT)]);
        assert!(compare(&swapped).unwrap_err().contains("swap the two"));
    }
}
