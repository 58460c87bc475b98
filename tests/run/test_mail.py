import email
import socket
from email import policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from pipeline.run.mail import PASSWORD_VARIABLE
from tests.cli import query, runlife

SETTINGS = """
company = "Нефть & Co"
[mail]
host = "127.0.0.1"
port = {port}
security = "none"
user = "runlife"
sender = "runlife@example.com"
to = ["director@example.com"]
failures_to = ["engineer@example.com"]
"""


class Mailbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append(email.message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


def check_password(server, session, envelope, mechanism, login):
    return AuthResult(success=login.password == b"right", handled=False)


@pytest.fixture
def mailbox(root, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    received = Mailbox()
    server = Controller(
        received,
        hostname="127.0.0.1",
        port=port,
        authenticator=check_password,
        auth_require_tls=False,
    )
    server.start()
    (root / "runlife.toml").write_text(SETTINGS.format(port=port), "utf-8")
    monkeypatch.setenv(PASSWORD_VARIABLE, "right")
    yield received
    server.stop()


def test_a_mail_fault_undoes_nothing_and_the_report_is_then_sent_once(root, mailbox, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "wrong")
    answer = runlife("run", root)
    assert (answer.status, mailbox) == (0, [])
    assert "was not sent" in answer.err
    assert query(root, "select count(*) from core.runs") == [(3,)]

    monkeypatch.setenv(PASSWORD_VARIABLE, "right")
    runlife("run", root)
    runlife("run", root)
    (message,) = mailbox
    (attached,) = message.iter_attachments()
    assert message["To"] == "director@example.com"
    assert message["Subject"] == "Нефть & Co: ESP reliability, 2024"
    assert (attached.get_filename(), attached.get_content()) == ("annual-2024-en.pdf", b"3 runs")


def test_a_failure_is_mailed_once_to_those_who_mend_it(root, mailbox):
    (root / "inbox" / "register.csv").unlink()
    assert [runlife("run", root).status for _ in range(2)] == [1, 1]
    (message,) = mailbox
    assert message["To"] == "engineer@example.com"
    assert "Nothing was published" in message.get_content()


def test_a_failure_is_mailed_in_the_workspaces_language(root, mailbox):
    settings = root / "runlife.toml"
    settings.write_text('language = "ru"' + settings.read_text("utf-8"), "utf-8")
    assert runlife("run", root, "--as-of", "2020-01-01").status == 1
    (message,) = mailbox
    assert message["Subject"] == "runlife: расчёт в папке ws завершился ошибкой"
    assert message.get_content().startswith("Дата расчёта 2020-01-01 раньше первого запуска")
    assert "Ничего не опубликовано" in message.get_content()
