package io.stillframe.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.backup.BackupEncoder;
import io.stillframe.internal.backup.BackupProof;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A cluster of two in which member 0 has written, to restore from. */
record OldCluster(Path dir, ClusterFile file) {
    static OldCluster create(Path dir) {
        return new OldCluster(dir, Setup.init(dir, 2, 7400, Algorithm.LOG_N));
    }

    /** A backup in which member 0's "x" has this version, which is also its value. */
    Path backup(int version) throws IOException {
        MemberState state = MemberState.EMPTY.with(
                new Leaf("x", version, Integer.toString(version).getBytes(UTF_8)));
        Stamp stamp =
                Stamp.sign(file.cluster(), MemberDirectory.open(dir, file, 0).identity(), 0, version, state.hash());
        View view = View.initial(2).join(new Stamped(stamp, state));
        Challenge challenge = new Challenge(Hash.of(BackupProof.request("n").digest()), 1);
        List<ProofDocument.SignedEndorsement> signatures = IntStream.range(0, 2)
                .mapToObj(member -> new ProofDocument.SignedEndorsement(
                        member,
                        1,
                        MemberDirectory.open(dir, file, member)
                                .identity()
                                .sign(challenge.statement(file.cluster(), member, view.stamps()))))
                .toList();
        return Files.write(
                dir.resolve(version + ".backup"),
                BackupEncoder.online(file.cluster(), 0, new SignedView(view, signatures, List.of()), "n").stream()
                        .readAllBytes());
    }

    Restore restore(Path... backups) {
        return new Restore(List.of(backups), file, Set.of(), limits -> limits, null, () -> {});
    }

    static Path keygen(Path dir, int member) {
        return Setup.keygen(
                dir, member, new Address("127.0.0.1", 7500 + member), new Address("127.0.0.1", 7400 + member));
    }

    /** What a member starts from. */
    static Checkpoint start(Path dir, int member, boolean recover) {
        ClusterFile file = ClusterFile.read(dir);
        try (Store store = MemberDirectory.open(dir, file, member).openStore(file.cluster(), recover)) {
            return store.last();
        }
    }
}
