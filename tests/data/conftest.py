import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.routes.get(self.path, self.server.otherwise)
        if isinstance(answer, list):
            answer = answer.pop(0)
        with suppress(OSError):  # the client gave up
            if callable(answer):
                answer(self)
            elif isinstance(answer, int):
                self.reply(b"", status=answer)
            else:
                self.reply(answer)

    def reply(self, body, *, status=200, headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} if headers is None else headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """A loopback stand-in for both FRED sites.

    ``routes`` maps a path to bytes, a status, a function of the handler, or a list of these in turn.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as site:
        site.routes, site.otherwise, site.asked, site.closing = {}, 404, [], threading.Event()
        site.url = f"http://127.0.0.1:{site.server_port}"
        for variable in ("XDLASSO_FRED_MD_URL", "XDLASSO_FRED_URL"):
            monkeypatch.setenv(variable, site.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr("xdlasso.data.fred._http.PAUSES", (0, 0))
        threading.Thread(target=site.serve_forever, args=(0.005,), daemon=True).start()
        yield site
        site.closing.set()
        site.shutdown()
