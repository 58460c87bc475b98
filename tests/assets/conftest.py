from tests.run.conftest import mailbox, root

__all__ = ["mailbox", "root"]
