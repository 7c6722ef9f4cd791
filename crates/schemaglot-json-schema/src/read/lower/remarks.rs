//! The words that an author has for whoever breaks a rule, as editors and `ajv-errors` read them.

use schemaglot_ir::value::tree::Json;

use super::{Keyword, Lowerer, Subject};
use crate::read::keywords::Holds;

/// Whether the errors under a keyword are about the value itself, and not about its parts.
fn is_about_the_value(keyword: Keyword, value: &Json) -> bool {
    use Keyword::{AllOf, AnyOf, Contains, Else, If, Not, OneOf, PropertyNames, Then};
    keyword.holds() == Holds::No
        || value.as_bool() == Some(false)
        || matches!(
            keyword,
            AllOf | AnyOf | OneOf | Not | If | Then | Else | Contains | PropertyNames
        )
}

impl Lowerer<'_> {
    pub(super) fn add_remarks(&mut self, subject: &Subject<'_>) {
        let json = subject.place.json;
        let text = |name: &str| json.get(name).and_then(Json::as_str);
        let message = json.get("errorMessage");
        if message.is_none() && !subject.keywords.has_any(&[Keyword::Pattern]) {
            return;
        }
        for member in json.as_object().unwrap_or_default() {
            let Some(keyword) = Keyword::named(&member.key)
                .filter(|&keyword| is_about_the_value(keyword, &member.value))
            else {
                continue;
            };
            // It is one text, or one for each keyword, with `_` for the rest.
            let own = message.and_then(|all| all.get(&member.key));
            let general =
                own.or(message.and_then(|all| all.get("_"))).or(message).and_then(Json::as_str);
            let words = match keyword {
                Keyword::Pattern => text("patternErrorMessage").or(general).or(text("description")),
                _ => general,
            };
            words
                .inspect(|words| self.builder.add_remark(self.span(subject, &member.value), words));
            // `required` may have one for each key.
            for key in member
                .value
                .as_array()
                .unwrap_or_default()
                .iter()
                .filter(|_| keyword == Keyword::Required)
            {
                let words =
                    own.zip(key.as_str()).and_then(|(by_key, key)| by_key.get(key)?.as_str());
                words.inspect(|words| self.builder.add_remark(self.span(subject, key), words));
            }
        }
    }
}
