package io.stillframe.demo.bench;

import io.stillframe.demo.local.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** How long short commands take from start to exit, through the launcher and with {@code java -jar}. */
record StartupScenario(Bench bench) {
    private static final List<String> COMMANDS =
            List.of("update bench-0 1", "scan bench-0", "list bench-", "delete bench-0", "status", "--help");

    void run() throws IOException, InterruptedException {
        Path jar = Path.of(System.getProperty("java.class.path")).toAbsolutePath();
        if (!Files.isRegularFile(jar)) {
            throw new IOException("the scenario startup must be run from stillframe.jar");
        }
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Optional<Path> launcher = launcherOf(jar);
        try (LocalCluster cluster = bench.start(bench.plan())) {
            // The members' own warm-up would compete for the processor.
            bench.measure(cluster, bench.workload());
            String url = cluster.correct().get(0).url().toString();
            for (String command : COMMANDS) {
                if (launcher.isPresent()) {
                    measure(command, "launcher", List.of(launcher.get().toString()), url);
                }
                measure(command, "java -jar", List.of(java, "-jar", jar.toString()), url);
            }
        }
    }

    /** The script is beside an installed jar, and two directories above that of a clone. */
    private static Optional<Path> launcherOf(Path jar) {
        return Stream.of("stillframe", "../../stillframe")
                .map(jar::resolveSibling)
                .filter(Files::isRegularFile)
                .findFirst();
    }

    private void measure(String command, String through, List<String> program, String url)
            throws IOException, InterruptedException {
        bench.progress().show(command + ", through " + through);
        List<String> words = List.of(command.split(" ", -1));
        ProcessBuilder process = new ProcessBuilder(
                        Stream.concat(program.stream(), words.stream()).toList())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        process.environment().keySet().removeAll(List.of("STILLFRAME_TOKEN", "STILLFRAME_CACERT"));
        process.environment().put("STILLFRAME_URL", url);

        List<Double> millis = new ArrayList<>();
        long end = System.nanoTime() + bench.duration().toNanos();
        do {
            millis.add(millisOf(process));
        } while (System.nanoTime() < end);
        millis.sort(null);
        bench.report(new ResultRow()
                .put("command", words.get(0))
                .put("through", through)
                .put("runs", millis.size())
                .figure("minMs", millis.get(0))
                .figure("p50Ms", millis.get(millis.size() / 2))
                .figure("maxMs", millis.get(millis.size() - 1)));
    }

    private static double millisOf(ProcessBuilder command) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Process process = command.start();
        try {
            if (!process.waitFor(1, TimeUnit.MINUTES) || process.exitValue() != 0) {
                throw new IOException(String.join(" ", command.command()) + " failed");
            }
            return (System.nanoTime() - start) / 1e6;
        } finally {
            process.destroyForcibly();
        }
    }
}
