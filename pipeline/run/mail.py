"""E-mail of reports and of failures. Each message is sent once."""

import os
import smtplib
import ssl
from collections.abc import Sequence
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from pathlib import Path

from pipeline.common.files import read_json, write_json
from pipeline.common.messages import message, message_of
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
        refused = _send(settings.host, settings, _letter(settings, to, subject, body, pdf))
        write_json(record, [*sent, identity])
    except (OSError, ValueError) as error:
        return [
            message("mail.not_sent", subject=subject, host=settings.host, cause=message_of(error))
        ]
    return [message("mail.refused", host=settings.host, address=address) for address in refused]


def _letter(
    settings: MailSettings, to: Sequence[str], subject: str, body: str, pdf: Path | None
) -> EmailMessage:
    letter = EmailMessage()
    letter["From"] = settings.sender
    letter["To"] = ", ".join(to)
    letter["Subject"] = " ".join(subject.split())
    letter["Date"] = formatdate(localtime=True)
    letter["Message-ID"] = make_msgid(domain="runlife")
    letter.set_content(body)
    if pdf:
        letter.add_attachment(
            pdf.read_bytes(), maintype="application", subtype="pdf", filename=pdf.name
        )
    return letter


def _send(host: str, settings: MailSettings, letter: EmailMessage) -> list[str]:
    if settings.user and PASSWORD_VARIABLE not in os.environ:
        raise ValueError(message("mail.no_password", variable=PASSWORD_VARIABLE))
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
        return list(server.send_message(letter))
