package io.stillframe.demo.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Transport;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.server.internal.cli.CliConventions;
import io.stillframe.server.internal.cli.ServeCommand;
import io.stillframe.vertx.internal.MemberOptions;
import java.time.Duration;
import java.util.BitSet;
import java.util.Scanner;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/**
 * The process of a local member: {@code serve} or {@code rogue}, controlled by its parent through standard input. Each
 * line there is a {@link ParentCommand} and its arguments. The input ends when the parent does, and then
 * this process ends too.
 */
public final class ChildMain {
    enum ParentCommand {
        /** Lists the members to which frames are lost from then on. */
        DROP,
        /** Names the behaviour of the rogue that this member becomes. */
        LIE,
        /** Runs a full garbage collection. */
        COLLECT
    }

    private static final CompletableFuture<Behaviour> LYING = new CompletableFuture<>();
    private static volatile BitSet unreachable = new BitSet();

    private ChildMain() {}

    public static void main(String[] args) {
        Thread reader = new Thread(ChildMain::readParentCommands, "parent-input");
        reader.setDaemon(true);
        reader.start();

        MemberOptions.Decorator network = (bus, cluster, me, identity, loop) -> {
            SwitchableTransport transport = new SwitchableTransport(new Partitionable(bus));
            var unused = LYING.thenAccept(behaviour -> loop.execute(
                    () -> transport.switchTo(inner -> behaviour.wrap(inner, cluster, me, identity, loop))));
            return transport;
        };
        CommandLine root = new CommandLine(CommandSpec.create().name("stillframe"))
                .addSubcommand(
                        args[0], args[0].equals("rogue") ? new RogueCommand(network) : new ServeCommand(network));
        CliConventions.runAndExit(CliConventions.applyTo(root), args);
    }

    private static void readParentCommands() {
        Scanner parent = new Scanner(System.in, UTF_8);
        while (parent.hasNextLine()) {
            Scanner line = new Scanner(parent.nextLine());
            switch (ParentCommand.valueOf(line.next())) {
                case DROP ->
                    unreachable =
                            line.tokens().mapToInt(Integer::parseInt).collect(BitSet::new, BitSet::set, BitSet::or);
                case LIE -> LYING.complete(Behaviour.valueOf(line.next()));
                case COLLECT -> System.gc();
            }
        }
        Runtime.getRuntime().halt(1);
    }

    private record Partitionable(Transport bus) implements Transport {
        @Override
        public void send(int member, byte[] frame) {
            if (!unreachable.get(member)) {
                bus.send(member, frame);
            }
        }

        @Override
        public void listen(Consumer<byte[]> receiver) {
            bus.listen(receiver);
        }

        @Override
        public void listenToLinks(ObjIntConsumer<byte[]> receiver) {
            bus.listenToLinks(receiver);
        }

        @Override
        public void pause(int member, Duration time) {
            bus.pause(member, time);
        }
    }
}
