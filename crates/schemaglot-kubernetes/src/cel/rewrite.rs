//! Parsing a rule, and changing its tree into one that the library evaluates as Kubernetes would.
//!
//! This also finds, before any manifest is checked, each name that the library does not know.

use kube_cel::cel::common::ast::{
    CallExpr, ComprehensionExpr, EntryExpr, Expr, ListExpr, LiteralValue, SelectExpr, operators,
};
use kube_cel::cel::parser::Parser;
use kube_cel::cel::{ExecutionError, IdedExpr};

use super::library::LIBRARY;
use crate::value::text::quote;
use crate::value::with_stack;

const TYPES: [&str; 9] =
    ["bool", "bytes", "double", "int", "list", "map", "null_type", "string", "uint"];
/// A field with one of these names is written as `__name__`.
const RESERVED: &str = "as break const continue else false for function if import in let loop namespace null \
    package return true var void while";

pub(super) fn compile(source: &str) -> Result<IdedExpr, String> {
    let mut tree = parse(source)?;
    rewrite(&mut tree, &mut vec!["self".to_owned(), "oldSelf".to_owned()])?;
    Ok(tree)
}

fn parse(source: &str) -> Result<IdedExpr, String> {
    let parsed = with_stack(|| Parser::new().enable_optional_syntax(true).parse(source));
    parsed.map_err(|all| all.errors.first().map(|it| it.msg.clone()).unwrap_or_default())
}

fn node(expr: Expr) -> IdedExpr {
    IdedExpr { id: 0, expr }
}

fn call(name: &str, args: Vec<IdedExpr>) -> Expr {
    Expr::Call(CallExpr { func_name: name.to_owned(), target: None, args })
}

fn string(text: &str) -> Expr {
    Expr::Literal(LiteralValue::String(text.into()))
}

/// The key that a field's name in CEL stands for.
fn unescaped(field: &str) -> String {
    let word = field.strip_prefix("__").and_then(|it| it.strip_suffix("__"));
    match word.filter(|&word| RESERVED.split_whitespace().any(|it| it == word)) {
        Some(word) => word.to_owned(),
        None => field
            .replace("__dash__", "-")
            .replace("__dot__", ".")
            .replace("__slash__", "/")
            .replace("__underscores__", "__"),
    }
}

fn children(tree: &mut IdedExpr) -> Vec<&mut IdedExpr> {
    match &mut tree.expr {
        Expr::Call(it) => it.target.as_deref_mut().into_iter().chain(&mut it.args).collect(),
        Expr::Comprehension(it) => {
            vec![
                &mut it.iter_range,
                &mut it.accu_init,
                &mut it.loop_cond,
                &mut it.loop_step,
                &mut it.result,
            ]
        }
        Expr::List(it) => it.elements.iter_mut().collect(),
        Expr::Map(it) => {
            let entries = it.entries.iter_mut().filter_map(|entry| match &mut entry.expr {
                EntryExpr::MapEntry(it) => Some([&mut it.key, &mut it.value]),
                EntryExpr::StructField(_) => None,
            });
            entries.flatten().collect()
        }
        Expr::Select(it) => vec![&mut it.operand],
        _ => Vec::new(),
    }
}

/// `bound` has the variables in scope.
fn rewrite(tree: &mut IdedExpr, bound: &mut Vec<String>) -> Result<(), String> {
    if let Some(expanded) = expand(&mut tree.expr)? {
        *tree = expanded;
        return rewrite(tree, bound);
    }
    let outer = bound.len();
    match &mut tree.expr {
        Expr::Comprehension(it) => bound.extend([it.iter_var.clone(), it.accu_var.clone()]),
        Expr::Ident(name) if bound.contains(name) => {}
        Expr::Ident(name) if TYPES.contains(&name.as_str()) => tree.expr = string(name),
        Expr::Ident(name) => return Err(format!("{} is unknown", quote(name))),
        Expr::Struct(_) | Expr::Unspecified => return Err("it builds an object".to_owned()),
        Expr::Call(it) => resolve_function(it, bound)?,
        _ => {}
    }
    children(tree).into_iter().try_for_each(|child| with_stack(|| rewrite(child, bound)))?;
    bound.truncate(outer);
    tree.expr = match std::mem::take(&mut tree.expr) {
        Expr::Select(it) => selection(it),
        Expr::Call(mut it) if it.func_name == operators::OPT_SELECT => {
            if let Expr::Literal(LiteralValue::String(field)) = &it.args[1].expr {
                it.args[1].expr = string(&unescaped(field.inner()));
            }
            call(operators::OPT_INDEX, it.args)
        }
        Expr::Comprehension(mut it) => {
            let condition = std::mem::take(&mut it.loop_cond);
            it.loop_cond = node(call(
                operators::LOGICAL_AND,
                vec![node(call("@turn", Vec::new())), condition],
            ));
            let is_quantifier =
                matches!(it.accu_init.expr, Expr::Literal(LiteralValue::Boolean(_)))
                    && matches!(it.loop_step.expr, Expr::Call(_));
            let whole = Expr::Comprehension(it);
            if is_quantifier { call("@quantify", vec![node(whole)]) } else { whole }
        }
        other => other,
    };
    Ok(())
}

/// An index borrows its value where a selection would copy it, and goes through an optional.
fn selection(SelectExpr { operand, field, test }: SelectExpr) -> Expr {
    fn is_optional(tree: &IdedExpr) -> bool {
        matches!(&tree.expr, Expr::Call(it) if it.func_name == operators::OPT_INDEX
            || it.func_name == operators::INDEX && is_optional(&it.args[0]))
    }
    let field = unescaped(&field);
    if test && !is_optional(&operand) {
        return Expr::Select(SelectExpr { operand, field, test });
    }
    let index = call(operators::INDEX, vec![*operand, node(string(&field))]);
    if test { call("hasValue", vec![node(index)]) } else { index }
}

/// Makes a rule fail where it reads a value that is [unreadable](super::library::Unreadable), or asks for one.
pub(super) fn guard_reads(tree: &mut IdedExpr) {
    children(tree).into_iter().for_each(|child| with_stack(|| guard_reads(child)));
    let read = |expr| call("@read", vec![node(expr)]);
    tree.expr = match std::mem::take(&mut tree.expr) {
        Expr::Select(it) => {
            let value = read(selection(SelectExpr { test: false, ..it.clone() }));
            let is_read = call(
                operators::NOT_EQUALS,
                vec![node(call("type", vec![node(value)])), node(string(""))],
            );
            call(operators::LOGICAL_AND, vec![node(Expr::Select(it)), node(is_read)])
        }
        Expr::Call(it) if it.func_name == operators::INDEX => read(Expr::Call(it)),
        Expr::Ident(name) if !name.starts_with('@') => read(Expr::Ident(name)),
        other => other,
    };
}

/// Joins a name such as `sets.contains`, and makes sure that the library has the function.
fn resolve_function(it: &mut CallExpr, bound: &[String]) -> Result<(), String> {
    if let Some(Expr::Ident(prefix)) = it.target.as_deref().map(|target| &target.expr)
        && !bound.contains(prefix)
    {
        (it.func_name, it.target) = (format!("{prefix}.{}", it.func_name), None);
    }
    // The library would ignore the zone.
    if it.func_name.starts_with("get")
        && it.args.first().is_some_and(|zone| zone.expr != string("UTC"))
    {
        return Err("it has a time zone other than `UTC`".to_owned());
    }
    // The library tells which functions it has only when one is called.
    let null = || node(Expr::Literal(LiteralValue::Null));
    let (target, args) =
        (it.target.as_ref().map(|_| null().into()), it.args.iter().map(|_| null()).collect());
    match LIBRARY.resolve(&node(Expr::Call(CallExpr {
        func_name: it.func_name.clone(),
        target,
        args,
    }))) {
        Err(ExecutionError::UndeclaredReference(name)) => {
            Err(format!("the function {} is unknown", quote(&name)))
        }
        _ => Ok(()),
    }
}

/// The macros that the library lacks, in terms of those that it has.
fn expand(expr: &mut Expr) -> Result<Option<IdedExpr>, String> {
    let Expr::Call(CallExpr { func_name, target, args }) = expr else { return Ok(None) };
    let name = |index: usize| match &args.get(index)?.expr {
        Expr::Ident(name) => Some(name.clone()),
        _ => None,
    };
    let template = match (func_name.as_str(), name(0), name(1), args.len()) {
        ("_let", Some(variable), _, 3) => {
            let [_, value, result] =
                <[_; 3]>::try_from(std::mem::take(args)).expect("there are three");
            // A loop over nothing only sets its accumulator.
            let never = || node(Expr::Literal(LiteralValue::Boolean(false.into())));
            return Ok(Some(node(Expr::Comprehension(Box::new(ComprehensionExpr {
                iter_range: node(Expr::List(ListExpr::default())),
                iter_var: String::new(),
                iter_var2: None,
                accu_var: variable,
                accu_init: value,
                loop_cond: never(),
                loop_step: never(),
                result,
            })))));
        }
        _ if target.is_none() => return Ok(None),
        (kind @ ("optMap" | "optFlatMap"), Some(variable), _, 2) => {
            let wrap = if kind == "optMap" { "optional.of" } else { "" };
            let some = format!("{wrap}(_let({variable}, _it[0], _1))");
            format!("_let(_it, [?_0], size(_it) == 0 ? optional.none() : {some})")
        }
        (kind, Some(key), Some(value), count @ (3 | 4)) => {
            let part = |index: usize| format!("_let({value}, _it[{key}], _{index})");
            let filter = if count == 4 { format!("{}, ", part(2)) } else { String::new() };
            let (each, last) = (format!("_keys(_it).map({key}, {filter}"), part(count - 1));
            let body = match kind {
                "all" | "exists" | "existsOne" | "exists_one" => {
                    format!("_keys(_it).{kind}({key}, {last})")
                }
                "transformList" => format!("{each}{last})"),
                "transformMap" => format!("_entries({each}{{{key}: {last}}}))"),
                "transformMapEntry" => format!("_entries({each}{last}))"),
                _ => return Ok(None),
            };
            format!("_let(_it, _0, {body})")
        }
        _ => return Ok(None),
    };
    let mut parts = std::mem::take(args);
    parts[0] = *target.take().expect("it has one");
    let mut tree = parse(&template)?;
    fill(&mut tree, &mut parts);
    Ok(Some(tree))
}

/// Puts each part in the place of its number.
fn fill(tree: &mut IdedExpr, parts: &mut [IdedExpr]) {
    match &tree.expr {
        Expr::Ident(name)
            if let Some(Ok(index)) = name.strip_prefix('_').map(str::parse::<usize>) =>
        {
            *tree = parts.get_mut(index).map(std::mem::take).unwrap_or_default();
        }
        _ => children(tree).into_iter().for_each(|child| fill(child, parts)),
    }
}
