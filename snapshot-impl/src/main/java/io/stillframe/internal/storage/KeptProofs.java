package io.stillframe.internal.storage;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The first proof against each liar, in a small file of its own, so that damage to one costs nothing else. */
final class KeptProofs {
    private static final int MAX_BYTES = 512;

    private final Path directory;
    private final Cluster cluster;
    private final SortedMap<Integer, Equivocation> byLiar = new TreeMap<>();

    KeptProofs(Path directory, Cluster cluster) throws IOException {
        this.directory = directory;
        this.cluster = cluster;
        for (int member = 0; member < cluster.n(); member++) {
            try (InputStream file = Files.newInputStream(file(member))) {
                Reader in = new Reader(file.readNBytes(MAX_BYTES));
                Equivocation proof = new Equivocation(Stamp.read(in, cluster.n()), Stamp.read(in, cluster.n()));
                if (proof.first().owner() == member && holds(proof)) {
                    byLiar.put(member, proof);
                }
            } catch (NoSuchFileException | MalformedException e) {
                // A damaged proof accuses no one.
            }
        }
    }

    List<Equivocation> all() {
        return List.copyOf(byLiar.values());
    }

    void keep(Equivocation proof) throws IOException {
        int liar = proof.first().owner();
        if (!byLiar.containsKey(liar) && holds(proof)) {
            Writer out = new Writer();
            proof.first().write(out);
            proof.second().write(out);
            DraftFile.replace(file(liar), out.toBytes());
            byLiar.put(liar, proof);
        }
    }

    private boolean holds(Equivocation proof) {
        Stamp first = proof.first();
        Stamp second = proof.second();
        return first.owner() == second.owner()
                && first.timestamp() == second.timestamp()
                && !first.hash().equals(second.hash())
                && first.verify(cluster)
                && second.verify(cluster);
    }

    private Path file(int liar) {
        return directory.resolve("equivocation-" + liar);
    }
}
