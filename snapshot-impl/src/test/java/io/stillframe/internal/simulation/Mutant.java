package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;

/** Loads this module's classes afresh, one of them compiled from its source with one expression replaced. */
final class Mutant extends URLClassLoader {
    private Mutant(URL... path) {
        super(path, Mutant.class.getClassLoader());
    }

    static Mutant plant(String type, String right, String wrong, Path directory) throws IOException {
        Path original = Path.of("src/main/java", type.replace('.', '/') + ".java");
        String source = Files.readString(original);
        assertTrue(
                source.contains(right) && source.indexOf(right) == source.lastIndexOf(right),
                original + " must contain `" + right + "` exactly once; move the planted bug along with the code");
        Path changed = Files.writeString(directory.resolve(original.getFileName()), source.replace(right, wrong));
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        null,
                        "-proc:none",
                        "-encoding",
                        "UTF-8",
                        "-d",
                        directory.toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        changed.toString());
        assertEquals(0, status, "the planted bug does not compile");
        return new Mutant(
                directory.toUri().toURL(),
                Simulation.class.getProtectionDomain().getCodeSource().getLocation());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith("io.stillframe.internal.")) {
            return super.loadClass(name, resolve);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded == null ? findClass(name) : loaded;
        }
    }
}
