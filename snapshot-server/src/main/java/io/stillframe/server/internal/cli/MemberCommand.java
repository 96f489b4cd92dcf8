package io.stillframe.server.internal.cli;

import io.stillframe.StillframeException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that moves one running member's own segments, and so has no choice of output. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class MemberCommand implements Callable<Integer> {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @Spec
    CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            defaultValue = "${env:STILLFRAME_URL:-127.0.0.1:7400}",
            description = "The member. Default: $STILLFRAME_URL, or 127.0.0.1:7400.")
    String url;

    @Mixin
    ConnectionOptions access;

    /** Sends a request again for as long as the member answers 429, up to a minute. */
    static byte[] patiently(Supplier<CompletableFuture<byte[]>> request) {
        long began = System.nanoTime();
        for (long pause = 20; ; pause = Math.min(2 * pause, 1000)) {
            try {
                return request.get().join();
            } catch (CompletionException e) {
                boolean shed = e.getCause() instanceof StillframeException refusal
                        && refusal.reason() == StillframeException.Reason.OVERLOADED;
                if (!shed || System.nanoTime() - began > PATIENCE.toNanos()) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pause));
            }
        }
    }
}
