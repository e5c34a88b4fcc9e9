"""The signatures in the script of PostgreSQL's newest version. KEY stands for the type of the graph's keys."""

import re
from collections.abc import Iterator
from pathlib import Path

from description import Description, Field, File, Question, spliced

FOLDER = "cbindings/postgres"
TYPES = {
    "integer": "bigint",
    "size": "bigint",
    "real": "double precision",
    "boolean": "boolean",
    "vertex": "KEY",
    "item": "KEY",
    "vertices": "KEY[]",
    # An array's rows would all have to be of one length.
    "sets": "jsonb",
}


def typed(field: Field) -> str:
    return f'"{field.name}" {TYPES.get(field.kind, "text")}'


def row(question: Question) -> str:
    options = question.options_for("databases")
    arguments = [
        typed(option) + ("" if option.place == "required" else " DEFAULT NULL") for option in options
    ]
    arguments.insert(len(question.placed), "options jsonb DEFAULT NULL")
    # A single column is a single figure.
    first, *others = question.columns
    result = f"TABLE ({', '.join(map(typed, question.columns))})" if others else TYPES[first.kind]
    return values(question.function, ["edges text", *arguments], result, question.summary)


def load(question: Question) -> str:
    others = [option for option in question.options_for("databases") if option.name != "mutual"]
    arguments = ["name text", "edges text", "mutual boolean DEFAULT false", "options jsonb DEFAULT NULL"]
    arguments += [f"{typed(option)} DEFAULT NULL" for option in others]
    purpose = "keeps a graph for this connection and role, and gives its number of edges"
    return values("kplex_load", arguments, "bigint", purpose)


def values(function: str, arguments: list[str], result: str, purpose: str) -> str:
    texts = (
        "'" + text.replace("'", "''") + "'" for text in (function, ", ".join(arguments), result, purpose)
    )
    return "            (" + ",\n             ".join(texts) + ")"


def files(description: Description) -> Iterator[File]:
    (version,) = re.findall(r"default_version = '(.*)'", Path(f"{FOLDER}/kplex.control").read_text())
    rows = [*map(row, [*description.questions, description.report]), load(description.load)]
    yield spliced(f"{FOLDER}/kplex--{version}.sql", questions=",\n".join(rows))
