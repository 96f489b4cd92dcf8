package io.stillframe.internal.safety;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.View;
import org.junit.jupiter.api.Test;

class EndorserTest {
    private final Endorser endorser = new Endorser(Views.at(1, 1), () -> 0);

    @Test
    void aProposalIsAtLeastTheStoredFloorAndAVoteAtLeastTheProposal() {
        assertEquals(Views.at(2, 1), endorser.propose(Views.at(2, 0)));
        assertEquals(Views.at(2, 3), endorser.vote(Views.at(0, 3)));
        assertEquals(Views.at(2, 3), endorser.floor());
    }

    @Test
    void onlyVotesThatKeepTheChainAreSeconded() {
        endorser.propose(Views.at(2, 2));
        endorser.vote(Views.at(4, 4));
        assertFalse(endorser.second(Views.at(1, 1)), "below the proposal");
        assertFalse(endorser.second(Views.at(5, 3)), "not comparable with the vote");
        assertTrue(endorser.second(Views.at(3, 2)));
        assertFalse(endorser.second(Views.at(2, 3)), "not comparable with a seconded vote");
        assertTrue(endorser.second(Views.at(5, 4)));
        assertEquals(Views.at(5, 4), endorser.floor());
    }

    @Test
    void anOfferIsEndorsedOnlyOnTopOfTheFloor() {
        assertTrue(endorser.endorseOffer(Views.at(2, 1)));
        assertFalse(endorser.endorseOffer(Views.at(1, 5)));
        assertEquals(Views.at(2, 1), endorser.floor());
    }

    @Test
    void aNonceThatComesAfterTheProposalWaitsForTheNextEpoch() {
        endorser.recordNonce(2, 7, null);
        endorser.propose(Views.at(1, 1));
        endorser.recordNonce(2, 8, null);
        assertEquals(7, endorser.nonceOf(2));
        endorser.propose(Views.at(1, 1));
        assertEquals(8, endorser.nonceOf(2));
    }

    @Test
    void aStampWithoutItsStateIsNeverEndorsed() {
        View lacking = Views.at(2, 2).join(Views.WITHOUT_STATE);
        endorser.propose(Views.at(1, 1));
        assertEquals(Views.at(2, 2), endorser.vote(lacking));
        assertFalse(endorser.second(lacking));
        assertFalse(endorser.endorseOffer(lacking));
    }

    @Test
    void aChallengeCountsOnlyFromTheNextProposalOn() {
        Endorser member = new Endorser(Views.at(1, 1), () -> 77);
        Hash challenge = new Hash(1, 2, 3, 4);
        member.propose(Views.at(1, 1));
        member.recordNonce(2, 5, challenge);
        assertNull(member.challengeOf(2));
        member.propose(Views.at(1, 1));
        member.recordNonce(2, 6, null);
        assertEquals(new Challenge(challenge, 77), member.challengeOf(2));
    }
}
