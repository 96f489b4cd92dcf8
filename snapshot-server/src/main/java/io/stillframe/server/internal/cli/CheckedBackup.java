package io.stillframe.server.internal.cli;

import io.stillframe.internal.backup.BackupHeader;
import io.stillframe.internal.backup.BackupProof;
import io.stillframe.internal.backup.BackupReader;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.storage.StateSize;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** A backup that has been read to its end and found whole. */
record CheckedBackup(BackupHeader header, List<StateSize> sizes) {
    static CheckedBackup read(BackupReader backup, SegmentCounter progress) throws IOException {
        return new CheckedBackup(backup.header(), backup.read((owner, segment) -> progress.one()));
    }

    String segments() {
        return SegmentCounter.describe(
                sizes.stream().mapToLong(StateSize::segments).sum());
    }

    void print(PrintWriter out) {
        out.println("It is of cluster " + header.cluster().id() + ". It says that it was taken at "
                + header.time().truncatedTo(ChronoUnit.SECONDS) + " from " + header.source() + ".");
        Table table = new Table("member", "version", "segments", "bytes", "hash");
        for (Stamp stamp : header.stamps()) {
            StateSize size = sizes.get(stamp.owner());
            table.row(
                    stamp.owner(),
                    stamp.timestamp(),
                    size.segments(),
                    size.bytes(),
                    stamp.hash().toString().substring(0, 16)
                            + (header.lacking().contains(stamp.owner()) ? " (its state is lacking)" : ""));
        }
        table.print(out);
        BackupProof proof = header.proof();
        if (proof != null) {
            out.println("Members " + proof.signers()
                    + " signed that these are all the segments of one instant, not before " + proof.notBefore() + ".");
        }
    }
}
