"""Run each hook with the real `pre-commit` on a scratch repository: first a good one, then with a fault.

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
    "models/schema.yml": "version: 2\nport: 1\n",
}
# Each hook's settings, and a file that it must refuse.
HOOKS = {
    "schemaglot": ("", "app.schema.json", '{"type": "object", "required": ["host"]}'),
    "schemaglot-validate": (", args: [app.schema.json]", "app.yaml", "host: 1\n"),
    "schemaglot-check": ("", "api/b.telepact.yaml", "- struct.B: {c: strin}\n"),
}


def commit(root: Path, files: dict[str, str]) -> str:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    git = ["git", "-C", str(root), "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "Files"]):
        subprocess.run(git + arguments, check=True)
    return subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        top = Path(folder)
        (top / "bin").mkdir()
        shutil.copy(sys.argv[1], top / "bin/schemaglot")
        environment = os.environ | {"PATH": f"{top / 'bin'}{os.pathsep}{os.environ['PATH']}", "PRE_COMMIT_HOME": str(top / "home")}
        revision = commit(top / "hooks", {MANIFEST.name: MANIFEST.read_text()})
        for hook, (settings, name, faulty) in HOOKS.items():
            config = f"repos: [{{repo: '{top / 'hooks'}', rev: '{revision}', hooks: [{{id: {hook}{settings}}}]}}]\n"
            for files, status in [(GOOD | {".pre-commit-config.yaml": config}, 0), ({name: faulty}, 1)]:
                commit(top / hook, files)
                command = [sys.executable, "-m", "pre_commit", "run", "--all-files"]
                done = subprocess.run(command, cwd=top / hook, env=environment, capture_output=True, text=True, check=False)
                if done.returncode != status or ("Passed", "error[")[status] not in done.stdout or "deprecated" in done.stdout:
                    sys.exit(f"{hook}: status {done.returncode}\n{done.stdout}{done.stderr}")
    print(f"{len(HOOKS)} hooks pass a good repository and refuse a faulty one")


if __name__ == "__main__":
    main()
