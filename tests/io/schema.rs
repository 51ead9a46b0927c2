//! The JSON Schema and the reader agree.

use deboor::io::{self, Format::Json, WriteOptions};
use serde_json::{Value, json};

use crate::common::*;

/// Checks the keywords that the schema uses. A valid value gives the properties that were evaluated.
fn check<'a>(root: &Value, schema: &Value, value: &'a Value) -> Option<Vec<&'a String>> {
    let list = |value: &'a Value| value.as_array().into_iter().flatten();
    let keys = || value.as_object().into_iter().flat_map(|object| object.keys());
    let length = value.as_array().map(|list| list.len() as f64);
    let mut evaluated = Vec::new();
    for (keyword, rule) in schema.as_object().unwrap() {
        let options = rule.as_array().map_or(std::slice::from_ref(rule), Vec::as_slice);
        let bound = |found: Option<f64>, holds: fn(&f64, &f64) -> bool| {
            found.is_none_or(|x| holds(&x, &rule.as_f64().unwrap()))
        };
        let holds = match keyword.as_str() {
            "$schema" | "$defs" | "title" | "description" | "default" => true,
            "additionalProperties" => keys().all(|key| {
                schema["properties"].get(key).is_some()
                    || (rule.is_object() && check(root, rule, &value[key]).is_some())
            }),
            "unevaluatedProperties" => true,
            "$ref" => check(root, root.pointer(&rule.as_str()?[1..]).unwrap(), value)
                .map(|keys| evaluated.extend(keys))
                .is_some(),
            "allOf" | "anyOf" | "oneOf" => {
                let valid: Vec<_> =
                    options.iter().filter_map(|option| check(root, option, value)).collect();
                evaluated.extend(valid.iter().flatten());
                match keyword.as_str() {
                    "allOf" => valid.len() == options.len(),
                    "anyOf" => !valid.is_empty(),
                    _ => valid.len() == 1,
                }
            }
            "properties" => keys().filter(|key| rule.get(key).is_some()).all(|key| {
                evaluated.push(key);
                check(root, &rule[key], &value[key]).is_some()
            }),
            "type" => options.iter().any(|kind| match kind.as_str().unwrap() {
                "object" => value.is_object(),
                "array" => value.is_array(),
                "string" => value.is_string(),
                "boolean" => value.is_boolean(),
                "number" => value.is_number(),
                "integer" => value.is_i64(),
                _ => value.is_null(),
            }),
            "required" => {
                !value.is_object() || options.iter().all(|key| keys().any(|found| key == found))
            }
            "const" | "enum" => options.contains(value),
            "items" => list(value).all(|item| check(root, rule, item).is_some()),
            "minItems" => bound(length, f64::ge),
            "maxItems" => bound(length, f64::le),
            "minimum" => bound(value.as_f64(), f64::ge),
            "maximum" => bound(value.as_f64(), f64::le),
            "exclusiveMinimum" => bound(value.as_f64(), f64::gt),
            other => panic!("this test does not know the keyword {other}"),
        };
        holds.then_some(())?;
    }
    let is_open = schema.get("unevaluatedProperties").is_none();
    (is_open || keys().all(|key| evaluated.contains(&key))).then_some(evaluated)
}

fn schema() -> Value {
    serde_json::from_str(include_str!("../../assets/scene.schema.json")).unwrap()
}

fn is_valid(scene: &Value) -> bool {
    let schema = schema();
    check(&schema, &schema, scene).is_some()
}

/// Calls `visit` with the JSON pointer and the name of every member of every object.
fn members(value: &Value, pointer: &str, visit: &mut impl FnMut(&str, &str)) {
    for (name, member) in value.as_object().into_iter().flatten() {
        visit(pointer, name);
        members(member, &format!("{pointer}/{name}"), visit);
    }
    for (index, element) in value.as_array().into_iter().flatten().enumerate() {
        members(element, &format!("{pointer}/{index}"), visit);
    }
}

fn each_member(visit: impl Fn(&Value, &str, &str)) {
    for text in [SCENE, OPTIONAL] {
        let scene: Value = serde_json::from_str(text).unwrap();
        members(&scene, "", &mut |pointer, name| visit(&scene, pointer, name));
    }
}

#[test]
fn what_we_ship_and_write_is_valid() {
    let path = folder("schema").join("scene.json");
    for text in [SCENE, OPTIONAL, io::SAMPLE] {
        io::write(&path, &read(text, Json), &WriteOptions::default()).unwrap();
        for text in [text, &std::fs::read_to_string(&path).unwrap()] {
            assert!(is_valid(&serde_json::from_str(text).unwrap()));
        }
    }
}

#[test]
fn the_version_1_files_use_every_field() {
    members(&schema(), "", &mut |pointer, name| {
        assert!(
            !pointer.ends_with("/properties")
                || [SCENE, OPTIONAL].concat().contains(&format!("\"{name}\":")),
            "{name}"
        );
    });
}

#[test]
fn both_refuse_a_misspelt_field_and_a_wrong_type() {
    each_member(|scene, pointer, name| {
        let changes = [
            (format!("{name}x"), scene.pointer(pointer).unwrap()[name].clone()),
            (name.into(), json!([[[[]]]])),
        ];
        // A value may have any name.
        for (key, value) in changes.into_iter().skip(pointer.ends_with("/values").into()) {
            let mut changed = scene.clone();
            changed.pointer_mut(pointer).unwrap()[&key] = value;
            assert!(!is_valid(&changed), "the schema takes {pointer}/{key}");
            assert!(
                try_read(changed.to_string(), Json).is_err(),
                "the reader takes {pointer}/{key}"
            );
        }
    });
}

#[test]
fn the_schema_requires_no_more_than_the_reader() {
    each_member(|scene, pointer, name| {
        let mut changed = scene.clone();
        changed.pointer_mut(pointer).unwrap().as_object_mut().unwrap().remove(name);
        assert!(
            is_valid(&changed) || try_read(changed.to_string(), Json).is_err(),
            "{pointer}/{name}"
        );
    });
}
