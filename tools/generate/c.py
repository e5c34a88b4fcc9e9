"""The typed calls of C, and their members in C++."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from description import NOTICE, Description, Field, File, Question, spliced, wrap

# The questions whose answers have calls of their own: those calls, and the type in C++. Any other gives a table.
SHAPES = {
    "count": ("count", "uint64_t"),
    "sizes": ("sizes", "std::vector<uint64_t>"),
    "vertices": ("vertices", "VertexCounts"),
    "largest": ("sets", "Sets"),
    "communities": ("sets", "Sets"),
    "estimate": ("estimate", "Estimate"),
    "check": ("verdicts", "std::vector<Verdict>"),
    "groups": ("groups", "Groups"),
    "pairs": ("pairs", "Pairs"),
}
CELLS = {"integer": "uint64_t", "real": "double", "text": "std::string", "vertices": "std::vector<uint32_t>"}
C_CELLS = CELLS | {"text": "char, with offsets", "vertices": "uint32_t, with offsets"}
HANDLES = "graph: *const kplex_graph, query: *const kplex_query"
ERROR = "error: *mut *mut kplex_error"


class Form(NamedTuple):
    """How a value crosses: its parameters in Rust and what they become, and the same in C++."""

    rust: str
    value: str
    cpp: str
    passed: str
    note: str = ""


class TypedCall(NamedTuple):
    name: str
    question: Question
    help: str
    arguments: list[Field]
    reader: str
    result: str


def constant(option: Field, word: str) -> str:
    return f"KPLEX_{option.name}_{word}".upper()


def setter(option: Field) -> Form:
    name, unset = option.name, "0 is the default."
    match option.kind:
        case "boolean":
            return Form(f"{name}: i32", f"u32::from({name} != 0).into()", "bool on = true", "on", "0 is off.")
        case "real":
            return Form(f"{name}: f64", f"{name}.into()", "double value", "value", unset)
        case "seconds":
            time = "std::optional<std::chrono::milliseconds> time", "detail::milliseconds(time)"
            return Form("milliseconds: u64", "(milliseconds as f64 / 1000.0).into()", *time, "0 is never.")
        case "shard":
            shard = "uint32_t index, uint32_t count", "index, count"
            return Form(
                "index: u32, count: u32", "Value::Shard(index, count)", *shard, "The index is from 0."
            )
        case "vertices":
            vertices = "const std::vector<uint32_t> &vertices", "vertices.data(), vertices.size()"
            return Form("vertices: *const u32, count: usize", "", *vertices, "They are copied.")
        case "word":
            note = f"It is one of the `{constant(option, '')}` constants."
            return Form(f"{name}: u32", f"{name}.into()", "uint32_t which", "which", note)
    if option.is_wide:
        return Form(f"{name}: u64", f"Value::Integer({name})", "uint64_t value", "value", "0 is no limit.")
    return Form(f"{name}: u32", f"{name}.into()", "uint32_t value", "value", unset)


def argument(option: Field, question: Question) -> Form:
    name = option.name
    if option.kind == "vertices":
        return Form(
            "vertices: *const u32, count: usize",
            "Argument::Vertices(vertices, count)",
            "const std::vector<uint32_t> &each",
            "each.data(), each.size()",
        )
    if option.kind == "sets":
        return Form(
            "members: *const u32, offsets: *const u64, count: usize",
            "Argument::Sets(members, offsets, count)",
            "const detail::FlatSets &sets",
            "sets.members.data(), sets.offsets.data(), sets.offsets.size() - 1",
            "Set i is `members[offsets[i]]` up to, but not including, `members[offsets[i + 1]]`, in any order.",
        )
    rust, cpp = ("usize", "size_t") if option.is_wide and not option.words else ("u32", "uint32_t")
    default = int(question.name == "largest")
    note = (
        "It must be at least 1." if default else setter(option).note if option.words else "0 is the default."
    )
    number = f'Argument::Number("{name}", {name} as u64)'
    return Form(f"{name}: {rust}", number, f"{cpp} {name} = {default}", name, note)


def arguments_of(question: Question) -> list[Field]:
    own = [
        option
        for option in question.arguments
        if option.name not in ("k", "min_size") and "typed" in option.audiences
    ]
    return own + [option for option in question.options_for("typed") if option.is_argument]


def typed_calls(description: Description) -> Iterator[TypedCall]:
    """A listing has a callback and a cursor instead."""
    for question in description.questions:
        help = f"{question.title}. {question.details}"
        if question.name == "for_each":
            vertices, subjects = arguments_of(question)[:2]
            for subject in map(description.question, subjects.words):
                reader, result = SHAPES[subject.name]
                yield TypedCall(
                    f"{subject.name}_for_each",
                    subject,
                    f"`kplex_{subject.name}` around each of some vertices. {question.details} With a status above "
                    "0, the answer is whole for the first vertices, and has nothing of the others.",
                    [vertices, *arguments_of(subject)],
                    f"`kplex_answer_{reader}` and `kplex_answer_whose`",
                    f"ForEach<{result}>",
                )
        elif question.name in SHAPES:
            reader, result = SHAPES[question.name]
            yield TypedCall(
                question.name, question, help, arguments_of(question), f"`kplex_answer_{reader}`", result
            )
        elif question.name != "list":
            columns = ", ".join(
                f"{column.name} ({C_CELLS.get(column.kind, 'uint32_t')})" for column in question.columns
            )
            reader = f"`kplex_answer_rows` and `kplex_answer_column`. The columns are {columns}"
            result = question.name.title().replace("_", "") + "Table"
            yield TypedCall(question.name, question, help, arguments_of(question), reader, result)


def export(name: str, paragraphs: list[str], parameters: list[str], body: str) -> str:
    help = "\n///\n".join(wrap(paragraph, "/// ", width=104) for paragraph in paragraphs)
    signature = f'pub unsafe extern "C" fn kplex_{name}({", ".join([*parameters, ERROR])}) -> kplex_status'
    return f"{help}\n#[unsafe(no_mangle)]\n{signature} {{\n    {body}\n}}\n"


def rust(description: Description) -> Iterator[str]:
    yield f"//! The typed calls for the options and the questions. {NOTICE}\n"
    uses = "answer::kplex_answer, asking::*, graph::kplex_graph, job::kplex_job, query::*, status::*"
    yield f"use super::{{{uses}}};\nuse crate::options::Value;\n"
    settings = [option for option in description.options_for("typed") if not option.is_argument]
    for option in [*settings, *arguments_of(description.question("scores"))]:
        for number, word in enumerate(option.words):
            yield f'/// `{option.name}`: "{word}".\npub const {constant(option, word)}: u32 = {number};\n'
    for option in settings:
        form = setter(option)
        body = f'set_option(query, "{option.name}", {form.value}, error)'
        body = f"set_{option.name}(query, vertices, count, error)" if option.kind == "vertices" else body
        yield export(
            f"query_set_{option.name}",
            [f"{option.help} {form.note}"],
            ["query: *mut kplex_query", form.rust],
            body,
        )
    for call in typed_calls(description):
        forms = [argument(option, call.question) for option in call.arguments]
        help = [
            f"`{option.name}`: {option.help} {form.note}"
            for option, form in zip(call.arguments, forms, strict=True)
        ]
        parameters = [HANDLES, *(form.rust for form in forms)]
        request = (
            f'Request("{call.question.name}", graph, query, &[{", ".join(form.value for form in forms)}])'
        )
        read = f"The answer is read with {call.reader}."
        # A blocking count needs no answer, so it is written by hand.
        if call.name != "count":
            answer = "answer: *mut *mut kplex_answer"
            yield export(
                call.name, [call.help, *help, read], [*parameters, answer], f"{request}.answer(answer, error)"
            )
        start = f"Starts `kplex_{call.name}` in the background. {read if call.name == 'count' else ''}"
        job = "job: *mut *mut kplex_job"
        yield export(f"{call.name}_start", [start], [*parameters, job], f"{request}.start(job, error)")


def cpp_setters(description: Description) -> Iterator[str]:
    for option in description.options_for("typed"):
        if not option.is_argument:
            form = setter(option)
            yield f"    Query &{option.name}({form.cpp}) {{ return set(kplex_query_set_{option.name}, {form.passed}); }}"


def cpp_reading(description: Description) -> Iterator[str]:
    text = "const std::string &"
    forms = {
        "boolean": ("bool on = true", '{on ? "true" : "false"}'),
        "integer": ("uint32_t value", "{std::to_string(value)}"),
        "real": ("double value", "{detail::in_decimal(value)}"),
        "headings": (f"{text}first, {text}second", "{first, second}"),
    }
    for option in description.reading:
        if "typed" in option.audiences:
            parameters, values = forms.get(option.kind, (f"{text}value", "{value}"))
            yield f'    Reader &{option.name}({parameters}) {{ return by_name("{option.name}", {values}); }}'


def cpp_tables(description: Description) -> Iterator[str]:
    for call in typed_calls(description):
        if call.result.endswith("Table"):
            columns = call.question.columns
            yield f"struct {call.result} {{"
            yield from (
                f"    std::vector<{CELLS.get(each.kind, 'uint32_t')}> {each.name};" for each in columns
            )
            yield f"    auto columns() {{ return std::tie({', '.join(each.name for each in columns)}); }}\n}};\n"


def cpp_questions(description: Description) -> Iterator[str]:
    for call in typed_calls(description):
        forms = [argument(option, call.question) for option in call.arguments]
        parameters = ", ".join(["const Query &query", *(form.cpp for form in forms)])
        passed = ", ".join(["get(), query.get()", *(form.passed for form in forms)])
        for kind, name, helper in ("Answer", call.name, "ask"), ("Job", f"{call.name}_start", "start"):
            if name != "count":
                yield f"    {kind}<{call.result}> {name}({parameters}) const {{"
                yield f"        return detail::{helper}<{call.result}>(kplex_{name}, {passed});\n    }}"


def files(description: Description) -> Iterator[File]:
    yield Path("src/capi/generated.rs"), "\n".join(rust(description))
    parts = {"setters": cpp_setters, "reading": cpp_reading, "tables": cpp_tables, "questions": cpp_questions}
    yield spliced("include/kplex.hpp", **{name: "\n".join(part(description)) for name, part in parts.items()})
