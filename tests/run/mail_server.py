"""A mail server on this machine, whose answers a test can set."""

import asyncio
import email
import socket
from contextlib import contextmanager
from email import policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Mailbox(list):
    """The letters that it accepted, each with its `recipients` and its `raw` bytes."""

    def __init__(self):
        self.password = "right"
        # Answers to RCPT, and to DATA, by address.
        self.refusals, self.data_refusals = {}, {}
        self.quit, self.seconds_to_accept = "221 Bye", 0

    @property
    def reached(self):
        return sorted(address for letter in self for address in letter.recipients)

    def authenticate(self, server, session, envelope, mechanism, login):
        return AuthResult(success=login.password == self.password.encode(), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        for address in self.data_refusals.keys() & envelope.rcpt_tos:
            return self.data_refusals[address]
        letter = email.message_from_bytes(envelope.content, policy=policy.default)
        letter.recipients, letter.raw = envelope.rcpt_tos, envelope.content
        self.append(letter)
        await asyncio.sleep(self.seconds_to_accept)
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        return self.quit


@contextmanager
def mail_server(**options):
    mailbox = Mailbox()
    with socket.create_server(("127.0.0.1", 0)) as free:
        mailbox.port = free.getsockname()[1]
    server = Controller(
        mailbox,
        hostname="127.0.0.1",
        port=mailbox.port,
        server_hostname="test",
        authenticator=mailbox.authenticate,
        **{"auth_require_tls": False, "enable_SMTPUTF8": False} | options,
    )
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()
