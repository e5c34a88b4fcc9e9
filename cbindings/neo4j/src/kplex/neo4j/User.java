package kplex.neo4j;

import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;

/**
 * The owner of a kept graph. A user in the system database has an id, which outlasts a new name and is never reused.
 * One that only a provider such as LDAP knows has nothing but its name.
 */
record User(String key, boolean isStored) {
    /** A connection goes on under the name that it logged in with, even once that is another user's. */
    private static final Map<Object, User> BY_LOGIN = Collections.synchronizedMap(new WeakHashMap<>());

    static User of(Caller caller) {
        Database system = caller.database().system();
        User user = BY_LOGIN.get(caller.login());
        if (user == null) {
            String id = lookUp(system, "name", caller.userName(), "id");
            user = id == null ? new User(caller.userName(), false) : new User(id, true);
            BY_LOGIN.put(caller.login(), user);
        } else if (user.name(system) == null) {
            throw Call.refusal("the user \"" + caller.userName() + "\" of this connection has been dropped");
        }
        return user;
    }

    /** Null if the user has been dropped. */
    String name(Database system) {
        return isStored ? lookUp(system, "id", key, "name") : key;
    }

    private static String lookUp(Database system, String known, String value, String wanted) {
        try (Transaction transaction = system.begin()) {
            Node user = transaction.findNode(Label.label("User"), known, value);
            return user == null ? null : (String) user.getProperty(wanted);
        } catch (NotFoundException justDropped) {
            return null;
        }
    }
}
