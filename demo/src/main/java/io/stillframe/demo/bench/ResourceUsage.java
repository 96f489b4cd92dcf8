package io.stillframe.demo.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.demo.local.Directories;
import io.stillframe.demo.local.LocalMember;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;

/** The memory, disk and processor time that members use. Each figure is the highest among the members. */
final class ResourceUsage {
    private ResourceUsage() {}

    static long residentMb(List<LocalMember> members) throws IOException {
        long kibibytes = 0;
        for (LocalMember member : members) {
            member.requireAlive();
            Process ps = new ProcessBuilder(
                            "ps", "-o", "rss=", "-p", "" + member.process().pid())
                    .start();
            String answer = new String(ps.getInputStream().readAllBytes(), UTF_8);
            kibibytes = Math.max(kibibytes, Long.parseLong(answer.strip()));
        }
        return kibibytes * 1024 / 1_000_000;
    }

    static long diskMb(List<LocalMember> members) {
        return members.stream()
                .mapToLong(member -> Directories.bytes(member.data().toFile()) / 1_000_000)
                .max()
                .orElseThrow();
    }

    static long logLines(List<LocalMember> members) throws IOException {
        long lines = 0;
        for (LocalMember member : members) {
            lines = Math.max(lines, Files.readString(member.log()).lines().count());
        }
        return lines;
    }

    /** The processor time of one member since it started. */
    static Duration cpu(LocalMember member) {
        return member.process().info().totalCpuDuration().orElseThrow();
    }
}
