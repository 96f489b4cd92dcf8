package io.stillframe.internal.safety;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CertifierTest {
    private final List<View> certified = new ArrayList<>();
    private final List<String> conflicts = new ArrayList<>();
    private final Certifier certifier = new Certifier(Views.CLUSTER, 100, certified::add, conflicts::add);
    private final long nonce = certifier.issueNonce();

    private void endorse(View view, long under, int... members) {
        IntStream.of(members).forEach(member -> certifier.count(member, view, under));
    }

    @Test
    void itTakesAQuorumOfDifferentMembersOnOneView() {
        endorse(Views.at(1, 0), nonce, 0, 1, 1);
        endorse(Views.at(2, 0), nonce, 2);
        assertFalse(certifier.started());
        endorse(Views.at(1, 0), nonce, 3);
        assertEquals(List.of(Views.at(1, 0)), certified);
        assertTrue(certifier.freshFor(nonce));
    }

    @Test
    void aNonceThatThisRunDidNotIssueCountsForNothing() {
        for (long foreign : new long[] {Certifier.NO_NONCE, nonce - 1, nonce + 1}) {
            endorse(Views.at(1, 0), foreign, 0, 1, 2, 3);
        }
        assertEquals(List.of(), certified);
    }

    @Test
    void aViewIsOnlyAsFreshAsTheOldestNonceOfItsQuorum() {
        long later = certifier.issueNonce();
        endorse(Views.at(1, 0), later, 0, 1);
        endorse(Views.at(1, 0), nonce, 2);
        assertTrue(certifier.freshFor(nonce));
        assertFalse(certifier.freshFor(later));
    }

    @Test
    void conflictingCertificatesAreReportedAndNotUsed() {
        endorse(Views.at(1, 0), nonce, 0, 1, 2);
        endorse(Views.at(0, 1), nonce, 1, 2, 3);
        assertEquals(1, conflicts.size());
        assertEquals(Views.at(1, 0), certifier.view());
    }

    @Test
    void aViewWhoseStateIsNotHeldIsNeverCertified() {
        endorse(Views.at(1, 0).join(Views.WITHOUT_STATE), nonce, 0, 1, 2, 3);
        assertEquals(List.of(), certified);
    }
}
