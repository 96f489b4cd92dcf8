package io.stillframe.demo.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.vertx.core.json.JsonObject;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;

/** What the page's tests share. Each job has an interface of them, so that {@link PageIT} runs all on one cluster. */
interface PageCases {
    String VALUES = "#segments .value";
    String OWN_VALUE = "#segments .mine .value";
    HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    Browser browser();

    LocalCluster cluster();

    FileSite site();

    Path temp();

    /** Opens an object. Loading the page takes longer than most tests, so one that is loaded is cleaned and kept. */
    default void visit(LocalMember member, String object) {
        URI url = member.url().resolve("/#object=" + encoded(object));
        Object kept = browser().run("""
                const url = new URL(arguments[0]);
                const usable = window.realFetch && !document.hidden && innerWidth > 1000 && !document.querySelector('dialog');
                if (!usable || url.origin !== location.origin || url.hash === location.hash) return false;
                window.fetch = realFetch;
                performance.clearResourceTimings();
                document.getElementById('update-form').reset();
                document.querySelectorAll('[id$=outcome]').forEach((outcome) => outcome.replaceChildren());
                location.hash = url.hash;
                return new Promise((done) => addEventListener('hashchange', () => done(true), {once: true}))""", url.toString());
        if (kept.equals(false)) {
            browser().open(url);
            browser().run("window.realFetch = fetch");
        }
        browser().seesExactly("#freshness", "Live");
    }

    /** Chromium logs each refused or unanswered request, however well the page takes it. */
    default void onlyRequestsFailed() {
        browser()
                .complaints()
                .forEach(complaint -> assertTrue(complaint.contains("Failed to load resource"), complaint));
    }

    default String put(int member, String object, String json) throws Exception {
        return send(
                member,
                "/v1/objects/" + encoded(object),
                HttpRequest.newBuilder().PUT(BodyPublishers.ofString(json)));
    }

    default String get(int member, String path) throws Exception {
        return send(member, path, HttpRequest.newBuilder());
    }

    default String send(int member, String path, HttpRequest.Builder request) throws Exception {
        URI url = cluster().member(member).url().resolve(path);
        HttpResponse<String> answer = HTTP.send(request.uri(url).build(), BodyHandlers.ofString(UTF_8));
        assertEquals(200, answer.statusCode(), answer.body());
        return answer.body();
    }

    /** Whether a member's segment holds a value, as a fresh scan has it. */
    default boolean holds(int member, String object) throws Exception {
        return new JsonObject(get(1, "/v1/objects/" + encoded(object)))
                .getJsonArray("segments")
                .getJsonObject(member)
                .containsKey("value");
    }

    private static String encoded(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20").replace(".", "%2E");
    }
}
