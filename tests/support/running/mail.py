"""A mail server on loopback, for one test."""

import email
from email.policy import default

from aiosmtpd.controller import Controller

from tests.support.running.processes import free_port


class MailServer:
    def __init__(self):
        self.messages, self.answer = [], "250 OK"
        self.address = {"host": "127.0.0.1", "port": free_port()}
        self._running = Controller(self, hostname="127.0.0.1", port=self.address["port"])

    async def handle_DATA(self, server, session, envelope):
        if self.answer is None or self.answer.startswith("250"):
            self.messages.append(email.message_from_bytes(envelope.content, policy=default))
        if self.answer is None:  # it takes the message, and the line drops before it says so
            server.transport.abort()
        return self.answer or "250 OK"

    def __enter__(self):
        self._running.start()
        return self

    def __exit__(self, *_):
        self._running.stop()
