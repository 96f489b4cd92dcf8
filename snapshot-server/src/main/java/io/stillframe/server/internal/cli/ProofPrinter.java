package io.stillframe.server.internal.cli;

import io.stillframe.client.Proof;
import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;

/** Says what a checked proof shows. */
final class ProofPrinter {
    private ProofPrinter() {}

    static void print(Path file, Proof proof, PrintWriter out) {
        String whose = proof.owner().isPresent()
                ? "member " + proof.owner().getAsInt() + "'s segments"
                : "all members' segments";
        String which = proof.prefix()
                .map(prefix -> prefix.isEmpty() ? "every object" : "every object under \"" + prefix + "\"")
                .orElse("these objects");

        out.println(CliText.forShell(file) + Printable.line(" proves " + whose + " of " + which + ", at one instant."));
        ScanPrinter.print(proof.objects(Object.class), false, out);
        out.println("Members " + proof.signers() + " of cluster " + proof.cluster() + " signed it, under the nonce "
                + proof.nonce() + ".");
        out.println("By their clocks, that instant is not before " + proof.notBefore() + ".");
    }

    /** Says which of two proofs is later; throws {@link IOException} if they are a fork. */
    static void compare(Path firstFile, Proof first, Path secondFile, Proof second, PrintWriter out)
            throws IOException {
        String one = CliText.forShell(firstFile);
        String other = CliText.forShell(secondFile);
        out.println(
                switch (first.compare(second)) {
                    case EARLIER -> other + " is later than " + one + ".";
                    case LATER -> one + " is later than " + other + ".";
                    case SAME -> one + " and " + other + " have the same writes.";
                    case FORK ->
                        throw new IOException(
                                one + " and " + other + " are a fork: each has a write that the other lacks. Members "
                                        + first.signersOfBoth(second) + " signed both, which no correct member does");
                });
    }
}
