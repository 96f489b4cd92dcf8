package io.stillframe.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.request.Change;
import io.stillframe.internal.simulation.Simulation;
import io.stillframe.internal.wire.Writer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * The production code with one rule changed. The changed file is compiled here and loaded apart, so that a rule known
 * to be wrong exists only in the test that refutes it.
 */
public final class Mutant {
    private static final Path SOURCES = Path.of("../snapshot-impl/src/main/java/io/stillframe/internal");

    private final String file;
    private String source;

    public Mutant(String file) throws IOException {
        this.file = file;
        this.source = Files.readString(SOURCES.resolve(file));
    }

    /** Replaces every occurrence of some code, however it is wrapped. */
    public Mutant replace(String code, String replacement) {
        String anyLayout = Stream.of(code.split(" ")).map(Pattern::quote).collect(Collectors.joining("\\s*"));
        Matcher matcher = Pattern.compile(anyLayout).matcher(source);
        assertTrue(matcher.find(), file + " no longer has `" + code + "`");
        source = matcher.replaceAll(Matcher.quoteReplacement(replacement));
        return this;
    }

    /** Something that must fail on a mutant, given the loader of its classes. */
    public interface Trial {
        void catches(ClassLoader mutated) throws Exception;
    }

    public void assertCaught(Path scratch, Trial... trials) throws Exception {
        try (URLClassLoader loader = compile(scratch)) {
            for (Trial trial : trials) {
                trial.catches(loader);
            }
        }
    }

    private URLClassLoader compile(Path scratch) throws Exception {
        Path changed = Files.writeString(scratch.resolve(Path.of(file).getFileName()), source);
        String[] arguments = {
            "-proc:none",
            "-cp",
            System.getProperty("java.class.path"),
            "-encoding",
            "UTF-8",
            "-d",
            scratch.toString(),
            changed.toString()
        };
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments);
        assertEquals(0, exit, errors.toString(StandardCharsets.UTF_8));
        ClassLoader allButInternals = new ClassLoader(Mutant.class.getClassLoader()) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (name.startsWith("io.stillframe.internal.")) {
                    throw new ClassNotFoundException(name);
                }
                return super.loadClass(name, resolve);
            }
        };
        URL[] urls = {
            scratch.toUri().toURL(), home(Change.class), home(Writer.class), home(Simulation.class), home(Mutant.class)
        };
        return new URLClassLoader(urls, allButInternals);
    }

    private static URL home(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }
}
