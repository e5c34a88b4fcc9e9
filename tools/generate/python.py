"""Python's functions and types. Each function has the result and the examples of its namesake in `_answers.py`."""

import ast
import textwrap
from collections.abc import Iterator
from pathlib import Path

from description import NOTICE, Description, Field, File, Question, explained, spliced, wrap

PACKAGE = Path("cbindings/python/src/kplex")
NAMES = {"list": ["maximal_kplexes", "batches"]}
TYPES = {
    "integer": "int",
    "real": "float",
    "boolean": "bool",
    "size": "int | str",
    "seconds": "float",
    "shard": "tuple[int, int]",
    "text": "str",
    "heading": "Hashable",
    "headings": "tuple[Hashable, Hashable]",
    "vertices": "Iterable[Any]",
    "sets": "Iterable[Iterable[Any]]",
    "callback": "Callable[[float, int], object] | bool",
}
NOTES = {
    "size": 'It may be text, such as "4G". Passing it raises MemoryError.',
    "seconds": "It is in seconds, and raises TimeoutError.",
    "shard": "It is `(index, count)`, with an index from 0.",
    "callback": "True shows a bar.",
}
TYPES_HEAD = f'''"""The keywords that several functions take. {NOTICE}"""

# fmt: off
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Literal, TypedDict
'''
QUESTIONS_HEAD = f'''"""The questions. {NOTICE}"""

# fmt: off
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, Unpack

from . import _answers
from ._answers import Estimate, Group, Verdict, VertexCounts
from ._keywords import Reading
from ._listing import Results
from ._query import Batch, Plex, Query

if TYPE_CHECKING:
    from pandas import DataFrame
    from scipy.sparse import csr_array
'''


def annotated(option: Field) -> str:
    words = ", ".join(f'"{word}"' for word in option.words)
    kind = f"Literal[{words}]" if words else TYPES[option.kind]
    return f"{option.name}: {kind}" + ("" if option.place == "required" else " | None")


def docstring(paragraphs: list[str], options: list[Field]) -> str:
    help = "\n".join(
        wrap(f"{option.name}: {explained(option, NOTES)}", "", "    ", 106) for option in options
    )
    return textwrap.indent('"""' + "\n\n".join([*paragraphs, help]) + '\n"""', "    ")


def typed_dict(name: str, base: str, summary: str, options: list[Field]) -> str:
    members = "".join(f"    {annotated(option)}\n" for option in options)
    return f"\nclass {name}({base}, total=False):\n{docstring([summary], options)}\n\n{members}"


def function(name: str, question: Question, shape: ast.FunctionDef) -> str:
    options = question.placed + question.keywords
    parameters = [annotated(option) + ("" if option.place == "required" else " = None") for option in options]
    parameters.insert(len(question.placed), "*")
    own = ast.get_docstring(shape) if shape.name == name else f"The columns are {question.headings}."
    paragraphs = [wrap(f"{question.title}.", width=103), wrap(question.details, width=106), own or ""]
    passed = "".join(f'        "{option.name}": {option.name},\n' for option in options)
    return (
        f"\ndef {name}(\n    graph: object,\n"
        + "".join(f"    {parameter},\n" for parameter in parameters)
        + f"    **reading: Unpack[Reading],\n) -> {ast.unparse(shape.returns or ast.Name('Any'))}:\n"
        + docstring(paragraphs, options)
        + f'\n    return _answers.{shape.name}(Query("{question.name}", graph, {{\n{passed}        **reading,\n    }}))\n'
    )


def files(description: Description) -> Iterator[File]:
    counting = description.question("count").keywords
    grouping = description.question("groups").keywords
    yield PACKAGE / "_keywords.py", "\n".join([
        TYPES_HEAD,
        typed_dict("Reading", "TypedDict", "The keywords that say how to make a graph.", description.graph_keywords),
        typed_dict("Options", "Reading", "The keywords of `count`, beside those of `Reading`.", counting),
        typed_dict("GroupOptions", "Reading", "The keywords of `groups`, beside those of `Reading`.", grouping),
    ])  # fmt: skip

    module = ast.parse((PACKAGE / "_answers.py").read_text())
    shapes = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    named = {name: each for each in description.questions for name in NAMES.get(each.name, [each.name])}
    functions = [
        function(name, question, shapes.get(name, shapes["frame"])) for name, question in named.items()
    ]
    yield PACKAGE / "_questions.py", "\n".join([QUESTIONS_HEAD, *functions])
    imports, exports = (
        "".join(form.format(name) for name in sorted(named)) for form in ("    {},\n", '    "{}",\n')
    )
    yield spliced(str(PACKAGE / "__init__.py"), imports=imports, exports=exports)
