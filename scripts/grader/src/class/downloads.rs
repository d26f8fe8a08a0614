//! The names that Canvas and Moodle give to what a student has handed in.

/// A file or a folder in a download of all submissions.
#[derive(Debug, PartialEq)]
pub(super) struct Upload<'a> {
    /// The same for all that one student handed in.
    pub student: &'a str,
    /// The name that the student gave it. Empty for a folder, and for a text typed into the site.
    pub name: &'a str,
    /// Canvas counts the uploads, so a later one has a higher number.
    pub number: u64,
    pub is_from_canvas: bool,
}

impl<'a> Upload<'a> {
    pub(super) fn parse(whole: &'a str) -> Option<Self> {
        Self::from_moodle(whole).or_else(|| Self::from_canvas(whole))
    }

    /// `NAME_ID_assignsubmission_file`, perhaps with `_` and the file's name.
    fn from_moodle(whole: &'a str) -> Option<Self> {
        let (student, rest) = whole.split_once("_assignsubmission_")?;
        let name = rest.strip_prefix("file_").unwrap_or_default();
        Some(Self { student, name, number: 0, is_from_canvas: false })
    }

    /// `NAME_ID_NUMBER_FILE`, or `NAME_ID_text.html`. `LATE` may follow the name, and for anonymous
    /// marking the name and the ID are `anon` and a code.
    fn from_canvas(whole: &'a str) -> Option<Self> {
        let is_number =
            |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        whole.match_indices('_').find_map(|(end, _)| {
            let (student, rest) = (&whole[..end], &whole[end + 1..]);
            let (start, id) = student.rsplit_once('_')?;
            if !is_number(id) && !matches!(start, "anon" | "LATE_anon") {
                return None;
            }
            let (number, name) = match rest {
                "text.html" | "link.html" => ("0", ""),
                _ => rest
                    .split_once('_')
                    .filter(|(number, name)| is_number(number) && !name.is_empty())?,
            };
            Some(Self { student, name, number: number.parse().ok()?, is_from_canvas: true })
        })
    }

    /// Canvas calls the second upload of `Huff.java` `Huff-1.java`.
    pub(super) fn name_without_count(&self) -> Option<String> {
        let (start, rest) = self.name.rsplit_once('-').filter(|_| self.is_from_canvas)?;
        let ending = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_count = ending.len() < rest.len() && (ending.is_empty() || ending.starts_with('.'));
        (is_count && !start.is_empty()).then(|| format!("{start}{ending}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Upload;

    #[test]
    fn a_name_gives_the_student_and_the_file() {
        for (whole, expected) in [
            ("smithjo_123_4567_Huff-2.java", Some(("smithjo_123", "Huff.java"))),
            ("de_la_cruz_LATE_123_4567_a_1_2_b.c", Some(("de_la_cruz_LATE_123", "a_1_2_b.c"))),
            ("anon_Xy7zQ_4567_Makefile-1", Some(("anon_Xy7zQ", "Makefile"))),
            ("smithjo_123_link.html", Some(("smithjo_123", ""))),
            ("Jo Smith_77_assignsubmission_file_", Some(("Jo Smith_77", ""))),
            ("Jo Smith_77_assignsubmission_file_io-2.c", Some(("Jo Smith_77", "io-2.c"))),
            ("Jo Smith_77_assignsubmission_onlinetext", Some(("Jo Smith_77", ""))),
            ("alice_hw_5.zip", None),
            ("alice_2024_5.zip", None),
        ] {
            let upload = Upload::parse(whole);
            let found = upload.map(|upload| {
                (upload.student, upload.name_without_count().unwrap_or(upload.name.to_owned()))
            });
            assert_eq!(
                found,
                expected.map(|(student, name)| (student, name.to_owned())),
                "{whole}"
            );
        }
    }
}
