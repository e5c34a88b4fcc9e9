"""Julia's functions. Each has the result and the examples of its namesake in `answers.jl`."""

from collections.abc import Iterator
from pathlib import Path

from description import NOTICE, Description, Field, File, Question, commented, explained, language_name, wrap

SOURCE = Path("cbindings/julia/src")
TYPES = {"integer": "Integer", "shard": "Tuple{Integer,Integer}"}
NOTES = {
    "size": 'It may be text, such as "4G".',
    "seconds": "It is in seconds, and throws [`KPlexTimeout`](@ref).",
    "shard": "It is `(index, count)`, with an index from 1.",
}


def help_of(options: list[Field]) -> str:
    symbols = ((option.name, explained(option, NOTES), option.words) for option in options)
    for_julia = ((name, as_symbols(text, words)) for name, text, words in symbols)
    return "\n".join(wrap(f"- `{name}`: {text}", "", "  ") for name, text in for_julia)


def as_symbols(text: str, words: list[str]) -> str:
    return as_symbols(text.replace(f'"{words[0]}"', f"`:{words[0]}`"), words[1:]) if words else text


def parameter(option: Field) -> str:
    kind = TYPES.get(option.kind) if option.place != "named" or option.kind == "shard" else None
    if option.place == "required":
        return f"{option.name}::{kind}" if kind else option.name
    return f"{option.name}::Optional{{{kind}}}=nothing" if kind else f"{option.name}=nothing"


def function(name: str, question: Question, comment: str | None) -> str:
    options = question.placed + question.keywords
    shown = ", ".join(
        option.name + ("" if option.place == "required" else "=nothing") for option in question.placed
    )
    own = comment or f"A named tuple of the columns {question.headings}."
    text = [wrap(f"{question.title}. {question.details}"), own, help_of(options)]
    placed, keywords = (", ".join(map(parameter, some)) for some in (question.placed, question.keywords))
    query = f'Query("{question.name}", graph, (; {", ".join(option.name for option in options)}, reading...))'
    return (
        f'"""\n    {name}(graph, {shown}; keywords...)\n\n'
        + "\n\n".join([*text, "It also takes `threads`, and the other keywords of [`KPlexGraph`](@ref)."])
        + f'\n"""\nfunction {name}(graph, {placed}; {keywords}, reading...)\n'
        + f"    return answer_{question.name if comment else 'frame'}({query})\nend\n"
    )


def files(description: Description) -> Iterator[File]:
    comments, reading = commented(str(SOURCE / "answers.jl"), "#"), description.graph_keywords
    named = {language_name(question, "maximal_kplexes"): question for question in description.questions}
    keywords = ", ".join(f":{option.name}" for option in reading)
    yield SOURCE / "questions.jl", "\n".join([
        f"# The functions that users call. {NOTICE}\n",
        f"export {', '.join(named)}\n",
        f'const READING = ({keywords})\nconst READING_HELP = """\n{help_of(reading)}"""\n',
        *(function(name, question, comments.get(question.name)) for name, question in named.items()),
    ])  # fmt: skip
