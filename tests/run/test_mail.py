"""What a run mails."""

import pytest

from pipeline.run.smtp import PASSWORD_VARIABLE
from tests.cli import query, runlife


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


def test_a_recipient_who_was_put_off_is_named_and_gets_it_with_a_later_month(root, mailbox):
    mailbox.refusals["director@example.com"] = "451 Greylisted"
    answer = runlife("run", root, "--month", "2025-01")
    for told in (answer.err, runlife("status", root).out):
        assert "was not sent to director@example.com, and will be tried again: 451" in told
    mailbox.refusals.clear()
    runlife("run", root, "--month", "2025-02")
    assert [letter["Subject"][-7:] for letter in mailbox] == ["2025-01", "2025-02"]
    assert "not sent" not in runlife("status", root).out


@pytest.mark.parametrize("address", ["director@", "@x.com", "a b@x.com", "a@x..com", "director"])
def test_a_bad_address_is_named_when_the_settings_are_read(root, mailbox, address):
    settings = root / "runlife.toml"
    settings.write_text(
        settings.read_text("utf-8").replace("director@example.com", f"ok@x.com; {address}"), "utf-8"
    )
    answer = runlife("run", root)
    assert answer.status == 1
    assert "`mail.to`" in answer.err
    assert f"{address!r} is not a mail address" in answer.err
