package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * In the locale C, which many containers have, the JVM loses every byte of an argument that is not ASCII. Linux still has
 * the bytes, so they are read again as UTF-8.
 */
final class Utf8Arguments {
    private Utf8Arguments() {}

    /** The arguments with their lost characters, or unchanged if those cannot be found. */
    static String[] restore(String[] args) {
        if (Stream.of(args).noneMatch(word -> word.indexOf('\uFFFD') >= 0)) {
            return args;
        }
        try {
            String[] all = new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8).split("\0", -1);
            // Each word ends with a zero, so the last part is empty.
            String[] ours = Arrays.copyOfRange(all, Math.max(0, all.length - 1 - args.length), all.length - 1);
            return asciiOf(ours).equals(asciiOf(args)) ? ours : args;
        } catch (IOException notLinux) {
            return args;
        }
    }

    private static List<String> asciiOf(String[] words) {
        return Stream.of(words).map(word -> word.replaceAll("\\P{ASCII}", "")).toList();
    }
}
