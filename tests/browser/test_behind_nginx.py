"""The hosting page's example, run by a real nginx on loopback."""

import base64
import hashlib
import io
import re
import shutil
import socket
import subprocess
from contextlib import suppress

import openpyxl
import pytest

from engine import limits
from tests.browser.driver import Visitor
from tests.support import OBJECTS, ROOT, eventually

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
LOGIN = {"username": "ann", "password": "pumps"}
pytestmark = pytest.mark.skipif(
    not (NGINX and shutil.which("openssl")), reason="Needs nginx and openssl."
)


def configuration(folder, port, server):
    """The example, with only its addresses and paths changed."""
    example = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.S)
    block = example[1].replace("listen 443", f"listen 127.0.0.1:{port}")
    block = re.sub("/etc/(ssl|nginx)", str(folder), block.replace(":8501", f":{server.port}"))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    spools = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    return (
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f"http {{ access_log off; {spools} {block} }}"
    )


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
        return True


@pytest.fixture
def address(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout reliatree.key"
    command = ["openssl", *certificate.split(), "-out", "reliatree.pem"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    digest = base64.b64encode(hashlib.sha1(LOGIN["password"].encode()).digest()).decode()
    (tmp_path / "reliatree.htpasswd").write_text(f"{LOGIN['username']}:{{SHA}}{digest}\n")
    (tmp_path / "nginx.conf").write_text(configuration(tmp_path, port, server))
    with subprocess.Popen([NGINX, "-e", "stderr", "-c", tmp_path / "nginx.conf"]) as nginx:
        try:
            eventually(lambda: nginx.poll() is not None or listens(port))
            assert nginx.poll() is None
            yield f"https://127.0.0.1:{port}"
        finally:
            nginx.kill()


@pytest.mark.slow
def test_login_page_upload_download_and_link(browser, address, tmp_path):
    with browser.new_context(ignore_https_errors=True) as stranger:
        for path in ("/", "/_stcore/stream", "/_stcore/health"):
            assert stranger.request.get(address + path).status == 401

    visitor = Visitor(browser, address, ignore_https_errors=True, http_credentials=LOGIN)
    with visitor.context:
        sample = visitor.answer()
        visitor.upload("pair.csv", (OBJECTS / "pump_pair.csv").read_bytes())
        answer = visitor.answer()
        assert answer != sample
        # The draft is found by the cookie, so that passes too.
        visitor.visit(address)
        assert visitor.answer() == answer

        book = visitor.download(visitor.main.get_by_role("button", name="XLSX"))
        assert openpyxl.load_workbook(io.BytesIO(book)).sheetnames == ["Object"]

        largest = tmp_path / "largest.pdf"
        largest.write_bytes(b"%PDF-1.7".ljust(min(limits.FILE_BYTES, 100 * 10**6), b"\0"))
        with visitor.page.expect_response(re.compile("upload_file")) as upload:
            visitor.sidebar.locator("input[type=file]").set_input_files(largest)
        assert upload.value.ok
        visitor.main.get_by_text("was not read").wait_for()

        visitor.click("Save")
        visitor.click("Save and get a link")
        assert visitor.dialog.locator("code").inner_text().startswith(f"{address}/?study=")
