"""Print the peak memory after a warm-up, and after so many rounds of ten calls, valid and invalid."""

import resource
import sys
from contextlib import suppress

import schemaglot

SCHEMA = schemaglot.compile({"uniqueItems": True, "items": {"type": "integer"}}, dialect="json-schema")


def peak_after(rounds):
    for number in range(rounds):
        valid, invalid = [number, 10**30 + number], [f"é{number}", {"a": float("nan")}]
        assert SCHEMA.is_valid(valid) and not SCHEMA.is_valid(invalid)
        assert SCHEMA.is_valid_json(f"[{number}]") and not SCHEMA.is_valid_json(f"[{number}, {number}]")
        assert SCHEMA.loads(SCHEMA.dumps(valid)) == valid
        assert list(SCHEMA.iter_errors(invalid))
        for call, argument in [(SCHEMA.validate, invalid), (SCHEMA.validate_json, "[[]]"), (SCHEMA.dumps, invalid)]:
            with suppress(schemaglot.ValidationError):
                call(argument)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


print(peak_after(1000), peak_after(int(sys.argv[1])))
