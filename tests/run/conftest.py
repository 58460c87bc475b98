import pytest

from pipeline.common.workspace import create_workspace
from pipeline.run.smtp import PASSWORD_VARIABLE
from tests.run.mail_server import mail_server
from tests.run.short_job import REGISTER, shorten

MAIL = """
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


@pytest.fixture
def root(tmp_path, monkeypatch):
    """A workspace with a small register, on which `runlife run` does the short job."""
    shorten(monkeypatch.setattr)
    workspace = create_workspace(tmp_path / "ws")
    (workspace.inbox / "register.csv").write_text(REGISTER)
    return workspace.root


@pytest.fixture
def mailbox(root, monkeypatch):
    """The workspace mails to it."""
    with mail_server() as mailbox:
        (root / "runlife.toml").write_text(MAIL.format(port=mailbox.port), "utf-8")
        monkeypatch.setenv(PASSWORD_VARIABLE, "right")
        yield mailbox
