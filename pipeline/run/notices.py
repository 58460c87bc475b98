"""What runlife mails: a report, a failure, and the warnings that must not go unread."""

import zlib
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from pipeline.common.messages import joined, message, translated
from pipeline.common.workspace import Workspace
from pipeline.run.outbox import Letter
from pipeline.settings import Settings


def report_letter(
    settings: Settings, pdf: Path, period: str, covered_to: date, omissions: Sequence[str]
) -> Letter:
    """A report that lacked an analysis is sent again once it is whole."""
    subject = translated(message("mail.report_subject", period=period), settings.language)
    return Letter(
        f"{pdf.name} to {covered_to}" + (" in part" if omissions else ""),
        "report",
        f"{settings.company}: {subject}" if settings.company else subject,
        translated(joined([message("mail.report_body"), *omissions], "\n\n"), settings.language),
        pdf.name,
    )


def failure_letter(workspace: Workspace, language: str, failure: str, outcome: str) -> Letter:
    """`outcome` is `published`, `not_published` or `reports_alone`."""
    subject = message("mail.failure_subject", name=workspace.root.name)
    body = message(f"mail.failure_{outcome}", failure=failure, root=workspace.root)
    identity = f"failure {date.today()} {failure}"
    return Letter(identity, "failure", translated(subject, language), translated(body, language))


def notice_letter(workspace: Workspace, language: str, warnings: Sequence[str]) -> Letter:
    subject = message("mail.notice_subject", name=workspace.root.name)
    body = translated(joined(warnings, "\n\n"), language)
    identity = f"notice {date.today()} {zlib.crc32(body.encode(errors='replace')):08x}"
    return Letter(identity, "notice", translated(subject, language), body)
