"""No Python code, and no other thread, can change a value while the engine walks it in place."""

import subprocess
import sys

PROGRAM = """
import codecs, gc, signal, sys, threading
import schemaglot

schema = schemaglot.compile({"additionalProperties": {"items": {"minimum": 0, "minLength": 1}, "uniqueItems": True}})
shared, is_done, intrusions = {}, False, 0

def scramble(*_):
    for part in list(shared.values()):
        part.clear()
    shared.clear()

def intrude(*_):
    global intrusions
    intrusions += 1
    scramble()
    return "Named"

class Meta(type):
    __name__ = __module__ = property(intrude)
class Foreign(metaclass=Meta):
    __repr__ = __str__ = __index__ = intrude
class Big(int):
    __index__ = __int__ = __str__ = __repr__ = __abs__ = __format__ = bit_length = to_bytes = intrude
class Text(str):
    __str__ = encode = intrude
class Items(list):
    __len__ = __getitem__ = intrude
class Cycle:
    def __init__(self):
        self.own = self
    __del__ = scramble

def fill(turn):
    odd = [Big(2**70 + turn), Foreign(), Text("é" * turn.bit_length()), "\\ud800", -(2**200)][turn % 5]
    shared.update({f"k{n}": Items([odd, n + 0.5, [turn], f"{turn}é", 2**64 + n]) for n in range(3)})

def meddle():
    while not is_done:
        scramble()
        fill(1)

def replaced(error):
    scramble()
    return "?", error.end

def walk(turns):
    for turn in range(turns):
        fill(turn)
        Cycle()
        [schema.is_valid, lambda it: list(schema.iter_errors(it))][turn % 2](shared)

sys.setswitchinterval(1e-5)
gc.set_threshold(3)
signal.signal(signal.SIGALRM, scramble)
signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
thread = threading.Thread(target=meddle)
thread.start()
try:
    walk(100_000)
    assert intrusions == 0, intrusions
    # A function of the program's own may change the value that is being checked.
    plain, rules = schema, {"additionalProperties": {"items": {"format": "any", "x-any": 1}}}
    meddling = lambda *_: scramble() or True
    schema = schemaglot.compile(rules, formats={"any": meddling}, keywords={"x-any": meddling})
    walk(2_000)
    schema = plain
    codecs.register_error("strict", replaced)
    # Values are now copied first, which may ask them what they hold.
    Big, Text, Items = int, str, list
    walk(2_000)
finally:
    is_done = True
    signal.setitimer(signal.ITIMER_REAL, 0)
    thread.join()
assert schema.is_valid({"a": [2**70, "é"]}) and not schema.is_valid({"a": [-(2**70)]})
print("survived")
"""


def test_values_that_change_during_walks_crash_nothing():
    # In a process of its own, whose allocator overwrites what is freed.
    output = subprocess.check_output([sys.executable, "-X", "dev", "-c", PROGRAM], text=True)
    assert output == "survived\n"
