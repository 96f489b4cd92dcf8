package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.ChunkServer.ChunkStyle;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Shows the states of a {@link StatePlan}, each as soon as the victims have taken the last. An accomplice with the same
 * plan names, announces and serves them too, to the same victims.
 *
 * <p>It always sends its Collect one epoch ahead. So it counts as heard in every round, endorses nothing, and makes the
 * victims run epochs without a break, each of which adds to its shares.
 */
final class StateRogue extends StandaloneRogue {
    /** Added to the time that a step's transfers may take, after which the victims are not going to take it. */
    private static final long SHORTEST_WAIT = 4 * RogueContext.TICK;

    private final StatePlan plan;
    private final ChunkServer server;
    private final StatePinner pinner;
    private final ShownStates own;
    /** By owner, this rogue included. */
    private final Map<Integer, ShownStates> shown = new TreeMap<>();
    /** More than a member keeps, so that some must be fetched again. */
    private final List<Stamp> oldStamps = new ArrayList<>();

    private final Stamp neverSupplied;
    /** The epoch of the last Collect to each victim. */
    private final long[] epochs;

    private final long[] heardAt;
    /** The last step that had to be fetched. Until it is admitted, the deltas after it cannot be applied. */
    private long lastWithoutDelta;

    private long giveUpAt;
    private long decoyEpoch;

    StateRogue(RogueContext context, List<PlannedState> steps) {
        super(context);
        int n = context.cluster.n();
        this.plan = new StatePlan(context, steps);
        this.server = new ChunkServer(context, plan::find);
        this.pinner = new StatePinner(context);
        this.own = new ShownStates(plan, context.me, n);
        this.neverSupplied = context.sign(Stamp.TIMESTAMP_LIMIT - 1, new Hash(1, 1, 1, 1));
        this.epochs = new long[n];
        this.heardAt = new long[n];
        Arrays.fill(heardAt, Bounds.LONG_AGO);
        shown.put(context.me, own);
    }

    @Override
    void fromVictim(int victim, Packet packet) {
        heardAt[victim] = context.now();
        if (packet instanceof RoundMessage round) {
            shown.forEach((owner, states) ->
                    states.noteStage(victim, lastVector(victim).get(owner), Stage.ADMITTED));
            follow(victim, round.position(), false);
        } else if (packet instanceof Ping ping) {
            follow(victim, ping.position(), true);
        } else if (packet instanceof Announcement announcement) {
            hear(victim, announcement);
        } else if (packet instanceof Fetch fetch) {
            serve(victim, fetch);
        } else if (packet instanceof Chunk chunk) {
            pinner.receive(victim, chunk);
        }
        while (started() && own.done(victims(), this::present)) {
            nextStep();
        }
    }

    @Override
    void fromAccomplice(int accomplice, Packet packet) {
        if (packet instanceof Announcement announcement && announcement.owner() == accomplice) {
            for (Stamp stamp : announcement.stages().keySet()) {
                if (plan.find(stamp) != null) {
                    ShownStates states = shown.computeIfAbsent(
                            accomplice, owner -> new ShownStates(plan, owner, context.cluster.n()));
                    states.add(stamp);
                    victims().forEach(victim -> announce(victim, states));
                }
            }
        }
    }

    @Override
    public void tick() {
        if (context.now() >= giveUpAt) {
            nextStep();
        }
        tellAccomplices(own.planned());
        for (int victim : victims()) {
            shown.values().forEach(states -> announce(victim, states));
            if (own.step().uses(Tactic.PIN)) {
                pinner.renew(victim, lastVector(victim));
            }
        }
    }

    private boolean started() {
        return own.planned().timestamp() > 0;
    }

    private boolean present(int victim) {
        return context.now() - heardAt[victim] < Bounds.SILENCE;
    }

    private void nextStep() {
        Stamped base = started() ? plan.find(own.planned()) : null;
        long timestamp = StatePlan.stepAfter(Math.max(highestTimestamp(), started() ? 0 : plan.anyStep()));
        MemberState state = plan.stateAt(timestamp);
        Stamp stamp = signAndShare(timestamp);
        byte[] delta = RogueContext.NO_BODY;
        if (base != null && timestamp == StatePlan.stepAfter(base.timestamp()) && plan.hasDelta(timestamp)) {
            delta = Delta.between(base, state);
        } else {
            lastWithoutDelta = timestamp;
        }
        for (int victim : plan.receivers(timestamp, victims())) {
            sendCollect(victim, delta);
            announce(victim, own);
        }
        long bytes = own.anyAdmitted(lastWithoutDelta)
                ? context.budgets.smallChange()
                : Math.max(state.bytes(), base == null ? 0 : base.state().bytes());
        // Enough for one victim to fetch it and copy it to disk, and then for another, even if the segments are tiny.
        giveUpAt = context.now() + SHORTEST_WAIT + context.budgets.transferTime(10 * bytes);
        oldStamps.add(stamp);
        if (oldStamps.size() > 2 * Bounds.RECENT_STATES) {
            oldStamps.remove(0);
        }
    }

    private Stamp signAndShare(long timestamp) {
        Stamp stamp = sign(timestamp, plan.stateAt(timestamp).hash());
        own.add(stamp);
        tellAccomplices(stamp);
        return stamp;
    }

    private void tellAccomplices(Stamp stamp) {
        rogues().stream()
                .filter(rogue -> rogue != context.me)
                .forEach(rogue -> context.send(rogue, new Announcement(context.me, Map.of(stamp, Stage.HELD))));
    }

    /** Sends the Collect of the epoch that a victim will start next. */
    private void follow(int victim, Position position, boolean again) {
        long next = position.round() == Position.IDLE ? position.epoch() : position.epoch() + 1;
        if (next <= epochs[victim] && !again) {
            return;
        }
        epochs[victim] = next;
        byte[] delta = decoyDelta(victim);
        if (silent()) {
            return;
        }
        if (started() && own.step().uses(Tactic.OLD_STATES, Tactic.PIN)) {
            nameOldStates(victim, position.epoch());
        }
        sendCollect(victim, delta);
        context.send(victim, new Ping(new Position(next, RoundMessage.COLLECT), Ping.Wish.WAIT));
    }

    /** Signs a new decoy once in an epoch, and returns the delta that leads to it if this victim is to get decoys. */
    private byte[] decoyDelta(int victim) {
        if (!started()
                || !own.step().uses(Tactic.DECOYS, Tactic.DRIPPED_DECOYS)
                || own.planned().equals(own.stampFor(victim, victims()))) {
            return RogueContext.NO_BODY;
        }
        if (decoyEpoch != epochs[victim] && StatePlan.isDecoy(highestTimestamp() + 1)) {
            decoyEpoch = epochs[victim];
            signAndShare(highestTimestamp() + 1);
        }
        Stamp decoy = own.stampFor(victim, victims());
        return decoy == null
                ? RogueContext.NO_BODY
                : Delta.between(new Stamped(own.planned(), own.step().state()), plan.stateAt(decoy.timestamp()));
    }

    private boolean silent() {
        return started() && own.silent();
    }

    private void sendCollect(int victim, byte[] delta) {
        // In a Collect the receiver's floor replaces any lower stamp.
        List<Stamp> vector = context.initialVector;
        for (ShownStates states : shown.values()) {
            Stamp stamp = states.stampFor(victim, victims());
            vector = stamp == null ? vector : RogueContext.replace(vector, stamp);
        }
        if (!silent()) {
            context.send(victim, message(epochs[victim], RoundMessage.COLLECT, List.of(vector), delta));
        }
    }

    /** Uses the last round of an epoch, where one message may have n vectors. */
    private void nameOldStates(int victim, long epoch) {
        List<List<Stamp>> vectors = new ArrayList<>();
        vectors.add(
                own.step().uses(Tactic.PIN)
                        ? RogueContext.replace(lastVector(victim), neverSupplied)
                        : context.initialVector);
        while (vectors.size() < context.cluster.n()) {
            vectors.add(RogueContext.replace(lastVector(victim), context.any(oldStamps)));
        }
        context.send(victim, message(epoch, RoundMessage.second(context.cluster), vectors, RogueContext.NO_BODY));
    }

    private void announce(int victim, ShownStates states) {
        context.send(victim, states.announcementFor(victim, victims()));
    }

    private void hear(int victim, Announcement announcement) {
        ShownStates states = shown.get(announcement.owner());
        if (states != null) {
            announcement.stages().forEach((stamp, stage) -> states.noteStage(victim, stamp, stage));
        } else if (context.inFirstGroup(victim, epochs[victim])) {
            // These victims may then ask for a state that never comes, while the others wait for this member's word.
            context.send(victim, RogueContext.claimAdmitted(announcement));
        }
    }

    private void serve(int victim, Fetch fetch) {
        long timestamp = fetch.target().timestamp();
        ShownStates states = shown.get(fetch.target().owner());
        boolean decoy = StatePlan.isDecoy(timestamp);
        if (states == null
                || plan.find(fetch.target()) == null
                || decoy == plan.receivers(timestamp, victims()).contains(victim)) {
            return;
        }
        PlannedState step = plan.at(timestamp);
        if (step.uses(decoy ? Tactic.DRIPPED_DECOYS : Tactic.DRIP)) {
            server.serve(victim, fetch, ChunkStyle.DRIP);
            return;
        }
        if (fetch.bulk()) {
            states.noteFetch(victim, fetch.target());
        }
        server.serve(victim, fetch, decoy || step.uses(Tactic.NO_STUBS) ? ChunkStyle.NO_STUBS : ChunkStyle.CORRECT);
    }
}
