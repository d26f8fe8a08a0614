//! An annotated file, written as its fields are found.

use super::{Form, Part, View, picture, text};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::format::Format;
use crate::report::{Annotation, Field, annotate};
use crate::text::counted;
use std::io::{self, Read, Seek, Write};

/// Annotates `file`, and writes what `view` asks for: [`Part::Fields`] by default, [`Part::Bits`]
/// for the same with nothing cut short, and a course file's [`Part::Tree`] and [`Part::Codes`].
pub fn write_annotation(
    codec: &Codec,
    file: impl Read + Seek,
    view: &View,
    mut out: impl Write,
) -> Result<Annotation> {
    let wants_code = view.is_picture() || view.has(Part::Tree) || view.has(Part::Codes);
    if wants_code && codec.format == Format::Huff {
        return Err(Error::Unsupported(
            "a huff file has a tree for each block; to see them, explain the original with the encoder",
        ));
    }
    let wants_fields = !wants_code || view.has(Part::Fields) || view.has(Part::Bits);
    // Nothing is written until the file proves readable, so that a failure leaves no half report.
    let mut opening = Some(match view.form {
        Form::Json => format!("{{\"format\":\"{}\",\"fields\":[", codec.format),
        Form::Text if wants_fields => {
            format!("format: {}\n{:>10}  {:<44} meaning\n", codec.format, "byte.bit", "bits")
        }
        _ => String::new(),
    });
    let annotation = annotate(codec, file, view.has(Part::Bits), |field| match view.form {
        _ if !wants_fields => Ok(()),
        Form::Json => {
            out.write_all(opening.take().as_deref().unwrap_or(",").as_bytes())?;
            Ok(serde_json::to_writer(&mut out, &field)?)
        }
        _ => writeln!(out, "{}{}", opening.take().unwrap_or_default(), line(&field)),
    })?;
    out.write_all(opening.unwrap_or_default().as_bytes()).map_err(Error::Write)?;
    match (view.form, &annotation.coding) {
        (Form::Dot | Form::Svg, Some(coding)) => {
            picture::write(view.form, &[picture::Drawing::new("", &coding.tree)], &mut out)?
        }
        (Form::Dot | Form::Svg, None) => {}
        (Form::Json, _) => end_json(&annotation, &mut out).map_err(Error::Write)?,
        (Form::Text, _) => end_text(&annotation, view, &mut out).map_err(Error::Write)?,
    }
    out.flush().map_err(Error::Write)?;
    Ok(annotation)
}

fn line(field: &Field) -> String {
    let groups = field.bits.as_bytes().chunks(8).map(String::from_utf8_lossy);
    let bits = match field.length {
        length if field.bits.is_empty() => format!("({})", counted(length, "bit")),
        length if field.bit == 0 && length.is_multiple_of(8) => {
            groups.collect::<Vec<_>>().join(" ")
        }
        _ => field.bits.clone(),
    };
    let padding = " ".repeat(44usize.saturating_sub(bits.len()));
    format!("{:>8}.{}  {bits}{padding} {}", field.offset, field.bit, field.meaning)
}

fn end_json(annotation: &Annotation, out: &mut dyn Write) -> io::Result<()> {
    let coding = annotation.coding.as_ref();
    let warnings: Vec<String> = annotation.warnings.iter().map(ToString::to_string).collect();
    writeln!(
        out,
        "],\"tree\":{},\"codes\":{},\"warnings\":{},\"fault\":{}}}",
        serde_json::to_string(&coding.map(|coding| &coding.tree))?,
        serde_json::to_string(&coding.map(|coding| &coding.codes))?,
        serde_json::to_string(&warnings)?,
        serde_json::to_string(&annotation.fault.as_ref().map(Error::to_string))?,
    )
}

fn end_text(annotation: &Annotation, view: &View, out: &mut dyn Write) -> io::Result<()> {
    if let Some(coding) = &annotation.coding {
        if view.has(Part::Tree) {
            text::write_tree(&coding.tree, out)?;
        }
        if view.has(Part::Codes) {
            text::write_codes(&coding.codes, out)?;
        }
    }
    annotation.warnings.iter().try_for_each(|warning| writeln!(out, "warning: {warning}"))?;
    annotation.fault.iter().try_for_each(|fault| writeln!(out, "fault: {fault}"))
}
