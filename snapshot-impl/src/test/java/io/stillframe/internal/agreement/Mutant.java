package io.stillframe.internal.agreement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Lattice;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/**
 * The production code with one rule changed. The changed file is compiled here and loaded apart, so that a rule known
 * to be wrong exists only in the test that refutes it.
 */
final class Mutant {
    private static final Path SOURCES = Path.of("src/main/java/io/stillframe/internal");

    private final String file;
    private String source;

    Mutant(String file) throws IOException {
        this.file = file;
        this.source = Files.readString(SOURCES.resolve(file));
    }

    /** Replaces every occurrence of some code, however it is wrapped. */
    Mutant replace(String code, String replacement) {
        String anyLayout = Stream.of(code.split(" ")).map(Pattern::quote).collect(Collectors.joining("\\s*"));
        Matcher matcher = Pattern.compile(anyLayout).matcher(source);
        assertTrue(matcher.find(), file + " no longer has `" + code + "`");
        source = matcher.replaceAll(Matcher.quoteReplacement(replacement));
        return this;
    }

    /** Asserts that each hunt finds nothing in the real code, and its property broken in this mutant. */
    void assertCaught(Path scratch, Hunt... hunts) throws Exception {
        try (URLClassLoader loader = compile(scratch)) {
            for (Hunt hunt : hunts) {
                assertEquals(Map.of(), hunt.get(), "the real code, in " + hunt);
                Map<?, ?> broken = (Map<?, ?>) hunt.copyInto(loader).get();
                assertTrue(broken.containsKey(hunt.quarry()), hunt + " found only " + broken);
            }
        }
    }

    private URLClassLoader compile(Path scratch) throws Exception {
        Path changed = Files.writeString(scratch.resolve(Path.of(file).getFileName()), source);
        List<String> classPath = new ArrayList<>();
        for (Class<?> type : List.of(Agreement.class, Lattice.class, Nullable.class)) {
            classPath.add(Path.of(home(type).toURI()).toString());
        }
        String[] arguments = {
            "-proc:none",
            "-cp",
            String.join(File.pathSeparator, classPath),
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
        URL[] urls = {scratch.toUri().toURL(), home(Agreement.class), home(Hunt.class)};
        return new URLClassLoader(urls, allButInternals);
    }

    private static URL home(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }
}
