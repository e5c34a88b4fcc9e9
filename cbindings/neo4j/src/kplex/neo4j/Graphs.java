package kplex.neo4j;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/** The procedures for kept graphs, and the version. */
public final class Graphs {
    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    @Procedure(name = "kplex.load", mode = Mode.READ)
    @Description("Keeps the graph of the nodes that have any of these labels, and their relationships of these types.")
    public Stream<Results.Graph> load(
            @Name("name") String name,
            @Name("labels") List<String> labels,
            @Name("types") List<String> types,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        Map<String, Object> rest = copy(options);
        Edges.Weight weight = Edges.Weight.from(rest);
        return keep(name, rest, (caller, call) -> Edges.readLabels(caller, call, labels, types, weight));
    }

    @Procedure(name = "kplex.load_query", mode = Mode.READ)
    @Description("Keeps the graph whose edges are the pairs of nodes that a query gives.")
    public Stream<Results.Graph> loadQuery(
            @Name("name") String name,
            @Name("query") String query,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        Map<String, Object> rest = copy(options);
        Object parameters = rest.remove("parameters");
        return keep(name, rest, (caller, call) -> Edges.readQuery(caller, call, query, parameters));
    }

    @Procedure(name = "kplex.graphs", mode = Mode.READ)
    @Description("The graphs that are kept for this user and database.")
    public Stream<Results.Graph> graphs() {
        byte[] owner = new Caller(transaction, guard).owner();
        UnaryOperator<Results.Graph> after = last -> {
            byte[] next = Native.graphAfter(owner, Native.bytes(last == null ? "" : last.name()));
            return next == null ? null : Results.Graph.parse(next);
        };
        return Stream.iterate(after.apply(null), Objects::nonNull, after);
    }

    @Procedure(name = "kplex.drop", mode = Mode.READ)
    @Description("Drops a kept graph, and says whether there was one.")
    public Stream<Results.Dropped> drop(@Name("name") String name) {
        byte[] owner = new Caller(transaction, guard).owner();
        return Stream.of(new Results.Dropped(name != null && Native.drop(owner, Native.bytes(name))));
    }

    @Procedure(name = "kplex.version", mode = Mode.READ)
    @Description("The version of the library.")
    public Stream<Results.Version> version() {
        return Stream.of(new Results.Version(Native.text(Native.version())));
    }

    private static Map<String, Object> copy(Map<String, Object> options) {
        return new HashMap<>(options == null ? Map.of() : options);
    }

    private Stream<Results.Graph> keep(String name, Map<String, Object> options, BiConsumer<Caller, Call> read) {
        var caller = new Caller(transaction, guard);
        try (var call = new Call(caller, "load")) {
            options.forEach(call::set);
            call.beginLoad(Objects.requireNonNullElse(name, ""));
            read.accept(caller, call);
            return Stream.of(call.finishLoad());
        }
    }
}
