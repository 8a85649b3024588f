"""Start an image's own command inside its mounted root, and use the page. check-image.sh calls this."""

import json
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

ADDRESS = "http://127.0.0.1:8050/"


def fetch(path: str, body: bytes | None = None, kind: str = "application/json") -> str:
    request = Request(ADDRESS + path, body, {"Content-Type": kind})
    return build_opener(ProxyHandler({})).open(request, timeout=30).read().decode()


def main(root: Path, config: dict) -> None:
    inside = ["/usr/sbin/chroot", f"--userspec={config['User']}:{config['User']}", str(root)]
    environment = dict(entry.split("=", 1) for entry in config["Env"])
    began = time.monotonic()
    server = subprocess.Popen([*inside, *config["Entrypoint"], *config["Cmd"]], env=environment)
    try:
        health = [*inside, *config["Healthcheck"]["Test"][1:]]
        while subprocess.run(health, env=environment, capture_output=True).returncode:
            assert server.poll() is None and time.monotonic() < began + 60, "it never became healthy"
            time.sleep(0.2)
        print(f"Healthy after {time.monotonic() - began:.1f} s, as user {config['User']}")
        assert config["User"] != "0"
        assert subprocess.run(["touch", root / "tmp" / "probe"], capture_output=True).returncode, (
            "the root is writable"
        )
        assert "main.mjs" in fetch("")
        reply = json.loads(fetch("api/update", b"{}"))
        assert "Infections peak" in json.dumps(reply["page"])
        print("Countries listed:", "country:Italy" in json.dumps(reply["page"]))
        file = b"date,cases\n2020-03-01,1\n2020-03-02,3\n"
        head = json.dumps({"link": reply["link"], "files": [{"name": "a.csv", "size": len(file)}]}).encode()
        assert "place=upload" in fetch("api/read", head + b"\n" + file, "application/octet-stream")
        baked, used = (
            len(list((root / folder).rglob("*.nbc"))) for folder in ("opt/sirdash/kernels", "dev/shm/kernels")
        )
        assert baked == used > 0, "the kernels were compiled again"
        print("The image served the page, a scenario and an upload, with its compiled kernels.")
    finally:
        server.terminate()
        server.wait()


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(Path(sys.argv[2]).read_text())["Docker"]["config"])
