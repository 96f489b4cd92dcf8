package io.stillframe.client;

import io.stillframe.Update;
import io.stillframe.client.internal.Failover;
import io.stillframe.client.internal.VerifyingBackend;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.typed.TypedStillframe;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Asks for proofs to keep. Each is checked before it is returned, and made under a fresh nonce unless you give one. Get
 * a client from {@link HttpStillframe#buildProofClient}. Its futures behave like those of {@link io.stillframe.Stillframe}.
 */
public final class ProofClient {
    private final Failover<VerifyingBackend> members;
    private final Supplier<String> nonces;

    ProofClient(Failover<VerifyingBackend> members, Supplier<String> nonces) {
        this.members = members;
        this.nonces = nonces;
    }

    /** The same client with a nonce that someone else chose, such as an auditor. Only the first use of a nonce shows that a proof is fresh. */
    public ProofClient withNonce(String nonce) {
        ProofRequest.checkNonce(nonce);
        return new ProofClient(members, () -> nonce);
    }

    /** Proves every member's segment of these objects, empty ones too. */
    public CompletableFuture<Proof> scanAll(Collection<String> objects) {
        return scan(() -> Selection.Named.of(objects));
    }

    /** Proves every object under a prefix, and that there is no other. */
    public CompletableFuture<Proof> scanPrefix(String prefix) {
        return scan(() -> new Selection.Prefixed(prefix));
    }

    /** Writes at the first member, and proves that its segments then held what was written. */
    public CompletableFuture<Proof> updateAll(List<Update> updates) {
        return TypedStillframe.call(
                () -> members.first().write(TypedStillframe.changes(updates), nonces.get()), Proof::new);
    }

    private CompletableFuture<Proof> scan(Supplier<Selection> selection) {
        return TypedStillframe.call(
                () -> {
                    Selection selected = selection.get();
                    return members.read(member -> member.prove(selected, nonces.get()));
                },
                Proof::new);
    }
}
