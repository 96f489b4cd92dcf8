package io.stillframe.server.internal.cli;

import io.stillframe.client.HttpStillframe;
import io.stillframe.client.internal.ClusterKeys;
import io.stillframe.client.internal.FailoverBackend;
import io.stillframe.client.internal.RawClient;
import io.stillframe.client.internal.VerifyingBackend;
import io.stillframe.internal.typed.Backend;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that reads or writes objects, and so can check its answers and try further members. */
abstract class ObjectCommand extends ClientCommand {
    @Option(
            names = "--cluster",
            paramLabel = "FILE",
            description = "Trusts only this cluster.json: each answer needs a proof under a fresh nonce.")
    @Nullable
    Path clusterFile;

    /** The members, for the typed API. */
    final HttpStillframe builder() {
        List<HttpStillframe> members =
                access.at(urls).stream().map(Endpoint::builder).toList();
        HttpStillframe first = members.get(0);
        members.stream().skip(1).forEach(first::fallback);
        return clusterFile == null ? first : first.verify(clusterFile);
    }

    /** The members, with values as JSON text. The typed API would spend most of a command's time loading Jackson. */
    Backend members() {
        return members(null);
    }

    /** The same, given which member the first URL is, unless the cluster file says it. */
    final Backend members(@Nullable Integer first) {
        List<Endpoint> members = access.at(urls);
        List<RawClient> clients =
                members.stream().map(member -> member.raw().shortLived()).toList();
        if (clusterFile == null) {
            return FailoverBackend.believing(clients);
        }
        ClusterKeys keys = ClusterKeys.read(clusterFile);
        if (first != null && first < 0) {
            throw new IllegalArgumentException("members are numbered from 0");
        }
        int writer = first == null ? keys.memberAt(members.get(0).url()) : first;
        return new FailoverBackend(VerifyingBackend.of(clients, keys.cluster(), writer));
    }
}
