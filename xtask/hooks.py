"""Run each hook with the real `pre-commit` on a scratch repository: a good one, one with a fault, and the
situations that hooks tend to get wrong.

usage: hooks.py BINARY
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

MANIFEST = Path(__file__).parent.parent / ".pre-commit-hooks.yaml"
GOOD = {
    "app.schema.json": '{"type": "object", "required": ["port"]}',
    "app.yaml": "# yaml-language-server: $schema=app.schema.json\nport: 1\n",
    "api/a.telepact.yaml": "- struct.A: {b: struct.B}\n",
    "api/b.telepact.yaml": "- struct.B: {c: string}\n",
    "user.schema.json": '{"$ref": "app.schema.json"}',
    "models/schema.yml": "version: 2\nport: 1\n",
}
# Each hook's settings, a file that it must refuse with its text, and the files that it cannot do without.
AUTO = ("", "app.schema.json", '{"type": "object", "required": ["host"]}', ["app.schema.json"])
HOOKS = {
    "schemaglot": AUTO,
    # To build the wheel takes minutes, so this one runs the same command from the PATH.
    "schemaglot-python": (", language: unsupported", *AUTO[1:]),
    "schemaglot-validate": (", args: [app.schema.json]", "app.yaml", "host: 1\n", ["app.schema.json"]),
    "schemaglot-check": ("", "api/b.telepact.yaml", "- struct.B: {c: strin}\n", ["app.schema.json", "api/b.telepact.yaml"]),
}
SCRATCH = {"scratch.yaml": "# $schema: app.schema.json\nhost: 1\n", "scratch.schema.json": '{"type": 1}'}


def write(root: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def git(root: Path, *arguments: str) -> str:
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    return subprocess.check_output(["git", "-C", str(root), *identity, *arguments], text=True).strip()


def commit(root: Path, files: dict[str, str]) -> str:
    write(root, files)
    for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "Files"]):
        git(root, *arguments)
    return git(root, "rev-parse", "HEAD")


def expect(root: Path, status: int, words: str, *arguments: str) -> None:
    command = [sys.executable, "-m", "pre_commit", "run", *arguments]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)
    if done.returncode != status or (words not in done.stdout if words else done.stdout) or "deprecated" in done.stdout:
        sys.exit(f"{root.name} {arguments}: status {done.returncode}\n{done.stdout}{done.stderr}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        top = Path(folder)
        (top / "bin").mkdir()
        shutil.copy(sys.argv[1], top / "bin/schemaglot")
        os.environ.update(PATH=f"{top / 'bin'}{os.pathsep}{os.environ['PATH']}", PRE_COMMIT_HOME=str(top / "home"))
        revision = commit(top / "hooks", {MANIFEST.name: MANIFEST.read_text()})
        for hook, (settings, name, faulty, needed) in HOOKS.items():
            root = top / hook
            config = f"repos: [{{repo: '{top / 'hooks'}', rev: '{revision}', hooks: [{{id: {hook}{settings}}}]}}]\n"
            commit(root, GOOD | {".pre-commit-config.yaml": config})
            write(root, SCRATCH)
            expect(root, 0, "Passed", "--all-files")
            expect(root, 0, "Passed")
            for deleted in needed:
                git(root, "rm", "-q", deleted)
                expect(root, 1, "error[")
                git(root, "reset", "-q", "--hard")
            commit(root, {name: faulty})
            expect(root, 1, "error[", "--all-files")
            expect(root, 0, "", "--hook-stage", "commit-msg", "--commit-msg-filename", ".git/COMMIT_EDITMSG")
    print(f"{len(HOOKS)} hooks refuse a fault and a deleted schema, and mind neither a scratch file nor a commit's message")


if __name__ == "__main__":
    main()
