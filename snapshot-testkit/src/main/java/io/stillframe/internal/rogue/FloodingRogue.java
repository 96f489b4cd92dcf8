package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.state.Work;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Sends every kind of packet, as fast as each victim reads. A transport does not say when it is full, so each batch of
 * frames ends with a fetch of the victim's whole state, and the reply to that calls for the next batch. Two batches are
 * always on their way, one for each lane that serves the victim's own state.
 */
final class FloodingRogue extends StandaloneRogue {
    private static final int LANES = 2;

    private final Map<Integer, FloodedLink> links = new TreeMap<>();
    private final long workPerBatch;
    private final long workPerKind;

    FloodingRogue(RogueContext context) {
        super(context);
        FloodFrames frames = new FloodFrames(context);
        this.workPerBatch = Math.max(context.budgets.window() / 6, 24 * Work.FRAME);
        // Equal for all kinds, or the largest frames would use up the link's whole share.
        this.workPerKind = frames.largestWork();
        context.peers.forEach(peer -> links.put(peer, new FloodedLink(peer, frames.sealFor(peer))));
    }

    @Override
    void fromVictim(int victim, Packet packet) {
        if (packet instanceof Chunk chunk) {
            Objects.requireNonNull(links.get(victim)).answered(chunk.id());
        } else if (packet instanceof Fetch fetch) {
            // After a denial the victim starts another transfer, which costs it more than waiting does.
            context.send(victim, new Chunk(fetch.id(), RogueContext.NO_BODY));
        }
    }

    @Override
    public void tick() {
        victims().forEach(victim -> Objects.requireNonNull(links.get(victim)).repeatUnanswered());
    }

    /** The flood towards one victim. */
    private final class FloodedLink {
        private final int victim;
        private final List<List<byte[]>> kinds;
        private final int[] sentOfKind;
        /** The fetch that each lane waits for. Its id leaves the lane's number when divided by the number of lanes. */
        private final long[] ids = {LANES, LANES + 1};

        private final boolean[] answeredSinceTick = new boolean[LANES];
        private int kind;
        private long workOfKind;

        FloodedLink(int victim, List<List<byte[]>> kinds) {
            this.victim = victim;
            this.kinds = kinds;
            this.sentOfKind = new int[kinds.size()];
        }

        void answered(long id) {
            int lane = Math.floorMod(id, LANES);
            if (ids[lane] == id) {
                ids[lane] += LANES;
                answeredSinceTick[lane] = true;
                sendBatch();
                sendFetch(lane);
            }
        }

        void repeatUnanswered() {
            for (int lane = 0; lane < LANES; lane++) {
                if (!answeredSinceTick[lane]) {
                    sendFetch(lane);
                }
                answeredSinceTick[lane] = false;
            }
        }

        private void sendBatch() {
            for (long work = 0; work < workPerBatch; ) {
                List<byte[]> frames = kinds.get(kind);
                byte[] frame = frames.get(sentOfKind[kind]);
                sentOfKind[kind] = (sentOfKind[kind] + 1) % frames.size();
                context.sendRaw(victim, frame);
                long frameWork = Work.FRAME + Work.ofReading(frame.length);
                work += frameWork;
                workOfKind += frameWork;
                if (workOfKind >= workPerKind) {
                    workOfKind = 0;
                    kind = (kind + 1) % kinds.size();
                }
            }
        }

        private void sendFetch(int lane) {
            context.send(
                    victim,
                    FloodFrames.largestFetch(
                            ids[lane], lane == 1, lastVector(victim).get(victim)));
        }
    }
}
