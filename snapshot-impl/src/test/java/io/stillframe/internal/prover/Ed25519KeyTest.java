package io.stillframe.internal.prover;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.internal.proof.Ed25519Key;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.math.BigInteger;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class Ed25519KeyTest {
    @Test
    void aClientAcceptsExactlyWhatAMemberDoes() throws NoSuchAlgorithmException {
        Identity signer = Signers.IDENTITIES.get(0);
        BigInteger p = CraftedSignatures.P;
        List<BigInteger> points = List.of(
                BigInteger.ZERO,
                BigInteger.ONE,
                BigInteger.TWO,
                p.subtract(BigInteger.ONE),
                p,
                p.add(BigInteger.ONE),
                CraftedSignatures.OF_ORDER_EIGHT,
                p.subtract(CraftedSignatures.OF_ORDER_EIGHT));
        byte[] usual = Arrays.copyOf(signer.publicKeys().encoded(), 32);
        int accepted = 0;
        for (byte[] key : List.of(usual, CraftedSignatures.withMixedOrder(usual))) {
            PublicKeys member = new PublicKeys(Arrays.copyOf(key, PublicKeys.BYTES));
            Ed25519Key client = new Ed25519Key(key);
            byte[] message = {1, 2, 3};
            List<byte[]> signatures = new ArrayList<>(List.of(
                    signer.sign(message),
                    CraftedSignatures.withLargeS(signer.sign(message)),
                    signer.sign(new byte[0]),
                    new byte[64],
                    new byte[63]));
            for (BigInteger r : points) {
                signatures.add(CraftedSignatures.withR(r, signer, key, message));
                signatures.add(CraftedSignatures.withR(r.setBit(255), signer, key, message));
            }
            for (byte[] signature : signatures) {
                assertEquals(
                        member.verify(message, signature),
                        client.test(message, signature),
                        HexFormat.of().formatHex(signature));
                accepted += client.test(message, signature) ? 1 : 0;
            }
        }
        // The honest one, and for each key the eight points of small order.
        assertEquals(17, accepted);
    }

    @Test
    void aKeyOfSmallOrderIsRefusedAsAMemberRefusesIt() {
        byte[] key = CraftedSignatures.bytes(CraftedSignatures.OF_ORDER_EIGHT);
        assertThrows(IllegalArgumentException.class, () -> new PublicKeys(Arrays.copyOf(key, PublicKeys.BYTES)));
        assertThrows(IllegalArgumentException.class, () -> new Ed25519Key(key));
    }
}
