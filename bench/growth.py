"""How time and memory grow when an input grows tenfold.

usage: growth.py BINARY [WORDS ...]    With words, only the rows whose table and name have one of them.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from growth_inputs import Case, cases

MAX_GROWTH = 13
MAX_SECONDS_TO_LIMIT = 2
# A shorter run counts as this long, since the clock and the start of a process decide its time.
MIN_SECONDS = 0.005
ROUNDS = 3
GUARD = 'ulimit -v 4000000 -t 10; exec "$@"'
LIMITS = ("limit", "--max-")


@dataclass
class Run:
    seconds: float
    megabytes: float
    input_megabytes: float
    has_crashed: bool
    is_at_limit: bool


def write(case: Case, size: int, folder: Path) -> None:
    """A child of ours would start with our peak memory, so another process makes the files."""
    if child := os.fork():
        os.waitpid(child, 0)
        return
    for name, content in case.files(size).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content if isinstance(content, str) else json.dumps(content))
    os._exit(0)


def run_once(binary: str, case: Case, folder: Path) -> Run:
    with tempfile.TemporaryFile() as output:
        arguments = ["bash", "-c", GUARD, "-", binary, *case.command.split()]
        child = subprocess.Popen(arguments, cwd=folder, stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        start = output.read(20_000).decode(errors="replace")
    return Run(
        seconds=usage.ru_utime + usage.ru_stime,
        megabytes=usage.ru_maxrss * 1024 / 1e6,
        input_megabytes=sum(file.stat().st_size for file in folder.glob("d.*")) / 1e6,
        has_crashed=child.returncode not in (0, 1, 2),
        is_at_limit=child.returncode != 0 and any(words in start for words in LIMITS),
    )


def measure(binary: str, case: Case, size: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        write(case, size, Path(folder))
        runs = [run_once(binary, case, Path(folder))]
        while len(runs) < ROUNDS and runs[0].seconds < 1:
            runs.append(run_once(binary, case, Path(folder)))
    return min(runs, key=lambda run: run.seconds)


def row(binary: str, case: Case) -> tuple[list[str], bool]:
    """The cells for one case, and whether it grows too fast."""
    small, large = (measure(binary, case, size) for size in (case.size, 10 * case.size))
    time, memory = large.seconds / max(small.seconds, MIN_SECONDS), large.megabytes / small.megabytes
    is_stopped = large.is_at_limit and large.seconds <= MAX_SECONDS_TO_LIMIT
    is_too_fast = large.has_crashed or (max(time, memory) > MAX_GROWTH and not is_stopped)
    remarks = ["grows too fast"] if is_too_fast else ["at a limit"] if is_stopped else []
    if case.table == "reading" and not is_stopped:
        remarks.append(f"{large.megabytes / large.input_megabytes:.1f}x the text")
    figures = [f"{large.seconds:.2f}", f"{time:.1f}x", f"{large.megabytes:.0f}", f"{memory:.1f}x"]
    return [case.name, f"{10 * case.size:,}", *figures, ", ".join(remarks)], is_too_fast


def show(cells: list[str]) -> None:
    print(f"| {cells[0]:42} | {' | '.join(f'{cell:>10}' for cell in cells[1:-1])} | {cells[-1]} |", flush=True)


def main(binary: str, *words: str) -> None:
    chosen = [it for it in cases() if not words or any(word in f"{it.table}: {it.name}" for word in words)]
    too_fast = 0
    for table in dict.fromkeys(case.table for case in chosen):
        print()
        show([table, "size", "CPU, s", "growth", "peak, MB", "growth", ""])
        show(["---"] * 7)
        for case in (case for case in chosen if case.table == table):
            cells, is_too_fast = row(str(Path(binary).resolve()), case)
            show(cells)
            too_fast += is_too_fast
    print(f"\n{too_fast} of {len(chosen)} inputs take more than {MAX_GROWTH} times as much at ten times the size.")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
