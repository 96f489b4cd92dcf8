package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Ed25519StatementSigner;
import io.stillframe.internal.gradecast.Signature;
import io.stillframe.internal.gradecast.Statement;
import io.stillframe.internal.gradecast.StatementSigner;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;

/**
 * Real Ed25519 keys for the simulated members. Signing and verifying are pure functions, so each result is computed
 * once and shared between members and runs.
 */
final class Keyring {
    private static final int MAX_CACHED = 50_000;

    private record SigningRequest(String instance, Statement<Atoms> statement, int signer) {}

    private record Verification(Statement<Atoms> statement, Signature signature) {}

    private final Random random = new Random(0);
    private final List<Identity> identities = new ArrayList<>();
    private final List<PublicKeys> keys = new ArrayList<>();
    private final Map<SigningRequest, Signature> signatures = new HashMap<>();
    private final Map<Verification, Boolean> verified = new HashMap<>();

    StatementSigner<Atoms> signer(int member) {
        return new StatementSigner<>() {
            @Override
            public Signature sign(Statement<Atoms> statement) {
                return signIn("this instance", statement, member);
            }

            @Override
            public boolean verify(Statement<Atoms> statement, Signature signature) {
                return remember(
                        verified,
                        new Verification(statement, signature),
                        check -> real("this instance", signature.signer()).verify(statement, signature));
            }
        };
    }

    /** What a member might have signed in another agreement between the same members. */
    Signature signedElsewhere(Statement<Atoms> statement, int signer) {
        return signIn("an earlier instance", statement, signer);
    }

    private Signature signIn(String instance, Statement<Atoms> statement, int signer) {
        return remember(
                signatures,
                new SigningRequest(instance, statement, signer),
                request -> real(instance, signer).sign(statement));
    }

    private StatementSigner<Atoms> real(String instance, int member) {
        while (identities.size() <= member) {
            Identity identity = Identity.generate(random);
            identities.add(identity);
            keys.add(identity.publicKeys());
        }
        return new Ed25519StatementSigner<>(instance, keys, member, identities.get(member), Atoms::bytes);
    }

    private static <K, V> V remember(Map<K, V> memory, K key, Function<K, V> compute) {
        if (memory.size() >= MAX_CACHED) {
            memory.clear();
        }
        return memory.computeIfAbsent(key, compute);
    }
}
