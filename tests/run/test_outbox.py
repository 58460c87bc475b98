"""Each recipient's letter, against a real SMTP server."""

import json
import shutil
import socket
import ssl
import subprocess
import time

import pytest

from pipeline.common.workspace import create_workspace
from pipeline.run import smtp
from pipeline.run.outbox import Letter, send, unsent
from pipeline.settings import Settings
from tests.run.mail_server import mail_server

A, B, C = "a@x.com", "b@x.com", "c@x.com"


@pytest.fixture
def server():
    with mail_server() as mailbox:
        yield mailbox


@pytest.fixture
def workspace(tmp_path):
    workspace = create_workspace(tmp_path)
    workspace.state.mkdir()
    return workspace


def settings(server, *to, **more):
    mail = {"host": "127.0.0.1", "port": server.port, "security": "none", "sender": "r@x.com"}
    return Settings(mail=mail | {"to": to} | more)


def letter(subject="Report", body="Text", kind="report"):
    return [Letter("one", kind, subject, body)]


@pytest.mark.parametrize("step", ["refusals", "data_refusals"])
@pytest.mark.parametrize("answer", ["451 Later", "421 Closing", "550 Unknown"])
def test_one_recipient_costs_the_others_nothing(workspace, server, step, answer):
    getattr(server, step)[B], given = answer, settings(server, A, B, C)
    refused, waiting = send(workspace, given, letter()), list(unsent(workspace))
    assert server.reached == [A, C]
    (told,) = refused if answer.startswith("5") else waiting
    assert B in told and answer in told and len(refused + waiting) == 1

    getattr(server, step).clear()
    send(workspace, given, [], "all")
    assert server.reached == ([A, C] if refused else [A, B, C])
    send(workspace, given, letter())
    assert (server.reached, list(unsent(workspace))) == ([A, B, C], [])


@pytest.mark.parametrize(("step", "reached"), [("refusals", [A]), ("data_refusals", [])])
def test_too_many_recipients_is_tried_again_and_too_large_a_letter_is_not(
    workspace, server, step, reached
):
    getattr(server, step)[A] = "552 Too much"
    send(workspace, settings(server, A), letter())
    getattr(server, step).clear()
    send(workspace, settings(server, A), [], "all")
    assert server.reached == reached


def test_a_new_edition_of_a_report_takes_the_place_of_the_waiting_one(workspace, server):
    (workspace.reports / "a.pdf").write_text("PDF")
    server.refusals[A] = "451 Later"
    send(workspace, settings(server, A), [Letter("in part", "report", "Old", "", "a.pdf")])
    server.refusals.clear()
    send(workspace, settings(server, A), [Letter("whole", "report", "New", "", "a.pdf")], "all")
    assert [each["Subject"] for each in server] == ["New"]


def test_tries_are_spaced_out_and_at_last_given_up(workspace, server, monkeypatch):
    server.refusals[A], given, now = "451 Later", settings(server, A), time.time()
    send(workspace, given, letter())
    server.refusals[A] = "452 Full"
    for minutes, cause in ((4, "451"), (6, "452")):
        monkeypatch.setattr(time, "time", lambda minutes=minutes: now + minutes * 60)
        assert send(workspace, given, [], "due") == []
        assert cause in next(unsent(workspace))
    monkeypatch.setattr(time, "time", lambda: now + 50 * 86_400)
    assert "was refused for a@x.com: 452" in send(workspace, given, [], "due")[0]
    assert list(unsent(workspace)) == []


def test_a_failure_that_is_over_is_not_mailed_late(workspace, server):
    server.refusals[A] = "451 Later"
    send(workspace, settings(server, A), letter(kind="failure"))
    server.refusals.clear()
    send(workspace, settings(server, A), [], "all", is_mended=True)
    assert (server, list(unsent(workspace))) == ([], [])


def test_what_format_1_sent_is_not_sent_again(workspace, server):
    (workspace.state / "sent-mail.json").write_text(json.dumps(["one"]))
    send(workspace, settings(server, A), letter())
    assert server == []


def test_a_list_in_one_text_reaches_each_once(workspace, server):
    send(workspace, settings(server, f'{A}; "Петров, И." <{B}>, {C};', A.upper()), letter())
    assert server.reached == [A, B, C]
    assert [each.display_name for each in server[0]["To"].addresses] == ["", "Петров, И.", ""]


@pytest.mark.parametrize("has_smtputf8", [False, True])
def test_russian_addresses(workspace, has_smtputf8):
    with mail_server(enable_SMTPUTF8=has_smtputf8) as server:
        given = settings(server, A, "ivan@пример.рф", "иван@x.com", sender="r@почта.рф")
        refused = send(workspace, given, letter())
    assert server.reached == [A, "ivan@xn--e1afmkfd.xn--p1ai", *["иван@x.com"] * has_smtputf8]
    assert ["иван@x.com" in each for each in refused] == [True] * (not has_smtputf8)
    assert server[0].raw.isascii()


@pytest.mark.filterwarnings("ignore:Requiring AUTH")
@pytest.mark.parametrize("lacking", ["LOGIN", "PLAIN"])
def test_a_russian_password_text_and_computer(workspace, monkeypatch, lacking):
    subject, body = "Надёжность УЭЦН за прошлый год, " * 3 + "итоги", "Отчёт во вложении.\n.\n"
    monkeypatch.setenv(smtp.PASSWORD_VARIABLE, "пароль")
    with mail_server(auth_exclude_mechanism=[lacking], auth_required=True) as server:
        monkeypatch.setattr(socket, "gethostname", lambda: "Сервер")
        server.password = "пароль"
        send(workspace, settings(server, A, user="runlife"), letter(subject, body))
    (received,) = server
    assert received.raw.isascii()
    assert (received["Subject"], received.get_content().replace("\r", "")) == (subject, body)


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the server's certificate")
@pytest.mark.parametrize(
    ("security", "option"), [("starttls", "tls_context"), ("ssl", "ssl_context")]
)
def test_an_encrypted_server_must_be_trusted(workspace, tmp_path, monkeypatch, security, option):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=t -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    with mail_server(**{option: context}) as server:
        given = settings(server, A, security=security)
        send(workspace, given, letter())
        assert "CERTIFICATE_VERIFY_FAILED" in next(unsent(workspace))
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        send(workspace, given, [], "all")
    assert server.reached == [A]


def test_an_encoded_word_in_the_subject_stays_text(workspace, server):
    subject = "=?utf-8?q?Oil=0D=0AX-Extra:_1?=: report"
    send(workspace, settings(server, A), letter(subject))
    assert (server[0]["Subject"], server[0]["X-Extra"]) == (subject, None)


@pytest.mark.parametrize(("habit", "value"), [("quit", "421 Bye"), ("seconds_to_accept", 1.5)])
def test_a_letter_that_was_accepted_is_sent(workspace, server, monkeypatch, habit, value):
    monkeypatch.setattr(smtp, "SECONDS_TO_CONNECT", 1)
    setattr(server, habit, value)
    for _ in range(2):
        assert send(workspace, settings(server, A), letter()) == []
        assert (server.reached, list(unsent(workspace))) == ([A], [])
