package io.stillframe.internal.backup;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.storage.StateHasher;
import io.stillframe.internal.storage.StateSize;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a backup that no one vouches for, with one segment in memory at a time. It checks the backup against the keys
 * in its own header: the caller compares those with a cluster file that it trusts.
 */
public final class BackupReader implements Closeable {
    /** Takes segments that are legal, but whose state is proved only when the whole backup has been read. */
    public interface SegmentSink {
        void accept(int owner, Leaf segment) throws IOException;
    }

    private static final Pattern FIRST_LINE = Pattern.compile(BackupEncoder.LABEL + "([1-9][0-9]{0,8})\n");
    private static final int MAX_LINE = 40;

    /** A name, a version and two lengths. */
    private static final int BESIDE_A_VALUE = Names.MAX_LENGTH + 32;

    private final String name;
    private final InputStream in;
    private final MessageDigest digest = Digests.named("SHA-256");
    private final BackupHeader header;

    /** Reads the header. Each failure, here and later, is one line that starts with {@code name}. */
    public BackupReader(String name, InputStream bytes) throws IOException {
        this.name = name;
        this.in = new BufferedInputStream(
                new FilterInputStream(bytes) {
                    // The JDK would ask for the position, which a pipe does not have.
                    @Override
                    public int available() {
                        return 0;
                    }
                },
                1 << 16);
        try {
            readFormat();
            this.header = BackupHeader.read(new Reader(block(BackupHeader.MAX_BYTES)));
        } catch (MalformedException e) {
            throw damaged(e);
        }
    }

    public static BackupReader open(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a directory, not a backup");
        }
        InputStream in = Files.newInputStream(file);
        try {
            return new BackupReader(file.toString(), in);
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    public String name() {
        return name;
    }

    public BackupHeader header() {
        return header;
    }

    /** Insists that this is a backup of that cluster, which is known from {@code knownFrom}. */
    public void requireOf(Cluster trusted, String knownFrom) throws IOException {
        String difference = header.differenceFrom(trusted);
        if (difference != null) {
            throw new IOException(name + " does not go with " + knownFrom + ": " + difference);
        }
    }

    /** Reads and checks all the rest, once. Returns the size of each member's state, which is nothing if it is lacking. */
    public List<StateSize> read(SegmentSink sink) throws IOException {
        try {
            List<StateSize> sizes = new ArrayList<>();
            for (Stamp stamp : header.stamps()) {
                sizes.add(header.lacking().contains(stamp.owner()) ? new StateSize() : readState(stamp, sink));
            }
            byte[] expected = digest.digest();
            if (!Arrays.equals(expected, bytes(expected.length))) {
                throw new MalformedException("its closing digest does not match");
            }
            if (in.read() >= 0) {
                throw new MalformedException("bytes follow its end");
            }
            return sizes;
        } catch (MalformedException e) {
            throw damaged(e);
        }
    }

    private StateSize readState(Stamp stamp, SegmentSink sink) throws IOException {
        Limits limits = header.cluster().limits();
        int longest = limits.valueBytes() + BESIDE_A_VALUE;
        StateHasher hasher = new StateHasher();
        StateSize size = new StateSize();
        for (byte[] block = block(longest); block.length > 0; block = block(longest)) {
            Reader fields = new Reader(block);
            Leaf leaf = Leaf.read(fields, limits);
            fields.finish();
            hasher.add(leaf);
            size.add(leaf);
            if (leaf.version() > stamp.timestamp()) {
                throw new MalformedException("a segment is newer than member " + stamp.owner() + "'s stamp");
            }
            if (size.bytes() > limits.stateBytes()) {
                throw new MalformedException("member " + stamp.owner() + "'s state is over the quota");
            }
            sink.accept(stamp.owner(), leaf);
        }
        if (!hasher.finish().equals(stamp.hash())) {
            throw new MalformedException("member " + stamp.owner() + "'s segments do not match its stamp");
        }
        return size;
    }

    private void readFormat() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next >= 0; next = in.read()) {
            digest.update((byte) next);
            line.append((char) next);
            if (next == '\n' || line.length() == MAX_LINE) {
                break;
            }
        }
        Matcher format = FIRST_LINE.matcher(line);
        if (!format.matches()) {
            throw new IOException(name + (line.isEmpty() ? " is empty" : " is not a Stillframe backup"));
        }
        if (Integer.parseInt(format.group(1)) != BackupEncoder.FORMAT) {
            throw new IOException(name + " has backup format " + format.group(1) + ", which needs a newer release");
        }
    }

    private byte[] block(int maxLength) throws IOException {
        int length = ByteBuffer.wrap(bytes(Integer.BYTES)).getInt();
        if (length < 0 || length > maxLength) {
            throw new MalformedException("a block is longer than the limits allow");
        }
        return bytes(length);
    }

    private byte[] bytes(int length) throws IOException {
        byte[] bytes = new byte[length];
        if (in.readNBytes(bytes, 0, length) < length) {
            throw new MalformedException("it is cut short");
        }
        digest.update(bytes);
        return bytes;
    }

    private IOException damaged(MalformedException cause) {
        return new IOException(name + " is damaged or forged: " + cause.getMessage(), cause);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
