package io.stillframe.internal.config;

import io.stillframe.internal.storage.DurableFiles;
import io.stillframe.internal.trust.Identity;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * New member directories, and the public file that names their keys. They are made in a hidden directory and then moved
 * into place, the public file last. The next run takes back whatever a kill left half done.
 */
final class StagedMembers implements AutoCloseable {
    /** Closing any channel to a file drops all this process's locks on it, so a second one must never be opened. */
    private static final Set<Path> IN_USE = ConcurrentHashMap.newKeySet();

    private final Path publicFile;
    private final Path directory;
    private final Path stage;
    private final Path stagedFile;
    private final Function<Path, List<Card>> cardsIn;
    private @Nullable Path claimed;
    private @Nullable FileChannel lock;

    private StagedMembers(Path directory, Path publicFile, Function<Path, List<Card>> cardsIn) {
        this.directory = directory;
        this.publicFile = publicFile;
        this.stage = directory.resolve("." + publicFile.getFileName() + ".staged");
        this.stagedFile = stage.resolve(publicFile.getFileName());
        this.cardsIn = cardsIn;
    }

    /** Makes these members' directories in the stage. Runs for different public files do not disturb each other. */
    static StagedMembers begin(
            Path directory, Path publicFile, Function<Path, List<Card>> cardsIn, Map<Card, Identity> members) {
        StagedMembers staged = new StagedMembers(directory, publicFile, cardsIn);
        try {
            if (Files.notExists(staged.stage)) {
                staged.requireRoom(members.keySet());
            }
            staged.lock();
            staged.takeBack();
            staged.requireRoom(members.keySet());
            members.forEach((card, identity) -> MemberDirectory.create(staged.stage, card, identity));
            return staged;
        } catch (IOException e) {
            staged.close();
            throw StartupException.cannot("write", directory, e);
        } catch (RuntimeException e) {
            staged.close();
            throw e;
        }
    }

    /** The directory that holds the members' directories until they are published. */
    Path stage() {
        return stage;
    }

    void publish(String publicText) {
        ConfigFiles.write(stagedFile, publicText);
        try {
            List<Card> cards = cardsIn.apply(stagedFile);
            requireRoom(cards);
            for (Card card : cards) {
                DurableFiles.rename(
                        MemberDirectory.path(stage, card.member()), MemberDirectory.path(directory, card.member()));
            }
            DurableFiles.rename(stagedFile, publicFile);
        } catch (IOException e) {
            throw StartupException.cannot("write", directory, e);
        }
    }

    private void requireRoom(Collection<Card> cards) {
        Setup.requireAbsent(publicFile);
        cards.forEach(card -> Setup.requireAbsent(MemberDirectory.path(directory, card.member())));
    }

    private void lock() throws IOException {
        ConfigFiles.createDirectories(stage);
        StartupException busy = new StartupException("another process is writing " + publicFile);
        Path real = stage.toRealPath();
        if (!IN_USE.add(real)) {
            throw busy;
        }
        claimed = real;
        FileChannel channel =
                FileChannel.open(stage.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            throw busy;
        }
        lock = channel;
    }

    /** Deletes only directories whose keys are in a public file that was never published. */
    private void takeBack() throws IOException {
        if (Files.exists(stagedFile) && Files.notExists(publicFile)) {
            for (Card card : cardsIn.apply(stagedFile)) {
                Path published = MemberDirectory.path(directory, card.member());
                if (MemberDirectory.isUnused(published, card)) {
                    DurableFiles.rename(published, stage.resolve("taken-back-" + card.member()));
                }
            }
        }
        ConfigFiles.delete(stagedFile);
        try (Stream<Path> entries = Files.list(stage)) {
            for (Path entry : entries.filter(entry -> !entry.endsWith("lock")).toList()) {
                DurableFiles.delete(entry);
            }
        }
    }

    @Override
    public void close() {
        try (FileChannel held = lock) {
            if (held != null) {
                takeBack();
                DurableFiles.delete(stage);
            }
        } catch (IOException | StartupException e) {
            // The next run does this again, and the failure that led here matters more.
        } finally {
            if (claimed != null) {
                IN_USE.remove(claimed);
            }
        }
    }
}
