package io.stillframe.client.internal;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.proof.Ed25519Key;
import io.stillframe.internal.proof.TrustedCluster;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/** Reads what a verifier needs from a cluster file, and skips the rest. */
public final class ClusterKeys {
    private static final int MAX_BYTES = 1 << 20;
    private static final int LATEST_FORMAT = 2;
    private static final int KEY_BYTES = 64;

    private final List<BiPredicate<byte[], byte[]>> keys = new ArrayList<>();
    private final Set<String> seen = new HashSet<>();
    private final Map<String, Integer> addresses = new HashMap<>();
    private String id = "";
    private long f = -1;

    private ClusterKeys() {}

    /** Throws {@link IllegalArgumentException}, with one line that names the cause. */
    public static ClusterKeys read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new ClusterKeys().read(JsonReader.ofAnyEncoding(in.readNBytes(MAX_BYTES)));
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    Printable.line("cannot read " + file + ": "
                            + (e instanceof NoSuchFileException ? "there is no such file" : e.getMessage())),
                    e);
        } catch (StillframeException | IllegalArgumentException e) {
            throw new IllegalArgumentException(Printable.line(file + " is not a cluster file: " + e.getMessage()), e);
        }
    }

    public TrustedCluster cluster() {
        return new TrustedCluster(id, (int) Math.min(f, Integer.MAX_VALUE), keys);
    }

    /** The one member that has this URL's host and port in the file, or -1. */
    public int memberAt(URI url) {
        String address = url.getRawAuthority().toLowerCase(Locale.ROOT).replaceFirst("^localhost:", "127.0.0.1:");
        return addresses.getOrDefault(address, -1);
    }

    private ClusterKeys read(JsonReader in) {
        in.object(key -> {
            once(key, in);
            switch (key) {
                case "format" -> {
                    if (in.natural() > LATEST_FORMAT) {
                        throw in.invalid("its format needs a newer release");
                    }
                }
                case "id" -> id = in.string();
                case "f" -> f = in.natural();
                case "members" -> in.array(() -> member(in));
                default -> ResponseParser.raw(in);
            }
        });
        in.end();
        if (!id.matches("[A-Za-z0-9_-]{1,64}") || f < 0 || keys.isEmpty()) {
            throw new IllegalArgumentException("it lacks id, f or members");
        }
        cluster();
        return this;
    }

    private void member(JsonReader in) {
        int member = keys.size();
        in.object(key -> {
            once(member + " " + key, in);
            switch (key) {
                case "member" -> {
                    if (in.natural() != member) {
                        throw in.invalid("expected member " + member);
                    }
                }
                case "http" -> addresses.merge(in.string(), member, (one, another) -> -1);
                case "publicKey" ->
                    addKey(Base64.getDecoder().decode(in.string().strip()), in);
                default -> ResponseParser.raw(in);
            }
        });
        if (keys.size() == member) {
            throw in.invalid("member " + member + " has no publicKey");
        }
    }

    private void addKey(byte[] both, JsonReader in) {
        byte[] signing = Arrays.copyOf(both, KEY_BYTES / 2);
        if (both.length != KEY_BYTES) {
            throw in.invalid("a publicKey has " + KEY_BYTES + " bytes, not " + both.length);
        }
        once(HexFormat.of().formatHex(signing), in);
        keys.add(new Ed25519Key(signing));
    }

    private void once(String key, JsonReader in) {
        if (!seen.add(key)) {
            throw in.invalid("a key is given twice");
        }
    }
}
