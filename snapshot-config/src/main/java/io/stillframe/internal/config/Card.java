package io.stillframe.internal.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.PublicKeys;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import org.bouncycastle.math.ec.rfc7748.X25519;

/** A member's public details: its number, keys and addresses. It holds nothing secret. */
public record Card(int member, PublicKeys keys, Address bus, Address http) {
    public Card {
        if (member < 0 || member >= Cluster.MAX_MEMBERS) {
            throw new StartupException(
                    "members are numbered from 0 to " + (Cluster.MAX_MEMBERS - 1) + ", not " + member);
        }
        if (bus.equals(http)) {
            throw new StartupException("the bus and HTTP cannot both use " + bus);
        }
    }

    public static Card read(Path file) {
        return of(ConfigValue.read(file, ConfigValue.FORMAT).only("format", "member", "publicKey", "bus", "http"));
    }

    static Card of(ConfigValue fields) {
        int member = fields.get("member").number();
        PublicKeys keys = fields.get("publicKey").text(Card::decode);
        Address bus = fields.get("bus").text(Address::parse);
        Address http = fields.get("http").text(Address::parse);
        return fields.check(() -> new Card(member, keys, bus, http));
    }

    String toJson() {
        return ConfigJson.file(addTo(ConfigJson.object().put("format", ConfigValue.FORMAT)));
    }

    ObjectNode addTo(ObjectNode object) {
        return object.put("member", member)
                .put("publicKey", Base64.getEncoder().encodeToString(keys.encoded()))
                .put("bus", bus.toString())
                .put("http", http.toString());
    }

    private static PublicKeys decode(String text) {
        try {
            byte[] encoded = Base64.getDecoder().decode(text.strip());
            PublicKeys keys = new PublicKeys(encoded);
            // A point of small order gives no secret with any key, and would stop every member from starting.
            byte[] scalar = new byte[X25519.SCALAR_SIZE];
            Arrays.fill(scalar, (byte) 1);
            if (X25519.calculateAgreement(scalar, 0, encoded, PublicKeys.BYTES / 2, new byte[X25519.POINT_SIZE], 0)) {
                return keys;
            }
            throw new StartupException("not a key that keygen made: it gives no shared secret");
        } catch (IllegalArgumentException e) {
            throw new StartupException("not a key that keygen made: " + e.getMessage(), e);
        }
    }
}
