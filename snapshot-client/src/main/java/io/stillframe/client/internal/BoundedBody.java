package io.stillframe.client.internal;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Collects the body of an answer, up to a limit, since a lying member could send one that never ends. */
final class BoundedBody implements HttpResponse.BodySubscriber<byte[]> {
    /** More than the largest page of values and the largest proof beside it, if the heap can hold that twice. */
    static final int MAX_BYTES = (int) Math.min(384 << 20, Runtime.getRuntime().maxMemory() / 3);

    private final HttpResponse.BodySubscriber<byte[]> whole = HttpResponse.BodySubscribers.ofByteArray();
    private final long limit;
    private Flow.@Nullable Subscription subscription;
    private long bytes;

    BoundedBody(long limit) {
        this.limit = limit;
    }

    @Override
    public CompletionStage<byte[]> getBody() {
        return whole.getBody();
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
        this.subscription = subscription;
        whole.onSubscribe(subscription);
    }

    @Override
    public void onNext(List<ByteBuffer> pieces) {
        bytes += pieces.stream().mapToLong(ByteBuffer::remaining).sum();
        if (bytes <= limit) {
            whole.onNext(pieces);
            return;
        }
        Objects.requireNonNull(subscription).cancel();
        whole.onError(largerThan(limit));
    }

    static IOException largerThan(long limit) {
        return new IOException("the answer is larger than " + (limit >> 20) + " MiB");
    }

    @Override
    public void onError(Throwable failure) {
        whole.onError(failure);
    }

    @Override
    public void onComplete() {
        whole.onComplete();
    }
}
