package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** What every rogue has: its member's keys and links, what that member last said, a clock and random choices. */
final class RogueContext {
    static final int TICKS_PER_SECOND = 20;
    static final long TICK = 1_000_000_000 / TICKS_PER_SECOND;
    static final byte[] NO_BODY = {};

    final Cluster cluster;
    final Budgets budgets;
    final int me;
    final Identity identity;
    final Frames frames;
    final RogueSigner signer;
    final SplittableRandom random;
    /** All the other members. */
    final List<Integer> peers;

    final List<Stamp> initialVector;

    private final Map<Integer, Frames> framesOfPeers = new HashMap<>();
    private final Transport network;
    private Position position = new Position(0, RoundMessage.COLLECT);
    private List<Stamp> vector;
    private long ticks;

    RogueContext(Transport network, Cluster cluster, int me, Identity identity, long seed, Budgets budgets) {
        this.budgets = budgets;
        this.network = network;
        this.cluster = cluster;
        this.me = me;
        this.identity = identity;
        this.frames = cluster.frames(me, identity);
        this.signer = new RogueSigner(cluster, me, identity);
        this.random = new SplittableRandom(seed);
        this.peers = IntStream.range(0, cluster.n())
                .filter(peer -> peer != me)
                .boxed()
                .toList();
        this.initialVector = View.initial(cluster.n()).stamps();
        this.vector = initialVector;
        // Out of phase, so that each seed lies at other moments.
        this.ticks = random.nextInt(10 * TICKS_PER_SECOND);
    }

    void observe(Packet packet) {
        if (packet instanceof Ping ping) {
            position = ping.position();
        } else if (packet instanceof RoundMessage round) {
            position = round.position();
            if (position.round() <= RoundMessage.PROPOSE) {
                vector = round.vectors().get(0);
            }
        }
    }

    /** Where the member last said that it was. */
    Position position() {
        return position;
    }

    /** What the member last collected or proposed. */
    List<Stamp> vector() {
        return vector;
    }

    void tick() {
        ticks++;
    }

    /** The time, in nanoseconds, to the last tick. */
    long now() {
        return ticks * TICK;
    }

    /** True on one tick in so many. */
    boolean every(int period) {
        return ticks % period == 0;
    }

    boolean oneIn(int odds) {
        return random.nextInt(odds) == 0;
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Divides the members into two groups for an epoch. All rogues divide alike, so they collude without a message. */
    boolean inFirstGroup(int peer, long epoch) {
        return ((new SplittableRandom(epoch).nextLong() >> peer) & 1) == 0;
    }

    Stamp sign(long timestamp, Hash hash) {
        return Stamp.sign(cluster, identity, me, timestamp, hash);
    }

    /** A frame as a peer would seal it. A pair's keys come from a secret that both know, so either can do that. */
    byte[] sealAs(int peer, Packet packet) {
        return framesOfPeers.computeIfAbsent(peer, this::framesOf).seal(me, packet.toBytes());
    }

    private Frames framesOf(int peer) {
        List<PublicKeys> swapped = new ArrayList<>(cluster.keys());
        Collections.swap(swapped, peer, me);
        return new Cluster(cluster.id(), swapped, cluster.f(), cluster.algorithm(), cluster.limits())
                .frames(peer, identity);
    }

    void send(int peer, Packet packet) {
        sendSealed(peer, signer.signed(peer, packet).toBytes());
    }

    void sendSealed(int peer, byte[] message) {
        sendRaw(peer, frames.seal(peer, message));
    }

    void sendRaw(int peer, byte[] frame) {
        network.send(peer, frame);
    }

    /** A Collect for the member's present epoch. */
    RoundMessage collect() {
        return new RoundMessage(new Position(position.epoch(), RoundMessage.COLLECT), 1, List.of(vector), NO_BODY);
    }

    /** Starts an epoch if none is running, to have something to lie in. */
    void startEpoch(Rogue rogue) {
        if (position.round() == Position.IDLE) {
            peers.forEach(peer -> rogue.outgoing(peer, collect()));
        }
    }

    void announce(int peer, Stamp stamp, Stage stage) {
        send(peer, new Announcement(stamp.owner(), Map.of(stamp, stage)));
    }

    /** Asks a peer to wait for this member again. */
    void requestWait(int peer) {
        send(peer, new Ping(position, Ping.Wish.WAIT));
    }

    /** A round message with one owner's stamp replaced in every vector. */
    static RoundMessage restamp(RoundMessage round, int owner, UnaryOperator<Stamp> replace) {
        List<List<Stamp>> vectors = new ArrayList<>();
        for (List<Stamp> original : round.vectors()) {
            List<Stamp> changed = new ArrayList<>(original);
            changed.set(owner, replace.apply(original.get(owner)));
            vectors.add(changed);
        }
        return new RoundMessage(round.position(), round.nonce(), vectors, round.body(), round.busy())
                .withChallenge(round.challenge());
    }

    /** A vector with a stamp in its owner's place. */
    static List<Stamp> replace(List<Stamp> vector, Stamp stamp) {
        List<Stamp> changed = new ArrayList<>(vector);
        changed.set(stamp.owner(), stamp);
        return changed;
    }

    /** Claims to have admitted each state that an announcement has at an earlier stage. */
    static Announcement claimAdmitted(Announcement announcement) {
        Map<Stamp, Stage> stages = new TreeMap<>(announcement.stages());
        // An answer to ADMITTED would let two rogues answer each other for ever.
        stages.values().removeIf(stage -> stage == Stage.ADMITTED);
        stages.replaceAll((stamp, stage) -> Stage.ADMITTED);
        return new Announcement(announcement.owner(), stages);
    }
}
