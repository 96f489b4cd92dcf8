package io.stillframe.demo.hazelcast;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.server.internal.cli.CliText;
import io.stillframe.server.internal.cli.Logs;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.spi.cluster.hazelcast.ConfigUtil;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;

/** One JVM of the application: a clustered Vert.x with a {@link Warehouse} in it. It ends when its input does. */
public final class Application {
    private static final String LOOPBACK = "127.0.0.1";
    /** Kept in a field, because java.util.logging forgets the level of a logger that nobody refers to. */
    private static final Logger HAZELCAST_LOG = Logger.getLogger("com.hazelcast");

    private Application() {}

    /** Takes the cluster's directory and this JVM's number. */
    public static void main(String[] args) throws IOException {
        Logs.install();
        HAZELCAST_LOG.setLevel(Level.SEVERE);
        // Every address here is a number, and Vert.x's DNS client would open a UDP port on all interfaces.
        System.setProperty("vertx.disableDnsResolver", "true");
        Path directory = Path.of(args[0]);
        int number = Integer.parseInt(args[1]);

        join(ClusterFile.read(directory), number)
                .onSuccess(vertx -> System.out.println("JVM " + number + " has joined the Hazelcast cluster"))
                .compose(vertx -> vertx.deployVerticle(new Warehouse(directory, number)))
                .onFailure(failure -> {
                    System.err.println("JVM " + number + ": " + CliText.cause(failure));
                    Runtime.getRuntime().halt(1);
                });

        System.in.transferTo(OutputStream.nullOutputStream());
        Runtime.getRuntime().halt(0);
    }

    /**
     * On the application's bus a member opens no port, so Vert.x and Hazelcast use the two that the cluster file gives
     * it.
     */
    private static Future<Vertx> join(ClusterFile file, int number) {
        VertxOptions options = new VertxOptions();
        options.getEventBusOptions()
                .setHost(LOOPBACK)
                .setPort(file.member(number).bus().port());
        return Vertx.builder()
                .with(options)
                .withClusterManager(new HazelcastClusterManager(hazelcast(file, number)))
                .buildClustered();
    }

    /** By default, Hazelcast listens on every interface, multicasts, probes for clouds and sends usage reports. */
    static Config hazelcast(ClusterFile file, int number) {
        Config config = ConfigUtil.loadConfig()
                .setClusterName(file.cluster().id())
                .setProperty("hazelcast.phone.home.enabled", "false")
                .setProperty("hazelcast.socket.bind.any", "false")
                .setProperty("hazelcast.local.localAddress", LOOPBACK)
                .setProperty("hazelcast.wait.seconds.before.join", "0");
        NetworkConfig network = config.getNetworkConfig();
        network.setPort(file.member(number).http().port()).setPortAutoIncrement(false);
        network.getInterfaces().setEnabled(true).setInterfaces(List.of(LOOPBACK));
        JoinConfig join = network.getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig()
                .setEnabled(true)
                .setMembers(List.of(file.member(0).http().toString()));
        return config;
    }
}
