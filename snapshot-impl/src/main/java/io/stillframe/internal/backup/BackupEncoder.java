package io.stillframe.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.StoppedStore;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.Writer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the bytes of a backup, one piece each time it is asked. One thread at a time may use it.
 *
 * <p>A backup is a line that names its format, then blocks, then the SHA-256 of all that. A block is a length of four
 * bytes and that many bytes. The first block is the header. Then, for each member whose state is not lacking, there is
 * a block for each segment in order of names, and an empty block.
 */
public final class BackupEncoder {
    public static final String LABEL = "stillframe backup format ";
    static final int FORMAT = 1;
    private static final int PIECE_BYTES = 128 << 10;

    private final MessageDigest digest = Digests.named("SHA-256");
    private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
    private final IntFunction<Iterator<Leaf>> states;
    private final Iterator<Integer> owners;
    private @Nullable Iterator<Leaf> leaves;

    private boolean ended;

    /** Takes each member's segments, in order of names, from {@code states}. */
    public BackupEncoder(BackupHeader header, IntFunction<Iterator<Leaf>> states) {
        this.states = states;
        this.owners = IntStream.range(0, header.cluster().n())
                .filter(owner -> !header.lacking().contains(owner))
                .iterator();
        piece.writeBytes((LABEL + FORMAT + "\n").getBytes(UTF_8));
        block(header.toBytes());
    }

    /** The backup of a view that a running member has certified. */
    public static BackupEncoder online(Cluster cluster, int member, SignedView signed, String nonce) {
        View view = signed.view();
        BackupProof proof = new BackupProof(nonce, signed.path(), signed.signatures());
        return new BackupEncoder(
                new BackupHeader(cluster, BackupSource.online(member), Instant.now(), view.stamps(), Set.of(), proof),
                owner -> view.state(owner).from(""));
    }

    /** The backup of what a stopped member holds. */
    public static BackupEncoder ofDisk(Cluster cluster, int member, StoppedStore disk) {
        BackupSource source = new BackupSource(member, false, disk.recovering(), disk.damage() != null);
        return new BackupEncoder(
                new BackupHeader(cluster, source, Instant.now(), disk.stamps(), disk.lacking(), null), disk::segments);
    }

    /** The next piece, which is at most one segment over 128 KiB; or null after the last. */
    public byte @Nullable [] next() {
        if (ended) {
            return null;
        }
        while (piece.size() < PIECE_BYTES && !ended) {
            if (leaves == null) {
                ended = !owners.hasNext();
                leaves = ended ? null : states.apply(owners.next());
            } else if (leaves.hasNext()) {
                Writer out = new Writer();
                leaves.next().write(out);
                block(out.toBytes());

            } else {
                block(new byte[0]);
                leaves = null;
            }
        }
        byte[] bytes = piece.toByteArray();
        piece.reset();
        digest.update(bytes);
        return ended ? new Writer().raw(bytes).raw(digest.digest()).toBytes() : bytes;
    }

    /** The same bytes as a stream, for a caller that may block. */
    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
    public InputStream stream() {
        return new SequenceInputStream(new Enumeration<InputStream>() {
            @Override
            public boolean hasMoreElements() {
                return !ended;
            }

            @Override
            public InputStream nextElement() {
                return new ByteArrayInputStream(Objects.requireNonNull(next()));
            }
        });
    }

    private void block(byte[] bytes) {
        piece.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
        piece.writeBytes(bytes);
    }
}
