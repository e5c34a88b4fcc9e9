package kplex.neo4j;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The procedures for kept graphs, and the version. */
public final class Graphs extends Procedures {
    @NotThreadSafe
    @Procedure(name = "kplex.load", mode = Mode.READ)
    @Description("Keeps the graph of the nodes that have any of these labels, and their relationships of these types.")
    public Stream<Results.Graph> load(
            @Name("name") String name,
            @Name("labels") List<String> labels,
            @Name("types") List<String> types,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        Map<String, Object> rest = copy(options);
        Edges.Weight weight = Edges.Weight.from(rest);
        Edges.Naming naming = Edges.Naming.from(rest);
        return keep(name, rest, (caller, call, seen) -> Edges.readLabels(caller, call, seen, labels, types, weight, naming));
    }

    @NotThreadSafe
    @Procedure(name = "kplex.load_query", mode = Mode.READ)
    @Description("Keeps the graph whose edges are the pairs of nodes that a query gives.")
    public Stream<Results.Graph> loadQuery(
            @Name("name") String name,
            @Name("query") String query,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        Map<String, Object> rest = copy(options);
        Object parameters = rest.remove("parameters");
        Edges.Naming naming = Edges.Naming.from(rest);
        return keep(name, rest, (caller, call, seen) -> Edges.readQuery(caller, call, seen, query, parameters, naming));
    }

    @NotThreadSafe
    @Procedure(name = "kplex.graphs", mode = Mode.READ)
    @Description("The graphs that are kept for this user and database.")
    public Stream<Results.Graph> graphs() {
        Caller caller = caller();
        User user = User.of(caller);
        return KeptGraphs.all()
                .filter(entry -> entry.graph().key.database().equals(caller.database().id()))
                .filter(entry -> entry.graph().key.user().equals(user))
                .map(KeptGraphs.Entry::row);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.drop", mode = Mode.READ)
    @Description("Drops a kept graph, and says whether there was one.")
    public Stream<Results.Dropped> drop(@Name("name") String name) {
        return Stream.of(new Results.Dropped(name != null && KeptGraphs.drop(KeptGraph.Key.of(caller(), name))));
    }

    @Procedure(name = "kplex.version", mode = Mode.READ)
    @Description("The version of the library.")
    public Stream<Results.Version> version() {
        return Stream.of(new Results.Version(Native.text(Native.version())));
    }

    private static Map<String, Object> copy(Map<String, Object> options) {
        return new HashMap<>(options == null ? Map.of() : options);
    }

    private interface Reader {
        void read(Caller caller, Call call, LongConsumer seen);
    }

    private Stream<Results.Graph> keep(String name, Map<String, Object> options, Reader reader) {
        Caller caller = caller();
        try (var call = new Call(caller, "load")) {
            options.forEach(call::set);
            return Stream.of(KeptGraphs.load(
                    caller, call, Objects.requireNonNullElse(name, ""), seen -> reader.read(caller, call, seen)));
        }
    }
}
