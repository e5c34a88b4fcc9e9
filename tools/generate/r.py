"""R's functions and help pages. Each function has the value and the examples of its namesake in `answers.R`."""

import re
from collections.abc import Iterator
from pathlib import Path

from description import (
    NOTICE,
    Description,
    Field,
    File,
    Question,
    commented,
    explained,
    language_name,
    spliced,
    wrap,
)

PACKAGE = Path("cbindings/r")
NOTES = {
    "size": 'It may be text, such as "4G".',
    "seconds": "It is seconds or a `difftime`, and ends in an error of class `kplex_timeout`.",
    "shard": "It is `c(index, count)`, with an index from 1.",
    "sets": "They are a list of vectors, or one vector.",
    "callback": "`TRUE` shows a bar.",
}
GRAPH = (
    r"An igraph graph, a sparse or dense adjacency matrix, a data frame of edges, a file's path, "
    r"or a \code{\link{kplex_graph}}."
)
SAMPLES = {"k": "k = 2", "min_size": "min_size = 3", "vertices": 'vertices = c("d", "e")'}
EDGES = """# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))"""


def rd(text: str, indent: str = "") -> str:
    return wrap(re.sub(r"`(.*?)`", r"\\code{\1}", text.replace("%", r"\%")), indent, indent * 2)


def items(options: list[Field]) -> str:
    return "\n".join(rd(rf"\item{{{option.name}}}{{{explained(option, NOTES)}}}", "  ") for option in options)


def formals(options: list[Field]) -> list[str]:
    return [option.name + ("" if option.place == "required" else " = NULL") for option in options]


def signature(name: str, parameters: list[str]) -> str:
    joined = ", ".join(parameter.replace(" ", "\0") for parameter in ["graph", *parameters])
    return wrap(f"{name}({joined})", "", "  ", 88).replace("\0", " ")


def passed(options: list[Field]) -> str:
    return f"list({', '.join(f'{option.name} = {option.name}' for option in options)})"


def page(name: str, question: Question, parameters: list[str], comment: str) -> str:
    value, _, examples = comment.partition("\n\n")
    value = value or f"A data frame of {question.headings}."
    examples = (
        examples or f"{name}(edges, {', '.join(SAMPLES[argument.name] for argument in question.placed)})"
    )
    return rf"""% {NOTICE}
\name{{{name}}}
\alias{{{name}}}
\title{{{question.title}}}
\description{{
{rd(question.details)}
}}
\usage{{
{signature(name, parameters)}
}}
\arguments{{
{rd(chr(92) + f"item{{graph}}{{{GRAPH}}}", "  ")}
{items(question.placed)}
  \item{{\dots}}{{\code{{threads}}, and the other options of \code{{\link{{kplex_graph}}}}.}}
{items(question.keywords)}
}}
\value{{
{rd(value)}
}}
\examples{{
{EDGES}
{examples}
}}
"""


def files(description: Description) -> Iterator[File]:
    comments, reading = commented(str(PACKAGE / "R/answers.R"), "#'"), description.graph_keywords
    named = {language_name(question, "max_kplexes"): question for question in description.questions}
    source = [
        f"# The functions that users call. {NOTICE}",
        f"kplex_graph <- {signature('function', formals(reading))} {{\n  stored_graph(graph, {passed(reading)})\n}}",
    ]
    for name, question in named.items():
        parameters = [*formals(question.placed), "...", *formals(question.keywords)]
        query = (
            f'new_query("{question.name}", graph, {passed(question.placed + question.keywords)}, list(...))'
        )
        shape = f"answer_{question.name if question.name in comments else 'frame'}"
        source.append(f"{name} <- {signature('function', parameters)} {{\n  {shape}({query})\n}}")
        yield PACKAGE / f"man/{name}.Rd", page(name, question, parameters, comments.get(question.name, ""))
    yield PACKAGE / "R/questions.R", "\n\n".join(source) + "\n"
    yield spliced(
        str(PACKAGE / "NAMESPACE"), questions="\n".join(f"export({name})" for name in sorted(named))
    )
    usage = signature("kplex_graph", formals(reading))
    yield spliced(str(PACKAGE / "man/kplex_graph.Rd"), usage=usage, options=items(reading))
    yield spliced(str(PACKAGE / "man/kplex_options.Rd"), options=items(description.options_for("languages")))
