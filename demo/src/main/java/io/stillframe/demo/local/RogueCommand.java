package io.stillframe.demo.local;

import io.stillframe.Transport;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.DeceivingNode;
import io.stillframe.internal.rogue.DeceivingRogue;
import io.stillframe.server.internal.cli.ServeCommand;
import io.stillframe.vertx.internal.MemberOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code stillframe rogue}: a real member, whose frames are tampered with on their way out. */
@Command(
        description = "Runs a Byzantine member in place of a correct one, to test the others.",
        footer = {
            "",
            "Behaviours:",
            "  silent      sends nothing",
            "  equivocate  sends different stamps, proposals and votes to different members",
            "  forge       claims other members' stamps and identities",
            "  withhold    lets its state reach only some members",
            "  slow        is always just inside the deadline",
            "  garbage     sends malformed and oversized frames, and invalid state",
            "  rush        claims huge epochs, and floods future rounds",
            "  hoard       gives large states to some members only, and sends decoys",
            "  bloat       takes the most memory for the least traffic",
            "  churn       causes the most building and syncing",
            "  flood       sends every kind of packet, as fast as it is taken",
            "  split       keeps the correct members' proposals apart in every epoch",
            "  deceive     gives its own clients changed and stale answers",
            "",
            "It signs lies with the member's real key, so use it on test clusters only.",
            "On loopback, give every member --bus-tls, or the others cannot hold it to its share.",
            "",
            "Example:",
            "  stillframe rogue --dir cluster --member 3 --behaviour equivocate"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RogueCommand extends ServeCommand {
    @Option(names = "--behaviour", paramLabel = "B", required = true, description = "How it lies. See below.")
    Behaviour behaviour;

    private @Nullable DeceivingRogue deceiver;

    public RogueCommand() {}

    RogueCommand(MemberOptions.Decorator network) {
        super(network);
    }

    @Override
    protected MemberOptions.Decorator decorator() {
        MemberOptions.Decorator network = super.decorator();
        return (bus, cluster, me, identity, loop) -> {
            Transport lying =
                    behaviour.wrap(network.decorate(bus, cluster, me, identity, loop), cluster, me, identity, loop);
            deceiver = DeceivingRogue.behind(lying);
            return lying;
        };
    }

    @Override
    protected Node served(Node node) {
        return deceiver == null ? node : new DeceivingNode(node, deceiver);
    }
}
