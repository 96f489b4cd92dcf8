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
    RUSH,
    /** Gives large states to some members only, and decoys to the others. */
    HOARD,
    /** Takes the most memory for the least traffic. */
    BLOAT,
    /** Causes the most building and syncing. */
    CHURN,
    /** Sends every kind of packet, as fast as it is taken. */
    FLOOD,
    /** Keeps the correct proposals apart in every epoch. */
    SPLIT,
    /** Gives its own clients changed, incomplete and stale answers. */
    DECEIVE;

    /** The transport on which a member that runs on {@code loop} behaves like this. */
    public Transport wrap(Transport transport, Cluster cluster, int me, Identity identity, Loop loop) {
        return wrap(transport, cluster, me, identity, loop, System.nanoTime(), Budgets.DEFAULT);
    }

    /** The same, with its choices drawn from a seed and its sizes taken from these budgets. */
    public Transport wrap(
            Transport transport, Cluster cluster, int me, Identity identity, Loop loop, long seed, Budgets budgets) {
        return new RogueTransport(
                transport, loop, new RogueContext(transport, cluster, me, identity, seed, budgets), this::create);
    }

    private Rogue create(RogueContext context) {
        return switch (this) {
            case SILENT -> (peer, packet) -> {};
            case EQUIVOCATE -> new EquivocatingRogue(context);
            case FORGE -> new ForgingRogue(context);
            case WITHHOLD -> new WithholdingRogue(context);
            case SLOW -> new SlowRogue(context);
            case GARBAGE -> new GarbageRogue(context);
            case RUSH -> new RushingRogue(context);
            case HOARD -> new StateRogue(context, new StatePlans(context).hoard());
            case BLOAT -> new StateRogue(context, new StatePlans(context).bloat());
            case CHURN -> new StateRogue(context, new StatePlans(context).churn());
            case FLOOD -> new FloodingRogue(context);
            case SPLIT -> new SplittingRogue(context);
            case DECEIVE -> new DeceivingRogue(context);
        };
    }

    /** The name on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
