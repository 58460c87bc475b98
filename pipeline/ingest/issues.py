"""The kinds of fault and gap in the records, with what is done about each."""

from pipeline.common.messages import catalogue, message, translated
from pipeline.warehouse.steps import Result, setting, step


@step("raw.issues")
def issues(language: str = setting("language")) -> Result:
    """They are listed in the catalogue of messages, as `issue.ACTION.CODE`."""
    keys = [key.split(".") for key in catalogue() if key.startswith("issue.")]
    return [
        {
            "issue": code,
            "action": action,
            "rule": translated(message(f"issue.{action}.{code}"), language),
        }
        for _, action, code in keys
    ]
