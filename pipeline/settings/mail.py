"""Settings: `[mail]`, and the addresses in it."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from pipeline.common.messages import message
from pipeline.settings.section import Section

# Outlook parts addresses with a semicolon, and other programs with a comma.
_ENTRY = re.compile(r'(?:"[^"]*"|[^,;])+')
_NAMED = re.compile(r"(?P<name>[^<>\r\n]*)<(?P<address>[^<>]*)>")
_WORD, _LABEL = r"[\w!#$%&'*+/=?^`{|}~-]+", r"\w(?:[\w-]*\w)?"
_ADDRESS = re.compile(rf"{_WORD}(?:\.{_WORD})*(?P<domain>@{_LABEL}(?:\.{_LABEL})*|@\[[\w.:]+\])?")


class Mailbox(NamedTuple):
    name: str
    address: str

    @property
    def on_wire(self) -> str:
        """With the domain in ASCII, which every server takes."""
        user, at, domain = self.address.partition("@")
        return user + at + domain.encode("idna").decode()

    @property
    def needs_utf8(self) -> bool:
        return not self.on_wire.isascii()


class MailSettings(Section):
    """E-mail of reports and failures. The password is read from RUNLIFE_SMTP_PASSWORD."""

    host: str | None = Field(None, examples=["smtp.example.com"])
    """The SMTP server. No mail is sent without one."""
    port: int = Field(587, ge=1, le=65535)
    """Its port."""
    security: Literal["starttls", "ssl", "none"] = "starttls"
    """How the connection is encrypted: starttls, ssl or none."""
    user: str | None = Field(None, examples=["runlife"])
    """The login, where the server needs one."""
    sender: str | None = Field(None, examples=["runlife@example.com"])
    """The From address."""
    to: tuple[str, ...] = ()
    """Who gets the reports."""
    failures_to: tuple[str, ...] = ()
    """Who hears of a failed run, and of warnings that need a hand; `to` if empty."""

    @field_validator("sender", "to", "failures_to")
    @classmethod
    def _are_addresses(
        cls, given: str | tuple[str, ...] | None, info: ValidationInfo
    ) -> str | tuple[str, ...] | None:
        host = info.data.get("host")
        for mailbox in _mailboxes([given] if isinstance(given, str) else given or ()):
            # A server on the same machine knows its users by their names alone.
            if host and not _is_address(mailbox, needs_domain=host != "localhost"):
                raise ValueError(message("settings.not_an_address", address=mailbox.address))
        return given

    @model_validator(mode="after")
    def _has_addresses(self) -> Self:
        if self.host and not (_mailboxes([self.sender or ""]) and self.maintainers):
            raise ValueError(message("settings.no_addresses"))
        return self

    @property
    def sender_mailbox(self) -> Mailbox:
        return _mailboxes([self.sender or ""])[0]

    @property
    def readers(self) -> list[Mailbox]:
        return _mailboxes(self.to)

    @property
    def maintainers(self) -> list[Mailbox]:
        return _mailboxes(self.failures_to) or self.readers


def _mailboxes(texts: Iterable[str]) -> list[Mailbox]:
    """Each address once."""
    found: dict[str, Mailbox] = {}
    for entry in (part.strip() for text in texts for part in _ENTRY.findall(text)):
        named = _NAMED.fullmatch(entry)
        name, address = (
            (named["name"].strip(' "'), named["address"].strip()) if named else ("", entry)
        )
        if entry:
            found.setdefault(address.lower(), Mailbox(name, address))
    return list(found.values())


def _is_address(mailbox: Mailbox, *, needs_domain: bool) -> bool:
    parts = _ADDRESS.fullmatch(mailbox.address)
    try:
        return bool(parts and (parts["domain"] or not needs_domain) and mailbox.on_wire)
    except UnicodeError:
        return False
