package io.stillframe.demo.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Starts another JVM on this one's classes, with the flags that the launcher would give it. */
public final class Jvm {
    private static final Pattern OTHER_COLLECTOR =
            Pattern.compile("-XX:(\\+Use(G1|Parallel|Z|Shenandoah|Epsilon)|-UseSerial)GC");

    private Jvm() {}

    public static ProcessBuilder running(Class<?> main, List<String> flags, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(launcherFlags(System.getenv()));
        command.addAll(archiveFlags());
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

    /** The class-data archive that the launcher has checked and given to this JVM, if any. */
    private static List<String> archiveFlags() {
        return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> flag.startsWith("-XX:SharedArchiveFile=") || flag.startsWith("-Xlog:cds"))
                .toList();
    }

    /** The same choices as the script {@code ./stillframe} makes. */
    public static List<String> launcherFlags(Map<String, String> environment) throws IOException {
        boolean ownCollector = Stream.of(
                        "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "STILLFRAME_JAVA_OPTS", "_JAVA_OPTIONS")
                .anyMatch(name -> OTHER_COLLECTOR
                        .matcher(environment.getOrDefault(name, ""))
                        .find());
        List<String> flags = new ArrayList<>();
        try (InputStream in = Jvm.class.getResourceAsStream("/io/stillframe/demo/jvm.options")) {
            new String(Objects.requireNonNull(in).readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .forEach(flags::add);
        }
        if (ownCollector) {
            flags.removeIf(flag -> flag.equals("-XX:+UseSerialGC") || flag.startsWith("-Xmn"));
        }
        if (Files.isDirectory(Path.of("/sys/kernel/mm/transparent_hugepage"))) {
            flags.add("-XX:+UseTransparentHugePages");
        }
        return flags;
    }
}
