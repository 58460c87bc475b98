from tests.run.conftest import root

__all__ = ["root"]
