package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.node.Loop;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.util.Locale;

/** The ways in which a rogue misbehaves. */
public enum Behaviour {
    /** Says nothing. */
    SILENT,
    /** Tells different members different stamps, proposals and votes, and endorses anything to anyone. */
    EQUIVOCATE,
    /** Forges other members' stamps and identities. */
    FORGE,
    /** Lets its state reach only some members. */
    WITHHOLD,
    /** Speaks only just before each deadline. */
    SLOW,
    /** Sends malformed and oversized frames, illegal states and false chunks. */
    GARBAGE,
    /** Claims huge epochs, and floods the others with future rounds. */
    RUSH;

    /** The transport on which a member that runs on {@code loop} behaves like this. */
    public Transport wrap(Transport transport, Cluster cluster, int me, Identity identity, Loop loop) {
        return wrap(transport, cluster, me, identity, loop, System.nanoTime());
    }

    /** The same, with all its choices drawn from a seed. */
    public Transport wrap(Transport transport, Cluster cluster, int me, Identity identity, Loop loop, long seed) {
        return new Rogue(transport, loop, new Means(transport, cluster, me, identity, seed), this::liar);
    }

    private Liar liar(Means means) {
        return switch (this) {
            case SILENT -> (peer, packet) -> {};
            case EQUIVOCATE -> new Equivocator(means);
            case FORGE -> new Forger(means);
            case WITHHOLD -> new Withholder(means);
            case SLOW -> new Dawdler(means);
            case GARBAGE -> new Vandal(means);
            case RUSH -> new Rusher(means);
        };
    }

    /** The name on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
