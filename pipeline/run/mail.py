"""E-mail of reports and of failures. Each message is sent once."""

import os
import smtplib
import ssl
from collections.abc import Sequence
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from pathlib import Path

from pipeline.common.files import read_json, write_json
from pipeline.common.workspace import Workspace
from pipeline.settings.operations import MailSettings

PASSWORD_VARIABLE = "RUNLIFE_SMTP_PASSWORD"
_TIMEOUT_SECONDS = 30


def send_once(
    workspace: Workspace,
    settings: MailSettings,
    *,
    identity: str,
    to: Sequence[str],
    subject: str,
    body: str,
    pdf: Path | None = None,
) -> list[str]:
    """Send unless `identity` has been sent. A fault is returned as a warning, and retried later."""
    record = workspace.state / "sent-mail.json"
    sent: list[str] = read_json(record, [])
    if not settings.host or not to or identity in sent:
        return []
    try:
        refused = _send(settings.host, settings, _message(settings, to, subject, body, pdf))
        write_json(record, [*sent, identity])
    except (OSError, ValueError) as error:
        return [f"The mail {subject!r} was not sent through {settings.host}: {error}"]
    return [f"{settings.host} refused mail for {address}." for address in refused]


def _message(
    settings: MailSettings, to: Sequence[str], subject: str, body: str, pdf: Path | None
) -> EmailMessage:
    message = EmailMessage()
    message["From"] = settings.sender
    message["To"] = ", ".join(to)
    message["Subject"] = " ".join(subject.split())
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain="runlife")
    message.set_content(body)
    if pdf:
        message.add_attachment(
            pdf.read_bytes(), maintype="application", subtype="pdf", filename=pdf.name
        )
    return message


def _send(host: str, settings: MailSettings, message: EmailMessage) -> list[str]:
    if settings.user and PASSWORD_VARIABLE not in os.environ:
        raise ValueError(f"`mail.user` is set, but the variable {PASSWORD_VARIABLE} is not.")
    context = ssl.create_default_context()
    with (
        smtplib.SMTP_SSL(host, settings.port, timeout=_TIMEOUT_SECONDS, context=context)
        if settings.security == "ssl"
        else smtplib.SMTP(host, settings.port, timeout=_TIMEOUT_SECONDS)
    ) as server:
        if settings.security == "starttls":
            server.starttls(context=context)
        if settings.user:
            server.login(settings.user, os.environ[PASSWORD_VARIABLE])
        return list(server.send_message(message))
