//! A dialect that none of the crates know gets every tool. It is the one that `new-dialect` writes.

#[path = "../../xtask/template/src/lib.rs"]
#[allow(dead_code, unreachable_pub)]
pub(crate) mod template;

use schemaglot::analysis::{Comparer, Mode, Sampler, Verdict};
use schemaglot::ir::{Conversion, Shape, Source};
use schemaglot::{Loader, Validator};

use crate::support::Desk;

#[test]
fn a_registered_dialect_is_loaded_validated_compared_sampled_and_converted() {
    let loader = Loader::new().register(template::Template::new());
    let desk = Desk::new()
        .with("old.template", "name: string\nage?: number\n")
        .with("new.template", "name: string\nage: number\n");
    let [old, new] =
        ["old.template", "new.template"].map(|name| loader.load(desk.path(name)).unwrap());

    let validator = Validator::new(&old).unwrap();
    assert_eq!(
        validator.validate(br#"{"name": 1}"#).unwrap_err().violations()[0]
            .schema_span()
            .unwrap()
            .location()
            .column(),
        7
    );
    assert!(validator.is_valid(Sampler::new(&old).unwrap().next_valid().unwrap().as_bytes()));
    assert_eq!(Comparer::new().compare(&old, &new).changes()[0].witness(), Some(r#"{"name":"x"}"#));
    for target in ["medea", "teleport"] {
        let converted = loader
            .compile(&Source::new("converted", loader.convert(&old, target).unwrap().text()).into())
            .unwrap();
        assert_eq!(
            Comparer::new().with_mode(Mode::Full).compare(&old, &converted).verdict(),
            Verdict::Compatible
        );
    }
    assert!(loader.codes().any(|code| code.name() == "template-unknown-type"));
}

#[test]
fn a_writer_gets_a_tagged_union_only_if_it_knows_them() {
    let schema =
        schemaglot::jtd::compile(r#"{"discriminator": "t", "mapping": {"a": {"properties": {}}}}"#)
            .unwrap();
    for knows in [true, false] {
        let written = schemaglot::write_basic(
            &schema,
            |_| knows,
            |schema| {
                let is_tagged = |id| matches!(schema[id].shape(), Shape::Tagged(_));
                Conversion::new(
                    schema.reachable().into_iter().any(is_tagged).to_string(),
                    Vec::new(),
                )
            },
        );
        assert_eq!((written.text(), written.warnings().len()), (&*knows.to_string(), 0));
    }
}
