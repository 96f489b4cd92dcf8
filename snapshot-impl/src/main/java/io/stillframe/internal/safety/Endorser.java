package io.stillframe.internal.safety;

import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides what this member endorses. It keeps two rules, on which all safety rests.
 *
 * <p><b>Chain.</b> Any two views that it ever endorses are comparable. Two quorums share a correct member, so certified
 * views form a chain too.
 *
 * <p><b>Freshness.</b> A view that it endorses under a nonce is at least every view that it endorsed before it heard that
 * nonce. So a view certified under a nonce is at least every view that was certified before the nonce was made.
 */
public final class Endorser {
    private final long[] heardNonces;
    private long[] frozenNonces;
    private final @Nullable Hash[] heardChallenges;
    private final @Nullable Challenge[] frozenChallenges;
    private final LongSupplier timeOfDay;
    private View floor;
    private View proposal;
    private final List<View> endorsed = new ArrayList<>();

    public Endorser(View storedFloor, LongSupplier timeOfDay) {
        this.timeOfDay = timeOfDay;
        heardChallenges = new Hash[storedFloor.size()];
        frozenChallenges = new Challenge[storedFloor.size()];
        heardNonces = new long[storedFloor.size()];
        frozenNonces = heardNonces.clone();
        floor = storedFloor;
        proposal = storedFloor;
    }

    /** The highest view that this member has endorsed. It is in memory, and the disk may not have it yet. */
    public View floor() {
        return floor;
    }

    /** The first view that this member endorsed in its latest epoch. */
    public View proposal() {
        return proposal;
    }

    /** Notes a member's nonce, and its challenge if it has one. One that comes too late for this epoch is named in the next. */
    public void recordNonce(int member, long nonce, @Nullable Hash challenge) {
        heardNonces[member] = nonce;
        heardChallenges[member] = challenge;
    }

    /** The nonce of this member under which this epoch's endorsements are made. */
    public long nonceOf(int member) {
        return frozenNonces[member];
    }

    /** The challenge that came with that nonce. */
    public @Nullable Challenge challengeOf(int member) {
        return frozenChallenges[member];
    }

    /** Makes an epoch's first endorsement: what was collected, raised to the floor. */
    public View propose(View collected) {
        frozenNonces = heardNonces.clone();
        for (int member = 0; member < heardChallenges.length; member++) {
            frozenChallenges[member] = Challenge.take(heardChallenges[member], timeOfDay);
        }
        proposal = floor.join(collected);
        endorsed.clear();
        return endorse(proposal);
    }

    /** Makes an epoch's second endorsement: the agreement's decision, raised to the proposal, as far as its states are held. */
    public View vote(View decision) {
        View vote = proposal;
        for (int owner = 0; owner < decision.size(); owner++) {
            vote = decision.get(owner).hasState() ? vote.join(decision.get(owner)) : vote;
        }
        return endorse(vote);
    }

    /** Endorses another member's vote, if that is new and keeps both rules. */
    public boolean second(View vote) {
        boolean fits = endorsed.stream().allMatch(view -> View.LATTICE.comparable(view, vote));
        if (!proposal.leq(vote) || !vote.hasStates() || !fits || endorsed.contains(vote)) {
            return false;
        }
        endorse(vote);
        return true;
    }

    /** Endorses a view between epochs, if it is at least all that was endorsed before. */
    public boolean endorseOffer(View view) {
        if (!floor.leq(view) || !view.hasStates()) {
            return false;
        }
        floor = view;
        return true;
    }

    private View endorse(View view) {
        endorsed.add(view);
        floor = floor.join(view);
        return view;
    }
}
