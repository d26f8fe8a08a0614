//! Reading the three lists of a description: `layout`, `side_layout` and `entry`.

use super::parts::{Form, Item, Part, Quantity, Role};
use super::settings::Settings;
use super::spelling;
use crate::error::Result;
use crate::text::quote;

const MAX_PARTS: usize = 32;
const MAX_ITEMS: usize = 12;
const EXAMPLE: &str = r#"["tree", "length:32", "codes"]"#;

/// What `layout` and `side_layout` say. [`Description`](super::Description) explains the fields.
#[derive(Default)]
pub(super) struct Layout {
    pub header: Vec<Part>,
    pub has_text_codes: bool,
    pub closing_text: Vec<u8>,
    pub has_open_byte: bool,
    pub trailer: Option<Quantity>,
    pub is_trailer_decimal: bool,
    pub side: Vec<Part>,
    /// The form in a part such as `pairs:32`.
    count_form: Option<Form>,
}

impl Layout {
    pub(super) fn read(settings: &Settings) -> Result<Self> {
        let mut layout = Self::default();
        let mut has_codes = false;
        for item in settings.strings("layout", MAX_PARTS, EXAMPLE)? {
            let typed = *item.get_ref();
            let squeezed = typed.to_ascii_lowercase().replace(char::is_whitespace, "");
            if has_codes {
                layout.add_after_codes(typed).map_err(|cause| settings.at(&item, cause))?;
            } else if squeezed == "codes" || squeezed == "codes:text" {
                has_codes = true;
                layout.has_text_codes = squeezed != "codes";
            } else {
                let part = layout.part(typed).map_err(|cause| settings.at(&item, cause))?;
                layout.header.push(part);
            }
        }
        if !has_codes {
            let cause = format!("the layout lacks \"codes\", as in: layout = {EXAMPLE}");
            return Err(settings.at_key("layout", cause));
        }
        if settings.has("side_layout") {
            for item in settings.strings("side_layout", MAX_PARTS, r#"["tree"]"#)? {
                let part =
                    layout.part(item.get_ref()).map_err(|cause| settings.at(&item, cause))?;
                layout.add_to_side(part);
            }
        }
        Ok(layout)
    }

    fn part(&mut self, typed: &str) -> Result<Part, String> {
        let (part, count_form) = spelling::part(typed)?;
        self.count_form = self.count_form.or(count_form);
        Ok(part)
    }

    fn add_to_side(&mut self, part: Part) {
        match (self.side.last_mut(), part) {
            (Some(last @ Part::Align), Part::Number(quantity, form))
                if quantity.counts_last_bits() =>
            {
                *last = Part::CountedAlign(quantity, form);
            }
            (_, part) => self.side.push(part),
        }
    }

    fn add_after_codes(&mut self, typed: &str) -> Result<(), String> {
        let part = spelling::part(typed).ok().map(|(part, _)| part);
        let out_of_place = |rule: &str| Err(format!("{} is out of place: {rule}", quote(typed)));
        if self.has_text_codes {
            let Some(text) = part.as_ref().and_then(Part::literal).filter(|text| is_blank(text))
            else {
                return out_of_place(
                    r#"only white space, such as "text:\n", can follow "codes:text""#,
                );
            };
            self.closing_text.extend(text);
            return Ok(());
        }
        let is_open_byte = typed.trim().eq_ignore_ascii_case("open_byte");
        match part {
            None if is_open_byte && !self.has_open_byte && self.trailer.is_none() => {
                self.has_open_byte = true;
            }
            Some(Part::Number(quantity, form @ (Form::Bits(8) | Form::Decimal)))
                if quantity.counts_last_bits() && self.trailer.is_none() =>
            {
                self.trailer = Some(quantity);
                self.is_trailer_decimal = form == Form::Decimal;
            }
            _ => {
                return out_of_place(
                    r#"only "open_byte", and then valid_bits or padding_bits in 8 bits or in decimal, can follow "codes""#,
                );
            }
        }
        Ok(())
    }

    pub(super) fn has(&self, part: &Part) -> bool {
        self.header.contains(part) || self.side.contains(part)
    }

    /// The `entry`, or the one that the parts and `leaf_bits` stand for.
    pub(super) fn entry(&self, settings: &Settings, separator: &[u8]) -> Result<Vec<Item>> {
        let leaf_bits = settings.integer("leaf_bits", 8..=32)?;
        if !settings.has("entry") {
            let holds_end = settings.has("end_weight") && !settings.has("end_mark");
            let usual_bits = if holds_end && !self.has(&Part::LeafList) { 9 } else { 8 };
            let symbol_bits = leaf_bits.unwrap_or(usual_bits) as u32;
            return self
                .usual_entry(symbol_bits, separator)
                .map_err(|cause| settings.at_key("layout", cause.to_owned()));
        }
        if self.count_form.is_some() || leaf_bits.is_some() {
            let cause = r#"the entry gives the form of its numbers; write "pairs" or "counts" without a width, and leave out leaf_bits"#;
            return Err(settings.at_key("entry", cause.to_owned()));
        }
        let items = settings.strings("entry", MAX_ITEMS, r#"["symbol:8", "count:32"]"#)?;
        items
            .iter()
            .map(|item| spelling::item(item.get_ref()).map_err(|cause| settings.at(item, cause)))
            .collect()
    }

    fn usual_entry(&self, symbol_bits: u32, separator: &[u8]) -> Result<Vec<Item>, &'static str> {
        let byte = |role: Role| Item::Value(role, Form::Bits(8));
        if self.has(&Part::Nodes) {
            let roles =
                [Role::Kind(false), Role::Child(false), Role::Kind(true), Role::Child(true)];
            return Ok(roles.map(byte).into());
        }
        if !self.has(&Part::Counts) && !self.has(&Part::Pairs) {
            return Ok(vec![Item::Value(Role::Symbol, Form::Bits(symbol_bits))]);
        }
        let form = self.count_form.ok_or(
            r#"the table needs the width of its counts, 1 to 64 bits, as in "counts:32" or "pairs:32"; or write "decimal" for the width, or set entry"#,
        )?;
        let mut entry = Vec::new();
        if self.has(&Part::Pairs) && form == Form::Decimal {
            entry.push(Item::Value(Role::Symbol, Form::Decimal));
            entry.extend((!separator.is_empty()).then(|| Item::Text(separator.to_vec())));
        } else if self.has(&Part::Pairs) {
            entry.push(byte(Role::Symbol));
        }
        entry.push(Item::Value(Role::Count, form));
        Ok(entry)
    }
}

fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}
