package io.stillframe.internal.safety;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.wire.MalformedException;
import java.util.List;
import org.junit.jupiter.api.Test;

class StampVerifierTest {
    private final StampVerifier verifier = new StampVerifier(Views.CLUSTER, View.initial(4));

    private static Stamp stamp(int signer, long timestamp, long hash) {
        return Stamp.sign(Views.CLUSTER, Views.IDENTITIES.get(signer), 3, timestamp, new Hash(hash, 0, 0, 0));
    }

    @Test
    void onlyTheOwnersSignatureCounts() {
        assertThrows(MalformedException.class, () -> verifier.verify(stamp(2, 1, 1)));
        assertNull(verifier.findVerified(stamp(3, 1, 1)));
    }

    @Test
    void aTrueStampWithAFalseSignatureIsReplacedByTheVerifiedOne() {
        verifier.verify(stamp(3, 1, 1));
        assertTrue(verifier.findVerified(stamp(2, 1, 1)).verify(Views.CLUSTER));
    }

    @Test
    void twoStatesUnderOneTimestampAreKeptAsProof() {
        assertFalse(verifier.verify(stamp(3, 5, 1)));
        assertTrue(verifier.verify(stamp(3, 5, 2)));
        assertEquals(List.of(new Equivocation(stamp(3, 5, 1), stamp(3, 5, 2))), verifier.proofs());
    }
}
