package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** What every liar has: its member's keys and links, what that member last said, a pace and some luck. */
final class RogueContext {
    static final int TICKS_PER_SECOND = 20;
    static final long TICK = 1_000_000_000 / TICKS_PER_SECOND;
    static final byte[] NO_BODY = {};

    final Cluster cluster;
    final Budgets budgets;
    final int me;
    final Identity identity;
    final Frames frames;
    final SplittableRandom random;
    /** All the other members. */
    final List<Integer> peers;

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
        this.random = new SplittableRandom(seed);
        this.peers = IntStream.range(0, cluster.n())
                .filter(peer -> peer != me)
                .boxed()
                .toList();
        this.vector = View.initial(cluster.n()).stamps();
        // Out of phase, so that each seed lies at other moments.
        this.ticks = random.nextInt(10 * TICKS_PER_SECOND);
    }

    void overhear(Packet packet) {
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

    /** Splits the members into two camps for an epoch. All rogues split alike, and so collude without a word. */
    boolean favours(int peer, long epoch) {
        return ((new SplittableRandom(epoch).nextLong() >> peer) & 1) == 0;
    }

    void send(int peer, Packet packet) {
        sendSealed(peer, packet.toBytes());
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
    void provoke(Rogue liar) {
        if (position.round() == Position.IDLE) {
            peers.forEach(peer -> liar.outgoing(peer, collect()));
        }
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
        return new RoundMessage(round.position(), round.nonce(), vectors, round.body());
    }

    static RoundMessage withBody(RoundMessage round, byte[] body) {
        return new RoundMessage(round.position(), round.nonce(), round.vectors(), body);
    }
}
