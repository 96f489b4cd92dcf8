package io.stillframe.internal.epoch;

import io.stillframe.internal.agreement.Agreement;
import io.stillframe.internal.agreement.Agreements;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One run of the reduction: collect, propose, agree, vote, second. It is told what was heard in each round, and says
 * what to send in the next. Who answers operations is not its concern: that is {@link Certifier}, whenever enough of the
 * endorsements made here arrive.
 */
final class Epoch {
    private final Cluster cluster;
    private final int me;
    private final long number;
    private final boolean fullRounds;
    private final Endorser endorser;
    private final UnaryOperator<View> withStates;
    private final int voteRound;

    private int round = RoundMessage.COLLECT;
    /** The views to send, except in the agreement's own rounds. */
    private RoundPayload payload;

    private @Nullable Agreement<View> agreement;

    /** Step 1, collect: tell everyone the highest view known here, which has this member's newest durable stamp. */
    Epoch(
            Cluster cluster,
            int me,
            long number,
            boolean fullRounds,
            Endorser endorser,
            UnaryOperator<View> withStates,
            View known) {
        this.withStates = withStates;
        this.cluster = cluster;
        this.me = me;
        this.number = number;
        this.fullRounds = fullRounds;
        this.endorser = endorser;
        this.voteRound = RoundMessage.vote(cluster);
        this.payload = RoundPayload.of(known);
    }

    Position position() {
        return new Position(number, round);
    }

    /** Whether this round's views are endorsements. */
    boolean endorses() {
        return round == RoundMessage.PROPOSE || round >= voteRound;
    }

    /** What to send to a member in this round. */
    RoundPayload payloadFor(int member) {
        return agreement == null ? payload : new RoundPayload(List.of(), agreement.message(member));
    }

    /**
     * Closes the round.
     *
     * @param heard what each member said in it, or null
     * @param awaited the members that are not on probation
     * @return whether another round follows
     */
    boolean close(List<@Nullable RoundPayload> heard, IntPredicate awaited) {
        if (round == RoundMessage.COLLECT) {
            propose(heard, awaited);
        } else if (round == RoundMessage.PROPOSE) {
            if (!fullRounds && unanimous(heard, awaited)) {
                return false;
            }
            agree(
                    Agreements.plain(cluster.algorithm(), View.LATTICE, cluster.n(), cluster.f(), me, payload.view()),
                    heard);
        } else if (agreement != null) {
            agree(agreement, heard);
        } else if (round == voteRound) {
            second(heard);
        } else {
            return false;
        }
        return true;
    }

    /**
     * Step 2, propose: endorse the join of what was collected. A member on probation reaches some in time and others not,
     * which would split the proposals, so its view is left for the next Collect to carry.
     */
    private void propose(List<@Nullable RoundPayload> collects, IntPredicate awaited) {
        View collected = payload.view();
        for (int member = 0; member < cluster.n(); member++) {
            RoundPayload collect = collects.get(member);
            if (collect != null && awaited.test(member)) {
                collected = collected.join(collect.view());
            }
        }
        payload = RoundPayload.of(endorser.propose(collected));
        round = RoundMessage.PROPOSE;
    }

    /** The fast path. A lone dissenter rules it out, or a liar could leave that member uncertified in every epoch. */
    private boolean unanimous(List<@Nullable RoundPayload> proposals, IntPredicate awaited) {
        int alike = 0;
        for (int member = 0; member < cluster.n(); member++) {
            RoundPayload proposal = proposals.get(member);
            if (proposal != null && proposal.view().equals(payload.view())) {
                alike++;
            } else if (proposal != null && awaited.test(member)) {
                return false;
            }
        }
        return alike >= cluster.quorum();
    }

    /** Step 3, agree: the proposals were the algorithm's first round. Step 4, vote: endorse its decision. */
    private void agree(Agreement<View> running, List<@Nullable RoundPayload> heard) {
        List<@Nullable Message<View>> messages = new ArrayList<>(heard.size());
        for (RoundPayload said : heard) {
            messages.add(
                    said == null
                            ? null
                            : round == RoundMessage.PROPOSE ? Agreements.opening(said.view()) : said.message());
        }
        running.close(messages);
        if (running.halted()) {
            agreement = null;
            payload = RoundPayload.of(endorser.vote(withStates.apply(running.decision())));
            // Members may halt in different rounds. One that skips ahead is past the others, and so counts as heard.
            round = voteRound;
        } else {
            agreement = running;
            round++;
        }
    }

    /**
     * Step 5, second: endorse the others' votes where the rules allow. On a timely network the correct votes are a chain,
     * so all of them fit, unless a liar's vote is taken first; the rotation makes that a passing matter.
     */
    private void second(List<@Nullable RoundPayload> votes) {
        Map<View, Integer> supporters = new LinkedHashMap<>();
        for (int turn = 0; turn < cluster.n(); turn++) {
            // Patient epochs must rotate too, and n may divide the distance between them.
            RoundPayload vote = votes.get((int) ((number + number / Bounds.LEAP + turn) % cluster.n()));
            if (vote != null) {
                supporters.merge(withStates.apply(vote.view()), 1, Integer::sum);
            }
        }
        List<View> inOrder = new ArrayList<>(supporters.keySet());
        inOrder.sort(Comparator.comparing(vote -> supporters.getOrDefault(vote, 0) <= cluster.f()));
        List<View> seconded = new ArrayList<>();
        for (View vote : inOrder) {
            if (endorser.second(vote)) {
                seconded.add(vote);
            }
        }
        payload = new RoundPayload(seconded, null);
        round++;
    }
}
