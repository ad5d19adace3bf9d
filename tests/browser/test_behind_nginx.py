"""The hosting page's example, run by a real nginx on loopback."""

import base64
import hashlib
import http.client
import io
import re
import shutil
import socket
import subprocess
import sys
from contextlib import suppress

import openpyxl
import pytest
from playwright.sync_api import expect
from websockets import InvalidStatus
from websockets.sync.client import connect

from dashboard.visit.database import Database
from engine import limits
from engine.decisions import Study
from tests.browser.driver import Server, Visitor
from tests.support import OBJECTS, ROOT, eventually, stored

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
ANN, BOB = ({"username": name, "password": "pumps"} for name in ("ann", "bob"))
HEADER = "X-Remote-User"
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


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("login"), options=["--user-header", HEADER]) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def address(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout reliatree.key"
    command = ["openssl", *certificate.split(), "-out", "reliatree.pem"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    digest = base64.b64encode(hashlib.sha1(ANN["password"].encode()).digest()).decode()
    (tmp_path / "reliatree.htpasswd").write_text(f"ann:{{SHA}}{digest}\nbob:{{SHA}}{digest}\n")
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

    visitor = Visitor(browser, address, ignore_https_errors=True, http_credentials=ANN)
    with visitor.context:
        sample = visitor.answer()
        visitor.upload("pair.csv", (OBJECTS / "pump_pair.csv").read_bytes())
        answer = visitor.answer()
        assert answer != sample
        # The draft follows the login.
        visitor.context.clear_cookies()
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


@pytest.mark.slow
def test_work_follows_the_login_and_a_browsers_earlier_work_can_be_claimed(
    browser, server, address
):
    db, secret = Database(server.folder / "data"), "before"
    earlier = Study("Earlier", stored("pump_pair").table)
    db.save_study(hashlib.sha256(secret.encode()).hexdigest(), earlier)

    def library_of(login, **options):
        url = f"{address}/library"
        return Visitor(browser, url, ignore_https_errors=True, http_credentials=login, **options)

    bob = library_of(BOB)
    with bob.context:
        bob.context.add_cookies([{"name": "reliatree_visitor", "value": secret, "url": address}])
        bob.visit(f"{address}/library")
        expect(bob.main).to_contain_text("This browser has 1 study from before the login")
        bob.click("Claim as mine")
        expect(bob.main).not_to_contain_text("This browser has 1 study")
    elsewhere = library_of(BOB)
    with elsewhere.context:
        expect(elsewhere.main).to_contain_text("Version 1 by bob on")
    ann = library_of(ANN, extra_http_headers={HEADER: "bob"})
    with ann.context:
        expect(ann.sidebar).to_contain_text("Logged in as ann")
        expect(ann.main).not_to_contain_text("Earlier")


@pytest.mark.slow
def test_past_the_proxy_nothing_is_served_without_the_header(server):
    def status(method, path, headers, source="127.0.0.1"):
        link = http.client.HTTPConnection("127.0.0.1", server.port, source_address=(source, 0))
        link.request(method, path, headers=headers)
        with link.getresponse() as response:
            link.close()
            return response.status

    for request in ("GET /", "GET /media/a.xlsx", "PUT /_stcore/upload_file/a/b", "GET /library"):
        assert status(*request.split(), {}) == 403
    assert status("GET", "/", {HEADER: "ann", "X-Forwarded-For": "127.0.0.9"}) == 200
    if sys.platform == "linux":
        assert (
            status("GET", "/", {HEADER: "ann", "X-Forwarded-For": "127.0.0.1"}, "127.0.0.2") == 403
        )

    stream = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    with connect(stream, proxy=None, additional_headers={HEADER: "ann"}) as allowed:
        assert allowed.response.status_code == 101
    with pytest.raises(InvalidStatus, match="403"), connect(stream, proxy=None):
        pass
