"""A definition with one field for each corner of the server's rules, and values to try in every field."""

from typing import Any

Json = dict[str, Any]

FORMATS = [
    *("bsonobjectid", "byte", "cidr", "creditcard", "date", "date-time", "duration", "email", "hexcolor", "hostname"),
    *("ipv4", "ipv6", "isbn", "isbn10", "isbn13", "k8s-long-name", "k8s-short-name", "mac", "password", "rgbcolor"),
    *("ssn", "uri", "uuid", "uuid3", "uuid4", "uuid5", "int32", "other"),
]
TEXT: Json = {"type": "string", "maxLength": 60}
WHOLE: Json = {"type": "integer"}
PAIR: Json = {"type": "object", "properties": {"a": WHOLE, "b": TEXT, "x-y": WHOLE, "if": WHOLE}}
PAIRS: Json = {"type": "array", "maxItems": 9, "items": PAIR}
NUMBERS: Json = {"type": "array", "maxItems": 9, "items": WHOLE}
MAP: Json = {"type": "object", "maxProperties": 9, "additionalProperties": WHOLE}
KEEP: Json = {"x-kubernetes-preserve-unknown-fields": True}
EITHER: Json = {"x-kubernetes-int-or-string": True}

RULES: list[tuple[Json, str]] = [
    *((TEXT, rule) for rule in [
        "size(self) == 1", "self.matches('^\\\\w+$')", "isIP(self)", "isCIDR(self)", "isURL(self)", "isQuantity(self)",
        "isIP(self) && ip(self).family() == 4", "quantity(self).isLessThan(quantity('1Gi'))", "int(self) > 0",
        "duration(self) > duration('1s')", "self.split('.').size() == 2", "self.lowerAscii() == self",
        "!format.dns1123Label().validate(self).hasValue()", "self.substring(1) == ''", "self.indexOf('.') == 1",
        "self.find('[0-9]+') != ''", "isSemver(self)", "self in ['a', 'é']", "double(self) > 1.0", "self < 'b'",
        "timestamp(self) > timestamp('2020-01-01T00:00:00Z')", "url(self).getHost() == 'example.com'", "bool(self)",
        "cidr('192.0.2.0/24').containsIP(self)", "self.trim().replace('a', '') == ''", "'%s!'.format([self]) == 'a!'",
        "self.startsWith('a') || self.endsWith('m') || self.contains(':')", "self != 'oldSelf' && self != 'a'",
    ]),
    *((PAIR, rule) for rule in [
        "self.a > 0", "has(self.a) != has(self.b)", "self.?a.orValue(5) > 1", "has(self.x__dash__y) || has(self.__if__)",
        "self.?a.optMap(it, it + 1).orValue(0) == 2", "self.?b.hasValue()", "self.a == 1 || self.b == 'x'",
        "[self.?a, self.?__if__].exists_one(it, it.hasValue())", "self.?a.or(self.?__if__).orValue(0) == 1",
        "[has(self.a), has(self.b)].exists_one(it, it)", "(has(self.a) ? 1 : 0) + (has(self.b) ? 1 : 0) <= 1",
    ]),
    *((PAIRS, rule) for rule in [
        "self.exists(it, it.a == 1)", "!self.all(it, it.a == 2)", "self.all(p, self.exists_one(q, p == q))",
        "self.filter(it, has(it.b)).size() <= 1", "self.map(it, it.?a.orValue(0)).sum() > 1", "self[0].a == 1",
    ]),
    *((NUMBERS, rule) for rule in [
        "self.isSorted()", "self.all(i, it, it > i)", "sets.contains([1, 2], self)", "self.max() == 2", "1 in self",
        "self.transformList(i, it, it * i) == [0, 2]", "self + [1] == [1]",
    ]),
    *((MAP, rule) for rule in [
        "self.all(key, self[key] > 1)", "'a' in self", "self.exists(key, it, key == 'a' && it == 1)", "self.a == 1",
        "self.transformMap(key, it, it + 1) == {'a': 2}", "self[?'a'].orValue(0) == 1",
    ]),
    (EITHER, "type(self) == string ? self.endsWith('m') : self > 1"),
    (EITHER, "self == 1 || self == 'a'"),
    ({"type": "number"}, "self > 1 && self / 2.0 < 1.0"),
    (WHOLE, "self % 2 == 0 && self + 1 > self"),
    (WHOLE | {"nullable": True}, "self > 1"),
    (TEXT | {"format": "duration"}, "self >= duration('5m')"),
    (TEXT | {"format": "date-time"}, "self.getFullYear() == 2026"),
    (TEXT | {"format": "byte"}, "size(self) == 2"),
]  # fmt: skip

SCHEMAS: list[Json] = [
    *({"type": "string", "format": name} for name in FORMATS),
    *({"type": kind, "format": name} for kind in ("integer", "number") for name in ("int32", "int64", "float")),
    *(schema | {"x-kubernetes-validations": [{"rule": rule}]} for schema, rule in RULES),
    WHOLE | {"x-kubernetes-validations": [{"rule": "oldSelf.hasValue() || self > 1", "optionalOldSelf": True}]},
    WHOLE | {"minimum": 1, "exclusiveMinimum": True},
    WHOLE | {"multipleOf": 2},
    WHOLE | {"enum": [1, 2]},
    {"type": "number", "multipleOf": 0.5, "maximum": 2},
    {"type": "string", "minLength": 1, "maxLength": 1},
    {"type": "string", "nullable": True, "enum": ["a"]},
    {"type": "string", "nullable": True, "enum": ["a", None]},
    {"type": "string", "nullable": True, "not": {"enum": ["a"]}},
    EITHER | {"anyOf": [WHOLE, {"type": "string"}], "pattern": "^[0-9]+m$"},
    KEEP,
    KEEP | PAIR,
    KEEP | PAIRS,
    KEEP | {"type": "object", "x-kubernetes-embedded-resource": True},
    PAIR | {"x-kubernetes-embedded-resource": True},
    PAIR | {"oneOf": [{"required": ["a"]}, {"required": ["b"]}]},
    PAIR | {"anyOf": [{"properties": {"a": {"minimum": 2}}}], "minProperties": 1},
    PAIRS | {"items": PAIR | {"required": ["a"]}, "x-kubernetes-list-type": "map", "x-kubernetes-list-map-keys": ["a"]},
    NUMBERS | {"x-kubernetes-list-type": "set"},
    NUMBERS | {"items": WHOLE | {"default": 1}},
    NUMBERS | {"items": WHOLE | {"nullable": True}},
    NUMBERS | {"items": KEEP},
    MAP | {"minProperties": 1},
    MAP | {"additionalProperties": WHOLE | {"default": 1}, "required": ["a"]},
    {"type": "object", "additionalProperties": True},
]

STRINGS = r"""|a|A|é|a.b|a b| a|1|-1|1.5|0|true|5m|100m|1Gi|2G|1e3|1h30m|3 days|1d|.5s|1.2.3|v1.2.3|aGk=|aGk|aGl=|#fa0|fa0|
2026-01-02|2026-02-30|2026-1-2|2026-01-02T03:04:05Z|2026-01-02t03:04:05.1+01:00|2026-01-02T03:04:60Z|2026-01-02T03:04:05|
192.0.2.1|192.0.2.01|192.0.2.256|192.0.2.0/24|192.0.2.0/33|2001:db8::1|2001:db8::/32|::ffff:192.0.2.1|fe80::1%eth0|
a@example.com|A <a@example.com>|a@b|a@|a..b@c|example.com|example.com.|a-b|a-b-c|-a|a_b|a.b1|*.example.com|*|/a/b|/a b|/%zz|
https://example.com|https://example.com:x|https://a b/|https://[::1]:1/a?b=%|urn:a|//a|:a|oldSelf|
00:00:5e:00:53:01|0000.5e00.5301|00-00-5e-00-53|rgb(0, 0,255)|rgb(0,0,256)|000-00-0000|000000000|0321751043|0321751044|
978-0321751041|4111 1111 1111 1111|4111111111111112|0123456789abcdef01234567|00000000-0000-4000-8000-000000000000|
00000000000030000000000000000000|00000000-0000-5000-7000-000000000000""".replace("\n", "").split("|")
POD: Json = {"apiVersion": "v1", "kind": "Pod"}
OTHERS: list[Any] = [
    *(None, True, 0, 1, 2, -1, 1.0, 1.5, 2**31, 2**63 - 1, 2**63, 1e40, "a", "100m"),
    *([], [1], [1, 2], [2, 1], [1, 1], [None], [1, None], [{}], [{"a": 1}], [{"z": 1}], [{"b": "x"}, {"a": 1}]),
    *([{"a": 1}, {"a": 1}], [{"a": 1, "b": "x"}, {"a": 2, "b": "x"}]),
    *({}, {"a": 1}, {"a": 2}, {"a": None}, {"b": "x"}, {"a": 1, "b": "x"}, {"x-y": 1}, {"if": 1}, {"z": 1}),
    *({"z": {"y": 1}}, {"z": [{}]}, POD, POD | {"kind": "a b"}, POD | {"apiVersion": "a/b/c"}, POD | {"kind": ""}),
    *(POD | {"metadata": it} for it in ({"name": "A_b"}, {"name": "a/b"}, {"z": 1}, {"labels": {"a": "b c"}}, None)),
]
OWNER: Json = POD | {"name": "a", "uid": "b"}
METADATA: list[Json] = [
    *({"name": it} for it in ("", "a.b", "a..b", "a" * 253, "a" * 254, None)),
    *({"name": None, "generateName": it} for it in ("a-", "a.", "a", "A-", "-", "a--", "a.-", "a" * 253, "")),
    *({key: {it: "a"}} for key in ("labels", "annotations") for it in ("A.b/c", "a/b/c", "/a", "a" * 64, "a/B_c", "")),
    *({"labels": {"a": it}} for it in ("", None, "a" * 63, "a" * 64, "-", True)),
    *({"finalizers": [it]} for it in ("a", "a b", "a.b/c", None)),
    *({"ownerReferences": it} for it in ([OWNER], [POD], [OWNER | {"controller": True, "uid": it} for it in "cd"])),
    *({"creationTimestamp": it} for it in ("soon", "", "2026-01-02T03:04:05Z", "2026-01-02t03:04:05z")),
    *({"annotations": {"a": "a" * 300_000}}, {"generation": -1}, {"uid": "a"}, {"managedFields": []}),
]


def definition() -> Json:
    spec = {"type": "object", "properties": {f"f{index}": it for index, it in enumerate(SCHEMAS)}}
    schema = {"type": "object", "properties": {"spec": spec, "status": PAIR | {"required": ["a"]}}}
    version = {"name": "v1", "served": True, "storage": True, "subresources": {"status": {}}}
    return {
        "apiVersion": "apiextensions.k8s.io/v1",
        "kind": "CustomResourceDefinition",
        "metadata": {"name": "probes.example.com"},
        "spec": {
            "group": "example.com",
            "scope": "Namespaced",
            "names": {"kind": "Probe", "plural": "probes"},
            "versions": [version | {"schema": {"openAPIV3Schema": schema}}],
        },
    }


def manifests() -> list[Json]:
    plain: Json = {"apiVersion": "example.com/v1", "kind": "Probe", "metadata": {"name": "a"}}
    found = [plain | {"metadata": plain["metadata"] | it} for it in METADATA] + [plain | {"status": it} for it in OTHERS]
    for index, schema in enumerate(SCHEMAS):
        values = [*STRINGS, None] if schema.get("type") == "string" else OTHERS
        found += [plain | {"spec": {f"f{index}": it}} for it in values]
    return found
