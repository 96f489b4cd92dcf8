package io.stillframe.client.internal;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says why a request failed. It claims that a write was not applied only where that is certain. */
final class RequestFailures {

    private RequestFailures() {}

    static StillframeException ofConnection(URI url, Throwable failure, Outcome ifSent) {
        String unreached = whyUnreached(failure);
        String message;
        if (unreached != null) {
            message = "cannot reach " + url + ": " + unreached;
        } else if (has(failure, TimeoutException.class)
                || has(failure, HttpTimeoutException.class)
                || has(failure, SocketTimeoutException.class)) {
            message = url + " did not answer in time";
        } else {
            message = "the connection to " + url + " broke: " + rootMessage(failure);
        }
        var known = new StillframeException(
                Reason.UNAVAILABLE, unreached == null ? ifSent : Outcome.NOT_APPLIED, Printable.of(message));
        known.initCause(failure);
        return known;
    }

    private static @Nullable String whyUnreached(Throwable failure) {
        if (has(failure, UnresolvedAddressException.class) || has(failure, UnknownHostException.class)) {
            return "its host name does not resolve";
        } else if (has(failure, HttpConnectTimeoutException.class)) {
            return "connecting timed out";
        } else if (has(failure, CertificateException.class)) {
            return "its certificate is not trusted (" + rootMessage(failure) + ")";
        } else if (has(failure, ConnectException.class)) {
            return "the connection was refused";
        }
        return null;
    }

    /** Only a member's own problem document can confirm an outcome: a proxy's error page cannot. */
    static StillframeException ofAnswer(int status, byte[] body, Outcome ifSent) {
        Map<String, String> problem = problem(body);
        String outcome = problem.get("outcome");
        String detail = problem.get("detail");
        if (outcome == null || detail == null) {
            return new StillframeException(
                    reason(status), ifSent, "the answer was HTTP " + status + ", and not from a Stillframe member");
        }
        return new StillframeException(
                reason(status), outcome.equals("not-applied") ? Outcome.NOT_APPLIED : ifSent, Printable.of(detail));
    }

    /** The cause that a {@code stale} event names. */
    static String detail(byte[] event) {
        return Printable.of(problem(event).getOrDefault("detail", "the member has no quorum"));
    }

    private static Map<String, String> problem(byte[] body) {
        Map<String, String> fields = new HashMap<>();
        JsonReader in = new JsonReader(body);
        try {
            in.object(key -> {
                switch (key) {
                    case "detail", "outcome" -> fields.put(key, in.string());
                    default -> ResponseParser.raw(in);
                }
            });
            return fields;
        } catch (StillframeException notAProblemDocument) {
            return Map.of();
        }
    }

    private static Reason reason(int status) {
        return switch (status) {
            case 400, 404, 405 -> Reason.INVALID;
            case 401, 403 -> Reason.UNAUTHORIZED;
            case 412 -> Reason.VERSION_MISMATCH;
            case 413, 414, 431 -> Reason.TOO_LARGE;
            case 429 -> Reason.OVERLOADED;
            case 507 -> Reason.NO_SPACE;
            default -> Reason.UNAVAILABLE;
        };
    }

    static boolean has(Throwable failure, Class<? extends Throwable> kind) {
        return causes(failure).anyMatch(kind::isInstance);
    }

    private static String rootMessage(Throwable failure) {
        return causes(failure)
                .map(Throwable::getMessage)
                .filter(Objects::nonNull)
                .reduce("no cause was given", (outer, inner) -> inner);
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
    }
}
