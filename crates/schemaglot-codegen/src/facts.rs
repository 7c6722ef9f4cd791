//! What some nodes together say about the values of one kind.
//!
//! The generator reads the schema as its author wrote it, so that names and references survive.
//! A type stands for a *conjunction*: several nodes that all apply to a value, such as the parts of an
//! all-of, or what two of those parts say about one field.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use schemaglot::Schema;
use schemaglot::ir::{Budget, Choice, NodeId, Shape, TextForm};
use schemaglot::value::{Kind, Kinds, Value, with_stack};

/// Planning may look at this many nodes for each that the schema has. Past that, types stay general.
const STEPS_PER_NODE: usize = 256;
const FREE_STEPS: usize = 4_000_000;
/// A longer list of constants is data, and no enumeration.
pub(crate) const MAX_LISTED: usize = 1000;

/// The nodes of a conjunction that shape its type, for one kind.
#[derive(Default)]
pub(crate) struct Facts {
    /// Records, lists, listed strings and the like, in the order of the schema.
    pub(crate) leaves: Vec<NodeId>,
    /// Choices that have several alternatives of the kind.
    pub(crate) choices: Vec<NodeId>,
    /// Every node on the way, the outer ones first.
    pub(crate) passed: Vec<NodeId>,
    /// The settled choices of which a value fits exactly one alternative, each with the conjunction.
    exclusive: Vec<(NodeId, Vec<NodeId>)>,
    /// Whether some rule ties members together, which no type can say.
    pub(crate) has_logic: bool,
}

impl Facts {
    /// Conjunctions with equal signatures have the same type.
    pub(crate) fn signature(&self) -> Vec<NodeId> {
        let mut nodes = [&self.leaves[..], &self.choices].concat();
        nodes.sort_unstable();
        nodes
    }
}

/// A constant, and the alternative that has it alone, which may have a title and docs for it.
pub(crate) type Listed = (Value, Option<NodeId>);

pub(crate) struct Survey {
    pub(crate) schema: Schema,
    /// It has the same ids, and knows better which kinds logic leaves.
    simplified: Schema,
    /// Names that take the place of a node's own.
    pub(crate) given: HashMap<NodeId, String>,
    entries: HashMap<NodeId, String>,
    /// The types that the author of an API has declared. Any other schema has no such list.
    declared: Option<HashSet<NodeId>>,
    is_json_schema: bool,
    pub(crate) budget: Budget,
    own_facts: Memo<Rc<Facts>>,
    lists: Memo<Option<Rc<[Listed]>>>,
}

/// What has been worked out about the values of one kind that a node has.
type Memo<T> = RefCell<HashMap<(NodeId, Kind), T>>;

impl Survey {
    pub(crate) fn new(source: &Schema) -> Self {
        let simplified = schemaglot::simplify(source);
        let functions: HashSet<&str> =
            source.operations().into_iter().flatten().map(|it| it.name()).collect();
        let own = source.declarations().iter().filter(|it| !it.is_built_in()).map(|it| it.node());
        let types = own.filter(|&id| source[id].name().is_some_and(|it| !functions.contains(it)));
        Self {
            declared: source.operations().map(|_| types.collect()),
            schema: source.clone(),
            simplified,
            given: HashMap::new(),
            entries: source.entries().map(|(name, id)| (id, name.to_owned())).collect(),
            is_json_schema: crate::json_schema::is_json_schema(source),
            budget: Budget::new(FREE_STEPS + STEPS_PER_NODE * source.ids().len()),
            own_facts: RefCell::default(),
            lists: RefCell::default(),
        }
    }

    pub(crate) fn shape(&self, id: NodeId) -> &Shape {
        self.schema[id].shape()
    }

    /// Medea's `$start` is no name of the author's.
    pub(crate) fn name(&self, id: NodeId) -> Option<&str> {
        let own = self.schema[id].name().filter(|name| !name.starts_with('$'));
        self.given.get(&id).map(String::as_str).or(own)
    }

    /// Whether the type of a conjunction is a message of an API, or a part of one that has no declaration.
    pub(crate) fn is_of_protocol(&self, nodes: &[NodeId]) -> bool {
        self.declared.as_ref().is_some_and(|all| !matches!(nodes, [only] if all.contains(only)))
    }

    pub(crate) fn entry(&self, id: NodeId) -> Option<&str> {
        self.entries.get(&id).map(String::as_str)
    }

    pub(crate) fn annotation(&self, id: NodeId, name: &str) -> Option<&Value> {
        self.schema[id].annotations().find(|&(key, _)| key == name).map(|(_, value)| value)
    }

    /// A node, and those that it is only another name for.
    pub(crate) fn aliases(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.shape(id).as_reference()).take(64)
    }

    pub(crate) fn kinds(&self, nodes: &[NodeId]) -> Kinds {
        let of = |id| self.simplified.kinds(id) & self.schema.kinds(id);
        nodes.iter().fold(Kinds::ALL, |kinds, &id| kinds & of(id))
    }

    /// The kinds that a schema with no `type` has something to say about. It gives `None` for a schema
    /// that chooses its kinds.
    pub(crate) fn described_kinds(&self, nodes: &[NodeId]) -> Option<Kinds> {
        let kinds = self.kinds(nodes);
        let whole = nodes.iter().fold(kinds, |whole, &id| whole & self.simplified.whole_kinds(id));
        let is_described = |&kind: &Kind| match kind {
            Kind::Null | Kind::Boolean => false,
            Kind::Number | Kind::String => !whole.contains(kind),
            Kind::Array | Kind::Object => !self.facts(nodes, kind, &[]).signature().is_empty(),
        };
        let has_no_type = kinds.iter().count() >= 5 && whole.iter().count() >= 3;
        has_no_type.then(|| kinds.iter().filter(is_described).collect())
    }

    /// The alternatives of a choice that have values of `kind`.
    pub(crate) fn alive(&self, choice: NodeId, kind: Kind) -> Vec<NodeId> {
        let all = self.shape(choice).as_choice().unwrap_or_default();
        let mut seen = HashSet::new();
        self.budget.spend(all.len());
        all.iter()
            .copied()
            .filter(|&id| self.kinds(&[id]).contains(kind) && seen.insert(id))
            .collect()
    }

    /// The facts of one node alone.
    pub(crate) fn own_facts(&self, id: NodeId, kind: Kind) -> Rc<Facts> {
        if let Some(known) = self.own_facts.borrow().get(&(id, kind)) {
            return Rc::clone(known);
        }
        let facts = Rc::new(with_stack(|| self.facts(&[id], kind, &[])));
        self.own_facts.borrow_mut().insert((id, kind), Rc::clone(&facts));
        facts
    }

    /// The facts of a conjunction, without the choices that are `settled`.
    pub(crate) fn facts(&self, nodes: &[NodeId], kind: Kind, settled: &[NodeId]) -> Facts {
        let (mut facts, mut seen) = (Facts::default(), HashSet::new());
        let mut pending: Vec<NodeId> = nodes.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            } else if settled.contains(&id) {
                let is_exclusive = matches!(self.shape(id), Shape::ExactlyOne(_));
                facts.exclusive.extend(is_exclusive.then(|| (id, nodes.to_vec())));
                continue;
            }
            self.budget.spend(1);
            if self.budget.is_spent() {
                return Facts::default();
            }
            facts.passed.push(id);
            let shape = self.shape(id);
            facts.has_logic |= matches!(shape, Shape::Not(_) | Shape::Conditional(_))
                || kind == Kind::Object && shape.has_whole_rules();
            if let Some(operands) = shape.as_all_of() {
                pending.extend(operands.iter().rev());
            } else if let Some(refined) = shape.as_refined() {
                pending.push(refined.base());
            } else if shape.as_choice().is_some() {
                match self.alive(id, kind)[..] {
                    [only] => pending.push(only),
                    ref several if self.is_worth_an_enum(id, several, kind) => {
                        facts.choices.push(id)
                    }
                    _ => facts.has_logic = true,
                }
            } else if self.is_leaf(id, kind) {
                facts.leaves.push(id);
            }
        }
        facts
    }

    /// Whether no value of the conjunction fits `alternative`, since it fits another of the same choice.
    pub(crate) fn rules_out(&self, facts: &Facts, alternative: NodeId) -> bool {
        facts.exclusive.iter().any(|(choice, nodes)| {
            let all = self.shape(*choice).as_choice().unwrap_or_default();
            self.budget.spend_on_items(all.len());
            !nodes.contains(&alternative)
                && all.contains(&alternative)
                && nodes.iter().any(|it| all.contains(it))
        })
    }

    /// Whether a node says something that Rust's types can.
    fn is_leaf(&self, id: NodeId, kind: Kind) -> bool {
        let is_free = |part: NodeId| self.schema.takes_everything(part);
        self.schema.kinds(id).contains(kind)
            && !self.schema.whole_kinds(id).contains(kind)
            && match self.shape(id) {
                Shape::Constants(_) => !Kinds::CONTAINERS.contains(kind),
                Shape::Text(text) => text.form() != TextForm::Any,
                Shape::List(it) => !it.allows_any_length() || !it.element().is_some_and(is_free),
                Shape::Record(it) => {
                    !it.fields().is_empty() || !it.every_other().is_some_and(is_free)
                }
                other => matches!(other, Shape::Interval(_) | Shape::Union(_)),
            }
    }

    /// Alternatives that only say which keys are required are no enum, but one struct.
    fn is_worth_an_enum(&self, choice: NodeId, alternatives: &[NodeId], kind: Kind) -> bool {
        let gives_a_type = |&id: &NodeId| {
            let facts = self.own_facts(id, kind);
            !facts.choices.is_empty() || facts.leaves.iter().any(|&leaf| self.has_typed_parts(leaf))
        };
        let can_be_told_apart = || match kind {
            Kind::Array | Kind::Object => {
                alternatives.iter().all(|&id| self.can_be_named(choice, id))
                    || Choice::new(&self.schema, alternatives, &self.budget)
                        .exclusive_tags()
                        .any(|tag| tag.is_required())
            }
            _ => true,
        };
        alternatives.iter().any(gives_a_type) && can_be_told_apart()
    }

    fn has_typed_parts(&self, leaf: NodeId) -> bool {
        let shape = self.shape(leaf);
        let is_container = shape.as_list().is_some() || shape.as_record().is_some();
        let is_closed = shape.as_record().is_some_and(|object| object.is_closed());
        let says_something = |part: NodeId| {
            !self.simplified.takes_everything(part) && self.kinds(&[part]) != Kinds::NONE
        };
        !is_container || is_closed || shape.children().into_iter().any(says_something)
    }

    /// Whether generated code can get the validator of an alternative: by an entry, or because it is a
    /// subschema that can be marked.
    pub(crate) fn can_be_named(&self, choice: NodeId, alternative: NodeId) -> bool {
        let place = |id: NodeId| self.schema[id].span();
        match self.is_json_schema {
            true => place(alternative).is_some() && place(alternative) != place(choice),
            false => self.aliases(alternative).any(|id| self.entry(id).is_some()),
        }
    }

    /// The values of a scalar kind, if the conjunction lists them.
    pub(crate) fn listed(&self, facts: &Facts, kind: Kind) -> Option<Vec<Listed>> {
        let mut lists =
            facts.leaves.iter().chain(&facts.choices).filter_map(|&id| self.own_list(id, kind));
        let mut common = lists.next()?.to_vec();
        for list in lists {
            let allowed: HashSet<&Value> = list.iter().map(|(constant, _)| constant).collect();
            common.retain(|(constant, _)| allowed.contains(constant));
        }
        self.budget.spend(common.len());
        Some(common)
    }

    /// What a leaf or a choice lists.
    fn own_list(&self, id: NodeId, kind: Kind) -> Option<Rc<[Listed]>> {
        if let Some(known) = self.lists.borrow().get(&(id, kind)) {
            return known.clone();
        }
        let list = match self.shape(id) {
            shape if shape.as_choice().is_some() => {
                let (listed, unlisted) = with_stack(|| self.partly_listed(id, kind));
                unlisted.is_empty().then_some(listed)
            }
            other => other.as_constants().map(|all| {
                all.values()
                    .iter()
                    .filter(|it| it.kind() == kind)
                    .map(|it| (it.clone(), None))
                    .collect()
            }),
        };
        let list: Option<Rc<[Listed]>> = list.map(Rc::from);
        self.lists.borrow_mut().insert((id, kind), list.clone());
        list
    }

    /// What the alternatives of a choice list, and the alternatives that list nothing.
    pub(crate) fn partly_listed(&self, choice: NodeId, kind: Kind) -> (Vec<Listed>, Vec<NodeId>) {
        let (mut listed, mut unlisted, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for alternative in self.alive(choice, kind) {
            match self.listed(&self.own_facts(alternative, kind), kind) {
                Some(own) if own.len() == 1 => listed.push((own[0].0.clone(), Some(alternative))),
                Some(own) => listed.extend(own),
                None => unlisted.push(alternative),
            }
        }
        listed.retain(|(constant, _)| seen.insert(constant.clone()));
        (listed, unlisted)
    }

    /// The one value of a conjunction, if it has only one and generated code can spell that.
    pub(crate) fn only_value(&self, nodes: &[NodeId]) -> Option<Value> {
        let only = match Vec::from_iter(self.kinds(nodes).iter())[..] {
            [kind @ (Kind::Boolean | Kind::Number | Kind::String)] => {
                let [(only, _)] =
                    <[Listed; 1]>::try_from(self.listed(&self.facts(nodes, kind, &[]), kind)?)
                        .ok()?;
                only
            }
            _ => return None,
        };
        can_be_spelt(&only).then_some(only)
    }
}

/// Generated code has no constants with a fraction, or beyond 64 bits.
pub(crate) fn can_be_spelt(constant: &Value) -> bool {
    match constant {
        Value::Number(number) => number.to_i64().is_some(),
        _ => true,
    }
}
