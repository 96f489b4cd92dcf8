package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.packets.Terms;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The frames that a flood repeats, in their most costly legal forms. They are signed and sealed only once. */
final class FloodFrames {
    /** No victim gets this far, so none of these frames is ever out of date. */
    private static final long FAR = 1L << 40;

    private final RogueContext context;
    /** More than a member remembers, so each must be verified every time. Their states do not exist. */
    private final List<Stamp> stamps = new ArrayList<>();

    FloodFrames(RogueContext context) {
        this.context = context;
        for (int i = 0; i < Bounds.RECENT_STATES + 2 * context.cluster.n(); i++) {
            stamps.add(context.sign(FAR + i, new Hash(i, 1, 1, 1)));
        }
    }

    /** The work of a victim that reads the largest frame. */
    long largestWork() {
        return Work.ofReading(largestBody().length);
    }

    /** Each kind of frame, sealed for one victim. */
    List<List<byte[]>> sealFor(int victim) {
        Position far = new Position(FAR, RoundMessage.COLLECT);
        List<List<Packet>> kinds = List.of(
                List.of(new Ping(new Position(0, Position.IDLE), Ping.Wish.REPEAT), new Ping(far, Ping.Wish.WAIT)),
                unknownStamps(),
                List.of(new Chunk(0, largestBody())),
                announcements(),
                List.of(StandaloneRogue.message(
                                FAR, RoundMessage.OFFER, List.of(context.initialVector), RogueContext.NO_BODY)
                        .withChallenge(Hash.ZERO)),
                List.of(
                        new OfferReply(1, false),
                        new ProposalDigest(context.position().epoch(), 1, Hash.ZERO, true, Signatures.NONE),
                        new Chunk(0, RogueContext.NO_BODY),
                        Terms.of(context.cluster)),
                waitingDeltas(),
                List.of(largestFetch(0, true, stamps.get(0))));
        List<List<byte[]>> sealed = new ArrayList<>();
        for (List<Packet> kind : kinds) {
            sealed.add(kind.stream()
                    .map(packet -> context.frames.seal(victim, packet.toBytes()))
                    .toList());
        }
        // Sealed for someone else, which shows only after all of it has been hashed.
        sealed.add(List.of(context.frames.seal(context.me, new byte[(int) context.budgets.window()])));
        return sealed;
    }

    /** Asks for a whole state, as many times as one fetch may. */
    static Fetch largestFetch(long id, boolean bulk, Stamp target) {
        Fetch.Want root = new Fetch.Want(RogueContext.NO_BODY, target.hash());
        return new Fetch(
                id, bulk, target, Stamp.initial(target.owner()), Collections.nCopies(Bounds.WANTS_PER_FETCH, root));
    }

    private byte[] largestBody() {
        return new byte[(int) Math.min(7 * context.budgets.window(), Transport.MAX_FRAME_BYTES * 7L / 8)];
    }

    private List<Packet> unknownStamps() {
        int n = context.cluster.n();
        List<Packet> messages = new ArrayList<>();
        for (int i = 0; i + n <= stamps.size(); i += n) {
            List<List<Stamp>> vectors = stamps.subList(i, i + n).stream()
                    .map(stamp -> RogueContext.replace(context.initialVector, stamp))
                    .toList();
            messages.add(StandaloneRogue.message(
                    FAR + i, RoundMessage.second(context.cluster), vectors, RogueContext.NO_BODY));
        }
        return messages;
    }

    /** Each changes the rogue's word on one owner, so the victim reviews that owner and answers. */
    private List<Packet> announcements() {
        List<Packet> announcements = new ArrayList<>();
        for (Stage stage : Stage.values()) {
            Map<Stamp, Stage> longest = new TreeMap<>();
            stamps.stream()
                    .skip(stage.compareTo(Stage.HELD))
                    .limit(Bounds.ANNOUNCED_STATES)
                    .forEach(stamp -> longest.put(stamp, stage));
            announcements.add(new Announcement(context.me, longest));
            context.peers.forEach(
                    owner -> announcements.add(new Announcement(owner, Map.of(Stamp.initial(owner), stage))));
        }
        return announcements;
    }

    /** As many deltas of the largest size as a victim keeps. They start from states that never come. */
    private List<Packet> waitingDeltas() {
        List<Packet> collects = new ArrayList<>();
        for (int i = 0; i <= context.budgets.waitingDeltas() / context.budgets.window(); i++) {
            byte[] start = Delta.between(new Stamped(stamps.get(i), MemberState.EMPTY), MemberState.EMPTY);
            collects.add(StandaloneRogue.message(
                    FAR,
                    RoundMessage.COLLECT,
                    List.of(RogueContext.replace(context.initialVector, stamps.get(i + 1))),
                    Arrays.copyOf(start, (int) context.budgets.window())));
        }
        return collects;
    }
}
