package kplex.neo4j;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The questions. The library checks the arguments, so that a new option needs nothing here. */
public final class Questions extends Procedures {
    @NotThreadSafe
    @Procedure(name = "kplex.list", mode = Mode.READ)
    @Description("The maximal k-plexes of at least min_size members.")
    public Stream<Results.Plex> list(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("list", graph, arguments(k, minSize, options), Results.Plex::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.count", mode = Mode.READ)
    @Description("The number of maximal k-plexes.")
    public Stream<Results.Count> count(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("count", graph, arguments(k, minSize, options), Results.Count::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.sizes", mode = Mode.READ)
    @Description("The number of maximal k-plexes of each size.")
    public Stream<Results.Size> sizes(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("sizes", graph, arguments(k, minSize, options), Results.Size::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.vertices", mode = Mode.READ)
    @Description("For each node, how many maximal k-plexes hold it, and the size of the largest.")
    public Stream<Results.Vertex> vertices(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("vertices", graph, arguments(k, minSize, options), Results.Vertex::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.pairs", mode = Mode.READ)
    @Description("For each pair of nodes that share a maximal k-plex, how many hold both.")
    public Stream<Results.Pair> pairs(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("pairs", graph, arguments(k, minSize, options), Results.Pair::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.communities", mode = Mode.READ)
    @Description("The groups of maximal k-plexes that overlap.")
    public Stream<Results.Community> communities(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("communities", graph, arguments(k, minSize, options), Results.Community::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.estimate", mode = Mode.READ)
    @Description("The likely number of maximal k-plexes, and the seconds that counting them would take.")
    public Stream<Results.Estimate> estimate(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("estimate", graph, arguments(k, minSize, options), Results.Estimate::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.largest", mode = Mode.READ)
    @Description("The largest maximal k-plexes.")
    public Stream<Results.Plex> largest(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("largest", graph, arguments(k, minSize, options), Results.Plex::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.groups", mode = Mode.READ)
    @Description("Distinct groups: a largest k-plex, then a largest among the nodes that are left, and so on.")
    public Stream<Results.Group> groups(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("groups", graph, arguments(k, minSize, options), Results.Group::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.memberships", mode = Mode.READ)
    @Description("Each node of each group, and its role.")
    public Stream<Results.Membership> memberships(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("memberships", graph, arguments(k, minSize, options), Results.Membership::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.scores", mode = Mode.READ)
    @Description("For each group, how tight its core is, and how well it stands apart.")
    public Stream<Results.Score> scores(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("scores", graph, arguments(k, minSize, options), Results.Score::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.for_each", mode = Mode.READ)
    @Description("The groups, or the largest k-plexes, around each of some nodes.")
    public Stream<Results.Circle> forEach(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name("vertices") Object vertices,
            @Name(value = "min_size", defaultValue = "null") Object minSize,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("for_each", graph, with(arguments(k, minSize, options), "vertices", vertices), Results.Circle::new);
    }

    @NotThreadSafe
    @Procedure(name = "kplex.check", mode = Mode.READ)
    @Description("For each set, whether it is a maximal k-plex.")
    public Stream<Results.Verdict> check(
            @Name("graph") String graph,
            @Name("k") Object k,
            @Name("sets") Object sets,
            @Name(value = "options", defaultValue = "{}") Map<String, Object> options) {
        return ask("check", graph, with(arguments(k, null, options), "sets", sets), Results.Verdict::new);
    }

    /** The options may take the place of min_size. */
    private static Map<String, Object> arguments(Object k, Object minSize, Map<String, Object> options) {
        var all = new HashMap<String, Object>(options == null ? Map.of() : options);
        if (minSize instanceof Map<?, ?> early) {
            early.forEach((name, value) -> with(all, name.toString(), value));
        } else {
            with(all, "min_size", minSize);
        }
        return with(all, "k", k);
    }

    private static Map<String, Object> with(Map<String, Object> arguments, String name, Object value) {
        if (value != null && arguments.put(name, value) != null) {
            throw Call.refusal(name + " is given twice");
        }
        return arguments;
    }

    private <T> Stream<T> ask(String question, String graph, Map<String, Object> arguments, Function<Cells, T> row) {
        Caller caller = caller();
        boolean isKept = graph != null && Native.isName(Native.bytes(graph));
        Object parameters = isKept ? null : arguments.remove("parameters");
        Edges.Naming naming = isKept ? null : Edges.Naming.from(arguments);
        var call = new Call(caller, question);
        try {
            arguments.forEach(call::set);
            call.begin();
            Members members;
            if (isKept) {
                members = KeptGraphs.use(caller, call, graph);
                call.givenNodes().forEach(members::checkGiven);
            } else {
                members = Members.ofQuery(caller);
                Edges.readQuery(caller, call, id -> {}, graph, parameters, naming);
            }
            return new Cells(members, call, question).stream(row);
        } catch (RuntimeException | Error failure) {
            call.close();
            throw failure;
        }
    }
}
