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
    texts = question.function, ", ".join(["edges text", *arguments]), result, question.summary
    return (
        "            (" + ",\n             ".join("'" + text.replace("'", "''") + "'" for text in texts) + ")"
    )


def files(description: Description) -> Iterator[File]:
    (version,) = re.findall(r"default_version = '(.*)'", Path(f"{FOLDER}/kplex.control").read_text())
    yield spliced(f"{FOLDER}/kplex--{version}.sql", questions=",\n".join(map(row, description.questions)))
