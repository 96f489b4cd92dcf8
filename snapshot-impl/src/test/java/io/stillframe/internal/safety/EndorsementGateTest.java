package io.stillframe.internal.safety;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.internal.state.Hash;
import io.stillframe.internal.storage.Checkpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EndorsementGateTest {
    private final List<Checkpoint> saves = new ArrayList<>();
    private SyncTracker disk = new SyncTracker(new Checkpoint(Views.at(1, 1), 0, false), saves::add);
    private EndorsementGate gate = new EndorsementGate(Views.CLUSTER, 0, Views.IDENTITIES.get(0), disk);

    private EndorsementGate.Result release(long first, long second) {
        return gate.release(List.of(Views.at(first, second)));
    }

    private void save(long first, long second) {
        disk.require(Views.at(first, second));
        disk.flush(0, 0);
        disk.synced(0);
    }

    @Test
    void anEndorsementWaitsUntilTheDiskHasIt() {
        assertEquals(EndorsementGate.Result.SAVING, release(2, 1));
        disk.flush(0, 0);
        assertEquals(Views.at(2, 1), saves.get(0).view());
        assertEquals(EndorsementGate.Result.SAVING, release(2, 1));
        disk.synced(0);
        assertEquals(EndorsementGate.Result.RELEASED, release(2, 1));
    }

    @Test
    void aSaveThatBeganEarlierDoesNotCount() {
        release(2, 1);
        disk.flush(0, 0);
        release(3, 1);
        disk.synced(0);
        assertEquals(EndorsementGate.Result.SAVING, release(3, 1));
    }

    @Test
    void aFailingDiskReleasesOnlyWhatItAlreadyHas() {
        release(2, 1);
        disk.flush(0, 0);
        disk.failed("no space");
        assertEquals(EndorsementGate.Result.REFUSED, release(2, 1));
        assertEquals(EndorsementGate.Result.RELEASED, release(1, 1));
    }

    @Test
    void aRecoveringMemberReleasesNothingUntilItsRecoveryIsOnDisk() {
        disk = new SyncTracker(Checkpoint.initial(4, true), saves::add);
        gate = new EndorsementGate(Views.CLUSTER, 0, Views.IDENTITIES.get(0), disk);
        disk.recovered();
        assertEquals(EndorsementGate.Result.REFUSED, release(0, 0));
        save(0, 0);
        assertEquals(EndorsementGate.Result.RELEASED, release(0, 0));
    }

    @Test
    void viewsMayComeInAnyOrderButMustBeAChain() {
        save(9, 9);
        release(5, 5);
        assertEquals(EndorsementGate.Result.RELEASED, release(3, 2));
        assertThrows(IllegalStateException.class, () -> release(2, 3));
        assertThrows(IllegalStateException.class, () -> release(6, 4));
    }

    @Test
    void theChainHoldsAgainstViewsFromBeforeARestartOrLongAgo() {
        save(900, 900);
        assertThrows(IllegalStateException.class, () -> release(0, 5));
        IntStream.range(1, 100).forEach(timestamp -> release(timestamp, timestamp));
        assertThrows(IllegalStateException.class, () -> release(2, 4));
    }

    @Test
    void nothingIsSignedWithoutAChallengeOrBeforeTheDiskHasIt() {
        Challenge challenge = new Challenge(Hash.ZERO, 1);
        assertEquals(Signatures.NONE, gate.sign(List.of(Views.at(1, 1)), null));
        assertEquals(1, gate.sign(List.of(Views.at(1, 1)), challenge).ofViews().size());
        assertThrows(IllegalStateException.class, () -> gate.sign(List.of(Views.at(2, 1)), challenge));
    }
}
