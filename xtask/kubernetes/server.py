"""A Kubernetes API server with no cluster behind it, on loopback."""

import contextlib
import http.client
import json
import socket
import ssl
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

TOKEN = "only-for-this-test"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Client:
    """One connection, for one thread."""

    def __init__(self, port: int, certificate: Path) -> None:
        self.port, self.certificate = port, certificate
        context = ssl.create_default_context(cafile=certificate)
        self.connection = http.client.HTTPSConnection("127.0.0.1", port, context=context, timeout=60)

    def another(self) -> "Client":
        return Client(self.port, self.certificate)

    def call(self, method: str, path: str, body: str | None = None, media: str = "json") -> tuple[int, bytes]:
        headers = {"authorization": f"Bearer {TOKEN}", "content-type": f"application/{media}"}
        self.connection.request(method, path, body.encode() if body else None, headers)
        answer = self.connection.getresponse()
        return answer.status, answer.read()

    def define(self, definition: dict[str, Any]) -> None:
        path = "/apis/apiextensions.k8s.io/v1/customresourcedefinitions"
        status, answer = self.call("POST", path, json.dumps(definition))
        assert status == 201, answer

    def refusal(self, path: str, text: str) -> str | None:
        """What the server says against a strict create, which it does not carry out."""
        media = "json" if text.startswith("{") else "yaml"
        status, answer = self.call("POST", f"{path}?dryRun=All&fieldValidation=Strict", text, media)
        return None if status == 201 else f"{status} {answer.decode()}"


@contextlib.contextmanager
def running(tools: Path) -> Iterator[Client]:
    """`tools` is the folder that has `etcd` and `kube-apiserver`."""
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack:
        folder, port = Path(name), free_port()
        store, peer = (f"http://127.0.0.1:{free_port()}" for _ in range(2))
        (folder / "tokens").write_text(f"{TOKEN},tester,1,system:masters\n")
        key, certificate = folder / "key.pem", folder / "certificate.pem"
        request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
        subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
        programs = {
            "etcd": {
                "data-dir": folder / "etcd",
                "listen-client-urls": store,
                "advertise-client-urls": store,
                "listen-peer-urls": peer,
            },
            "kube-apiserver": {
                "etcd-servers": store,
                "bind-address": "127.0.0.1",
                "advertise-address": "127.0.0.1",
                "endpoint-reconciler-type": "none",
                "secure-port": port,
                "tls-cert-file": certificate,
                "tls-private-key-file": key,
                "token-auth-file": folder / "tokens",
                "service-account-issuer": "https://127.0.0.1",
                "service-account-key-file": key,
                "service-account-signing-key-file": key,
                # So that no namespace has to exist.
                "disable-admission-plugins": "NamespaceLifecycle,ServiceAccount",
            },
        }
        log = stack.enter_context((folder / "log").open("w"))
        for program, flags in programs.items():
            arguments = [f"--{flag}={value}" for flag, value in flags.items()]
            process = stack.enter_context(subprocess.Popen([tools / program, *arguments], stdout=log, stderr=log))
            stack.callback(process.kill)
        for _ in range(120):
            time.sleep(0.5)
            client = Client(port, certificate)
            with contextlib.suppress(OSError):
                if client.call("GET", "/readyz")[0] == 200:
                    yield client
                    return
        raise SystemExit(f"the server did not start:\n{(folder / 'log').read_text()[-2000:]}")
