package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.transfer.FetchResponder;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Answers fetches at once and with no share. All its chunks are true, so no victim can hold them against it. */
final class ChunkServer {
    /** What a reply holds. */
    enum ChunkStyle {
        CORRECT,
        /** Also what the victim has already, and more than a correct member sends at once. */
        NO_STUBS,
        /** One node of the tree. */
        DRIP
    }

    private final RogueContext context;
    private final Map<ChunkStyle, FetchResponder> responders = new EnumMap<>(ChunkStyle.class);

    ChunkServer(RogueContext context, Function<Stamp, @Nullable Stamped> held) {
        this.context = context;
        for (ChunkStyle style : ChunkStyle.values()) {
            // A chunk is cut at half a window.
            long window = switch (style) {
                case CORRECT -> context.budgets.window();
                case NO_STUBS -> 2 * context.budgets.window();
                case DRIP -> 2;
            };
            Budgets budgets = new Budgets(window, context.budgets.perSecond());
            Shares neverEnforced = new Shares(context.cluster.n(), context.cluster.f(), budgets, 0);
            responders.put(style, new FetchResponder(context.me, held, budgets, neverEnforced, context::send));
        }
    }

    void serve(int peer, Fetch fetch, ChunkStyle style) {
        Stamp base = style == ChunkStyle.NO_STUBS ? Stamp.initial(fetch.target().owner()) : fetch.base();
        FetchResponder responder = Objects.requireNonNull(responders.get(style));
        responder.accept(peer, new Fetch(fetch.id(), fetch.bulk(), fetch.target(), base, fetch.wants()), context.now());
        responder.serve(context.now());
    }
}
