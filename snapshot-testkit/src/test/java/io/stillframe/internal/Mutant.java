package io.stillframe.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;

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
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * The production code with one rule changed. The changed files are compiled here and loaded separately, so that a rule
 * known to be wrong exists only in the test that refutes it.
 */
public final class Mutant {
    private static final Path SOURCES = Path.of("../snapshot-impl/src/main/java/io/stillframe/internal");

    private final Map<String, String> sources = new LinkedHashMap<>();
    private String file;

    public Mutant(String file) throws IOException {
        in(file);
    }

    /** Chooses the file that the following replacements change. Earlier changes are kept. */
    public Mutant in(String file) throws IOException {
        this.file = file;
        sources.putIfAbsent(file, Files.readString(SOURCES.resolve(file)));
        return this;
    }

    /** Replaces some code, ignoring line breaks, and asserts that it occurs in exactly that many places. */
    public Mutant replace(int places, String code, String replacement) {
        assertEquals(places, find(code).results().count(), "places in " + file + " that have `" + code + "`");
        sources.put(file, find(code).replaceAll(Matcher.quoteReplacement(replacement)));
        return this;
    }

    private Matcher find(String code) {
        String anyLayout = Stream.of(code.split(" ")).map(Pattern::quote).collect(Collectors.joining("\\s*"));
        return Pattern.compile(anyLayout).matcher(sources.get(file));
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
        String classPath = System.getProperty("java.class.path");
        List<String> arguments = new ArrayList<>(
                List.of("-proc:none", "-cp", classPath, "-encoding", "UTF-8", "-d", scratch.toString()));
        for (Map.Entry<String, String> source : sources.entrySet()) {
            Path changed = scratch.resolve(source.getKey());
            Files.createDirectories(changed.getParent());
            arguments.add(Files.writeString(changed, source.getValue()).toString());
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments.toArray(String[]::new));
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
