package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.ports.FreePorts;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofEncoder;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Proofs on the command line, beside a real member that lies to its clients. */
class ProofsIT {
    @TempDir
    Path dir;

    @Test
    void aLiarsAnswerIsRefusedAndAProofIsCheckedWithTheClusterStopped() throws Exception {
        int base = FreePorts.base(port -> IntStream.range(0, 4)
                .flatMap(member -> IntStream.of(port + member, port + Setup.BUS_PORT_OFFSET + member)));
        Ran.stillframe("init", "--members", 4, "--dir", dir, "--base-port", base)
                .done();
        Path trusted = dir.resolve("cluster.json");
        Path first = dir.resolve("first.proof");
        Path second = dir.resolve("second.proof");
        String liar = "127.0.0.1:" + (base + 3);
        List<RunningMember> members = IntStream.range(0, 3)
                .mapToObj(member -> RunningMember.start(dir, member, MemberOptions.DEFAULT))
                .toList();
        try (Launched rogue =
                Launched.stillframe(dir, "rogue", "--dir", dir, "--member", 3, "--behaviour", "deceive")) {
            String honest = "127.0.0.1:"
                    + ApiServer.start(members.get(0).context(), members.get(0).node(), ServerOptions.loopback(base))
                            .join()
                            .port();
            rogue.awaitPrinting(" serves ");
            Ran.stillframe("update", "stock", 12, "--url", honest, "--cluster", trusted)
                    .done();
            assertEquals(
                    "1000000",
                    Ran.stillframe("scan", "stock", "--member", 0, "--url", liar)
                            .done()
                            .strip());
            Ran.stillframe("scan", "stock", "--url", liar, "--cluster", trusted, "--proof", first)
                    .assertFailed("is refused");
            assertFalse(Files.exists(first));
            assertEquals(
                    "12",
                    Ran.stillframe(
                                    "scan",
                                    "stock",
                                    "--member",
                                    0,
                                    "--url",
                                    liar + "," + honest,
                                    "--cluster",
                                    trusted,
                                    "--proof",
                                    first,
                                    "--nonce",
                                    "mine")
                            .done()
                            .strip());
            Ran.stillframe("rm", "--prefix", "old/", "--url", honest, "--cluster", trusted)
                    .done();
            Ran.stillframe("rm", "--prefix", "old/", "--url", honest, "--cluster", trusted, "--member", 1)
                    .assertFailed("is refused");
            Ran.stillframe("update", "stock", 13, "--url", honest).done();
            Ran.stillframe(
                            "scan",
                            "--prefix",
                            "",
                            "--url",
                            liar,
                            "--url",
                            honest,
                            "--cluster",
                            trusted,
                            "--proof",
                            second)
                    .done();
        } finally {
            members.stream().map(RunningMember::close).toList().forEach(CompletableFuture::join);
        }

        String shown = Ran.stillframe("verify", first, "--cluster", trusted, "--nonce", "mine")
                .done();
        // The liar may be among the signers, and says that it is 1970.
        String year = shown.contains("3] of cluster") ? "1970" : "20";
        assertTrue(
                shown.matches(
                        "(?s).*proves all members' segments.*stock +0 +1 +12.*signed it.*not before " + year + ".*"),
                shown);
        assertTrue(Ran.stillframe("verify", first, second, "--cluster", trusted)
                .done()
                .contains("second.proof is later than"));
        Ran.stillframe("verify", first, "--cluster", trusted, "--nonce", "yours")
                .assertFailed("another nonce");
        Files.writeString(first, Files.readString(first).replace("\"12\"", "\"21\""));
        Ran.stillframe("verify", first, "--cluster", trusted).assertFailed("did not sign");
        Ran.stillframe("verify", second, "--cluster", second).assertFailed("is not a cluster file");
        Ran.stillframe("scan", "x", "--proof", first).assertWronglyUsed("--proof needs --cluster");
        Ran.stillframe("scan", "x", "--url", "a,b", "--token-file", first)
                .assertWronglyUsed("one --token-file for each");
    }

    @Test
    void aForkNamesTheMembersThatSignedBothSides() throws IOException {
        ClusterFile file = Setup.init(dir, 4, 7400, Algorithm.LOG_F);
        Ran fork = Ran.stillframe(
                "verify", signed(file, 0, 0, 1, 2), signed(file, 3, 1, 2, 3), "--cluster", ClusterFile.path(dir));
        assertEquals(1, fork.exit());
        assertTrue(fork.err().contains("are a fork") && fork.err().contains("Members [1, 2] signed both"), fork.err());
    }

    /** A proof of a view in which only one member has written. */
    private Path signed(ClusterFile file, int writer, int... signers) throws IOException {
        ProofRequest request = new ProofRequest("n", new Selection.Prefixed(""), ProofRequest.ALL_MEMBERS);
        View view = View.initial(4).join(Stamped.withoutState(new Stamp(writer, 1, Hash.ZERO, new byte[0])));
        List<ProofDocument.SignedEndorsement> signatures = IntStream.of(signers)
                .mapToObj(signer -> new ProofDocument.SignedEndorsement(
                        signer,
                        0,
                        MemberDirectory.open(dir, file, signer)
                                .identity()
                                .sign(new Challenge(Hash.of(request.digest()), 0)
                                        .statement(file.cluster(), signer, view.stamps()))))
                .toList();
        return Files.write(
                dir.resolve(writer + ".proof"),
                ProofEncoder.encode(new SignedView(view, signatures, List.of())
                        .prove(file.cluster(), request, PageRange.WHOLE, Long.MAX_VALUE)));
    }
}
