//! Completing the keywords and the names of a schema.

use foldhash::HashSet;
use schemaglot::ir::{Language, Spot, Words};

use super::language;
use super::names::{NO_TREE, in_all_parts};
use crate::sketch::{Cursor, Id, Sketch};
use crate::{Completion, CompletionKind, Edit, File};

pub(crate) fn completions(file: &File, offset: usize) -> Option<Vec<Completion>> {
    let language = language(file)?;
    if language.is_data() {
        in_data(file, language, offset)
    } else {
        in_plain_text(file, language, offset)
    }
}

fn with_names(file: &File, language: &dyn Language, words: Words) -> Vec<(String, CompletionKind)> {
    let parts = if words.takes_names { in_all_parts(file) } else { Vec::new() };
    let defined = parts.into_iter().flat_map(|it| it.1).filter(|it| it.definition.is_some());
    let mut seen = HashSet::default();
    let names =
        defined.map(|it| it.name).filter(|it| language.is_type(it) && seen.insert(it.clone()));
    let keywords = words.keywords.into_iter().map(|it| (it, CompletionKind::Keyword));
    keywords.chain(names.map(|it| (it, CompletionKind::Name))).collect()
}

fn in_plain_text(file: &File, language: &dyn Language, offset: usize) -> Option<Vec<Completion>> {
    let (before, after) = file.text().split_at_checked(offset)?;
    let is_in_word = |it: char| !it.is_whitespace();
    let before = before.trim_end_matches(is_in_word);
    let bytes = before.len()..file.text().len() - after.trim_start_matches(is_in_word).len();
    let words = language.words_at(&Spot { before, json: &NO_TREE, path: &[], is_key: false });
    let offer = |(word, kind): (String, _)| {
        Completion::new(word.clone(), kind, Edit { bytes: bytes.clone(), text: word })
    };
    Some(with_names(file, language, words).into_iter().map(offer).collect())
}

fn in_data(file: &File, language: &dyn Language, offset: usize) -> Option<Vec<Completion>> {
    let marked = Cursor::marked(file.text(), file.syntax(), offset)?;
    let cursor = Cursor::new(&marked, file.syntax(), offset)?;
    let (sketch, json) = (&cursor.sketch, &cursor.sketch.tree(Sketch::ROOT));
    let words_at = |node: Id, is_key| {
        let path =
            &Vec::from_iter(sketch.way_to(node).into_iter().filter_map(|it| sketch.step_to(it)));
        with_names(
            file,
            language,
            language.words_at(&Spot { before: &marked[..offset], json, path, is_key }),
        )
    };
    let mut all = Vec::new();
    if let Some(object) = cursor.object() {
        let is_new = |word: &str| {
            sketch.nodes[object].children.iter().all(|&it| sketch.nodes[it].name() != Some(word))
        };
        for (word, kind) in words_at(object, true).into_iter().filter(|it| is_new(&it.0)) {
            let mut completion = cursor.key(&word, kind, None);
            if word.ends_with('.') {
                let rest_of_name = completion.edit.text.find('.').map(|dot| dot + 1..dot + 1);
                completion.selection = rest_of_name;
            }
            all.push(completion);
        }
    }
    if cursor.takes_values() {
        let words = words_at(cursor.node, false).into_iter();
        // A nullable type stays so.
        let sign = if cursor.ends_with('?') { "?" } else { "" };
        all.extend(words.filter_map(|(word, kind)| cursor.value(&(word + sign).into(), kind)));
    }
    Some(all)
}
