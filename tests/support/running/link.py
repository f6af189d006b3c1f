"""A camp's satellite link: a proxy to one test server, which can fail in the ways that they do."""

import http.client
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

UP, DOWN, PORTAL, JSON_PORTAL, LOSES_REPLIES = "up", "down", "portal", "json portal", "loses"
PORTALS = {
    PORTAL: ("text/html", b"<h1>Buy more minutes</h1>"),
    JSON_PORTAL: ("application/json", b'{"status": "ok"}'),
}


class Link(ThreadingHTTPServer):
    """In the last two states only uploads fail. `uploads` lists the server's answers to them."""

    def __init__(self, server_port):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.server_at, self.state, self.uploads, self.intercepted = server_port, UP, [], 0
        self.bytes = 0  # sent to the browser, headers included
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def handle_error(self, request, client_address):
        """A browser that closes, or a server that restarts, drops connections."""

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        link = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        upload = self.command == "POST" and self.path.startswith("/api/")
        if link.state == DOWN:
            return
        if link.state == PORTAL or (link.state == JSON_PORTAL and upload):
            link.intercepted += 1
            kind, content = PORTALS[link.state]
            self._answer(200, [("Content-Type", kind)], content)
            return
        server = http.client.HTTPConnection("127.0.0.1", link.server_at)
        server.request(self.command, self.path, body, dict(self.headers))
        reply = server.getresponse()
        content = reply.read()
        server.close()
        lost = upload and link.state == LOSES_REPLIES
        if upload:
            link.uploads.append(reply.status)
        if not lost:
            self._answer(reply.status, reply.getheaders(), content)

    do_POST = do_GET

    def _answer(self, status, headers, content):
        self.server.bytes += len(content) + sum(len(f"{n}: {v}\r\n") for n, v in headers)
        self.send_response_only(status)
        for name, value in headers:
            if name.lower() not in ("content-length", "transfer-encoding", "connection"):
                self.send_header(name, value)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)
