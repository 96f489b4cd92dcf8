package io.stillframe.internal.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the releases stored and sent. These fixtures are never regenerated: a change that breaks them breaks users. */
class FormatTest {
    private static final String COLLECT =
            "01030205010000000000000063040000010002000307a19d6d7e5b299c3bb8f53684659cd28c8791682aa45d"
                    + "199f16fd1bf79a1a386c7155e3c3db1fdd9a6068169b05f01e743d77150158991d9d3eb69a4c27342c333d1c"
                    + "508dc04fa21e60d0ab5e1753b9feb1ee4f00e3be0fa0df672b0044eb320e01000102032d0000000000000000"
                    + "0000000000000000000000000000000000000000000000000001046e616d65070422c3a922a3add39b591012"
                    + "12917c6c0870eb91296d5653b73dd0a83737a700c060ca2f7d";

    private final Random random = new Random(1);
    private final List<Identity> identities =
            Stream.generate(() -> Identity.generate(random)).limit(4).toList();
    private final Cluster cluster = new Cluster(
            "format",
            identities.stream().map(Identity::publicKeys).toList(),
            1,
            Algorithm.LOG_F,
            new Limits(1 << 20, 200, 256L << 20));

    /** The sample of format 2 has member 3 in another slot, the start of a copy, a name in UTF-8 and a kept proof. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aDataDirectoryOpensWhole(int format, @TempDir Path data) throws IOException {
        try (InputStream zip = getClass().getResourceAsStream("data-format-" + format + ".zip");
                ZipInputStream files = new ZipInputStream(zip)) {
            Files.createDirectory(data.resolve("rocksdb"));
            for (ZipEntry file = files.getNextEntry(); file != null; file = files.getNextEntry()) {
                Files.copy(files, data.resolve(file.getName()));
            }
        }

        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            View floor = store.last().view();
            assertEquals(List.of(2L, 0L, 0L, 7L), floor.clock());
            assertEquals("{\"apples\":12}", text(floor.state(0), "stock"));
            assertEquals("null", text(floor.state(0), "stock.old"));
            assertEquals("\"é\"", text(floor.state(3), "name"));
            if (format == 2) {
                assertEquals("3", text(floor.state(3), "größe/箱"));
                assertEquals(2, store.equivocations().get(0).first().owner());
            }
        }
        assertEquals(
                "stillframe data format 2",
                Files.readAllLines(data.resolve("FORMAT")).get(0));
        assertNotNull(LogMark.read(Files.readAllBytes(data.resolve("SYNCED"))));
    }

    @Test
    void aFrameOfFormatOneNamesItsSenderButIsNotRead() {
        byte[] frame = HexFormat.of().parseHex(COLLECT);
        Frames frames = cluster.frames(0, identities.get(0));
        assertNull(frames.open(frame));
        assertEquals(
                List.of(3, 1),
                List.of(
                        frames.openAnyFormat(frame).sender(),
                        frames.openAnyFormat(frame).format()));
    }

    private static String text(MemberState state, String name) {
        return new String(state.get(name).value(), StandardCharsets.UTF_8);
    }
}
