package kplex.neo4j;

/**
 * Counts the commits of a replicated database that fired no event here, as those of another server do. Any of them may
 * have deleted a node. Neo4j numbers its commits in turn, so they are the numbers that went by unheard.
 */
final class UnheardCommits {
    private final Database database;
    private final boolean isPossible;
    private long heard;
    private long unheard;
    private int underWay;

    UnheardCommits(Database database) {
        this.database = database;
        this.isPossible = database.isReplicated();
    }

    /** A commit under way may have its number already, so the count waits for a moment without one. */
    synchronized long count() {
        if (isPossible && underWay == 0) {
            unheard = database.lastCommit() - heard;
        }
        return unheard;
    }

    void begin() {
        if (isPossible) {
            synchronized (this) {
                count();
                underWay++;
            }
        }
    }

    void end(boolean hasNumber) {
        if (isPossible) {
            synchronized (this) {
                heard += hasNumber ? 1 : 0;
                underWay--;
            }
        }
    }
}
