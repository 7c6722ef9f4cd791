//! The calls that a stub or a verification speaks of.

use schemaglot_telepact::ir::Budget;
use schemaglot_telepact::{Api, HandlerError, Limits, Validator, Value, cases_at};

use super::matcher::{MAX_STEPS, Matcher};
use super::tagged;

pub(super) const RESULT: &str = "->";

pub(super) struct Pattern {
    pub(super) function: String,
    arguments: Value,
    is_strict: bool,
}

impl Pattern {
    /// Reads the member `field` of a request's arguments, and holds it to the schema. Only a stub has
    /// a result. The error has the cases for `ErrorInvalidRequestBody_`.
    pub(super) fn read(
        api: &Api,
        request: &Value,
        [caller, field]: [&str; 2],
    ) -> Result<Self, Vec<Value>> {
        let (given, is_stub) = (&request[field], field == "stub");
        let case = |key: Option<&str>, reason| {
            Value::object([
                ("path", Value::array([caller, field].into_iter().chain(key))),
                ("reason", reason),
            ])
        };
        let mut keys =
            Vec::from_iter(given.as_object().into_iter().flatten().map(|it| it.0.as_str()));
        keys.sort_unstable();
        let names = Vec::from_iter(keys.iter().copied().filter(|it| it.starts_with("fn.")));
        let [name] = names[..] else {
            let counts = [
                ("regex", r"^fn\..*$".into()),
                ("actual", names.len().into()),
                ("expected", 1.into()),
                ("keys", Value::array(keys)),
            ];
            return Err(vec![case(None, tagged("ObjectKeyRegexMatchCountUnexpected", counts))]);
        };
        let function = api
            .function(name)
            .ok_or_else(|| vec![case(Some(name), tagged("FunctionUnknown", []))])?;

        let mut cases = faults(&function.arguments(), &given[name], &[caller, field, name]);
        if is_stub {
            cases.extend(match given.get(RESULT) {
                Some(result) => faults(&function.result(), result, &[caller, field, RESULT]),
                None => {
                    vec![case(None, tagged("RequiredObjectKeyMissing", [("key", RESULT.into())]))]
                }
            });
            let others = keys.into_iter().filter(|&it| it != name && it != RESULT);
            cases.extend(others.map(|key| case(Some(key), tagged("ObjectKeyDisallowed", []))));
        }
        let is_strict = request["strictMatch!"].as_bool() == Some(true);
        if cases.is_empty() {
            Ok(Self { function: name.to_owned(), arguments: given[name].clone(), is_strict })
        } else {
            Err(cases)
        }
    }

    /// Fails once `budget` is spent.
    pub(super) fn matches(&self, arguments: &Value, budget: &Budget) -> Result<bool, HandlerError> {
        let is_within =
            Matcher { is_strict: self.is_strict, budget }.is_within(&self.arguments, arguments);
        if budget.is_spent() {
            return Err(format!(
                "matching the lists of this call takes over the limit of {MAX_STEPS} steps"
            )
            .into());
        }
        Ok(is_within)
    }
}

/// What is wrong with a value, apart from the fields that it leaves out.
fn faults(validator: &Validator, value: &Value, place: &[&str]) -> Vec<Value> {
    // The fields that are left out must not use up the limit.
    let thorough = validator.clone().with_limits(validator.limits().with_max_errors(100_000));
    let Err(report) = thorough.validate(value.to_string().as_bytes()) else { return Vec::new() };
    let cases = cases_at(place, &report, validator.schema()).into_iter();
    cases
        .filter(|it| it["reason"].get("RequiredObjectKeyMissing").is_none())
        .take(Limits::new().max_errors())
        .collect()
}
