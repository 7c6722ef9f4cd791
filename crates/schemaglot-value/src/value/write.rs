//! Writing a value as JSON.

use std::fmt::{self, Write};

use crate::{Value, with_stack};

/// A container that takes more characters than this is broken into lines.
const INLINE_WIDTH: usize = 60;
/// Deeper containers stay on one line, or indentation would grow quadratically.
const MAX_INDENTS: usize = 32;

#[derive(Clone, Copy)]
enum Layout {
    Compact,
    Spaced,
    Indented(usize),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = if f.alternate() { Layout::Indented(0) } else { Layout::Compact };
        write_value(f, self, layout)
    }
}

fn write_value(out: &mut dyn Write, value: &Value, mut layout: Layout) -> fmt::Result {
    if let Layout::Indented(level) = layout
        && (level == MAX_INDENTS
            || write_value(&mut Budget(INLINE_WIDTH), value, Layout::Spaced).is_ok())
    {
        layout = Layout::Spaced;
    }
    match value.plain() {
        Value::Null => out.write_str("null"),
        Value::Boolean(value) => write!(out, "{value}"),
        Value::Number(number) => out.write_str(number.as_str()),
        Value::Array(elements) => {
            write_items(out, ['[', ']'], elements.iter().map(|value| (None, value)), layout)
        }
        Value::Object(members) => write_items(
            out,
            ['{', '}'],
            members.iter().map(|(key, value)| (Some(key.as_str()), value)),
            layout,
        ),
        string => write_string(out, &string.text().unwrap_or_default()),
    }
}

fn write_items<'a>(
    out: &mut dyn Write,
    [opener, closer]: [char; 2],
    items: impl Iterator<Item = (Option<&'a str>, &'a Value)>,
    layout: Layout,
) -> fmt::Result {
    let inner =
        if let Layout::Indented(level) = layout { Layout::Indented(level + 1) } else { layout };
    let gap = if matches!(layout, Layout::Compact) { "" } else { " " };
    out.write_char(opener)?;
    for (index, (key, value)) in items.enumerate() {
        out.write_str(if index == 0 { "" } else { "," })?;
        match inner {
            Layout::Indented(level) => write!(out, "\n{:1$}", "", 2 * level)?,
            _ if index > 0 => out.write_str(gap)?,
            _ => {}
        }
        if let Some(key) = key {
            write_string(out, key)?;
            write!(out, ":{gap}")?;
        }
        with_stack(|| write_value(out, value, inner))?;
    }
    if let Layout::Indented(level) = layout {
        write!(out, "\n{:1$}", "", 2 * level)?;
    }
    out.write_char(closer)
}

fn write_string(out: &mut dyn Write, mut text: &str) -> fmt::Result {
    out.write_char('"')?;
    // JSON would allow raw DEL and C1 controls, but a terminal may obey them.
    let may_be_special = |byte: u8| matches!(byte, ..b' ' | b'"' | b'\\' | 0x7F | 0xC2);
    while let Some(at) = text.bytes().position(may_be_special)
        && let Some(special) = text[at..].chars().next()
    {
        out.write_str(&text[..at])?;
        match special {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(out, "{}", special.escape_default())?,
            _ if special.is_control() => write!(out, "\\u{:04x}", u32::from(special))?,
            _ => out.write_char(special)?,
        }
        text = &text[at + special.len_utf8()..];
    }
    out.write_str(text)?;
    out.write_char('"')
}

/// A writer that fails once it has been given too much.
struct Budget(usize);

impl Write for Budget {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}
