package kplex.neo4j;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** What the procedures in {@link Questions} share. */
public abstract class Asking extends Procedures {
    /** {@code placed} is each argument's name, and then its value. The options may take the place of min_size. */
    static Map<String, Object> arguments(Map<String, Object> options, Object... placed) {
        var all = new HashMap<String, Object>(options == null ? Map.of() : options);
        for (int i = 0; i < placed.length; i += 2) {
            if (placed[i].equals("min_size") && placed[i + 1] instanceof Map<?, ?> early) {
                early.forEach((name, value) -> add(all, name.toString(), value));
            } else {
                add(all, placed[i].toString(), placed[i + 1]);
            }
        }
        return all;
    }

    private static void add(Map<String, Object> arguments, String name, Object value) {
        if (value != null && arguments.put(name, value) != null) {
            throw Call.refusal(name + " is given twice");
        }
    }

    <T> Stream<T> ask(String question, String graph, Map<String, Object> arguments, Function<Cells, T> row) {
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
            return new Cells(members, call).stream(row);
        } catch (RuntimeException | Error failure) {
            call.close();
            throw failure;
        }
    }
}
