package io.stillframe.internal.simulation;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.transfer.FetchResponder;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Speaks for a silent member, exactly as a test says. It serves its states to the members that it is told to. */
final class ScriptedLiar {
    private final ScriptedCluster scripted;
    private final Cluster cluster;
    private final int me;
    private final Frames frames;
    private final Map<Stamp, Stamped> states = new HashMap<>();
    private final Set<Integer> served = new HashSet<>();
    private final Map<Integer, List<Stamp>> lastVectors = new HashMap<>();

    ScriptedLiar(ScriptedCluster scripted, int me) {
        this.scripted = scripted;
        this.cluster = scripted.world.cluster;
        this.me = me;
        // Its process would stop itself on seeing a stamp that it never signed.
        scripted.host(me).crash();
        this.frames = cluster.frames(me, SimulatedCluster.identity(me));
        Budgets budgets = SimulatedCluster.BUDGETS;
        FetchResponder responder = new FetchResponder(
                me, states::get, budgets, new Shares(cluster.n(), cluster.f(), budgets, 0), this::send);
        scripted.world.network.tap((from, to, frame) -> {
            Packet packet = to == me && scripted.host(from).correct() ? FrameDecoder.read(frame, cluster.n()) : null;
            if (packet instanceof Fetch fetch && served.contains(from)) {
                responder.accept(from, fetch, 0);
                responder.serve(0);
            } else if (packet instanceof RoundMessage round && round.position().round() <= RoundMessage.PROPOSE) {
                lastVectors.put(from, round.vectors().get(0));
            }
        });
    }

    /** Signs a state of about so many bytes, which shares nothing with one of another timestamp. */
    Stamped sign(long timestamp, long bytes) {
        MemberState state = MemberState.EMPTY;
        for (int i = 0; state.bytes() < bytes; i++) {
            state = state.with(leaf("part" + i, timestamp));
        }
        return sign(timestamp, state);
    }

    static Leaf leaf(String name, long version) {
        return new Leaf(name, version, "1".repeat(300).getBytes(StandardCharsets.UTF_8));
    }

    Stamped sign(long timestamp, MemberState state) {
        return hold(
                new Stamped(Stamp.sign(cluster, SimulatedCluster.identity(me), me, timestamp, state.hash()), state));
    }

    Stamped hold(Stamped stamped) {
        states.put(stamped.stamp(), stamped);
        return stamped;
    }

    /** Answers the fetches of these members only. */
    void serve(Integer... members) {
        served.clear();
        served.addAll(List.of(members));
    }

    void announce(Stamped stamped, Announcement.Stage stage, int... members) {
        IntStream.of(members)
                .forEach(member ->
                        send(member, new Announcement(stamped.stamp().owner(), Map.of(stamped.stamp(), stage))));
    }

    /** Names a stamp in an offer or a Collect, on top of the last view that the member itself has named. */
    void name(Stamped stamped, int round, int member) {
        List<Stamp> vector = new ArrayList<>(
                lastVectors.getOrDefault(member, View.initial(cluster.n()).stamps()));
        vector.set(stamped.stamp().owner(), stamped.stamp());
        send(
                member,
                new RoundMessage(
                        new Position(scripted.status(member).epoch(), round), 1, List.of(vector), new byte[0]));
    }

    /** Shows a listener each packet that a correct member sends to this liar, after a delay. */
    void listen(long delay, BiConsumer<Integer, Packet> listener) {
        scripted.world.network.tap((from, to, frame) -> {
            if (to == me && scripted.host(from).correct()) {
                Packet packet = FrameDecoder.read(frame, cluster.n());
                scripted.world.scheduler.schedule(delay, () -> listener.accept(from, packet));
            }
        });
    }

    /** What gets a member through a round. A dissent in Propose makes it run the full agreement. */
    Packet reply(Position round, boolean dissent) {
        return dissent && round.round() == RoundMessage.PROPOSE
                ? new RoundMessage(round, 1, List.of(View.initial(cluster.n()).stamps()), new byte[0])
                : new Ping(new Position(round.epoch(), round.round() + 1), Ping.Wish.NOTHING);
    }

    /** Sends every correct member a wish, now and again after each interval, from the position that it is to believe. */
    void keepWishing(Ping.Wish wish, long interval, IntFunction<Position> position) {
        scripted.world.correct().forEach(host -> send(host.number, new Ping(position.apply(host.number), wish)));
        scripted.world.scheduler.schedule(interval, () -> keepWishing(wish, interval, position));
    }

    void send(int member, Packet packet) {
        scripted.world.network.send(me, member, frames.seal(member, packet.toBytes()));
    }
}
