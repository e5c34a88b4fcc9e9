"""The constants and calls of include/kplex.h, in Python and in Julia."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import description

NOTICE = f"The constants and calls of kplex.h, without their prefix. {description.NOTICE}"
# Each C type, in Python and in Julia.
SCALARS = {
    "void": ("None", "Cvoid"),
    "char": ("c_char", "UInt8"),
    "float": ("c_float", "Float32"),
    "double": ("c_double", "Float64"),
    "size_t": ("c_size_t", "Csize_t"),
    "uint8_t": ("c_uint8", "UInt8"),
    "int32_t": ("c_int32", "Int32"),
    "uint32_t": ("c_uint32", "UInt32"),
    "int64_t": ("c_int64", "Int64"),
    "uint64_t": ("c_uint64", "UInt64"),
    "kplex_status": ("c_int32", "Int32"),
    "kplex_callback": ("c_void_p", "Ptr{Cvoid}"),
    "kplex_destructor": ("c_void_p", "Ptr{Cvoid}"),
    "kplex_group_callback": ("c_void_p", "Ptr{Cvoid}"),
}


class Declared(NamedTuple):
    name: str
    python: str
    julia: str


def declared(declaration: str) -> Declared:
    base, name = re.findall(r"\w+", re.sub(r"\b(const|struct) ", "", declaration))
    stars = declaration.count("*")
    if base == "char" and stars and declaration.lstrip().startswith("const"):
        python, julia, stars = "c_char_p", "Cstring", stars - 1
    elif stars and (base == "void" or base.startswith(("kplex_", "Arrow"))):
        python, julia, stars = "c_void_p", "Ptr{Cvoid}", stars - 1
    else:
        python, julia = SCALARS[base]
    return Declared(
        name.removeprefix("kplex_"),
        "POINTER(" * stars + python + ")" * stars,
        "Ptr{" * stars + julia + "}" * stars,
    )


def calls(header: str) -> Iterator[tuple[Declared, list[Declared]]]:
    for result, parameters in re.findall(r"^(?!typedef)(\w[\w *]*)\((.*?)\);", header, re.M | re.S):
        yield (
            declared(result),
            [declared(parameter) for parameter in parameters.split(",") if parameter != "void"],
        )


def constants(header: str) -> list[tuple[str, str]]:
    return re.findall(r"^#define KPLEX_(\w+) \(?(-?\d+)\)?$", header, re.M)


def python(header: str) -> Iterator[str]:
    rows = [(call.name, [each.python for each in [call, *parameters]]) for call, parameters in calls(header)]
    used = set(re.findall(r"POINTER|c_\w+", " ".join(kind for _, kinds in rows for kind in kinds)))
    yield f'"""{NOTICE}"""\n\n# fmt: off\nfrom ctypes import ('
    yield from (f"    {name}," for name in sorted(used, key=lambda name: name.replace("8", "08")))
    yield ")\nfrom typing import Any\n"
    yield from (f"{name} = {value}" for name, value in constants(header))
    yield "\n# The result's type, and then those of the arguments.\nCALLS: dict[str, list[Any]] = {"
    yield from (f'    "{name}": [{", ".join(kinds)}],' for name, kinds in rows)
    yield "}"


def julia(header: str) -> Iterator[str]:
    yield f"# {NOTICE}\nmodule ABI\n\nusing ..KPlex: LIBRARY\n"
    yield from (f"const {name} = {value}" for name, value in constants(header))
    yield ""
    for call, parameters in calls(header):
        names = ", ".join(parameter.name for parameter in parameters)
        typed = ", ".join(f"{parameter.name}::{parameter.julia}" for parameter in parameters)
        yield f"{call.name}({names}) = @ccall gc_safe=true LIBRARY.kplex_{call.name}({typed})::{call.julia}"
    yield "\nend"


def files(header: str) -> Iterator[description.File]:
    text = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
    yield Path("cbindings/python/src/kplex/_abi.py"), "\n".join(python(text)) + "\n"
    yield Path("cbindings/julia/src/abi.jl"), "\n".join(julia(text)) + "\n"
