package io.stillframe.internal.storage;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A file that gets its name only once it is whole and synced. Until then it is {@code .NAME.RANDOM.partial} beside it.
 * Closing removes a draft that was not finished, and the next writer of that name removes one that a kill left.
 */
public final class DraftFile implements Closeable {
    private static final String SUFFIX = ".partial";

    private final Path target;
    private final boolean replaces;
    private final String prefix;
    private final Path draft;
    private final FileChannel channel;
    private final OutputStream out;

    private DraftFile(Path target, boolean replaces, FileAttribute<?>... attributes) throws IOException {
        this.target = target;
        this.replaces = replaces;
        String name = String.valueOf(target.getFileName());
        // A long name would leave no room for the rest.
        this.prefix = "." + (name.length() <= 50 ? name : Integer.toHexString(name.hashCode())) + ".";
        this.draft = target.resolveSibling(
                prefix + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()) + SUFFIX);
        if (replaces) {
            // First, because they can be large.
            deleteDrafts();
        }
        this.channel =
                FileChannel.open(draft, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), attributes);
        this.out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
    }

    /** Begins a file that will take the place of any with that name. */
    public static DraftFile replacing(Path target, FileAttribute<?>... attributes) throws IOException {
        return new DraftFile(target, true, attributes);
    }

    /** Writes a small file, in place of any with that name. */
    public static void replace(Path target, byte[] bytes, FileAttribute<?>... attributes) throws IOException {
        new DraftFile(target, true, attributes).finishWith(bytes);
    }

    /** Writes a small file, or throws {@link FileAlreadyExistsException}. */
    public static void create(Path target, byte[] bytes, FileAttribute<?>... attributes) throws IOException {
        new DraftFile(target, false, attributes).finishWith(bytes);
    }

    private void finishWith(byte[] bytes) throws IOException {
        try (DraftFile file = this) {
            out.write(bytes);
            file.finish();
        }
    }

    public OutputStream out() {
        return out;
    }

    /** Syncs the file and gives it its name. */
    public void finish() throws IOException {
        out.flush();
        channel.force(true);
        channel.close();
        if (replaces) {
            DurableFiles.rename(draft, target);
            return;
        }
        try {
            // Unlike a rename, a link fails if another process has just taken the name.
            Files.createLink(target, draft);
        } catch (UnsupportedOperationException | FileSystemException noLink) {
            if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
                throw new FileAlreadyExistsException(target.toString());
            }
            Files.move(draft, target);
        }
        deleteDrafts();
        DurableFiles.syncParent(target);
    }

    private void deleteDrafts() throws IOException {
        Pattern drafts = Pattern.compile(Pattern.quote(prefix) + "[0-9a-f]{16}" + Pattern.quote(SUFFIX));
        try (Stream<Path> siblings = Files.list(target.toAbsolutePath().resolveSibling("."))) {
            for (Path file : siblings.filter(file ->
                            drafts.matcher(String.valueOf(file.getFileName())).matches())
                    .toList()) {
                Files.deleteIfExists(file);
            }
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
        Files.deleteIfExists(draft);
    }
}
