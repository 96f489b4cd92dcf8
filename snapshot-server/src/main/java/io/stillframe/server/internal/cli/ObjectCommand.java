package io.stillframe.server.internal.cli;

import io.stillframe.client.HttpStillframe;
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

    HttpStillframe members() {
        List<HttpStillframe> members =
                access.at(urls).stream().map(Endpoint::builder).toList();
        HttpStillframe first = members.get(0);
        members.stream().skip(1).forEach(first::fallback);
        return clusterFile == null ? first : first.verify(clusterFile);
    }
}
