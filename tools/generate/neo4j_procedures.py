"""Neo4j's procedures. It takes the names of their columns from the components of their records."""

from collections.abc import Iterator
from pathlib import Path

from description import NOTICE, Description, File, Question

CELLS = {
    "integer": ("long", "integer()"),
    "real": ("double", "real()"),
    "word": ("String", "text()"),
    "text": ("String", "text()"),
    "item": ("Node", "node()"),
    "vertex": ("Node", "node()"),
    "vertices": ("List<Node>", "nodes()"),
}
HEAD = f"""// {NOTICE}
package kplex.neo4j;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The questions. The library checks their arguments. */
public final class Questions extends Asking {{"""


def procedure(question: Question) -> str:
    title = question.name.title().replace("_", "")
    components = ", ".join(f"{CELLS[column.kind][0]} {column.name}" for column in question.columns)
    cells = ", ".join("row." + CELLS[column.kind][1] for column in question.columns)
    # The options may give min_size too.
    names = ((each.name, ', defaultValue = "null"' * (each.name == "min_size")) for each in question.placed)
    parameters = "".join(
        f'            @Name(value = "{name}"{default}) Object {name},\n' for name, default in names
    )
    placed = "".join(f', "{argument.name}", {argument.name}' for argument in question.placed)
    return f"""    public record {title}Row({components}) {{}}

    @NotThreadSafe
    @Procedure(name = "kplex.{question.name}", mode = Mode.READ)
    @Description("{question.title}.")
    public Stream<{title}Row> {title[0].lower() + title[1:]}(
            @Name("graph") String graph,
{parameters}            @Name(value = "options", defaultValue = "{{}}") Map<String, Object> options) {{
        return ask("{question.name}", graph, arguments(options{placed}), row -> new {title}Row({cells}));
    }}
"""


def files(description: Description) -> Iterator[File]:
    text = HEAD + "\n" + "\n".join(map(procedure, [*description.questions, description.report])) + "}\n"
    yield Path("cbindings/neo4j/src/kplex/neo4j/Questions.java"), text
