//! The grammar of definitions, which the editions share.

use regex_lite::Regex;

use super::Reader;
use crate::TelepactError;
use crate::ir::Span;
use crate::model::{
    Body, DOC, Definition, Member, OK, RESULT, Role, Signature, Variant, WantedErrors,
};
use crate::value::text::did_you_mean;
use crate::value::tree::{self, Json};

pub(super) const KINDS: [&str; 7] = ["struct", "union", "fn", "errors", "headers", "info", "_ext"];
const EXTENSIONS: [&str; 3] = ["_ext.Select_", "_ext.Call_", "_ext.Stub_"];
const ERRORS_KEY: &str = "_errors";

impl Reader<'_> {
    pub(super) fn definitions(&mut self, schema: &Json) -> Vec<Definition> {
        let elements = self.expect(schema.as_array(), schema, "an array of definitions");
        elements.unwrap_or_default().iter().filter_map(|json| self.definition(json)).collect()
    }

    fn definition(&mut self, json: &Json) -> Option<Definition> {
        let members = self.expect(json.as_object(), json, "a definition, which is an object")?;
        let heads: Vec<_> =
            members.iter().filter_map(|it| Some((it, split_head(&it.key)?))).collect();
        let [(head, (kind, short_name))] = heads[..] else {
            let prefixes = || members.iter().filter_map(|it| Some(it.key.split_once('.')?.0));
            self.findings
                .error(TelepactError::DefinitionCount(heads.len()), &self.span(json))
                .help(|| prefixes().find_map(|prefix| did_you_mean(prefix, KINDS)));
            return None;
        };
        let span = self.key_span(head);
        if matches!(kind, "struct" | "union" | "fn") && !Role::Type.admits(short_name) {
            self.invalid_name(head, Role::Type);
        }
        let is_internal =
            head.key.ends_with('_') || json.get("$internal").and_then(Json::as_bool) == Some(true);
        let mut extras = Vec::new();
        for member in members.iter().filter(|it| it.key != head.key && it.key != DOC) {
            match (kind, member.key.as_str()) {
                ("fn" | "headers", RESULT) => {}
                (_, key) if allows_extra(kind, key, is_internal) => {
                    extras.push((key.to_owned(), member.value.to_value()));
                }
                (_, key) => {
                    self.findings
                        .error(TelepactError::UnexpectedKey(key.into()), &self.key_span(member));
                }
            }
        }
        let body = self.body(kind, head, json, is_internal);
        Some(Definition {
            name: head.key.clone(),
            span,
            doc: doc(json),
            is_standard: false,
            body,
            parts: Vec::new(),
            extras,
        })
    }

    fn body(&mut self, kind: &str, head: &tree::Member, json: &Json, is_internal: bool) -> Body {
        let (name, span, result) = (&head.key, self.key_span(head), json.get(RESULT));
        if matches!(kind, "fn" | "headers") && result.is_none() {
            self.findings.error(TelepactError::MissingResult(name.into()), &span);
        }
        match kind {
            "struct" => Body::Struct(self.members(&head.value, Role::Field)),
            "union" => Body::Union(self.variants(&head.value)),
            "errors" => Body::Errors(self.variants(&head.value)),
            "headers" => Body::Headers {
                request: self.members(&head.value, Role::Header),
                response: result.map(|it| self.members(it, Role::Header)).unwrap_or_default(),
            },
            "fn" => {
                let arguments = self.members(&head.value, Role::Field);
                let variants = result.map(|it| self.variants(it)).unwrap_or_default();
                if !variants.is_empty() && variants.iter().all(|variant| variant.name != OK) {
                    self.findings.error(TelepactError::MissingOk(name.into()), &span);
                }
                let pattern =
                    json.get(ERRORS_KEY).filter(|_| is_internal).and_then(|it| self.pattern(it));
                let wanted_errors = match pattern {
                    Some(pattern) => WantedErrors::Matching(pattern),
                    None if is_internal => WantedErrors::Validation,
                    None => WantedErrors::All,
                };
                Body::Function(Signature {
                    arguments,
                    result: variants,
                    wanted_errors,
                    is_public: is_internal
                        || json.get("$authenticated").and_then(Json::as_bool) == Some(false),
                    errors: Vec::new(),
                })
            }
            "info" => Body::Info(head.value.to_value()),
            _ => {
                if !EXTENSIONS.contains(&name.as_str()) {
                    self.findings.error(TelepactError::UnknownExtension(name.into()), &span);
                }
                Body::Extension
            }
        }
    }

    fn pattern(&mut self, json: &Json) -> Option<Regex> {
        let pattern = self.expect(json.as_str(), json, "a regular expression in a string")?;
        let report = |error: regex_lite::Error| {
            self.findings.error(TelepactError::InvalidPattern(error.to_string()), &self.span(json));
        };
        Regex::new(pattern).map_err(report).ok()
    }

    fn members(&mut self, json: &Json, role: Role) -> Vec<Member> {
        let members = self.expect(json.as_object(), json, "an object of names and types");
        let read = |member: &tree::Member| {
            if !role.admits(&member.key) {
                self.invalid_name(member, role);
            }
            let expression = self.expression(&member.value)?;
            Some(Member { name: member.key.clone(), span: self.key_span(member), expression })
        };
        members.unwrap_or_default().iter().filter_map(read).collect()
    }

    fn variants(&mut self, json: &Json) -> Vec<Variant> {
        let elements = self.expect(json.as_array(), json, "an array of tags");
        if elements.is_some_and(<[Json]>::is_empty) {
            self.findings.error(TelepactError::NoTags, &self.span(json));
        }
        elements.unwrap_or_default().iter().filter_map(|json| self.variant(json)).collect()
    }

    fn variant(&mut self, json: &Json) -> Option<Variant> {
        let members = self.expect(json.as_object(), json, "an object with one tag")?;
        let tags: Vec<_> = members.iter().filter(|member| member.key != DOC).collect();
        let [tag] = tags[..] else {
            self.findings.error(TelepactError::TagCount(tags.len()), &self.span(json));
            return None;
        };
        if !Role::Tag.admits(&tag.key) {
            self.invalid_name(tag, Role::Tag);
        }
        let members = self.members(&tag.value, Role::Field);
        Some(Variant { name: tag.key.clone(), span: self.key_span(tag), doc: doc(json), members })
    }

    fn invalid_name(&mut self, member: &tree::Member, role: Role) {
        let error = TelepactError::InvalidName { name: (&member.key).into(), rule: role.rule() };
        self.findings.error(error, &self.key_span(member));
    }

    fn key_span(&self, member: &tree::Member) -> Span {
        self.source.span(member.span.clone())
    }
}

pub(super) fn split_head(key: &str) -> Option<(&str, &str)> {
    key.split_once('.').filter(|(kind, _)| KINDS.contains(kind))
}

fn allows_extra(kind: &str, key: &str, is_internal: bool) -> bool {
    match kind {
        "union" | "errors" => false,
        "fn" if key == ERRORS_KEY => is_internal,
        "struct" | "fn" => key.starts_with('$') || key == "_ignoreIfDuplicate",
        _ => true,
    }
}

/// A docstring is a string, or an array of its lines.
fn doc(json: &Json) -> Option<String> {
    let doc = json.get(DOC)?;
    let lines =
        || Some(doc.as_array()?.iter().filter_map(Json::as_str).collect::<Vec<_>>().join("\n"));
    doc.as_str().map(str::to_owned).or_else(lines)
}
