package io.stillframe.demo.page;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Tokens, and what the browser is told to forbid. */
interface AccessCases extends PageCases {
    @Test
    default void theConsoleWouldShowAnInjection() {
        visit(cluster().member(0), "policy");

        browser()
                .run("try { document.body.innerHTML = '<b>' } catch {}; document.body.setAttribute('style', 'top: 0')");

        String complaints = browser().complaints().toString();
        assertTrue(complaints.contains("TrustedHTML") && complaints.contains("style-src"), complaints);
    }

    @Test
    default void aMemberGoesAwayAndComesBackWantingAToken() throws Exception {
        try (LocalCluster alone = LocalCluster.start(ClusterPlan.of(1, temp()))) {
            LocalMember member = alone.member(0);
            visit(member, "guarded");
            browser().sees("h1", "One member");

            member.kill();
            browser().sees("h1", "unreachable");
            browser().type("#value", "1", Keys.TAB, Keys.ENTER);
            browser().sees("#outcome", "Outcome unknown.");

            member.start("--tokens");
            browser().sees("h1", "needs a token");
            browser().type("#token", "a-guess", Keys.ENTER);
            browser().sees("h1", "refused the token");

            unlock(alone.dir().resolve("member-0/read-only.token"));
            browser().find("#update").click();
            browser().sees("#outcome", "Not applied. HTTP 401: this token may only read");

            browser().find("#change-token").click();
            String token = unlock(alone.dir().resolve("member-0/read-write.token"));
            browser().find("#update").click();
            browser().seesExactly(VALUES, "1");

            String urls =
                    (String) browser().run("return location + performance.getEntries().map((entry) => entry.name)");
            assertTrue(urls.contains("/v1/status") && !urls.contains(token), urls);
            onlyRequestsFailed();
            browser().leave();
        }
    }

    @Test
    default void aPageFromAnotherOriginCanNeitherReadNorWrite() throws Exception {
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
        String member = cluster().member(0).url().toString();
        try {
            visit(cluster().member(0), "secret");
            assertEquals(5L, browser().run(attempts, member, "own"), "from the member's own page, all of them work");

            // Another port is the same site to a browser, and another name is not.
            for (String host : List.of("127.0.0.1", "localhost")) {
                browser().open(site().url(host, "/"));
                assertEquals(0L, browser().run(attempts, member, "foreign"));
            }
            assertFalse(get(0, "/v1/objects/foreign").contains("value"));
        } finally {
            browser().leave();
        }
    }

    private String unlock(Path tokenFile) throws IOException {
        String token = Files.readString(tokenFile).strip();
        browser().type("#token", token, Keys.ENTER);
        browser().seesExactly("#freshness", "Live");
        return token;
    }
}
