package kplex.neo4j;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.neo4j.graphdb.Node;

/** The procedures' rows. Neo4j takes the names of their columns from the components. */
public final class Results {
    private Results() {}

    public record Plex(long plex_id, long size, List<Node> members) {
        Plex(Cells row) {
            this(row.integer(), row.integer(), row.nodes());
        }
    }

    public record Count(long count) {
        Count(Cells row) {
            this(row.integer());
        }
    }

    public record Size(long size, long count) {
        Size(Cells row) {
            this(row.integer(), row.integer());
        }
    }

    public record Vertex(Node vertex, long count, long largest) {
        Vertex(Cells row) {
            this(row.node(), row.integer(), row.integer());
        }
    }

    public record Community(long community_id, long size, List<Node> members) {
        Community(Cells row) {
            this(row.integer(), row.integer(), row.nodes());
        }
    }

    public record Estimate(
            double count,
            double count_low,
            double count_high,
            double seconds,
            double seconds_low,
            double seconds_high) {
        Estimate(Cells row) {
            this(row.real(), row.real(), row.real(), row.real(), row.real(), row.real());
        }
    }

    public record Verdict(long set_id, String verdict, Node vertex) {
        Verdict(Cells row) {
            this(row.integer(), row.word(1), row.node());
        }
    }

    public record Group(
            long group_id,
            long size,
            List<Node> members,
            List<Node> fringe_members,
            List<Node> extension_members) {
        Group(Cells row) {
            this(row.integer(), row.integer(), row.nodes(), row.nodes(), row.nodes());
        }
    }

    public record Membership(long group_id, Node vertex, String role) {
        Membership(Cells row) {
            this(row.integer(), row.node(), row.word(2));
        }
    }

    public record Score(long group_id, long size, long edges, double density, double conductance) {
        Score(Cells row) {
            this(row.integer(), row.integer(), row.integer(), row.real(), row.real());
        }
    }

    public record Circle(
            Node whose,
            long group_id,
            long size,
            List<Node> members,
            List<Node> fringe_members,
            List<Node> extension_members) {
        Circle(Cells row) {
            this(row.node(), row.integer(), row.integer(), row.nodes(), row.nodes(), row.nodes());
        }
    }

    public record Pair(Node u, Node v, long count) {
        Pair(Cells row) {
            this(row.node(), row.node(), row.integer());
        }
    }

    public record Graph(String name, long vertices, long edges, long bytes, ZonedDateTime loaded_at) {
        static Graph parse(byte[] description) {
            String[] parts = Native.text(description).split(" ", -1);
            Instant time = Instant.EPOCH.plus(Long.parseLong(parts[4]), ChronoUnit.MICROS);
            return new Graph(
                    parts[0],
                    Long.parseLong(parts[1]),
                    Long.parseLong(parts[2]),
                    Long.parseLong(parts[3]),
                    time.atZone(ZoneOffset.UTC));
        }
    }

    public record OwnedGraph(
            String database, String user, String name, long vertices, long edges, long bytes, ZonedDateTime loaded_at) {
        OwnedGraph(String database, String user, Graph graph) {
            this(database, user, graph.name, graph.vertices, graph.edges, graph.bytes, graph.loaded_at);
        }
    }

    public record Dropped(boolean dropped) {}

    public record Version(String version) {}
}
