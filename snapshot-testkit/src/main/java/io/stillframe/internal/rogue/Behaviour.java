package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.node.Loop;
import io.stillframe.internal.shares.Budgets;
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
        return wrap(transport, cluster, me, identity, loop, seed, Budgets.DEFAULT);
    }

    /** The same, with all its sizes chosen for members that have these budgets. */
    public Transport wrap(
            Transport transport, Cluster cluster, int me, Identity identity, Loop loop, long seed, Budgets budgets) {
        return new RogueTransport(
                transport, loop, new RogueContext(transport, cluster, me, identity, seed, budgets), this::liar);
    }

    private Rogue liar(RogueContext context) {
        return switch (this) {
            case SILENT -> (peer, packet) -> {};
            case EQUIVOCATE -> new EquivocatingRogue(context);
            case FORGE -> new ForgingRogue(context);
            case WITHHOLD -> new WithholdingRogue(context);
            case SLOW -> new SlowRogue(context);
            case GARBAGE -> new GarbageRogue(context);
            case RUSH -> new RushingRogue(context);
        };
    }

    /** The name on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
