//! Telling what a file is from its first bytes.

use crate::error::{Error, Result};
use crate::formats::format::Format;

/// Files that people mistake for ours. `bc` even shares its extension with the first.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a real ZIP archive"),
    (b"PK\x05\x06", "a real ZIP archive"),
    (b"PK\x07\x08", "a real ZIP archive"),
    (b"\x1f\x8b\x08", "a gzip file"),
    (b"\x28\xb5\x2f\xfd", "a zstd file"),
    (b"\xfd7zXZ\0", "an xz file"),
    (b"\x04\x22\x4d\x18", "an lz4 file"),
    (b"BZh", "a bzip2 file"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];

impl Format {
    /// How many of a file's first bytes [`recognise`](Self::recognise) may look at.
    pub const HEAD_LEN: usize = 8192;

    /// Tells a file's format from its first [`HEAD_LEN`](Self::HEAD_LEN) bytes, or from all of it.
    ///
    /// `cs133` and `rutgers` files have no header, so they are never recognised, and may by chance
    /// look like something else.
    ///
    /// ```
    /// use huff_core::{Error, Format};
    ///
    /// assert_eq!(Format::recognise(&huff_core::compress(b"hello"))?, Format::Huff);
    /// assert!(matches!(Format::recognise(b"<!DOCTYPE html>"), Err(Error::Foreign { .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn recognise(head: &[u8]) -> Result<Format> {
        let claims = |format: &Format| match format.course() {
            Some(course) => (course.recognises)(head),
            None => head.starts_with(format.magic()),
        };
        Self::ALL
            .iter()
            .copied()
            .find(claims)
            .ok_or_else(|| foreign(head).unwrap_or(Error::Unrecognised))
    }

    /// Whether [`recognise`](Self::recognise) has all that it needs in `head`, whatever follows.
    /// Whoever reads from a pipe can then stop waiting.
    pub fn is_settled_by(head: &[u8]) -> bool {
        head.len() >= Self::HEAD_LEN || Self::recognise(head).is_ok_and(|it| !it.magic().is_empty())
    }
}

/// The error for a file of a well-known other kind.
pub fn foreign(head: &[u8]) -> Option<Error> {
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    let what = signed.map(|&(_, what)| what).or(is_html(head).then_some("an HTML page"))?;
    Some(Error::Foreign { what })
}

fn is_html(head: &[u8]) -> bool {
    // Without its zeros and its byte-order mark, UTF-16 markup reads like ASCII.
    let is_text = |byte: &u8| (1..0x80).contains(byte);
    let text = Vec::from_iter(head.iter().take(1024).copied().filter(is_text)).to_ascii_lowercase();
    let has = |tag: &[u8]| text.windows(tag.len()).any(|window| window == tag);
    text.trim_ascii_start().starts_with(b"<")
        && [&b"<!doctype html"[..], b"<html", b"<head", b"<body"].into_iter().any(has)
}
