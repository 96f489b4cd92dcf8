package io.stillframe.internal.trust;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.prover.CraftedSignatures;
import java.math.BigInteger;
import java.security.NoSuchAlgorithmException;
import java.security.Security;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(
        value = OS.LINUX,
        architectures = {"amd64", "aarch64"})
class NativeEd25519Test {
    private static final Identity SIGNER = Identity.generate(new SplittableRandom(1));
    private static final byte[] KEY = Arrays.copyOf(SIGNER.publicKeys().encoded(), 32);
    private static final byte[] MESSAGE = {1, 2, 3};

    @BeforeAll
    static void signingLoadsTheLibrary() {
        for (int i = 0; i < NativeProvider.USES_BEFORE_LOADING; i++) {
            SIGNER.sign(MESSAGE);
        }
        await().atMost(Duration.ofSeconds(30)).until(() -> NativeProvider.ifLoaded() != null);
    }

    @Test
    void nativeCodeMakesAndConfirmsTheSameSignatures() {
        SplittableRandom random = new SplittableRandom(2);
        for (int length = 0; length < 300; length++) {
            Identity signer = Identity.generate(random);
            byte[] message = new byte[length];
            random.nextBytes(message);
            byte[] expected = signedInJava(signer, message);
            assertArrayEquals(expected, NativeEd25519.signing(signer.secret()).sign(message));
            assertTrue(NativeEd25519.checking(signer.publicKeys().encoded()).confirms(message, expected));
        }
    }

    @Test
    void theJvmsProvidersAndPropertiesStayAsTheyWere() {
        assertNull(Security.getProvider(NativeProvider.ifLoaded().getName()));
        assertNull(System.getProperty("com.amazon.corretto.crypto.provider.tmpdir"));
    }

    @Test
    void craftedSignaturesGetBouncyCastlesAnswer() throws NoSuchAlgorithmException {
        int confirmed = 0;
        int onlyWithCofactor = 0;
        for (byte[] key : List.of(KEY, CraftedSignatures.withMixedOrder(KEY))) {
            PublicKeys member = new PublicKeys(Arrays.copyOf(key, PublicKeys.BYTES));
            NativeEd25519 alone = NativeEd25519.checking(key);
            // Under a key of mixed order, the message decides whether the cofactor is needed.
            for (byte i = 0; i < 8; i++) {
                byte[] message = {i};
                for (byte[] signature : crafted(key, message)) {
                    boolean valid = validInJava(key, message, signature);
                    boolean confirms = alone.confirms(message, signature);
                    String name = HexFormat.of().formatHex(signature);
                    assertEquals(valid, member.verify(message, signature), name);
                    assertTrue(valid || !confirms, name);
                    confirmed += confirms ? 1 : 0;
                    onlyWithCofactor += valid && !confirms ? 1 : 0;
                }
            }
        }
        // For each message: the honest one, and for each key the eight points of small order and two of mixed order.
        assertEquals(8 * 21, confirmed + onlyWithCofactor);
        assertTrue(confirmed > 8 && onlyWithCofactor > 8);
    }

    @Test
    void noFlippedBitPassesOrSpoilsTheNextCheck() {
        NativeEd25519 alone = NativeEd25519.checking(KEY);
        byte[] honest = SIGNER.sign(MESSAGE);
        for (int bit = 0; bit < 8 * honest.length; bit++) {
            byte[] flipped = honest.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            assertFalse(alone.confirms(MESSAGE, flipped));
            assertTrue(alone.confirms(MESSAGE, honest));
        }
    }

    @Test
    void keysOfSmallOrderAndNonCanonicalKeysAreStillRefused() {
        BigInteger p = CraftedSignatures.P;
        for (BigInteger y :
                List.of(BigInteger.ONE, CraftedSignatures.OF_ORDER_EIGHT, p, p.add(BigInteger.valueOf(3)))) {
            byte[] keys = Arrays.copyOf(CraftedSignatures.bytes(y), PublicKeys.BYTES);
            assertThrows(IllegalArgumentException.class, () -> new PublicKeys(keys));
        }
    }

    @Test
    void aMessageOverTheLibrarysLimitIsSignedAndCheckedInJava() {
        byte[] large = new byte[(1 << 20) + 1];
        byte[] signature = SIGNER.sign(large);
        assertArrayEquals(signedInJava(SIGNER, large), signature);
        assertTrue(SIGNER.publicKeys().verify(large, signature));
        assertArrayEquals(signedInJava(SIGNER, MESSAGE), SIGNER.sign(MESSAGE));
    }

    @Test
    void threadsMayShareAKey() {
        NativeEd25519 signing = NativeEd25519.signing(SIGNER.secret());
        NativeEd25519 checking = NativeEd25519.checking(KEY);
        assertTrue(IntStream.range(0, 1000)
                .parallel()
                .mapToObj(byte[]::new)
                .allMatch(message -> checking.confirms(message, signing.sign(message))));
    }

    private static List<byte[]> crafted(byte[] key, byte[] message) throws NoSuchAlgorithmException {
        BigInteger p = CraftedSignatures.P;
        BigInteger eight = CraftedSignatures.OF_ORDER_EIGHT;
        byte[] honest = SIGNER.sign(message);
        List<byte[]> signatures = new ArrayList<>(
                List.of(honest, Arrays.copyOf(honest, 63), Arrays.copyOf(honest, 65), new byte[0], new byte[64]));
        for (BigInteger y : List.of(
                BigInteger.ZERO,
                BigInteger.ONE,
                BigInteger.TWO,
                p.subtract(BigInteger.ONE),
                p,
                p.add(BigInteger.ONE),
                eight,
                p.subtract(eight))) {
            signatures.add(CraftedSignatures.withR(y, SIGNER, key, message));
            signatures.add(CraftedSignatures.withR(y.setBit(255), SIGNER, key, message));
        }
        signatures.add(withKeyAsR(KEY, key, message));
        signatures.add(withKeyAsR(CraftedSignatures.withMixedOrder(KEY), key, message));
        for (byte[] signature : List.copyOf(signatures)) {
            if (signature.length == PublicKeys.SIGNATURE_BYTES) {
                signatures.add(CraftedSignatures.withLargeS(signature));
            }
        }
        return signatures;
    }

    /** R is the signer's own point, perhaps plus one of small order, so S is the secret times k + 1. */
    private static byte[] withKeyAsR(byte[] r, byte[] key, byte[] message) throws NoSuchAlgorithmException {
        byte[] signature = CraftedSignatures.withR(CraftedSignatures.number(r), SIGNER, key, message);
        BigInteger s = CraftedSignatures.number(Arrays.copyOfRange(signature, 32, 64))
                .add(CraftedSignatures.secret(SIGNER))
                .mod(CraftedSignatures.ORDER);
        System.arraycopy(CraftedSignatures.bytes(s), 0, signature, 32, 32);
        return signature;
    }

    private static byte[] signedInJava(Identity signer, byte[] message) {
        byte[] signature = new byte[PublicKeys.SIGNATURE_BYTES];
        Ed25519.sign(signer.secret(), 0, message, 0, message.length, signature, 0);
        return signature;
    }

    private static boolean validInJava(byte[] key, byte[] message, byte[] signature) {
        return signature.length == PublicKeys.SIGNATURE_BYTES
                && new Ed25519PublicKeyParameters(key)
                        .verify(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
    }
}
