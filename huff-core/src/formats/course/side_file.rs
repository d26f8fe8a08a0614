//! The codes of a format that keeps them in a second file.

use super::coding::Coding;
use super::header::{self, Header};
use super::packing::{from_disk, pack};
use super::side_lines;
use crate::code::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::description::{Description, Form, Part, Role, SideOrder};
use crate::text;

/// The code table of a format whose files do not hold their tree.
///
/// It is displayed as the usual side file, with a line for each symbol and one for its code.
/// [`Codec`](crate::Codec) has an example. Some formats lay their side file out otherwise:
/// [`to_bytes`](Self::to_bytes) and [`Codec::parse_codes`](crate::Codec::parse_codes) suit them all.
#[derive(Clone, Debug)]
pub struct Codes {
    pub(crate) tree: Tree,
    order: SideOrder,
    laid_out: Option<Box<LaidOut>>,
}

/// A side file that follows a `side_layout`, and what it says.
#[derive(Clone, Debug)]
struct LaidOut {
    file: Vec<u8>,
    header: Header,
}

impl Codes {
    /// The largest side file, in bytes.
    pub const MAX_LEN: usize = 1 << 20;

    /// The codes of a coding, or `None` if its format has no side file.
    pub(crate) fn of(coding: &Coding) -> Result<Option<Self>> {
        let course = coding.course;
        if course.side_extension.is_none() {
            return Ok(None);
        }
        let mut laid_out = None;
        if !course.side_layout.is_empty() {
            let file = pack(course.bit_order, &coding.side_bits()?);
            laid_out = Some(Box::new(LaidOut { header: read_layout(course, &file)?, file }));
        }
        Ok(Some(Self { tree: coding.tree.clone(), order: course.side_order, laid_out }))
    }

    /// Reads the usual side file as people save it: in UTF-8 or UTF-16, with any line endings, spaces
    /// around values, and pairs in any order. Bytes may be signed; the end symbol is -1 or 256.
    pub fn parse(file: &[u8]) -> Result<Self> {
        refuse_large(file)?;
        let source = text::decode(file);
        let tree =
            side_lines::read(&source).map_err(|error| text::blame_odd_character(&source, error))?;
        let order = if tree.has_end() { SideOrder::Signed } else { SideOrder::Ascending };
        Ok(Self { tree, order, laid_out: None })
    }

    /// Reads the side file of `course`.
    pub(crate) fn parse_for(course: &Description, file: &[u8]) -> Result<Self> {
        if course.side_layout.is_empty() {
            return Self::parse(file);
        }
        refuse_large(file)?;
        let header =
            read_layout(course, file).or_else(|error| read_as_edited(course, file).ok_or(error))?;
        let tree = match (&header.tree, &header.entries) {
            (None, Some(entries)) => {
                course.build(&course.leaves(entries.clone()), course.rule(None))
            }
            (tree, _) => tree.clone().unwrap_or_default(),
        };
        let laid_out = Some(Box::new(LaidOut { file: file.to_vec(), header }));
        Ok(Self { tree, order: course.side_order, laid_out })
    }

    /// The side file, as the format that these codes come from lays it out.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.laid_out.as_ref().map_or_else(|| self.to_string().into(), |side| side.file.clone())
    }

    /// Whether no symbol has a code, which suits only an empty input.
    pub fn is_empty(&self) -> bool {
        self.tree.root.is_none()
    }

    /// Adds what the side file says beside its tree, such as counts or a length, to a file's header.
    pub(crate) fn complete(&self, course: &Description, header: &mut Header) -> Result<()> {
        if !course.side_layout.iter().any(Part::is_about_data) {
            return Ok(());
        }
        let Some(side) = self.laid_out.as_ref().map(|side| &side.header) else {
            return Err(Error::Unsupported("this format needs its own side file, not only codes"));
        };
        if side.is_blank && !header.is_blank {
            return Err(Error::EmptySideFile);
        }
        let has_no_header = course.header_for(false).iter().all(|part| *part == Part::Align);
        if header.is_blank && has_no_header && !side.is_blank {
            // The codes of a lone leaf have no bits, so their file is empty too.
            *header = Header::default();
        }
        header.entries.clone_from(&side.entries);
        header.numbers.extend(&side.numbers);
        if header.is_blank && header.promised_len().is_some_and(|len| len > 0) {
            return Err(Error::Truncated { offset: 0, inside: "the header" });
        }
        Ok(())
    }

    /// The tree, if it has an end symbol just where `course` needs one.
    pub(crate) fn tree_for(&self, course: &Description) -> Result<Tree> {
        match (course.end_weight.is_some(), self.tree.has_end()) {
            (true, _) if self.is_empty() => Err(Error::EmptySideFile),
            (true, false) => {
                Err(Error::Unsupported("the side file has no code for the end symbol (-1 or 256)"))
            }
            (false, true) => {
                Err(Error::Unsupported("the side file has an end symbol, but this format has none"))
            }
            _ => Ok(self.tree.clone()),
        }
    }
}

impl std::fmt::Display for Codes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        side_lines::write(f, &self.tree, self.order)
    }
}

fn refuse_large(file: &[u8]) -> Result<()> {
    if file.len() > Codes::MAX_LEN {
        return Err(Error::Unsupported("this is no side file: it is larger than 1 MiB"));
    }
    Ok(())
}

fn read_layout(course: &Description, file: &[u8]) -> Result<Header> {
    header::read_side_file(course, &from_disk(course.bit_order, file))
}

/// An editor may have changed the encoding and the last line of a side file that is all text.
fn read_as_edited(course: &Description, file: &[u8]) -> Option<Header> {
    let forms = [Role::Symbol, Role::Count].map(|role| course.form_of(role));
    if !forms.contains(&Some(Form::Decimal))
        || forms.iter().flatten().any(|&form| form != Form::Decimal)
    {
        return None;
    }
    let text = text::decode(file);
    let bare = text.trim_end();
    ["", "\n", " ", " \n"]
        .iter()
        .find_map(|end| read_layout(course, format!("{bare}{end}").as_bytes()).ok())
}
