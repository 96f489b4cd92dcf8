package io.stillframe.server.internal.cli;

import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Lets a command that runs until it is stopped end by itself, with exit code 0.
 *
 * <p>A shutdown hook cannot choose the exit code, except by halting, which leaves temporary files behind. The JDK keeps
 * {@code sun.misc.Signal} for this use, but javac warns wherever it is named, hence the reflection.
 */
public final class Signals {
    private Signals() {}

    /** Completes at the first SIGINT or SIGTERM. A second one ends the process at once. */
    public static CompletableFuture<Void> stopRequested() {
        CompletableFuture<Void> requested = new CompletableFuture<>();
        Runnable onSignal = () -> {
            if (!requested.complete(null)) {
                System.exit(1);
            }
        };
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            var run =
                    MethodHandles.publicLookup().findVirtual(Runnable.class, "run", MethodType.methodType(void.class));
            Object proxy = MethodHandleProxies.asInterfaceInstance(
                    handler, MethodHandles.dropArguments(run.bindTo(onSignal), 0, signal));
            for (String name : List.of("INT", "TERM")) {
                signal.getMethod("handle", signal, handler)
                        .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
            }
        } catch (ReflectiveOperationException noSignals) {
            System.getLogger(Signals.class.getName())
                    .log(System.Logger.Level.WARNING, "this JVM hides signals, so SIGTERM will stop it at once");
        }
        return requested;
    }
}
