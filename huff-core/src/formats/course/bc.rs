//! Boston College CS 1102: a magic number, a table of counts, and the codes.

use super::header::{HeaderReader, Meaning, TreeSource};
use super::{Coding, Course, Ending, Leaves, Ties, ascending, unless_ascii};
use crate::code::table::bits_of;
use crate::code::tree::Tree;
use crate::error::{Error, Result};

const MAGIC: &[u8] = &[0x0b, 0xc0];
const MAGIC_OF_2012: &[u8] = &[0x00, 0xbc];
const TIES_OF_2012: &[Ties] = &[Ties::Zero, Ties::Fifo, Ties::Plus, Ties::Minus];
/// Java's largest `int`.
const MAX_COUNT: u64 = i32::MAX as u64;

pub static COURSE: Course = Course {
    name: "bc",
    title: "Boston College CS 1102",
    number: "1102",
    extension: "zip",
    replaces_txt: true,
    side_extension: None,
    magic: MAGIC,
    recognises: |head| head.starts_with(MAGIC) || head.starts_with(MAGIC_OF_2012),
    leaves: ascending,
    rule: |ties| ties.unwrap_or(Ties::Fifo).rule(),
    write_header,
    read_header,
    ending: Ending::Counted,
    unreadable,
};

fn unreadable(coding: &Coding) -> Option<&'static str> {
    if coding.leaves.len() < 2 {
        return Some("they expect at least two different bytes");
    }
    let puffs_codes = Tree::huffman(&coding.leaves, Ties::Plus.rule()).codes();
    // Whoever names a rule has a particular reader in mind.
    let is_garbled = coding.ties.is_none() && puffs_codes != coding.table;
    unless_ascii(coding).or(is_garbled.then_some(
        "Puff.jar breaks ties otherwise than the handout says, and garbles it unless you pass --ties plus",
    ))
}

fn write_header(coding: &Coding) -> Result<Vec<bool>> {
    let mut bits = Vec::from_iter(bits_of(coding.leaves.len() as u32, 32));
    for &(byte, count) in &coding.leaves {
        if count > MAX_COUNT {
            return Err(Error::CountTooLarge { byte: byte as u8, count });
        }
        bits.extend(bits_of(byte.into(), 8).chain(bits_of(count as u32, 32)));
    }
    Ok(bits)
}

fn read_header(header: &mut HeaderReader) -> Result<TreeSource> {
    const INSIDE: &str = "the table of counts";
    let ties = [Ties::ALL, TIES_OF_2012][header.magic(COURSE.name, &[MAGIC, MAGIC_OF_2012])?];
    let offset = header.offset();
    let entries = header.number("N, the number of table entries")?;
    if entries > 256 {
        return Err(Error::BadTable { offset, cause: "it claims more than 256 entries" });
    }
    let mut leaves = Leaves::new();
    for _ in 0..entries {
        let offset = header.offset();
        let (byte, count) = (header.read(8, INSIDE)? as u8, header.read(32, INSIDE)?);
        header.note(Meaning::Count(byte, count));
        if u64::from(count) > MAX_COUNT {
            return Err(Error::BadTable { offset, cause: "a count is negative as a Java int" });
        }
        if leaves.iter().any(|&(other, _)| other == u16::from(byte)) {
            return Err(Error::BadTable { offset, cause: "a byte is listed twice" });
        }
        leaves.push((byte.into(), count.into()));
    }
    Ok(TreeSource::Counts(leaves, ties))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::histogram::Histogram;

    #[test]
    fn a_count_must_fit_a_java_int() {
        let header = |count| write_header(&Coding::new(&COURSE, Histogram([count; 256]), None));
        assert!(header(MAX_COUNT).is_ok());
        assert!(matches!(header(MAX_COUNT + 1), Err(Error::CountTooLarge { byte: 0, .. })));
    }
}
