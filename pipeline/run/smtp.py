"""Handing one letter to the mail server, with the server's answer for each recipient."""

import os
import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import formataddr, formatdate, make_msgid
from pathlib import Path
from typing import NamedTuple

from pipeline.common.messages import message, message_of
from pipeline.settings.mail import Mailbox, MailSettings

PASSWORD_VARIABLE = "RUNLIFE_SMTP_PASSWORD"
SECONDS_TO_CONNECT = 30.0
# RFC 5321 gives a server this long to accept a message. Leaving sooner would send it twice.
_SECONDS_TO_ACCEPT = 600
# Seven bits pass through any server.
_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


class Refusal(NamedTuple):
    cause: str
    is_final: bool


def deliver(
    settings: MailSettings, to: Sequence[Mailbox], subject: str, body: str, pdf: Path | None
) -> dict[Mailbox, Refusal]:
    """Returns the recipients who did not get it."""

    def attempt(group: Sequence[Mailbox]) -> dict[Mailbox, Refusal]:
        try:
            content = _content(settings.sender_mailbox, group, subject, body, pdf)
            with _connected(settings) as server:
                refusals, is_cut_short = _transaction(server, settings, group, content)
        except (OSError, ValueError) as error:
            cause = message("mail.through", host=settings.host, cause=_cause(error))
            return dict.fromkeys(group, Refusal(cause, is_final=False))
        # One recipient may have spoilt it for all, so each gets a letter of their own.
        if is_cut_short and len(group) > 1:
            return {name: why for each in group for name, why in attempt([each]).items()}
        return refusals

    # An address that needs SMTPUTF8 must not make the others need it.
    groups = [[each for each in to if each.needs_utf8 == needs] for needs in (False, True)]
    return {name: why for group in groups if group for name, why in attempt(group).items()}


def _transaction(
    server: smtplib.SMTP, settings: MailSettings, to: Sequence[Mailbox], content: bytes
) -> tuple[dict[Mailbox, Refusal], bool]:
    """The refusals, and whether the server gave up on the letter as a whole."""
    sender = settings.sender_mailbox
    options = ["SMTPUTF8"] if sender.needs_utf8 or to[0].needs_utf8 else []
    if options and not server.has_extn("smtputf8"):
        return dict.fromkeys(to, Refusal(message("mail.no_smtputf8"), is_final=True)), False
    answers: Mapping[str, tuple[int, bytes | str]]
    # To a recipient's name, 552 is an old way to say 452 (RFC 5321, 4.5.3.1.10).
    is_cut_short, passing = True, 552
    try:
        answers = server.sendmail(sender.on_wire, [each.on_wire for each in to], content, options)
        is_cut_short = False
    except smtplib.SMTPRecipientsRefused as error:
        answers = error.recipients
        is_cut_short = len(answers) < len(to) or any(code == 421 for code, _ in answers.values())
    except smtplib.SMTPDataError as error:
        passing = 0
        answers = {each.on_wire: (error.smtp_code, error.smtp_error) for each in to}
    except smtplib.SMTPServerDisconnected as error:
        if isinstance(error.__context__, TimeoutError):
            raise
        answers = {each.on_wire: (421, str(error)) for each in to}
    refusals = {
        each: Refusal(_answer(*answer), is_final=answer[0] >= 500 and answer[0] != passing)
        for each in to
        if (answer := answers.get(each.on_wire))
    }
    return refusals, is_cut_short


@contextmanager
def _connected(settings: MailSettings) -> Iterator[smtplib.SMTP]:
    if settings.user and PASSWORD_VARIABLE not in os.environ:
        raise ValueError(message("mail.no_password", variable=PASSWORD_VARIABLE))
    context, place = ssl.create_default_context(), (str(settings.host), settings.port)
    # A computer may have a Russian name, which a greeting cannot hold.
    own_name = None if socket.gethostname().isascii() else "localhost"
    server = (
        smtplib.SMTP_SSL(*place, own_name, timeout=SECONDS_TO_CONNECT, context=context)
        if settings.security == "ssl"
        else smtplib.SMTP(*place, own_name, timeout=SECONDS_TO_CONNECT)
    )
    try:
        if settings.security == "starttls":
            server.starttls(context=context)
        server.ehlo_or_helo_if_needed()
        if settings.user:
            _log_in(server, settings.user, os.environ[PASSWORD_VARIABLE])
        _set_timeout(server, _SECONDS_TO_ACCEPT)
        yield server
    finally:
        # A letter that was accepted is sent, whatever the server says to QUIT.
        with suppress(OSError):
            _set_timeout(server, SECONDS_TO_CONNECT)
            server.quit()
        server.close()


def _set_timeout(server: smtplib.SMTP, seconds: float) -> None:
    if server.sock:
        server.sock.settimeout(seconds)


def _log_in(server: smtplib.SMTP, user: str, password: str) -> None:
    """smtplib takes ASCII alone, while the standard (RFC 4616) has UTF-8."""
    if (user + password).isascii():
        server.login(user, password)
        return
    has_plain = "PLAIN" in server.esmtp_features.get("auth", "").upper().split()
    code, answer = server.docmd("AUTH", "PLAIN" if has_plain else "LOGIN")
    for text in [f"\0{user}\0{password}"] if has_plain else [user, password]:
        if code == 334:
            code, answer = server.docmd(b64encode(text.encode(errors="surrogateescape")).decode())
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, answer)


def _content(
    sender: Mailbox, to: Sequence[Mailbox], subject: str, body: str, pdf: Path | None
) -> bytes:
    letter = EmailMessage(_POLICY)
    letter["Date"] = formatdate(localtime=True)
    letter["Message-ID"] = make_msgid(domain="runlife")
    letter.set_content(body.encode(errors="replace").decode())
    if pdf:
        letter.add_attachment(
            pdf.read_bytes(), maintype="application", subtype="pdf", filename=pdf.name
        )
    # These are encoded here. `EmailMessage` would decode an `=?…?=` in them, line breaks and all.
    headers = (
        f"From: {_shown(sender)}",
        "To: " + ",\r\n ".join(map(_shown, to)),
        f"Subject: {_header_text(subject)}",
    )
    return "".join(f"{line}\r\n" for line in headers).encode() + letter.as_bytes()


def _shown(mailbox: Mailbox) -> str:
    # `formataddr` refuses an address outside ASCII, so it is given the name alone.
    name = formataddr((mailbox.name, "-")).removesuffix("<->") if mailbox.name else ""
    return f"{name}<{mailbox.on_wire}>" if name else mailbox.on_wire


def _header_text(text: str) -> str:
    text = " ".join(text.encode(errors="replace").decode().split())
    is_plain = text.isascii() and text.isprintable() and "=?" not in text and len(text) < 69
    return text if is_plain else Header(text, "utf-8", header_name="Subject").encode(linesep="\r\n")


def _cause(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _answer(error.smtp_code, error.smtp_error)
    return message_of(error)


def _answer(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} {' '.join(words.split())}"
