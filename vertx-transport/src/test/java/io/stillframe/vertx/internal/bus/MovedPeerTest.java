package io.stillframe.vertx.internal.bus;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Member 1 moves between loopback addresses. Its name has an underscore. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "needs more loopback addresses than 127.0.0.1")
class MovedPeerTest extends BusFixture {
    private final List<Address> named = List.of(
            addresses.get(0), new Address("member_1.test", addresses.get(1).port()));
    private MockDns dns;
    private Path hosts;
    private volatile List<InetAddress> knownToTheJvm = List.of();

    @BeforeEach
    void startNames(@TempDir Path dir) throws IOException {
        dns = new MockDns();
        hosts = dir.resolve("hosts");
    }

    @AfterEach
    void stopNames() {
        dns.close();
    }

    @Test
    void neitherARefusalNorAnAnswerFromDnsIsKept() {
        Peer zero = at(0, "127.0.0.1", null);
        zero.transport().send(1, new byte[1]);
        await().until(() -> dns.queries.get() > 0);

        dns.answers = List.of("127.0.0.2");
        reachAndStop(zero, "127.0.0.2");
        // Only the last of these answers.
        dns.answers = List.of("127.0.0.3", "127.0.0.4");
        reachAndStop(zero, "127.0.0.4");
    }

    @Test
    void aChangedHostsFileIsReadAgainAndALostNameLosesNoPeer() throws IOException {
        Files.writeString(hosts, "127.0.0.2 Member_1.test\n");
        Peer zero = at(0, "127.0.0.1", null);
        reachAndStop(zero, "127.0.0.2");
        Files.writeString(hosts, "127.0.0.33 member_1.test\n");
        reachAndStop(zero, "127.0.0.33");
        assertEquals(0, dns.queries.get());

        Files.delete(hosts);
        Peer again = at(1, "127.0.0.33", null);
        zero.reach(again, new byte[] {2});
    }

    @Test
    void aNameThatOnlyTheJvmKnowsWorksWithTls() {
        List<Identity> identities = Stream.generate(() -> Identity.generate(new SecureRandom()))
                .limit(2)
                .toList();
        List<PublicKeys> keys = identities.stream().map(Identity::publicKeys).toList();
        knownToTheJvm = List.of(InetAddress.getLoopbackAddress());

        Peer zero = at(0, "127.0.0.1", new PinnedTls(keys, 0, identities.get(0)));
        zero.reach(at(1, "127.0.0.1", new PinnedTls(keys, 1, identities.get(1))), new byte[] {1});
    }

    @Test
    void theOldAddressIsUsedUntilThePeerAnswersAtTheNewOne() {
        dns.answers = List.of("127.0.0.2");
        Peer zero = at(0, "127.0.0.1", null);
        Peer first = at(1, "127.0.0.2", null);
        zero.reach(first, new byte[] {1});

        StaticBus.movePeers(
                zero.vertx(),
                List.of(named.get(0), new Address("127.0.0.3", named.get(1).port())));
        zero.reach(first, new byte[] {2});
        first.vertx().close().await();
        zero.reach(at(1, "127.0.0.2", null), new byte[] {3});
        zero.reach(at(1, "127.0.0.3", null), new byte[] {4});
    }

    private void reachAndStop(Peer zero, String host) {
        Peer one = at(1, host, null);
        zero.reach(one, new byte[] {1});
        one.vertx().close().await();
    }

    private Peer at(int member, String host, PinnedTls tls) {
        NameLookup.Sources names = new NameLookup.Sources(hosts, dns::servers, name -> knownToTheJvm);
        return adopt(member, StaticBus.start(named, member, host, tls, names).await());
    }
}
