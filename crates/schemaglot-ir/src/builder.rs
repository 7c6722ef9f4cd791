//! The only way to a [`Schema`].

use std::any::Any;
use std::sync::{Arc, OnceLock};

use schemaglot_value::Kinds;

use crate::remark::Remark;
use crate::schema::Graph;
use crate::{
    Aspect, CommonError, Constants, Declaration, Diagnostic, Field, Node, NodeId, Operation,
    Schema, SchemaError, Shape, Span, Tagged,
};

/// Collects nodes, then checks them and freezes them into a [`Schema`].
///
/// ```
/// use schemaglot_ir::{Builder, List, Shape};
///
/// // A type that contains itself is reserved first, and defined later.
/// let mut builder = Builder::new();
/// let tree = builder.reserve();
/// let leaf = builder.add(Shape::BOOLEAN);
/// let branch = builder.add(List::new(tree));
/// builder.define(tree, Shape::AnyOf(vec![leaf, branch]));
///
/// let schema = builder.finish(tree)?;
/// assert_eq!(schema.reachable().len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Builder {
    nodes: Vec<Option<Node>>,
    entries: Vec<(Box<str>, NodeId)>,
    operations: Option<Vec<Operation>>,
    declarations: Vec<Declaration>,
    remarks: Vec<Remark>,
    origin: Option<Arc<dyn Any + Send + Sync>>,
    gate: Option<NodeId>,
}

impl Builder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node.
    pub fn add(&mut self, node: impl Into<Node>) -> NodeId {
        let id = self.reserve();
        self.define(id, node);
        id
    }

    /// Makes an id to [`define`](Self::define) later, for recursion and forward references.
    pub fn reserve(&mut self) -> NodeId {
        self.nodes.push(None);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Sets the node of a reserved id. Its shape gets the one spelling that a schema has for it.
    ///
    /// # Panics
    ///
    /// Panics if the id did not come from this builder.
    pub fn define(&mut self, id: NodeId, node: impl Into<Node>) {
        let mut node = node.into();
        node.shape = match node.shape.normalised() {
            shape @ Shape::Kinds(Kinds::ALL | Kinds::NON_NULL | Kinds::NULL | Kinds::BOOLEAN) => {
                shape
            }
            Shape::Kinds(kinds) => {
                let any = self.add(Shape::ANY);
                match kinds.single() {
                    Some(only) => Shape::every(only, any),
                    None => Shape::AnyOf(
                        kinds.iter().map(|it| self.add(Shape::every(it, any))).collect(),
                    ),
                }
            }
            other => other,
        };
        self.nodes[id.index()] = Some(node);
    }

    /// The node of an id that has been defined.
    pub fn get(&self, id: NodeId) -> Option<&Node> {
        self.nodes.get(id.index())?.as_ref()
    }

    /// Makes a node selectable by name, with [`Schema::entry`].
    pub fn add_entry(&mut self, name: &str, id: NodeId) {
        self.entries.push((name.into(), id));
    }

    /// Marks the schema as an API with these operations.
    pub fn set_operations(&mut self, mut operations: Vec<Operation>) {
        operations.sort_by_key(|operation| operation.is_built_in);
        self.operations = Some(operations);
    }

    /// Adds a named type of an API, so that a change to it is seen even if no operation uses it.
    pub fn declare(&mut self, declaration: Declaration) {
        self.declarations.push(declaration);
    }

    /// Adds the author's own words, which are shown with each error whose rule is written within `about`.
    pub fn add_remark(&mut self, about: Span, words: &str) {
        self.remarks.push(Remark { about, words: words.into() });
    }

    /// Attaches the dialect's own account of the schema, for [`Schema::origin`].
    pub fn set_origin(&mut self, origin: Arc<dyn Any + Send + Sync>) {
        self.origin = Some(origin);
    }

    /// Sets the [gate](Schema::gate).
    pub fn set_gate(&mut self, gate: NodeId) {
        self.gate = Some(gate);
    }

    /// Checks the graph and makes a schema whose documents have the type `root`.
    ///
    /// # Errors
    ///
    /// Fails on an id that was never defined, on a field or tag that is declared twice, on a
    /// variant that is not a record or has its own type for the tag, and on a type that stands for itself with no array or object in between.
    pub fn finish(self, root: NodeId) -> Result<Schema, SchemaError> {
        let dangling = || SchemaError::from(Diagnostic::error(CommonError::DanglingNode));
        let mut nodes: Vec<Node> =
            self.nodes.into_iter().collect::<Option<_>>().ok_or_else(dangling)?;
        let declared = self.declarations.iter().map(Declaration::node);
        let entries = self.entries.iter().map(|&(_, id)| id).chain(declared).chain(self.gate);
        let messages =
            self.operations.iter().flatten().flat_map(|it| [it.request(), it.response()]);
        let children = nodes.iter().flat_map(|node| node.shape().children());
        if entries.chain(messages).chain(children).chain([root]).any(|id| id.index() >= nodes.len())
        {
            return Err(dangling());
        }
        nodes.iter().try_for_each(check_members)?;
        for index in 0..nodes.len() {
            give_variants_their_tags(&mut nodes, index)?;
        }
        let order = delegates_first(&nodes)?;
        let kinds = admitted_kinds(&nodes, &order);
        let Self { entries, operations, declarations, remarks, origin, gate, .. } = self;
        let (warnings, soles) = (Vec::new(), OnceLock::new());
        Ok(Schema::new(
            Graph {
                nodes,
                kinds,
                order,
                soles,
                whole_kinds: OnceLock::new(),
                has_secrets: OnceLock::new(),
                entries,
                operations,
                declarations,
                warnings,
                remarks,
                origin,
                provenance: None,
                dialect: None,
                first_root: root,
                gate,
                lack_of_root: None,
            },
            root,
        ))
    }
}

/// A builder that has all of a schema under the same ids, for making a changed copy. The copy has no gate.
impl From<&Schema> for Builder {
    fn from(schema: &Schema) -> Self {
        let Graph { nodes, entries, operations, declarations, remarks, origin, .. } =
            schema.graph().clone();
        Self {
            nodes: nodes.into_iter().map(Some).collect(),
            entries,
            operations,
            declarations,
            remarks,
            origin,
            gate: None,
        }
    }
}

/// If the node at `index` is a [`Tagged`], makes each variant a record whose first field is its tag.
fn give_variants_their_tags(nodes: &mut Vec<Node>, index: usize) -> Result<(), SchemaError> {
    let Shape::Tagged(tagged) = nodes[index].shape() else { return Ok(()) };
    let (key, mut variants) = (tagged.key().to_owned(), tagged.variants().to_vec());
    let [kind_at, names_at] = [Aspect::Kinds, Aspect::Variants]
        .map(|aspect| nodes[index].span_of(aspect).or(nodes[index].span()).cloned());
    for variant in &mut variants {
        let own = nodes[variant.node().index()].clone();
        let is_tag = |field: &Field| {
            let listed = nodes[field.node().index()].shape().as_listed();
            field.is_required() && listed.is_some_and(|it| it.iter().eq([variant.name()]))
        };
        let record = match own.shape().as_record().map(|record| (record, record.field(&key))) {
            Some((record, None)) => record.clone(),
            Some((_, Some(field))) if is_tag(field) => continue,
            _ => {
                let error = Diagnostic::error(CommonError::MalformedVariant(variant.name().into()));
                return Err(error.at(variant.span().or(nodes[index].span())).into());
            }
        };
        let mut add = |node: Node| {
            nodes.push(node);
            NodeId(nodes.len() as u32 - 1)
        };
        let name = Node::new(Constants::from_iter([variant.name()])).with_span(names_at.clone());
        let tag = Field::required(&key, add(name.with_span_of(Aspect::Kinds, kind_at.clone())));
        let fields = [&[tag.with_span(kind_at.clone())], record.fields()].concat();
        let doc = own.doc().or(variant.doc()).map(str::to_owned);
        let whole = add(own.with_shape(record.with_fields(fields)).with_doc(doc.as_deref()));
        *variant = variant.clone().with_node(whole);
    }
    nodes[index].shape = Tagged::new(&key, variants).into();
    Ok(())
}

fn check_members(node: &Node) -> Result<(), SchemaError> {
    match node.shape().repeated_name() {
        Some(name) => {
            Err(Diagnostic::error(CommonError::DuplicateKey(name.into())).at(node.span()).into())
        }
        None => Ok(()),
    }
}

/// Orders the nodes so that each comes after those that it delegates to, or finds a cycle.
fn delegates_first(nodes: &[Node]) -> Result<Vec<NodeId>, SchemaError> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Unseen,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Unseen; nodes.len()];
    let mut order = Vec::with_capacity(nodes.len());
    let mut path: Vec<(NodeId, usize)> =
        (0..nodes.len() as u32).rev().map(|id| (NodeId(id), 0)).collect();
    while let Some((id, next)) = path.pop() {
        if visits[id.index()] == Visit::Done {
            continue;
        }
        visits[id.index()] = Visit::Open;
        match nodes[id.index()].shape().delegates().get(next) {
            Some(&child) if visits[child.index()] == Visit::Open => {
                let node = &nodes[child.index()];
                let kind =
                    CommonError::CircularDefinition(node.name().unwrap_or("this type").into());
                return Err(Diagnostic::error(kind).at(node.span()).into());
            }
            Some(&child) => path.extend([(id, next + 1), (child, 0)]),
            None => {
                visits[id.index()] = Visit::Done;
                order.push(id);
            }
        }
    }
    Ok(order)
}

fn admitted_kinds(nodes: &[Node], order: &[NodeId]) -> Vec<Kinds> {
    let mut kinds = vec![Kinds::NONE; nodes.len()];
    for id in order {
        kinds[id.index()] = nodes[id.index()].shape().kinds(|child| kinds[child.index()]);
    }
    kinds
}
