//! Quick fixes: the word that was meant, and the field that is missing.

use std::ops::Range;

use schemaglot::value::text::{distance, quote, suggestion_in};
use schemaglot::{Diagnostic, Mismatch, Value};

use crate::document::Guide;
use crate::sketch::{Content, Frame, Id, Sketch, line_end, line_start};
use crate::{Edit, File, Fix, schema};

pub(crate) fn of(file: &File, finding: &Diagnostic, place: Range<usize>) -> Option<Fix> {
    if let Some(Mismatch::MissingField(name)) = finding.kind() {
        // Where a key was meant to be this one, the fix is to respell that.
        let is_slip_for_it = |other: &Diagnostic| {
            let steps = other.pointer().map(|it| it.steps()).unwrap_or_default();
            let parent = steps.split_last().map(|it| it.1);
            meant_in(other) == Some(name)
                && other.code() != finding.code()
                && parent == finding.pointer().map(|it| it.steps()).as_deref()
        };
        if let Some(slip) = file.findings().iter().find(|it| is_slip_for_it(it)) {
            return file.fix(slip);
        }
        let sketch = Sketch::new(file.text(), file.syntax(), place.start);
        let (object, validator) =
            (sketch.find(finding.pointer()?)?, file.validator_at(place.start)?);
        let guide = Guide::new(&validator, &sketch, None);
        let value = guide.placeholder(&guide.inside(&guide.of_object(object), &(**name).into()));
        let edit = add_member(&sketch, object, &sketch.syntax.member(name, &value)?)?;
        return Some(Fix { title: format!("Add the field {name}"), edit });
    }
    let meant = meant_in(finding)?;
    let edit = match schema::language(file).is_none_or(|it| it.is_data()) {
        true => respell(&Sketch::new(file.text(), file.syntax(), place.start), place.start, meant)?,
        false => Edit { bytes: place, text: meant.to_owned() },
    };
    Some(Fix { title: format!("Change it to {}", quote(meant)), edit })
}

fn meant_in(finding: &Diagnostic) -> Option<&str> {
    finding.help().and_then(suggestion_in).or(suggestion_in(finding.message()))
}

/// Puts the word that was meant in the token at `offset`, or else in a key of the object there.
fn respell(sketch: &Sketch<'_>, offset: usize, meant: &str) -> Option<Edit> {
    let object = sketch.nodes.iter().rfind(|it| it.span.start == offset && !it.children.is_empty());
    let keys = object
        .into_iter()
        .flat_map(|it| &it.children)
        .filter_map(|&it| sketch.nodes[it].key.as_ref());
    let mut tokens = Vec::from_iter(keys.map(|it| (it.span.clone(), it.text.to_string(), true)));
    if let Some((id, span, is_key)) = sketch.token_at(offset) {
        let own = if is_key {
            sketch.nodes[id].name()?.to_owned()
        } else {
            sketch.scalar(id).text()?.into()
        };
        tokens.insert(0, (span, own, is_key));
    } else if let Some(only) =
        object.and_then(|it| it.children.first()).filter(|&&it| sketch.nodes[it].is_scalar())
    {
        tokens.push((sketch.nodes[*only].span.clone(), sketch.scalar(*only).text()?.into(), false));
    }
    let options = tokens.iter().flat_map(|token| pieces(&token.1).map(move |piece| (token, piece)));
    let options = options.filter(|(token, piece)| token.1[piece.clone()] != *meant);
    let ((bytes, old, is_key), piece) =
        options.min_by_key(|(token, piece)| distance(&token.1[piece.clone()], meant))?;
    let new = [&old[..piece.start], meant, &old[piece.end..]].concat();
    let is_it = |id: &usize| sketch.nodes[*id].key.as_ref().is_some_and(|it| it.span == *bytes);
    let mut siblings =
        sketch.nodes.iter().filter(|it| it.children.iter().any(is_it)).flat_map(|it| &it.children);
    // It would repeat a key.
    if siblings.any(|&it| sketch.nodes[it].name() == Some(&new)) {
        return None;
    }
    let text = match is_key {
        _ if sketch.text[bytes.clone()].starts_with('"') => Value::from(&*new).to_string(),
        true => sketch.syntax.key(&new),
        false => sketch.syntax.string(&new),
    };
    // TOML names a table again in each of its headers and dotted keys.
    let key = sketch.nodes.iter().filter_map(|it| it.key.as_ref()).find(|it| it.span == *bytes);
    let mut edit = Edit { bytes: bytes.clone(), text: text.clone() };
    for repeat in key.iter().flat_map(|it| &it.repeats) {
        edit.text.extend([&sketch.text[edit.bytes.end..repeat.start], &text]);
        edit.bytes.end = repeat.end;
    }
    Some(edit)
}

/// The parts of a token that a suggestion may be for, as in `Strnig?`, `strct.User` and `#/$defs/Usr`.
fn pieces(token: &str) -> impl Iterator<Item = Range<usize>> {
    let bare = token.trim_end_matches(['?', '!']).len();
    let starts = token.match_indices('/').map(|it| it.0 + 1);
    let segments =
        starts.map(|start| start..token[start..].find('/').map_or(token.len(), |it| start + it));
    let kind = token.find('.').map(|end| 0..end);
    std::iter::once(0..bare).chain(segments).chain(kind)
}

fn add_member(sketch: &Sketch<'_>, id: Id, member: &str) -> Option<Edit> {
    let (text, object) = (sketch.text, &sketch.nodes[id]);
    let Range { start, end } = object.span;
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    // What goes between two members, of which the second starts at `at`.
    let gap_before = |at: usize| match &text[line_start(text, at)..at] {
        indent if indent.trim_matches([' ', '\t']).is_empty() => format!("{newline}{indent}"),
        _ => " ".to_owned(),
    };
    let Content::Object(frame) = object.content else { return None };
    let (at, text) = match (frame, object.children.last().map(|&it| &sketch.nodes[it])) {
        (Frame::Braces, None) => (start + 1, member.to_owned()),
        (Frame::Braces, Some(last)) if last.content != Content::Object(Frame::Dotted) => {
            (last.span.end, format!(",{}{member}", gap_before(last.key.as_ref()?.span.start)))
        }
        (Frame::Braces, Some(_)) => (start + 1, format!(" {member},")),
        // Where the last value ends is hard to tell, so it becomes the first member.
        (Frame::Indented, _) => {
            let before = text[line_start(text, start)..start].trim_start_matches('\u{FEFF}');
            let column = before.chars().count();
            (start, format!("{member}{newline}{}", " ".repeat(column)))
        }
        (Frame::Table, _) if id == Sketch::ROOT => {
            let comments = text.split_inclusive('\n').take_while(|it| it.starts_with('#'));
            let at = comments.map(str::len).sum::<usize>();
            let lead = if at > 0 && !text[..at].ends_with('\n') { newline } else { "" };
            (at, format!("{lead}{member}{newline}"))
        }
        (Frame::Table, _) => (line_end(text, end), format!("{newline}{member}")),
        (Frame::Implied, _) => {
            let name = text[start..end].trim_start_matches('[');
            (start, format!("[{name}]{newline}{member}{newline}{newline}"))
        }
        (Frame::Dotted, _) => {
            let is_inline = sketch
                .way_to(id)
                .iter()
                .any(|&it| sketch.nodes[it].content == Content::Object(Frame::Braces));
            let comma = if is_inline { "," } else { "" };
            (start, format!("{}.{member}{comma}{}", &text[start..end], gap_before(start)))
        }
    };
    Some(Edit { bytes: at..at, text })
}
