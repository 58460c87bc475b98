"""Where `sql/`, `data/` and `report_templates/` are: inside a wheel, or beside the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

SQL_DIR = _ROOT / "sql"
DATA_DIR = _ROOT / "data"
TEMPLATES_DIR = _ROOT / "report_templates"
