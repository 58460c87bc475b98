import sys
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from pipeline.common.errors import RunlifeError, WrongCallError
from pipeline.common.messages import joined, message, translated
from pipeline.common.workspace import Workspace, open_workspace, stated_language
from pipeline.ingest.question_lines import question_line
from pipeline.run.faults import exiting_on_error


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A register, acts or other input.")],
    workspace: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Use this workspace's settings and wells. Default: the one that holds the file, "
            "else the current folder if it is one.",
        ),
    ] = None,
    ask: Annotated[
        bool | None,
        typer.Option(
            help="Ask the file's questions now, and put the answers into the workspace's inbox. "
            "Default: at a terminal."
        ),
    ] = None,
) -> None:
    """Show how a file would be read, and what would be rejected or asked."""
    marked = (
        folder
        for folder in (*file.resolve().parents, Path.cwd())
        if Workspace(folder).settings_file.is_file() or Workspace(folder).format_file.is_file()
    )
    root = workspace or next(marked, None)
    if ask and not root:
        raise WrongCallError("--ask needs a workspace to keep the answers in; see --workspace.")
    asks = sys.stdin.isatty() and sys.stdout.isatty() if ask is None else ask
    with exiting_on_error(stated_language(root) if root else "en"):
        # A file is no folder, so a workspace rooted there has no settings and no archive.
        _check(file, open_workspace(root) if root else Workspace(file), asks and bool(root))


def _check(file: Path, workspace: Workspace, asks: bool) -> None:
    from pipeline.classify.tables import mapped_values
    from pipeline.ingest.dry_run import check_file
    from pipeline.settings import load_settings

    settings = load_settings(workspace.settings_file)
    checked, asked = check_file(file, workspace, settings, mapped_values), set[str]()
    # An answer may bring a further question to light.
    while asks and (new := [q for q in checked.questions if q["question_key"] not in asked]):
        asked |= {question["question_key"] for question in new}
        if _ask_and_save(new, workspace, settings.language):
            checked = check_file(file, workspace, settings, mapped_values)
    for line in (*checked.lines, *_question_lines(checked.questions)):
        print(translated(line, settings.language))
    if checked.refusal:
        raise RunlifeError(checked.refusal)


def _question_lines(questions: list[dict[str, Any]]) -> list[str]:
    lines = [joined(["  ", question_line(each)], "") for each in questions]
    return [message("dry_run.questions"), *lines] if lines else []


def _ask_and_save(questions: list[dict[str, Any]], workspace: Workspace, language: str) -> bool:
    """Returns whether any was answered."""
    from pipeline.ingest.question_workbook import write_questions

    answers = {each["question_key"]: _ask(each, language) for each in questions}
    answered = [each for each in questions if answers[each["question_key"]]]
    if answered:
        path = workspace.inbox / f"answers-{datetime.now():%Y%m%d-%H%M%S-%f}.xlsx"
        write_questions(path, answered, language, answers)
        print(translated(message("dry_run.saved", path=path), language))
    return bool(answered)


def _ask(question: dict[str, Any], language: str) -> str:
    options = question["options"].split("\n")
    print(translated(message("dry_run.asking", **question), language))
    print(*(f"  {sample}" for sample in question["samples"].split("\n")), sep="\n")
    print(*(f"{number:3}. {option}" for number, option in enumerate(options, start=1)), sep="\n")
    choices = {"": ""} | {str(number): option for number, option in enumerate(options, start=1)}
    prompt, typed = translated(message("dry_run.prompt"), language), None
    while typed not in choices:
        print(prompt, end=": ", flush=True)
        # At the end of the input this is empty, which leaves the question open.
        typed = sys.stdin.readline().strip()
    return choices[typed]
