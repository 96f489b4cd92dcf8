package io.stillframe.demo.page;

import static io.stillframe.demo.page.Browser.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpServer;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.trust.Cluster;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The web page, in a real browser, on four real processes of which member 3 equivocates. */
@Tag("browser")
class PageIT {
    private static final String VALUES = "#segments td:first-of-type";
    private static final String OWN_VALUE = "#segments .mine td:first-of-type";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @TempDir
    static Path temp;

    private static Browser browser;
    private static LocalCluster cluster;

    @BeforeAll
    static void start() throws Exception {
        browser = new Browser(temp.resolve("profile"));
        cluster = LocalCluster.start(ClusterPlan.of(4, temp).withRogue(3, Behaviour.EQUIVOCATE));
    }

    @AfterAll
    static void stop() throws Exception {
        try (AutoCloseable members = cluster;
                AutoCloseable chromium = browser) {
            // Closes whichever of them was started.
        }
    }

    @AfterEach
    void theConsoleIsClean() {
        assertEquals(List.of(), browser.complaints());
    }

    @Test
    void aWriteAtAnotherMemberAppearsAndNullIsNotEmpty() throws Exception {
        visit(cluster.member(0), "live");
        browser.seesExactly(VALUES, "empty", "empty", "empty", "empty");

        put(1, "live", "null");
        put(2, "live", "\"empty\"");

        browser.seesExactly(VALUES, "empty", "null", "\"empty\"", "empty");
        browser.seesExactly("#freshness", "Live");
    }

    @Test
    void aVisitorFindsAnObjectByHowItsNameStarts() throws Exception {
        put(1, "stock.apples", "12");
        put(1, "stock.pears", "7");
        visit(cluster.member(0), "elsewhere");

        browser.type("#object", "stock.");
        browser.seesExactly("#objects a", "elsewhere", "stock.apples", "stock.pears");
        browser.find("#objects a:last-of-type").click();
        browser.seesExactly(VALUES, "empty", "7", "empty", "empty");

        browser.type("#object", "<b>", Keys.ENTER);
        browser.sees("#object-problem", "A name is 1 to 200 of");
        browser.type("#object", "..", Keys.ENTER);
        browser.sees("#object-problem", "A browser cannot ask for");
    }

    @Test
    void theFormWritesAndDeletesByKeyboardAlone() throws Exception {
        String value = "{\"2\":123456789012345678901234567890,\"1\":[1.10,1e400,-0],\"value\":{\"value\":\"}\\\\\"}}";
        visit(cluster.member(0), "form");

        browser.type("#value", value, Keys.TAB, Keys.ENTER);
        browser.sees("#outcome", "Applied. Version");
        browser.seesExactly(OWN_VALUE, value);
        assertTrue(get(1, "/v1/objects/form").contains(value));

        browser.focused().sendKeys(Keys.TAB, Keys.ENTER);
        browser.seesExactly(OWN_VALUE, "empty");
    }

    @Test
    void theFormShowsWhyAValueWasRefusedAndKeepsIt() {
        visit(cluster.member(0), "refused");

        browser.type("#value", "<img src=x>", Keys.chord(Keys.CONTROL, Keys.ENTER));

        browser.sees("#outcome", "Not applied. HTTP 400:");
        assertEquals("<img src=x>", browser.find("#value").getDomProperty("value"));
        onlyRequestsFailed();
    }

    @Test
    void hostileValuesStayText() throws Exception {
        String script = "\"</code><script>window.ran=1</script>&amp;\"";
        String handler = "{\"<img src=x onerror=window.ran=1>\":\"<svg onload=window.ran=1>\"}";
        visit(cluster.member(0), "hostile");

        put(0, "hostile", script);
        put(1, "hostile", handler);
        put(2, "hostile", "\"\u202Egpj.exe\u2066\u200B\u007F\u009B\u2028\\u001b\\n\\ndata: 😀\"");

        String unmasked = "\"\\u202egpj.exe\\u2066\\u200b\\u007f\\u009b\\u2028\\u001b\\n\\ndata: 😀\"";
        browser.seesExactly(VALUES, script, handler, unmasked, "empty");
        assertEquals(false, browser.run("return 'ran' in window"));
        assertEquals(0L, browser.run("return document.querySelectorAll('#segments :is(script, img, svg)').length"));
    }

    @Test
    void aHugeValueIsClippedToFitANarrowWindowAndShownWholeOnRequest() throws Exception {
        String huge = "\"" + "x".repeat((1 << 20) - 2) + "\"";
        String name = "n".repeat(200);
        put(0, name, huge);
        visit(cluster.member(0), name);
        browser.resize(500);

        browser.seesExactly(OWN_VALUE, huge.substring(0, 160) + "… Show all 1 MiB");
        assertEquals(
                true,
                browser.run("const root = document.documentElement; return root.scrollWidth <= root.clientWidth"));

        browser.find("#segments button").click();
        assertTrue(browser.texts("#whole-value").equals(List.of(huge)), "the dialog holds the whole value");
    }

    @Test
    void theConsoleWouldShowAnInjection() {
        visit(cluster.member(0), "policy");

        browser.run("try { document.body.innerHTML = '<b>' } catch {}; document.body.setAttribute('style', 'top: 0')");

        String complaints = browser.complaints().toString();
        assertTrue(complaints.contains("TrustedHTML") && complaints.contains("style-src"), complaints);
    }

    @Test
    void aVisitorSeesTheLieAndSeesItFail() throws Exception {
        visit(cluster.member(0), "lie");

        browser.sees(".lie h2", "Member 3 was caught lying");
        eventually(() -> {
            JsonObject proof = new JsonObject(get(0, "/v1/status"))
                    .getJsonArray("equivocations")
                    .getJsonObject(0);
            String timestamp = "timestamp " + proof.getLong("timestamp");
            String first = proof.getJsonObject("first").getString("hash");
            String second = proof.getJsonObject("second").getString("hash");
            assertNotEquals(first, second);
            assertEquals(List.of(timestamp, first, timestamp, second), browser.texts(".stamp :is(strong, .state)"));
        });
        browser.sees(".lie", "The lie failed.");
        browser.sees(".member:last-child", "two states are signed with one timestamp");

        browser.find("#scan").click();
        browser.sees("#scan-outcome", "Certified.");
    }

    @Test
    void theChartAndItsTableFollowTheEpochs() throws Exception {
        visit(cluster.member(0), "climb");
        browser.find("#epoch-details summary").click();

        long version = new JsonObject(put(0, "climb", "1")).getLong("version");

        browser.sees("#epoch-rows tr:first-child", "[" + version + ", ");
        assertEquals(
                Long.toString(version),
                browser.texts("#chart .stairs + .figure").get(0));
        assertFalse(browser.texts("#chart .round").isEmpty());
    }

    @Test
    void withoutAQuorumThePageSaysSoUntilItIsBack() throws Exception {
        visit(cluster.member(0), "quorum");
        try {
            cluster.member(1).pause();
            cluster.member(2).pause();
            browser.sees("h1", "No quorum");
            browser.sees(".member:nth-child(2)", "Down");
            browser.seesExactly("#freshness", "Not live: no quorum");
        } finally {
            cluster.member(1).resume();
            cluster.member(2).resume();
        }
        browser.sees("h1", "keeps working");
        browser.seesExactly("#freshness", "Live");
    }

    @Test
    void aMemberThatIsHeldBackIsShownWithTheReasonAndNotAsALiar() {
        visit(cluster.member(0), "held");
        browser.sees(".member:nth-child(2) .work", "of work here");

        editStatus("""
                status.members.forEach((peer) => (peer.heldBack = []));
                Object.assign(status.members[1], {
                    health: 'up', workMillis: 2500, heldBack: [{reason: 'data', detail: 'it sends <b>more</b>'}]})""");
        browser.seesExactly(
                ".member:nth-child(2) :is(.health, .work, .held-back)",
                "In step",
                "Caused about 2.5 s of work here",
                "Held back: it sends <b>more</b>");
        browser.sees("#held-back-note", "not a fault");

        editStatus("status.members.forEach((peer) => (peer.heldBack = []))");
        browser.seesExactly(".held-back, #held-back-note");
    }

    @Test
    void membersOnAnotherReleaseAreNamedAsTheReasonForNoQuorum() {
        visit(cluster.member(0), "release");

        editStatus("[1, 2].forEach((i) => Object.assign(status.members[i], {health: 'down', otherFormat: 1}))");

        browser.sees("#summary", "Another release runs on members 1 and 2.");
        browser.seesExactly(".member:nth-child(2) .health", "Other release");
        browser.sees(".member:nth-child(3)", "Runs an older release (frame format 1)");
        browser.sees("#facts", "frame format " + Cluster.FRAME_FORMAT);
    }

    @Test
    void aHiddenPageAsksForNothingAndCatchesUpWhenShown() throws Exception {
        visit(cluster.member(0), "hidden");
        browser.hide();
        eventually(() -> assertEquals(true, browser.run("return document.hidden")));
        browser.run("const real = fetch; window.asked = 0; window.fetch = (...all) => (asked++, real(...all))");

        put(1, "hidden", "1");
        await().during(Duration.ofMillis(1500))
                .atMost(Browser.TIMEOUT)
                .until(() -> browser.run("return asked").equals(0L));
        browser.seesExactly(VALUES, "empty", "empty", "empty", "empty");

        browser.resize(1280);
        browser.seesExactly(VALUES, "empty", "1", "empty", "empty");
    }

    @Test
    void aMemberGoesAwayAndComesBackWantingAToken() throws Exception {
        try (LocalCluster alone = LocalCluster.start(ClusterPlan.of(1, temp))) {
            LocalMember member = alone.member(0);
            visit(member, "guarded");
            browser.sees("h1", "One member");

            member.kill();
            browser.sees("h1", "unreachable");
            browser.type("#value", "1", Keys.TAB, Keys.ENTER);
            browser.sees("#outcome", "Outcome unknown.");

            member.start("--tokens");
            browser.sees("h1", "needs a token");
            browser.type("#token", "a-guess", Keys.ENTER);
            browser.sees("h1", "refused the token");

            unlock(alone.dir().resolve("member-0/read-only.token"));
            browser.find("#update").click();
            browser.sees("#outcome", "Not applied. HTTP 401: this token may only read");

            browser.find("#change-token").click();
            String token = unlock(alone.dir().resolve("member-0/read-write.token"));
            browser.find("#update").click();
            browser.seesExactly(VALUES, "1");

            String urls = (String) browser.run("return location + performance.getEntries().map((entry) => entry.name)");
            assertTrue(urls.contains("/v1/status") && !urls.contains(token), urls);
            onlyRequestsFailed();
            browser.leave();
        }
    }

    @Test
    void aPageFromAnotherOriginCanNeitherReadNorWrite() throws Exception {
        String attempts = """
                const [member, name] = arguments;
                const batch = JSON.stringify({updates: [{object: name, value: 1}]});
                const attempt = (path, options) =>
                    fetch(member + path, options).then((answer) => answer.text()).catch(() => '');
                const watch = new Promise((done) => {
                    const events = new EventSource(member + '/v1/objects/secret/watch');
                    events.onmessage = events.onerror = (event) => (events.close(), done(event.data ?? ''));
                });
                return Promise.all([
                    attempt('/v1/objects/secret'),
                    attempt('/v1/status'),
                    watch,
                    attempt('/v1/objects/' + name, {method: 'PUT', body: '1'}),
                    attempt('/v1/updates', {method: 'POST', mode: 'no-cors', body: batch}),
                ]).then((answers) => answers.filter((answer) => answer.includes('"clock"')).length)""";
        String member = cluster.member(0).url().toString();
        HttpServer foreign = blankSite();
        try {
            visit(cluster.member(0), "secret");
            assertEquals(5L, browser.run(attempts, member, "own"), "from the member's own page, all of them work");

            // Another port is the same site to a browser, and another name is not.
            for (String host : List.of("127.0.0.1", "localhost")) {
                browser.open(
                        URI.create("http://" + host + ":" + foreign.getAddress().getPort()));
                assertEquals(0L, browser.run(attempts, member, "foreign"));
            }
            assertFalse(get(0, "/v1/objects/foreign").contains("value"));
        } finally {
            browser.leave();
            foreign.stop(0);
        }
    }

    private static HttpServer blankSite() throws IOException {
        HttpServer site = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        site.createContext("/", exchange -> {
            exchange.getResponseHeaders().set("content-type", "text/html");
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
        });
        site.start();
        return site;
    }

    private static void visit(LocalMember member, String object) {
        browser.open(member.url().resolve("/#object=" + object));
        browser.seesExactly("#freshness", "Live");
    }

    /** Changes each status on its way to the page, for states that real members do not stay in on request. */
    private static void editStatus(String script) {
        browser.run("""
                const real = fetch;
                window.fetch = async (path, options) => {
                    const answer = await real(path, options);
                    if (path !== '/v1/status') return answer;
                    const status = await answer.json();
                    %s;
                    return Response.json(status);
                }""".formatted(script));
    }

    private static String unlock(Path tokenFile) throws IOException {
        String token = Files.readString(tokenFile).strip();
        browser.type("#token", token, Keys.ENTER);
        browser.seesExactly("#freshness", "Live");
        return token;
    }

    /** Chromium logs each refused or unanswered request, however well the page takes it. */
    private static void onlyRequestsFailed() {
        browser.complaints().forEach(complaint -> assertTrue(complaint.contains("Failed to load resource"), complaint));
    }

    private static String put(int member, String object, String json) throws Exception {
        return send(member, "/v1/objects/" + object, HttpRequest.newBuilder().PUT(BodyPublishers.ofString(json)));
    }

    private static String get(int member, String path) throws Exception {
        return send(member, path, HttpRequest.newBuilder());
    }

    private static String send(int member, String path, HttpRequest.Builder request) throws Exception {
        URI url = cluster.member(member).url().resolve(path);
        HttpResponse<String> answer = HTTP.send(request.uri(url).build(), BodyHandlers.ofString(UTF_8));
        assertEquals(200, answer.statusCode(), answer.body());
        return answer.body();
    }
}
