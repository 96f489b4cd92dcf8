package io.stillframe.demo.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Starts another JVM on this one's classes, with the flags that the launcher would give it. */
public final class Jvm {
    private Jvm() {}

    public static ProcessBuilder running(Class<?> main, List<String> flags, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(launcherFlags());
        command.addAll(flags);
        String overrides =
                System.getenv().getOrDefault("STILLFRAME_JAVA_OPTS", "").strip();
        if (!overrides.isEmpty()) {
            command.addAll(List.of(overrides.split("\\s+")));
        }
        // A test's own class path holds the same classes in many jars, which start more slowly.
        command.addAll(List.of("-cp", System.getProperty("stillframe.jar", System.getProperty("java.class.path"))));
        command.add(main.getName());
        command.addAll(arguments);
        return new ProcessBuilder(command);
    }

    private static List<String> launcherFlags() throws IOException {
        try (InputStream in = Jvm.class.getResourceAsStream("/io/stillframe/demo/jvm.options")) {
            return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .toList();
        }
    }
}
