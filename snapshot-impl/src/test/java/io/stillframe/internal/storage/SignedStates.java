package io.stillframe.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.backup.BackupProof;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A cluster with fixed keys, and views that its members have signed. */
public final class SignedStates {
    private final Random random = new Random(1);
    private final List<Identity> identities;
    public final Cluster cluster;

    public SignedStates(String id, int n) {
        identities = Stream.generate(() -> Identity.generate(random)).limit(n).toList();
        cluster = new Cluster(
                id,
                identities.stream().map(Identity::publicKeys).toList(),
                (n - 1) / 3,
                Algorithm.LOG_F,
                Limits.DEFAULT);
    }

    public Cluster with(Limits limits) {
        return new Cluster(cluster.id(), cluster.keys(), cluster.f(), cluster.algorithm(), limits);
    }

    public Stamped sign(int owner, long timestamp, MemberState state) {
        return new Stamped(Stamp.sign(cluster, identities.get(owner), owner, timestamp, state.hash()), state);
    }

    /** The view after one more write. */
    public View put(View view, int owner, String name, String json) {
        long version = view.stamp(owner).timestamp() + 1;
        return view.join(sign(owner, version, view.state(owner).with(new Leaf(name, version, json.getBytes(UTF_8)))));
    }

    public void put(Store store, int owner, String name, String json) throws IOException {
        store.save(new Checkpoint(put(store.last().view(), owner, name, json), 1, false));
    }

    /** A JSON string that does not compress. */
    public String noise(int length) {
        byte[] bytes = new byte[length * 3 / 4];
        random.nextBytes(bytes);
        return '"' + Base64.getEncoder().encodeToString(bytes) + '"';
    }

    /** A backup's proof that a view was certified, by the first so many members. */
    public BackupProof prove(View view, int signers) {
        Challenge challenge = new Challenge(Hash.of(BackupProof.request("nonce").digest()), 1);
        return new BackupProof(
                "nonce",
                List.of(),
                IntStream.range(0, signers)
                        .mapToObj(member -> new ProofDocument.SignedEndorsement(
                                member,
                                1,
                                identities.get(member).sign(challenge.statement(cluster, member, view.stamps()))))
                        .toList());
    }
}
