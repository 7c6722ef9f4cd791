//! OpenAPI's `discriminator`: a property whose value picks the one alternative that is checked.

use foldhash::HashSet;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::value::{Kind, with_stack};
use schemaglot_ir::{Constants, Field, Node, NodeId, Record, Shape, Span};

use super::{Keyword, Lowerer, Subject, declared_kinds};
use crate::read::resources::{Place, address};
use crate::read::unresolved::Unresolved;

const CHOICES: [Keyword; 2] = [Keyword::OneOf, Keyword::AnyOf];

/// An alternative, and the tags that pick it.
struct Variant<'a> {
    node: NodeId,
    /// The schema that it refers to, or else its own.
    target: Place<'a>,
    name: Option<&'a str>,
    tags: Vec<&'a str>,
}

/// The keyword of the choice that a schema's discriminator decides.
pub(super) fn decided_choice(subject: &Subject<'_>) -> Option<Keyword> {
    subject.place.json.get("discriminator")?.get("propertyName")?.as_str()?;
    let choice = CHOICES.into_iter().find(|&keyword| subject.keywords.has_any(&[keyword]));
    choice.filter(|_| subject.rules.is_openapi())
}

impl<'a> Lowerer<'a> {
    pub(super) fn discriminated(&mut self, subject: &Subject<'a>, choice: Keyword) -> Shape {
        let discriminator = subject.place.json.get("discriminator").unwrap_or(subject.place.json);
        let key = discriminator.get("propertyName").and_then(Json::as_str).unwrap_or_default();
        let span = self.span(subject, discriminator);

        let mut variants = Vec::new();
        for json in subject.keywords.elements(choice) {
            let (node, own) =
                (self.child(subject, json), self.resources.inside(subject.place, json));
            let reference = json.get("$ref").and_then(Json::as_str);
            let found = reference.and_then(|reference| self.resources.resolve(own, reference).ok());
            let (target, name) = found.unwrap_or((own, None));
            variants.push(Variant { node, target, name, tags: Vec::new() });
        }
        self.add_mapped_tags(subject, discriminator, &mut variants);
        let mapped: HashSet<&str> =
            variants.iter().flat_map(|variant| variant.tags.clone()).collect();

        let (mut alternatives, mut every_tag) = (Vec::new(), Vec::new());
        for Variant { node, target, name, mut tags } in variants {
            // An alternative that lists its own tags cannot be picked by its name.
            let listed = self.listed_tags(target, key);
            let implied = if listed.is_empty() { Vec::from_iter(name) } else { listed };
            tags.extend(implied.into_iter().filter(|tag| !mapped.contains(tag)));
            if tags.is_empty() || !self.may_be_an_object(subject, target) {
                alternatives.push(node);
                continue;
            }
            let test = self.tagged(key, &tags, &span);
            let picked = Node::new(Shape::AllOf(vec![test, node])).with_span(span.clone());
            alternatives.push(self.builder.add(picked));
            every_tag.extend(tags);
        }
        let fallback = discriminator.get("defaultMapping");
        if let Some((place, name)) = fallback.and_then(|json| self.mapped(subject, json)) {
            let known = self.tagged(key, &every_tag, &span);
            let parts =
                vec![self.builder.add(Shape::Not(known)), self.node(place, subject.scope, name)];
            alternatives.push(self.builder.add(Shape::AllOf(parts)));
        }
        Shape::AnyOf(alternatives)
    }

    /// A mapping may also lead to a schema that the choice does not list.
    fn add_mapped_tags(
        &mut self,
        subject: &Subject<'a>,
        discriminator: &'a Json,
        variants: &mut Vec<Variant<'a>>,
    ) {
        for member in discriminator.get("mapping").and_then(Json::as_object).unwrap_or_default() {
            let Some((target, name)) = self.mapped(subject, &member.value) else { continue };
            match variants
                .iter_mut()
                .find(|variant| address(variant.target.json) == address(target.json))
            {
                Some(variant) => variant.tags.push(&member.key),
                None => {
                    let node = self.node(target, subject.scope, name);
                    variants.push(Variant { node, target, name, tags: vec![&member.key] });
                }
            }
        }
    }

    /// Where a value of a mapping leads. It is a reference, or the name of a schema.
    pub(super) fn target_of_mapping(
        &mut self,
        from: Place<'a>,
        text: &str,
    ) -> Result<(Place<'a>, Option<&'a str>), Unresolved> {
        let by_name = self.resources.resolve(from, &format!("#/components/schemas/{text}"));
        by_name.or_else(|_| self.resources.resolve(from, text))
    }

    fn mapped(
        &mut self,
        subject: &Subject<'a>,
        json: &Json,
    ) -> Option<(Place<'a>, Option<&'a str>)> {
        let text = json.as_str().unwrap_or_default();
        let found = self.target_of_mapping(subject.place, text);
        let span = self.span(subject, json);
        found.map_err(|error| error.report(text, &span, &mut self.resources.findings)).ok()
    }

    /// The strings that a schema allows for a property, if it lists them.
    fn listed_tags(&mut self, place: Place<'a>, key: &str) -> Vec<&'a str> {
        let lists = |declarations: Vec<Place<'a>>| -> Vec<Vec<&'a str>> {
            let values =
                declarations.into_iter().filter_map(|place| match place.json.get("const") {
                    Some(only) => Some(std::slice::from_ref(only)),
                    None => place.json.get("enum")?.as_array(),
                });
            values.map(|all| all.iter().filter_map(Json::as_str).collect()).collect()
        };
        // A parent may list the tags of all its children, so the shortest list is the child's own.
        let own = lists(self.declarations(place, key, &["allOf"])).into_iter().min_by_key(Vec::len);
        let inherits_a_choice = place.json.get("allOf").is_some();
        own.unwrap_or_else(|| match inherits_a_choice {
            true => Vec::new(),
            false => lists(self.declarations(place, key, &["allOf", "anyOf", "oneOf"])).concat(),
        })
    }

    fn may_be_an_object(&mut self, subject: &Subject<'a>, place: Place<'a>) -> bool {
        let (kinds, _) = declared_kinds(&self.subject(place, subject.scope));
        kinds.contains(Kind::Object)
    }

    /// The objects that have one of `tags` under `key`.
    fn tagged(&mut self, key: &str, tags: &[&str], span: &Span) -> NodeId {
        let tags = Constants::from_iter(tags.iter().copied());
        let tags = self.builder.add(Node::new(tags).with_span(span.clone()));
        let record = Record::new([Field::required(key, tags)]).with_others(self.any);
        self.builder.add(Node::new(record).with_span(span.clone()))
    }

    /// The node of an element of `allOf`.
    ///
    /// A child often extends the parent whose discriminator picks it. To check the parent's choice
    /// again would never end, so the child gets the rest of the parent.
    pub(super) fn inherited(&mut self, subject: &Subject<'a>, json: &'a Json) -> NodeId {
        let own = self.resources.inside(subject.place, json);
        let parent = subject.rules.is_openapi().then(|| self.referent(own)).flatten();
        let base = parent.and_then(|parent| self.without_choice(subject, parent));
        base.unwrap_or_else(|| self.child(subject, json))
    }

    fn without_choice(&mut self, child: &Subject<'a>, place: Place<'a>) -> Option<NodeId> {
        let mut parent = self.subject(place, child.scope);
        let choice = decided_choice(&parent)?;
        if let Some(&known) = self.bases.get(&(address(place.json), child.scope)) {
            return known;
        }
        let is_extended = parent.keywords.elements(choice).iter().any(|json| {
            let ancestors = self.parts(self.resources.inside(place, json), &["allOf"]);
            ancestors.iter().any(|ancestor| address(ancestor.json) == address(place.json))
        });
        let base = is_extended.then(|| self.builder.reserve());
        self.bases.insert((address(place.json), child.scope), base);
        parent.keywords.remove(choice);
        let (id, node) = (base?, with_stack(|| self.rules_of(&parent)));
        self.builder.define(id, node);
        base
    }
}
