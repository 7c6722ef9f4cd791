//! The rules in `x-kubernetes-validations`, as a check in the IR.

use std::sync::Arc;

#[cfg(feature = "cel")]
pub(crate) use crate::cel::{Program, Programs, Subject};
use crate::definition::{elements, text};
use crate::ir::{Description, Node, Refined, Refinement, Rejection};
use crate::outline::Outline;
use crate::structural::{Lowerer, Purpose};
use crate::value::Pointer;
use crate::value::tree::Json;
use crate::{KubernetesError, Value};
#[cfg(not(feature = "cel"))]
pub(crate) use without_cel::{Program, Programs, Subject};

const KEYWORD: &str = "x-kubernetes-validations";

struct Rule {
    source: String,
    program: Arc<Program>,
    message: String,
    message_program: Option<Arc<Program>>,
    /// The part that is blamed, from `fieldPath`.
    part: Pointer,
}

struct Rules {
    rules: Vec<Rule>,
    outline: Arc<Outline>,
    ignores_status: bool,
    purpose: Purpose,
}

impl Lowerer<'_> {
    pub(crate) fn with_rules(
        &mut self,
        node: Node,
        json: &Json,
        outline: &Arc<Outline>,
        ignores_status: bool,
    ) -> Node {
        let mut rules = Vec::new();
        for rule in elements(json, KEYWORD) {
            let (source, runs_on_create) = (text(rule, "rule"), rule.is_set("optionalOldSelf"));
            let program = match self.programs.get(source, runs_on_create) {
                Ok(Some(program)) => program,
                Ok(None) => continue,
                Err(reason) => {
                    let span = self.span(rule.get("rule").unwrap_or(rule));
                    self.findings.error(KubernetesError::UnusableRule(reason), &span);
                    continue;
                }
            };
            let message = match text(rule, "message").trim() {
                "" => format!("failed rule: {}", source.trim()),
                own => own.to_owned(),
            };
            let expression = rule.get("messageExpression").and_then(Json::as_str);
            let message_program = expression.and_then(|it| self.programs.get(it, true).ok()?);
            let part = field_path(text(rule, "fieldPath"));
            rules.push(Rule { source: source.to_owned(), program, message, message_program, part });
        }
        let Some(all) = json.get(KEYWORD).filter(|_| !rules.is_empty()) else { return node };
        let rules =
            Rules { rules, outline: Arc::clone(outline), ignores_status, purpose: self.purpose };
        Node::new(Refined::new(self.builder.add(node), Arc::new(rules))).with_span(self.span(all))
    }
}

/// Reads a path such as `.a['b.c']`.
fn field_path(mut path: &str) -> Pointer {
    let mut pointer = Pointer::root();
    loop {
        let (key, rest) = match (path.strip_prefix('.'), path.strip_prefix("['")) {
            (Some(rest), _) => rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len())),
            (_, Some(rest)) if let Some(parts) = rest.split_once("']") => parts,
            _ => return pointer,
        };
        (pointer, path) = (pointer.join(key), rest);
    }
}

impl Rules {
    /// All that a rule's verdict depends on besides the value: its text, and the defaults that it may read.
    fn meanings(&self) -> impl Iterator<Item = Value> {
        self.rules.iter().map(|rule| {
            let is_named =
                |key: &str| key.split(['-', '.', '/']).all(|word| rule.source.contains(word));
            Value::array([
                rule.source.as_str().into(),
                Value::array(self.outline.defaults(&is_named)),
            ])
        })
    }
}

impl Refinement for Rules {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        let prepared = (self.purpose == Purpose::Stored || self.ignores_status).then(|| {
            let mut value = value.clone();
            self.outline.prepare(&mut value);
            value.as_object_mut().filter(|_| self.ignores_status).map(|it| it.remove("status"));
            value
        });
        let subject = Subject::new(prepared.as_ref().unwrap_or(value), &self.outline);
        for rule in &self.rules {
            let message = match subject.holds(&rule.program) {
                Ok(true) => continue,
                Ok(false) => {
                    let own = rule.message_program.as_ref().and_then(|it| subject.message(it));
                    own.unwrap_or_else(|| rule.message.clone())
                }
                Err(reason) => format!("{} ({reason})", rule.message),
            };
            return Err(Rejection::coded(&KubernetesError::Rule(message)).at(rule.part.clone()));
        }
        Ok(())
    }

    /// A manifest is never decoded for a user. This is only asked on behalf of an outer rule, about a value
    /// that has already passed.
    fn decode(&self, value: Value) -> Result<Value, Rejection> {
        if self.purpose == Purpose::Create { Ok(value) } else { self.check(&value).map(|()| value) }
    }

    fn may_rewrite(&self) -> bool {
        false
    }

    fn description(&self) -> Option<Description> {
        Some(Description::Named("kubernetes-validations".into(), Value::array(self.meanings())))
    }

    fn implies(&self, other: &dyn Refinement) -> bool {
        let own = Vec::from_iter(self.meanings());
        let other = (other as &dyn std::any::Any).downcast_ref::<Self>();
        other.is_some_and(|it| it.meanings().all(|meaning| own.contains(&meaning)))
    }
}

/// There is no program, so a definition with a rule for creates is refused.
#[cfg(not(feature = "cel"))]
mod without_cel {
    use super::{Arc, Outline, Value};

    pub(crate) enum Program {}

    #[derive(Default)]
    pub(crate) struct Programs {}

    pub(crate) struct Subject;

    impl Programs {
        pub(crate) fn get(
            &self,
            source: &str,
            runs_on_create: bool,
        ) -> Result<Option<Arc<Program>>, String> {
            let is_for_updates = source.contains("oldSelf") && !runs_on_create;
            if is_for_updates { Ok(None) } else { Err("it needs the feature `cel`".to_owned()) }
        }
    }

    impl Subject {
        pub(crate) fn new(_: &Value, _: &Outline) -> Self {
            Self
        }

        pub(crate) fn holds(&self, program: &Program) -> Result<bool, String> {
            match *program {}
        }

        pub(crate) fn message(&self, program: &Program) -> Option<String> {
            match *program {}
        }
    }
}
