package io.stillframe.server.internal.http;

import io.stillframe.internal.json.Printable;
import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Change.Condition;
import io.stillframe.internal.state.Leaf;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An object's ETag, and the conditions that name one. A tag lists the segments' versions, so that a write at any member
 * can test that member's own. It ends with a hash of the segments, as a liar can show two values under one version.
 */
final class EntityTags {
    private static final Pattern TAG = Pattern.compile("(\"?)(?:([0-9]{1,18})|([0-9.]+)-[0-9a-f]{32})\\1");
    private static final int HASH_BYTES = 16;
    private static final byte[] NO_HASH = {};

    private EntityTags() {}

    /** The tag of an object's segments, in the order of the members. */
    static String of(@Nullable Leaf[] segments) {
        StringBuilder tag = new StringBuilder(64).append('"');
        byte[][] hashes = new byte[segments.length][];
        for (int member = 0; member < segments.length; member++) {
            Leaf segment = segments[member];
            tag.append(segment == null ? 0 : segment.version()).append('.');
            // The versions already say which segments are empty.
            hashes[member] = segment == null ? NO_HASH : segment.hash().toBytes();
        }
        tag.setCharAt(tag.length() - 1, '-');
        return tag.append(HexFormat.of().formatHex(Digests.sha256(hashes), 0, HASH_BYTES))
                .append('"')
                .toString();
    }

    /** Whether a scan's If-None-Match names what it would return. A star stands for any object that holds a value. */
    static boolean unchanged(HttpServerRequest request, String tag) {
        if (!request.headers().contains(HttpHeaders.IF_NONE_MATCH)) {
            return false;
        }
        return listed(request, "If-None-Match").stream()
                .anyMatch(given ->
                        given.equals("*") ? !tag.matches("\"[0.]+-.*") : given.equals(tag) || given.equals("W/" + tag));
    }

    static boolean conditional(HttpServerRequest request) {
        return request.headers().contains(HttpHeaders.IF_MATCH)
                || request.headers().contains(HttpHeaders.IF_NONE_MATCH);
    }

    /** A write's conditions, as a change that has no value yet. One that is not understood is refused, never ignored. */
    static Change conditions(HttpServerRequest request, String name, int member, int members) {
        if (!conditional(request)) {
            return new Change(name, null, Change.ANY_VERSION);
        }
        Condition match = named(request, "If-Match", member, members);
        Condition noneMatch = named(request, "If-None-Match", member, members);
        Condition both = match;
        if (noneMatch != null) {
            Condition other = new Condition(noneMatch.versions(), !noneMatch.among());
            both = match == null ? other : both(match, other);
        }
        return both != null && both.among() && both.versions().size() == 1
                ? new Change(name, null, both.versions().iterator().next())
                : new Change(name, null, Change.ANY_VERSION, both);
    }

    private static Condition both(Condition a, Condition b) {
        boolean among = a.among() || b.among();
        return new Condition(
                Stream.concat(a.versions().stream(), b.versions().stream())
                        .filter(version -> (a.allows(version) && b.allows(version)) == among)
                        .collect(Collectors.toSet()),
                among);
    }

    /** The versions of this member's segment that a header names. */
    private static @Nullable Condition named(HttpServerRequest request, String header, int member, int members) {
        if (!request.headers().contains(header)) {
            return null;
        }
        List<String> given = listed(request, header);
        if (given.equals(List.of("*"))) {
            return new Condition(Set.of(0L), false);
        }
        Set<Long> versions = new HashSet<>();
        for (String one : given) {
            // Some shells remove the quotes, so a bare one is accepted.
            Matcher tag = TAG.matcher(one);
            String version = !tag.matches()
                    ? ""
                    : tag.group(2) != null ? tag.group(2) : versionOf(tag.group(3), member, members);
            if (version.isEmpty() || version.length() > 18) {
                throw new Problem(
                        400,
                        header + " takes *, or versions such as \"7\", or ETags of this cluster, not "
                                + Printable.of(one));
            }
            versions.add(Long.parseLong(version));
        }
        return new Condition(versions, true);
    }

    private static String versionOf(String versions, int member, int members) {
        String[] each = versions.split("\\.", -1);
        return each.length == members ? each[member] : "";
    }

    private static List<String> listed(HttpServerRequest request, String header) {
        return Stream.of(String.join(",", request.headers().getAll(header)).split(",", -1))
                .map(String::strip)
                .toList();
    }
}
