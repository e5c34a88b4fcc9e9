"""The tables in docs/options.md."""

from collections.abc import Iterator

from description import Description, Field, File, explained, listed, spliced

HOSTS = {
    "command": "the command",
    "typed": "Rust, C++, C",
    "languages": "Python, R, Julia",
    "databases": "the databases",
}


def scope(description: Description, option: Field) -> str:
    """A view takes the options of its subjects, so it is left out."""
    questions = [question for question in description.questions if question.family != "view"]
    takers = [
        f"`{question.name}`"
        for question in questions
        if any(option.name == other.name for other in question.options_for(option.audiences[0]))
    ]
    others = [f"`{question.name}`" for question in questions if f"`{question.name}`" not in takers]
    which = (
        "All"
        if not others
        else f"All but {listed(others)}"
        if len(others) < len(takers)
        else ", ".join(takers)
    )
    missing = [name for audience, name in HOSTS.items() if audience not in option.audiences]
    if len(option.audiences) < len(missing) + 1:
        return f"{which}. Only in {', '.join(HOSTS[audience] for audience in option.audiences)}"
    return f"{which}. Not in {missing[0]}" if missing else which


def files(description: Description) -> Iterator[File]:
    lines = []
    for title, options in description.sections:
        lines += [f"\n## {title}\n", "| Option | Questions | Effect |", "|---|---|---|"]
        lines += [
            f"| `{each.name}` | {scope(description, each)} | {explained(each, {})} |" for each in options
        ]
    arguments = {
        argument.name: argument for question in description.questions[::-1] for argument in question.arguments
    }
    arguments["question"] = description.question("scores").arguments[2]
    head = "\n| Argument | Meaning |\n|---|---|\n"
    yield spliced(
        "docs/options.md",
        arguments=head
        + "".join(f"| `{name}` | {explained(each, {})} |\n" for name, each in arguments.items())
        + "\n",
        options="\n".join(lines) + "\n\n",
    )
