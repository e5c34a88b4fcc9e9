package kplex.neo4j;

import java.time.ZonedDateTime;

/** The rows of the procedures that are no questions. Neo4j takes the names of their columns from the components. */
public final class Results {
    private Results() {}

    public record Graph(String name, long vertices, long edges, long bytes, ZonedDateTime loaded_at) {}

    public record OwnedGraph(
            String database, String user, String name, long vertices, long edges, long bytes, ZonedDateTime loaded_at) {
        OwnedGraph(String database, String user, Graph graph) {
            this(database, user, graph.name, graph.vertices, graph.edges, graph.bytes, graph.loaded_at);
        }
    }

    public record Dropped(boolean dropped) {}

    public record Version(String version) {}
}
