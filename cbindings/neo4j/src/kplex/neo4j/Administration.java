package kplex.neo4j;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The procedures for everyone's kept graphs. They cover the server, as the cap on memory does. */
public final class Administration extends Procedures {
    @Admin
    @NotThreadSafe
    @Procedure(name = "kplex.admin.graphs", mode = Mode.READ)
    @Description("The graphs that are kept on this server, for every user and database.")
    public Stream<Results.OwnedGraph> graphs() {
        requireAdministrator();
        return KeptGraphs.all()
                .map(Administration::row)
                .filter(row -> row.user() != null)
                .sorted(Comparator.comparing(Results.OwnedGraph::database).thenComparing(Results.OwnedGraph::user));
    }

    @Admin
    @NotThreadSafe
    @Procedure(name = "kplex.admin.drop", mode = Mode.READ)
    @Description("Drops any user's kept graph, and says whether there was one.")
    public Stream<Results.Dropped> drop(
            @Name("database") String databaseName, @Name("user") String user, @Name("name") String name) {
        requireAdministrator();
        boolean wasKept = false;
        for (KeptGraphs.Entry entry : KeptGraphs.all().filter(one -> one.row().name().equals(name)).toList()) {
            Results.OwnedGraph row = row(entry);
            if (row.database().equals(databaseName) && user != null && user.equals(row.user())) {
                wasKept |= KeptGraphs.drop(entry.graph().key);
            }
        }
        return Stream.of(new Results.Dropped(wasKept));
    }

    private static Results.OwnedGraph row(KeptGraphs.Entry entry) {
        KeptGraph graph = entry.graph();
        return new Results.OwnedGraph(graph.databaseName, graph.key.user().name(graph.system), entry.row());
    }

    /** Without privileges, {@code @Admin} lets everyone in. Without authentication, the one user has no name. */
    private void requireAdministrator() {
        Caller caller = caller();
        if (caller.database().hasPrivileges() || caller.userName().isEmpty()) {
            return;
        }
        var names = List.of(System.getProperty("kplex.administrators", "neo4j").trim().split("\\s*,\\s*", -1));
        String name = User.of(caller).name(caller.database().system());
        if (name == null || !names.contains(name)) {
            throw Call.refusal("only a user in kplex.administrators may see or drop the graphs of others");
        }
    }
}
