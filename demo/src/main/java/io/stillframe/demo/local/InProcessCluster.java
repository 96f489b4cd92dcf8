package io.stillframe.demo.local;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.Setup;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Real members, with disks and HTTP, that all run in this JVM. Closing it deletes their files. */
public final class InProcessCluster implements AutoCloseable {
    private final Path dir = Files.createTempDirectory("stillframe-");
    private final List<RunningMember> members = new ArrayList<>();
    private final List<ApiServer> servers = new ArrayList<>();

    public InProcessCluster(int n) throws IOException {
        try {
            Setup.init(dir, n, ClusterPorts.freeBase(n), Algorithm.LOG_F);
            for (int member = 0; member < n; member++) {
                RunningMember running = RunningMember.start(dir, member, MemberOptions.DEFAULT);
                members.add(running);
                servers.add(ApiServer.start(running.context(), running.node(), ServerOptions.loopback(0))
                        .join());
            }
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    public Path file() {
        return ClusterFile.path(dir);
    }

    public List<String> urls() {
        return servers.stream()
                .map(server -> "http://127.0.0.1:" + server.port())
                .toList();
    }

    @Override
    public void close() throws IOException {
        servers.stream().map(ApiServer::close).toList().forEach(CompletableFuture::join);
        members.stream().map(RunningMember::close).toList().forEach(CompletableFuture::join);
        Directories.delete(dir);
    }
}
