"""Letters on their way: who has had each, and who is still to be tried."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from filelock import FileLock

from pipeline.common.files import read_json, write_json
from pipeline.common.messages import message, translated
from pipeline.common.workspace import Workspace
from pipeline.run.smtp import deliver
from pipeline.settings import Settings
from pipeline.settings.mail import Mailbox, MailSettings

_FIRST_PAUSE_SECONDS, _DAY_SECONDS = 300, 86_400
# Long enough for a monthly run to try once more.
_DAYS_OF_TRYING = 45


@dataclass
class Letter:
    # Nobody gets two letters of one identity.
    identity: str
    kind: Literal["report", "failure", "notice"]
    subject: str
    body: str
    # A file in `reports/`.
    attachment: str | None = None
    # Why each recipient who is to be tried again has not had it.
    waiting: dict[str, str] = field(default_factory=dict)
    refused: list[str] = field(default_factory=list)
    written_at: float = field(default_factory=time.time)
    tried_at: float = 0

    @property
    def is_due(self) -> bool:
        """The pauses double, up to a day."""
        pause = min(max(self.tried_at - self.written_at, _FIRST_PAUSE_SECONDS), _DAY_SECONDS)
        return time.time() >= self.tried_at + pause


def send(
    workspace: Workspace,
    settings: Settings,
    letters: Sequence[Letter],
    retry: Literal["none", "due", "all"] = "none",
    *,
    is_mended: bool = False,
) -> list[str]:
    """Send these and waiting letters; return a warning for each refusal that is final.

    With `is_mended`, waiting letters about failures are out of date, and are dropped.
    """
    if not settings.mail.host:
        return []
    with ExitStack() as lock:
        # On a full disk the mail must go all the same.
        with suppress(OSError):
            lock.enter_context(FileLock(workspace.state / "mail.lock"))
        renewed = {letter.attachment for letter in letters} - {None}
        old = (each for each in _waiting(workspace) if each.attachment not in renewed)
        old = (each for each in old if not (is_mended and each.kind == "failure"))
        outbox = {letter.identity: letter for letter in (*old, *letters)}
        _save(workspace, list(outbox.values()))
        warnings: list[str] = []
        for letter in list(outbox.values()):
            if letter in letters or retry == "all" or (retry == "due" and letter.is_due):
                warnings += _attempt(workspace, settings, letter)
                if not letter.waiting:
                    del outbox[letter.identity]
                if not _save(workspace, list(outbox.values())):
                    warnings += _why_waiting(letter)
        return warnings


def unsent(workspace: Workspace) -> Iterator[str]:
    """A line for each waiting letter and cause."""
    for letter in _waiting(workspace):
        yield from _why_waiting(letter)


def _why_waiting(letter: Letter) -> Iterator[str]:
    for cause in dict.fromkeys(letter.waiting.values()):
        names = ", ".join(name for name, why in letter.waiting.items() if why == cause)
        yield message("mail.not_sent", subject=letter.subject, addresses=names, cause=cause)


def _attempt(workspace: Workspace, settings: Settings, letter: Letter) -> Iterator[str]:
    # A letter of format 1 is on record by its identity alone, as sent to everybody.
    sent: list[str] = read_json(_sent_file(workspace), [])
    recipients = [
        each
        for each in _recipients(settings.mail, letter)
        if not {letter.identity, _receipt(letter, each)} & set(sent)
        and each.address not in letter.refused
    ]
    pdf = workspace.reports / letter.attachment if letter.attachment else None
    refusals = deliver(settings.mail, recipients, letter.subject, letter.body, pdf)
    if receipts := [_receipt(letter, each) for each in recipients if each not in refusals]:
        with suppress(OSError):
            write_json(_sent_file(workspace), [*sent, *receipts])
    letter.waiting, letter.tried_at = {}, time.time()
    is_too_old = letter.tried_at - letter.written_at > _DAYS_OF_TRYING * _DAY_SECONDS
    for mailbox, refusal in refusals.items():
        if refusal.is_final or is_too_old:
            letter.refused.append(mailbox.address)
            values = {"subject": letter.subject, "address": mailbox.address}
            yield message("mail.refused", cause=refusal.cause, **values)
        else:
            letter.waiting[mailbox.address] = translated(refusal.cause, settings.language)


def _recipients(settings: MailSettings, letter: Letter) -> list[Mailbox]:
    """As the settings have them now, so that a corrected address gets what is waiting."""
    return settings.readers if letter.kind == "report" else settings.maintainers


def _receipt(letter: Letter, mailbox: Mailbox) -> str:
    return f"{letter.identity} for {mailbox.address.lower()}"


def _waiting(workspace: Workspace) -> list[Letter]:
    return [Letter(**saved) for saved in read_json(_outbox_file(workspace), [])]


def _save(workspace: Workspace, letters: list[Letter]) -> bool:
    with suppress(OSError):
        if letters:
            write_json(_outbox_file(workspace), [asdict(letter) for letter in letters])
        else:
            _outbox_file(workspace).unlink(missing_ok=True)
        return True
    return False


def _outbox_file(workspace: Workspace) -> Path:
    return workspace.state / "outbox.json"


def _sent_file(workspace: Workspace) -> Path:
    return workspace.state / "sent-mail.json"
