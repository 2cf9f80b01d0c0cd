//! The part of JSON Schema that settings use.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Object;
use crate::fields::{Problem, refuse, shortened};

/// How many comparisons one validator makes before it gives up, so that no schema stalls the host.
const MAX_STEPS: usize = 1_000_000;

const TYPES: [&str; 7] = ["string", "number", "integer", "boolean", "array", "object", "null"];

/// Keywords that would restrict a value. Passing over one would let in what its author meant to keep out.
const UNSUPPORTED: &str = "$ref $dynamicRef allOf oneOf not if pattern patternProperties propertyNames multipleOf \
    prefixItems contains dependencies dependentRequired dependentSchemas unevaluatedItems unevaluatedProperties";

/// A keyword that sets a bound, whether a measure keeps it, and the words for it.
type Bound = (&'static str, fn(f64, f64) -> bool, &'static str);

const NUMBER_BOUNDS: [Bound; 4] = [
    ("minimum", |value, bound| value >= bound, "be at least {}"),
    ("maximum", |value, bound| value <= bound, "be at most {}"),
    ("exclusiveMinimum", |value, bound| value > bound, "be more than {}"),
    ("exclusiveMaximum", |value, bound| value < bound, "be less than {}"),
];
const TEXT_BOUNDS: [Bound; 2] = [
    ("minLength", |length, bound| length >= bound, "have at least {} characters"),
    ("maxLength", |length, bound| length <= bound, "have at most {} characters"),
];
const LIST_BOUNDS: [Bound; 2] = [
    ("minItems", |count, bound| count >= bound, "have at least {} items"),
    ("maxItems", |count, bound| count <= bound, "have at most {} items"),
];
const OBJECT_BOUNDS: [Bound; 2] = [
    ("minProperties", |count, bound| count >= bound, "have at least {} fields"),
    ("maxProperties", |count, bound| count <= bound, "have at most {} fields"),
];

/// Checks schemas and values, within one allowance of work.
#[derive(Default)]
pub struct Validator {
    steps: usize,
}

impl Validator {
    /// Checks that a schema is well formed, and asks for nothing that is not supported.
    pub fn check_schema(&self, schema: &Value) -> Result<(), Problem> {
        let Value::Object(keywords) = schema else { return Err(Problem::new("must be a JSON Schema, as an object")) };
        keywords
            .iter()
            .try_for_each(|(keyword, value)| self.check_keyword(keyword, value).map_err(|p| p.in_field(keyword)))
    }

    fn check_keyword(&self, keyword: &str, value: &Value) -> Result<(), Problem> {
        let is_bound = [&NUMBER_BOUNDS[..], &TEXT_BOUNDS, &LIST_BOUNDS, &OBJECT_BOUNDS]
            .iter()
            .any(|bounds| bounds.iter().any(|(name, ..)| *name == keyword));
        let is_type = |value: &Value| value.as_str().is_some_and(|name| TYPES.contains(&name));
        let require = |holds: bool, text: &str| if holds { Ok(()) } else { Err(Problem::new(text)) };
        match (keyword, value) {
            ("type", _) => require(
                (1..=TYPES.len()).contains(&items_of(value).len()) && items_of(value).iter().all(is_type),
                "must be string, number, integer, boolean, array, object or null, or a list of those",
            ),
            ("items", _) | ("additionalProperties", Value::Object(_)) => self.check_schema(value),
            ("properties", Value::Object(schemas)) => {
                schemas.iter().try_for_each(|(name, schema)| self.check_schema(schema).map_err(|p| p.in_field(name)))
            }
            ("anyOf", Value::Array(schemas)) => (schemas.iter().enumerate())
                .try_for_each(|(index, schema)| self.check_schema(schema).map_err(|p| p.in_item(index))),
            ("properties", _) => Err(Problem::new("must be an object")),
            ("anyOf" | "enum", _) => require(value.is_array(), "must be a list"),
            ("required", _) => {
                require(value.as_array().is_some_and(|names| names.iter().all(Value::is_string)), "must list names")
            }
            ("uniqueItems" | "additionalProperties", _) => require(value.is_boolean(), "must be true or false"),
            ("title" | "description", _) => require(value.is_string(), "must be text"),
            _ if is_bound || keyword == "order" => require(value.is_number(), "must be a number"),
            _ => require(!UNSUPPORTED.split(' ').any(|name| name == keyword), "is not supported in a setting"),
        }
    }

    /// Checks a value against a schema that has passed [`Validator::check_schema`].
    pub fn check_value(&mut self, schema: &Value, value: &Value) -> Result<(), Problem> {
        self.spend(1)?;
        if let Some(types) = schema.get("type").map(items_of)
            && !types.iter().any(|name| has_type(value, name))
        {
            let names: Vec<_> = types.iter().filter_map(Value::as_str).collect();
            return Err(Problem::new(format!("must be of the type {}", names.join(" or "))));
        }
        let choices = [schema.get("enum").map(items_of), schema.get("const").map(std::slice::from_ref)];
        for choices in choices.into_iter().flatten() {
            self.check_choice(choices, value)?;
        }
        if let Some(schemas) = schema.get("anyOf").map(items_of)
            && !schemas.iter().any(|schema| self.steps <= MAX_STEPS && self.check_value(schema, value).is_ok())
        {
            self.spend(0)?;
            return Err(Problem::new("fits none of the schemas in anyOf"));
        }
        match value {
            Value::Number(number) => check_bounds(schema, &NUMBER_BOUNDS, number.as_f64().unwrap_or_default()),
            Value::String(text) => {
                self.spend(text.len() / 64)?;
                check_bounds(schema, &TEXT_BOUNDS, text.chars().count() as f64)
            }
            Value::Array(items) => self.check_items(schema, items),
            Value::Object(fields) => self.check_fields(schema, fields),
            Value::Null | Value::Bool(_) => Ok(()),
        }
    }

    fn check_choice(&mut self, choices: &[Value], value: &Value) -> Result<(), Problem> {
        self.spend(choices.len().max(1).saturating_mul(weight_of(value)))?;
        if choices.contains(value) {
            return Ok(());
        }
        let shown = &choices[..choices.len().min(10)];
        self.spend(shown.iter().map(weight_of).sum())?;
        let names: Vec<_> = shown.iter().map(|choice| shortened(&choice.to_string())).collect();
        let more = if shown.len() < choices.len() { ", …" } else { "" };
        Err(Problem::new(format!("must be one of {}{more}", names.join(", "))))
    }

    fn check_items(&mut self, schema: &Value, items: &[Value]) -> Result<(), Problem> {
        check_bounds(schema, &LIST_BOUNDS, items.len() as f64)?;
        if schema.get("uniqueItems") == Some(&Value::Bool(true)) {
            self.spend(items.iter().map(weight_of).sum())?;
            let mut seen = BTreeSet::new();
            if let Some(index) = items.iter().position(|item| !seen.insert(item.to_string())) {
                return Err(Problem::new("is in the list twice").in_item(index));
            }
        }
        let Some(schema) = schema.get("items") else { return Ok(()) };
        (items.iter().enumerate())
            .try_for_each(|(index, item)| self.check_value(schema, item).map_err(|p| p.in_item(index)))
    }

    fn check_fields(&mut self, schema: &Value, fields: &Object) -> Result<(), Problem> {
        check_bounds(schema, &OBJECT_BOUNDS, fields.len() as f64)?;
        let required = schema.get("required").map(items_of).unwrap_or_default();
        self.spend(required.len() + fields.len())?;
        if let Some(name) = required.iter().filter_map(Value::as_str).find(|name| !fields.contains_key(*name)) {
            return refuse(name, "is missing");
        }
        for (name, value) in fields {
            let declared = schema.get("properties").and_then(|properties| properties.get(name));
            match declared.or_else(|| schema.get("additionalProperties")) {
                Some(Value::Bool(false)) => return refuse(name, "is not a known field"),
                Some(schema) => self.check_value(schema, value).map_err(|problem| problem.in_field(name))?,
                None => {}
            }
        }
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Result<(), Problem> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps <= MAX_STEPS { Ok(()) } else { Err(Problem::new("takes more than a million steps to check")) }
    }
}

fn check_bounds(schema: &Value, bounds: &[Bound], measure: f64) -> Result<(), Problem> {
    for (keyword, is_kept, words) in bounds {
        if let Some(bound) = schema.get(keyword)
            && bound.as_f64().is_some_and(|bound| !is_kept(measure, bound))
        {
            return Err(Problem::new(format!("must {}", words.replace("{}", &bound.to_string()))));
        }
    }
    Ok(())
}

/// The steps that it takes to compare or write a value.
fn weight_of(value: &Value) -> usize {
    1 + match value {
        Value::String(text) => text.len() / 64,
        Value::Array(items) => items.iter().map(weight_of).sum(),
        Value::Object(fields) => fields.iter().map(|(name, value)| name.len() / 64 + weight_of(value)).sum(),
        _ => 0,
    }
}

fn items_of(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn has_type(value: &Value, name: &Value) -> bool {
    match (name.as_str().unwrap_or_default(), value) {
        ("integer", Value::Number(number)) => number.as_f64().is_some_and(|number| number.fract() == 0.0),
        ("string", Value::String(_))
        | ("number", Value::Number(_))
        | ("boolean", Value::Bool(_))
        | ("array", Value::Array(_))
        | ("object", Value::Object(_))
        | ("null", Value::Null) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::Validator;
    use serde_json::{Value, json};

    fn problem(schema: &Value, value: &Value) -> Option<String> {
        let mut validator = Validator::default();
        let outcome = validator.check_schema(schema).and_then(|()| validator.check_value(schema, value));
        outcome.err().map(|problem| problem.describe("it"))
    }

    #[test]
    fn each_keyword_lets_in_what_fits_and_names_what_does_not() {
        let rows = json!([
            [{ "type": "integer" }, 2, 2.5, "it must be of the type integer"],
            [{ "type": ["string", "null"] }, null, 1, "it must be of the type string or null"],
            [{ "enum": ["a", 1] }, 1, "b", "it must be one of \"a\", 1"],
            [{ "const": [1] }, [1], 1, "it must be one of [1]"],
            [{ "minimum": 1 }, 1, 0, "it must be at least 1"],
            [{ "exclusiveMaximum": 1.5 }, 1, 1.5, "it must be less than 1.5"],
            [{ "maxLength": 2 }, "éé", "abc", "it must have at most 2 characters"],
            [{ "minItems": 1 }, [0], [], "it must have at least 1 items"],
            [{ "uniqueItems": true }, [1, "1"], [1, 1], "it[1] is in the list twice"],
            [{ "items": { "required": ["a"] } }, [{ "a": 1 }], [{}], "it[0].a is missing"],
            [{ "properties": { "a": {} }, "additionalProperties": false }, { "a": 1 }, { "b": 1 }, "it.b is not a known field"],
            [{ "additionalProperties": { "maximum": 1 } }, { "a": 1 }, { "a": 2 }, "it.a must be at most 1"],
            [{ "anyOf": [{ "type": "string" }, { "minimum": 1 }] }, 1, 0, "it fits none of the schemas in anyOf"]
        ]);
        for row in rows.as_array().unwrap() {
            assert_eq!(problem(&row[0], &row[1]), None, "{row}");
            assert_eq!(problem(&row[0], &row[2]).as_deref(), row[3].as_str());
        }
    }

    #[test]
    fn a_keyword_that_cannot_be_enforced_is_refused() {
        let found = problem(&json!({ "items": { "pattern": "a+" } }), &Value::Null);
        assert_eq!(found.as_deref(), Some("it.items.pattern is not supported in a setting"));
    }

    #[test]
    fn a_schema_that_multiplies_work_is_given_up() {
        let schema = json!({ "items": { "enum": (0..5000).collect::<Vec<_>>() } });
        assert!(problem(&schema, &json!(vec![4999; 5000])).unwrap().ends_with("a million steps to check"));
    }
}
