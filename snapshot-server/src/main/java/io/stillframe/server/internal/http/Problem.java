package io.stillframe.server.internal.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.internal.json.Spelling;
import java.util.concurrent.CompletionException;

/** A failed request, which is answered with an RFC 9457 problem document. */
final class Problem extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final Outcome outcome;

    /** A request that was refused before it reached the member. */
    Problem(int status, String detail) {
        this(status, Outcome.NOT_APPLIED, detail);
    }

    Problem(int status, Outcome outcome, String detail) {
        super(detail, null, false, false);
        this.status = status;
        this.outcome = outcome;
    }

    static Problem of(Throwable failure) {
        if (failure instanceof CompletionException && failure.getCause() != null) {
            return of(failure.getCause());
        }
        if (failure instanceof Problem problem) {
            return problem;
        }
        if (failure instanceof StillframeException known) {
            return new Problem(status(known.reason()), known.outcome(), String.valueOf(known.getMessage()));
        }
        System.getLogger(Problem.class.getName())
                .log(System.Logger.Level.ERROR, "a request failed with an internal error", failure);
        return new Problem(500, Outcome.UNKNOWN, "the member had an internal error; its log has the details");
    }

    private static int status(StillframeException.Reason reason) {
        return switch (reason) {
            case INVALID -> 400;
            case UNAUTHORIZED -> 401;
            case VERSION_MISMATCH -> 412;
            case TOO_LARGE -> 413;
            case OVERLOADED -> 429;
            case UNAVAILABLE -> 503;
            case NO_SPACE -> 507;
        };
    }

    int status() {
        return status;
    }

    ResponseBody document() {
        return ResponseBody.json(out -> {
            out.writeStringField("type", "about:blank");
            out.writeStringField("title", HttpResponseStatus.valueOf(status).reasonPhrase());
            out.writeNumberField("status", status);
            out.writeStringField("detail", getMessage());
            out.writeStringField("outcome", Spelling.of(outcome));
        });
    }
}
