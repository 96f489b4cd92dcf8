package io.stillframe.internal.config;

import static io.stillframe.agreement.Algorithm.LOG_F;
import static io.stillframe.agreement.Algorithm.SQRT_F;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

class SetupTest {
    @TempDir
    Path dir;

    @Test
    void initLaysOutALocalClusterThatReadsBack() throws IOException {
        ClusterFile file = Setup.init(dir, 7, 7400, SQRT_F);

        assertEquals(file, ClusterFile.read(dir));
        assertEquals(2, file.cluster().f());
        assertEquals("127.0.0.1:7406", file.member(6).http().toString());
        assertEquals("127.0.0.1:7506", file.member(6).bus().toString());
        assertEquals("rwx------", mode("member-6"));
        for (String secret : List.of("member.key", "read-write.token", "read-only.token", "http.key")) {
            assertEquals("rw-------", mode("member-6/" + secret));
        }
    }

    @Test
    void organisationsThatSwapOnlyCardsEachMakeTheSameFile() throws IOException {
        Path north = keygen("north", 0);
        Path south = keygen("south", 1);

        Setup.initFrom(dir.resolve("north"), List.of(north, south), LOG_F);
        ClusterFile file = Setup.initFrom(dir.resolve("south"), List.of(south, north), LOG_F);

        assertEquals(-1, Files.mismatch(dir.resolve("north/cluster.json"), dir.resolve("south/cluster.json")));
        assertEquals(file, Setup.initFrom(dir.resolve("south"), List.of(north, south), LOG_F));
        MemberDirectory member = MemberDirectory.open(dir.resolve("south"), file, 1);
        assertEquals(Card.read(south), member.card());
        member.openStore(file.cluster(), false).close();
        refuses("member 0 runs where its key was made", () -> MemberDirectory.open(dir.resolve("south"), file, 0));
    }

    @Test
    void cardsMustMakeUpOneCluster() {
        Path north = keygen("north", 0);
        Path sameNumber = keygen("sameNumber", 0);
        Path west = keygen("west", 2);
        Path sameAddress = Setup.keygen(dir, 1, Address.parse("NORTH.example:7500"), Address.parse("[::1]:7400"));

        refuses("are both cards for member 0", () -> Setup.initFrom(dir, List.of(north, sameNumber), LOG_F));
        refuses("no card for member 1", () -> Setup.initFrom(dir, List.of(north, west), LOG_F));
        refuses(
                "members 0 and 1 have the same address, north.example:7500",
                () -> Setup.initFrom(dir, List.of(north, sameAddress), LOG_F));
        refuses("no such file", () -> Setup.initFrom(dir, List.of(dir.resolve("lost")), LOG_F));
        assertFalse(Files.exists(ClusterFile.path(dir)));
    }

    @Test
    void nothingIsOverwritten() throws IOException {
        Setup.init(dir, 2, 7400, LOG_F);
        String key = Files.readString(dir.resolve("member-1/member.key"));

        refuses("cluster.json already exists", () -> Setup.init(dir, 2, 7400, LOG_F));
        refuses("cluster.json already exists", () -> Setup.initFrom(dir, List.of(keygen("north", 0)), LOG_F));
        refuses("member-1 already exists", () -> keygen(".", 1));
        Files.delete(ClusterFile.path(dir));
        refuses("member-0 already exists", () -> Setup.init(dir, 4, 7400, LOG_F));

        assertEquals(key, Files.readString(dir.resolve("member-1/member.key")));
        assertFalse(Files.exists(dir.resolve("member-3")));
    }

    @Test
    void sizesAndPortsAreCheckedFirst() {
        refuses("1 to 100 members, not 0", () -> Setup.init(dir, 0, 7400, LOG_F));
        refuses("1 to 100 members, not 101", () -> Setup.init(dir, 101, 7400, LOG_F));
        refuses("from 1 to 65432, not 65433", () -> Setup.init(dir, 4, 65433, LOG_F));
        refuses("numbered from 0 to 127, not -1", () -> keygen("north", -1));
        assertEquals(List.of(), List.of(dir.toFile().list()));
    }

    @Test
    void aKeyThatIsWrongExposedOrDamagedIsNamedAndNeverQuoted() throws IOException {
        ClusterFile file = Setup.init(dir, 2, 7400, LOG_F);
        Path key = dir.resolve("member-0/member.key");
        Executable open = () -> MemberDirectory.open(dir, file, 0);

        refuses("there is no member 2: the cluster has members 0 to 1", () -> MemberDirectory.open(dir, file, 2));
        Files.copy(dir.resolve("member-1/member.key"), key, StandardCopyOption.REPLACE_EXISTING);
        refuses("wrong key for member 0: in " + ClusterFile.path(dir) + " it is member 1's", open);
        Files.writeString(key, "stillframe-private-key 1 c2VjcmV0");
        assertEquals(
                key + " is damaged: restore it from a backup",
                assertThrows(StartupException.class, open).getMessage());
        Files.writeString(key, "stillframe-private-key 2 c2VjcmV0");
        refuses("has format 2", open);
        Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-r-----"));
        refuses("is open to other users (rw-r-----): run chmod 600", open);
    }

    static void refuses(String cause, Executable action) {
        String message = assertThrows(StartupException.class, action).getMessage();
        assertTrue(message.contains(cause), message);
        assertEquals(1, message.lines().count(), message);
    }

    private Path keygen(String organisation, int member) {
        String host = "north".equals(organisation) ? "north.example" : "host" + member + ".example";
        return Setup.keygen(dir.resolve(organisation), member, new Address(host, 7500), new Address("localhost", 7400));
    }

    private String mode(String path) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(dir.resolve(path)));
    }
}
