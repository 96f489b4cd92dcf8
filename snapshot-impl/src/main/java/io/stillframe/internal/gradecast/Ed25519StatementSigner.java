package io.stillframe.internal.gradecast;

import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;

/**
 * Signs with a member's Ed25519 key.
 *
 * @param context names the cluster and the instance, so that a signature is not valid in any other
 * @param encoder gives equal values equal bytes
 */
public record Ed25519StatementSigner<T>(
        String context, List<PublicKeys> keys, int me, Identity identity, Function<T, byte[]> encoder)
        implements StatementSigner<T> {
    @Override
    public Signature sign(Statement<T> statement) {
        return new Signature(me, identity.sign(bytes(statement)));
    }

    @Override
    public boolean verify(Statement<T> statement, Signature signature) {
        return keys.get(signature.signer()).verify(bytes(statement), signature.bytes());
    }

    private byte[] bytes(Statement<T> statement) {
        Claim<T> claim = statement.claim();
        return new Writer()
                .sized(("stillframe gradecast " + statement.kind()).getBytes(StandardCharsets.UTF_8))
                .sized(context.getBytes(StandardCharsets.UTF_8))
                .number(statement.iteration())
                .number(claim.group())
                .number(claim.proposer())
                .sized(encoder.apply(claim.value()))
                .toBytes();
    }
}
