package io.stillframe.internal.trust;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Provider;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Loads the Amazon Corretto Crypto Provider (AWS-LC) in the background, without installing it in the JVM. It is named
 * only by reflection, so an application may leave it out.
 */
final class NativeProvider {
    /** Loading takes a fifth of a second, which a start or a short command would not win back. */
    static final int USES_BEFORE_LOADING = 100;

    private static final String PACKAGE = "com.amazon.corretto.crypto.provider.";
    private static final String NAME = "AmazonCorrettoCryptoProvider";
    private static final String UNPACK_IN = PACKAGE + "tmpdir";
    private static final long EXIT_WAIT_MILLIS = 2000;
    private static final int FIRST_JAVA_THAT_WARNS = 24;

    private static final AtomicInteger uses = new AtomicInteger();
    private static volatile @Nullable Provider loaded;

    private NativeProvider() {}

    /** Null until it has loaded, and for good where it cannot. Never waits. */
    static @Nullable Provider ifLoaded() {
        if (uses.get() < USES_BEFORE_LOADING && uses.incrementAndGet() == USES_BEFORE_LOADING) {
            Thread loader = new Thread(NativeProvider::load, "stillframe-native-ed25519");
            loader.setDaemon(true);
            loader.start();
        }
        return loaded;
    }

    private static void load() {
        try {
            Class<?> type = Class.forName(PACKAGE + NAME, false, NativeProvider.class.getClassLoader());
            if (hasBuildForThisPlatform() && loadsWithoutWarning(type.getModule())) {
                // Its self-tests log their failure, as on a JDK that demands signed providers. It then stays silenced.
                Logger log = Logger.getLogger(NAME);
                Level level = log.getLevel();
                log.setLevel(Level.OFF);
                Provider provider = unpack(type);
                type.getMethod("assertHealthy").invoke(provider);
                log.setLevel(level);
                loaded = provider;
            }
        } catch (ReflectiveOperationException | IOException | RuntimeException | LinkageError unavailable) {
            // Bouncy Castle goes on serving, with the same results.
        }
    }

    private static boolean hasBuildForThisPlatform() {
        return "Linux".equals(System.getProperty("os.name"))
                && Set.of("amd64", "aarch64").contains(System.getProperty("os.arch"));
    }

    private static boolean loadsWithoutWarning(Module module) throws ReflectiveOperationException {
        return Runtime.version().feature() < FIRST_JAVA_THAT_WARNS
                || (Boolean) Module.class.getMethod("isNativeAccessEnabled").invoke(module);
    }

    /** Uses a folder of our own, since the provider leaves its 10 MB behind if it fails to link or the JVM exits. */
    private static Provider unpack(Class<?> type) throws ReflectiveOperationException, IOException {
        Thread loader = Thread.currentThread();
        Thread delayExit = new Thread(() -> await(loader));
        Runtime.getRuntime().addShutdownHook(delayExit);
        String chosen = System.getProperty(UNPACK_IN);
        try {
            Path folder = Files.createTempDirectory(
                    Path.of(chosen == null ? System.getProperty("java.io.tmpdir") : chosen), "stillframe");
            try {
                System.setProperty(UNPACK_IN, folder.toString());
                return (Provider) type.getField("INSTANCE").get(null);
            } finally {
                delete(folder);
            }
        } finally {
            System.getProperties().compute(UNPACK_IN, (name, ours) -> chosen);
            Runtime.getRuntime().removeShutdownHook(delayExit);
        }
    }

    private static void await(Thread loader) {
        try {
            loader.join(EXIT_WAIT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEachOrdered(file -> file.toFile().delete());
        }
    }
}
