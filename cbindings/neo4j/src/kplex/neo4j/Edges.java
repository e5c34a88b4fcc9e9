package kplex.neo4j;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;

/** Reads a graph into a call, in the caller's transaction and with the caller's rights. */
final class Edges {
    private static final int MAX_NESTING = 16;
    /** How many edge queries are open. One that calls itself would otherwise overflow the stack. */
    private static final ThreadLocal<Integer> NESTING = ThreadLocal.withInitial(() -> 0);
    private static final Pattern COMMENT = Pattern.compile("//[^\\r\\n]*|(?s:/\\*.*?\\*/)");
    /** A version among the words that come before a query, such as {@code PROFILE CYPHER 5 runtime=slotted}. */
    private static final Pattern OWN_LANGUAGE =
            Pattern.compile("(?iU)\\s*(?:(?:\\w+\\s*=\\s*\\w+|EXPLAIN|PROFILE|CYPHER(?!\\s+\\d))\\s+)*+CYPHER\\s+\\d");

    private Edges() {}

    /** The property that holds a relationship's weight. Unless that is required, one without it weighs 1. */
    record Weight(String property, boolean isRequired) {
        /** Takes its option out of the map. */
        static Weight from(Map<String, Object> options) {
            Object property = options.remove("weight_property");
            boolean isCounted = options.get("repeats") != null || Boolean.TRUE.equals(options.get("two_mode"));
            return new Weight(Objects.toString(property, "weight"), property != null || (options.get("min_weight") != null && !isCounted));
        }

        boolean isRead(Transaction transaction) {
            return !property.equals("none") && (isRequired || listOf(transaction.getAllPropertyKeys()).contains(property));
        }

        void weigh(Relationship tie, Call call) {
            Object weight = tie.getProperty(property, null);
            if (!call.weigh(weight) && (weight != null || isRequired)) {
                throw Call.refusal("the relationship " + tie.getElementId() + " has no number in \"" + property
                        + "\"; weight_property: 'none' reads no weights");
            }
        }
    }

    /** The property that holds a node's name, by which ties are broken. A node without it goes by its id. */
    record Naming(String property) {
        /** Takes its option out of the map. */
        static Naming from(Map<String, Object> options) {
            return new Naming(Objects.toString(options.remove("name_property"), "name"));
        }

        void name(Node node, Call call) {
            Object name;
            try {
                name = node.getProperty(property, null);
            } catch (NotFoundException deletedMeanwhile) {
                // A call that would give this node fails, and says why.
                return;
            }
            // An array's text would be its address.
            if (name != null && !name.getClass().isArray()) {
                call.nameVertex(Caller.id(node), name.toString());
            }
        }
    }

    /** A misspelt name would otherwise give an empty graph. */
    private static <T> List<T> known(List<String> names, Iterable<T> all, Function<T, String> name, String kind) {
        if (names == null) {
            throw Call.refusal("the list of " + kind + "s is null; an empty one stands for all");
        }
        return names.stream()
                .map(wanted -> StreamSupport.stream(all.spliterator(), false)
                        .filter(one -> name.apply(one).equals(wanted))
                        .findAny()
                        .orElseThrow(() -> Call.refusal("the database has no " + kind + " \"" + wanted + "\"")))
                .toList();
    }

    private static <T> List<T> listOf(Iterable<T> items) {
        return StreamSupport.stream(items.spliterator(), false).toList();
    }

    /**
     * An empty list stands for all labels, or all types. With two modes, the vertices are where the relationships start.
     * If there is only their label, the items may have any.
     */
    static void readLabels(
            Caller caller, Call call, LongConsumer seen,
            List<String> labelNames, List<String> typeNames, Weight weight, Naming naming) {
        Transaction transaction = caller.transaction();
        List<Label> labels = known(labelNames, listOf(transaction.getAllLabels()), Label::name, "label");
        RelationshipType[] types = known(
                        typeNames, listOf(transaction.getAllRelationshipTypes()), RelationshipType::name, "relationship type")
                .stream()
                .distinct()
                .toArray(RelationshipType[]::new);
        long[] ids;
        try (Stream<Node> nodes = labels.isEmpty()
                ? transaction.getAllNodes().stream()
                : labels.stream().flatMap(label -> transaction.findNodes(label).stream())) {
            ids = nodes.peek(node -> caller.check()).mapToLong(Caller::id).sorted().toArray();
        }
        boolean hasTwoModes = call.hasTwoModes();
        boolean takesAnyEnd = hasTwoModes && labels.size() == 1;
        boolean isWeighed = weight.isRead(transaction);
        for (int i = 0; i < ids.length; i++) {
            caller.check();
            seen.accept(ids[i]);
            Node node = i > 0 && ids[i] == ids[i - 1] ? null : caller.node(ids[i]);
            if (node == null) {
                continue;
            }
            if (!hasTwoModes || takesAnyEnd) {
                call.addVertex(ids[i]);
            }
            naming.name(node, call);
            try (var ties = types.length == 0
                    ? node.getRelationships(Direction.OUTGOING)
                    : node.getRelationships(Direction.OUTGOING, types)) {
                for (Relationship tie : ties) {
                    caller.check();
                    long target = Caller.id(tie.getEndNode());
                    if (takesAnyEnd) {
                        seen.accept(target);
                    } else if (Arrays.binarySearch(ids, target) < 0) {
                        continue;
                    }
                    if (isWeighed) {
                        weight.weigh(tie, call);
                    }
                    call.addEdge(ids[i], target);
                }
            }
        }
    }

    /** The procedures may only read, so Neo4j refuses a query that writes. */
    static void readQuery(Caller caller, Call call, LongConsumer seen, String query, Object parameters, Naming naming) {
        if (query == null) {
            throw Call.refusal("the graph is null");
        } else if (NESTING.get() == MAX_NESTING) {
            throw Call.refusal("edge queries are nested more than " + MAX_NESTING + " deep");
        }
        var values = new HashMap<String, Object>();
        if (parameters instanceof Map<?, ?> map) {
            map.forEach((name, value) -> values.put(name.toString(), value));
        } else if (parameters != null) {
            throw Call.refusal("parameters must be a map");
        }
        var named = new NodeIds();
        NESTING.set(NESTING.get() + 1);
        try (Result pairs = caller.transaction().execute(inLanguage(query, caller.language()), values)) {
            List<String> columns = pairs.columns();
            if (columns.size() != 2 && columns.size() != 3) {
                throw Call.refusal("the edge query must give 2 columns, or 3 with a weight, but gives " + columns.size());
            }
            for (long row = 1; pairs.hasNext(); row++) {
                caller.check();
                Map<String, Object> pair = pairs.next();
                Node source = end(pair, columns.get(0), row);
                Node target = end(pair, columns.get(1), row);
                for (Node node : List.of(source, target)) {
                    if (named.add(Caller.id(node))) {
                        seen.accept(Caller.id(node));
                        naming.name(node, call);
                    }
                }
                if (columns.size() == 3 && !call.weigh(pair.get(columns.get(2)))) {
                    throw Call.refusal("row %d of the edge query has %.64s in column \"%s\", which must hold finite numbers"
                            .formatted(row, pair.get(columns.get(2)), columns.get(2)));
                }
                call.addEdge(Caller.id(source), Caller.id(target));
            }
        } finally {
            NESTING.set(NESTING.get() - 1);
        }
    }

    /** Left to itself, Neo4j would read the query in the database's default language. */
    private static String inLanguage(String query, String language) {
        if (language == null || OWN_LANGUAGE.matcher(COMMENT.matcher(query).replaceAll(" ")).lookingAt()) {
            return query;
        }
        return language + " " + query;
    }

    private static Node end(Map<String, Object> pair, String column, long row) {
        if (pair.get(column) instanceof Node node && Caller.id(node) >= 0) {
            return node;
        }
        throw Call.refusal("row %d of the edge query has %.64s in column \"%s\", which must hold nodes"
                .formatted(row, pair.get(column), column));
    }
}
