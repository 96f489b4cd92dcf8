package io.stillframe.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.demo.local.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Types a page's console examples, in order, against a new demo, and compares what they print. */
final class ConsoleExamples {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```console\\n(.*?)^```");
    private static final Pattern CLIENT = Pattern.compile(
            "(?s)(echo [^|]*\\| *)?(curl|\\./stillframe (update|put|delete|rm|scan|get|list|ls|watch))( .*)?");

    /** A block is left out if it needs more than the demo: other commands, or a cluster's files. */
    private static final Pattern NEEDS_FILES = Pattern.compile("--(cluster|cacert|token-file)");

    private static final Pattern MEMBER = Pattern.compile("127\\.0\\.0\\.1:740([0-3])");
    private static final Pattern CURSOR = Pattern.compile("[0-9a-f]{32}");

    private record Example(String command, String output) {}

    private final Path dir;
    private final int port;

    /** Takes a directory to work in, and the port of member 0, for which the pages say 7400. */
    ConsoleExamples(Path dir, int port) {
        this.dir = dir;
        this.port = port;
    }

    void check(String page) throws Exception {
        List<Example> examples = examples(Files.readString(Path.of("..", page)));
        assertTrue(examples.size() >= 3, "too few examples were found: " + examples);

        List<String> wrong = new ArrayList<>();

        for (Example example : examples) {
            String printed = run(example).replace("\r\n", "\n").strip();
            if (!fits(printed, example.output())) {
                wrong.add("$ " + example.command() + "\n" + printed + "\n");
            }
        }

        assertTrue(wrong.isEmpty(), () -> page + " should show:\n" + String.join("", wrong));
    }

    private static List<Example> examples(String page) {
        List<Example> examples = new ArrayList<>();
        for (Matcher block = BLOCK.matcher(page); block.find(); ) {
            List<Example> found = Stream.of(block.group(1).replace("\\\n", "").split("(?m)^\\$ ", -1))
                    .skip(1)
                    .map(text -> text.split("\n", 2))
                    .map(parts -> new Example(parts[0], parts[1].strip()))
                    .toList();
            if (found.stream()
                    .map(Example::command)
                    .allMatch(command -> CLIENT.matcher(command).matches()
                            && !NEEDS_FILES.matcher(command).find())) {
                examples.addAll(found);
            }
        }
        return examples;
    }

    /** Three dots on the page stand for any text, and a cursor for any other. */
    private static boolean fits(String printed, String shown) {
        String pattern = Stream.of(CURSOR.matcher(shown).replaceAll("...").split("\\.\\.\\.", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*"));
        return printed.matches("(?s)" + pattern);
    }

    private String run(Example example) throws Exception {
        String command = example.command();
        assertTrue(
                MEMBER.matcher(command).find() || !command.matches(".*(curl|--url) .*"),
                "it is not for the demo: " + command);
        command =
                MEMBER.matcher(command).replaceAll(member -> "127.0.0.1:" + (port + Integer.parseInt(member.group(1))));
        String first = "127.0.0.1:" + port;
        boolean endless = command.matches(".*(curl -N|stillframe watch) .*");
        if (command.startsWith("./stillframe ") && !endless && !command.matches(".*[|<>].*")) {
            // The shell only splits the words, which saves starting a JVM.
            String words = shell(
                            command.replace("./stillframe", "printf '%s\\0'")
                                    + (command.contains("--url") ? "" : " --url " + first),
                            first)
                    .awaitExit()
                    .done();
            Ran ran = Ran.stillframe(
                    (Object[]) words.substring(0, words.length() - 1).split("\0", -1));
            return ran.out() + ran.err();
        }
        try (Launched running = shell(command, first)) {
            if (!endless) {
                Ran ran = running.awaitExit();
                return ran.out() + ran.err();
            }
            long lines = example.output().lines().count();
            try {
                await().atMost(Launched.TIMEOUT)
                        .until(() -> !running.process().isAlive()
                                || running.printed()
                                                .chars()
                                                .filter(c -> c == '\n')
                                                .count()
                                        >= lines);
                return running.printed();
            } finally {
                running.process().descendants().forEach(ProcessHandle::destroyForcibly);
            }
        }
    }

    private Launched shell(String command, String url) throws IOException {
        List<String> words = new ArrayList<>(List.of(
                "bash",
                "-c",
                "program=(\"$@\"); stillframe() { \"${program[@]}\" \"$@\"; }; curl() { command curl -q -sS --noproxy '*' \"$@\"; }; "
                        + command.replace("./stillframe", "stillframe"),
                "bash"));
        words.addAll(Jvm.running(Main.class, List.of("-XX:TieredStopAtLevel=1"), List.of())
                .command());
        ProcessBuilder shell = new ProcessBuilder(words);
        shell.environment().put("STILLFRAME_URL", url);
        return Launched.start(dir, shell);
    }
}
