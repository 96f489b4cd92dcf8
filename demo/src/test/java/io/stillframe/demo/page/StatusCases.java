package io.stillframe.demo.page;

import static io.stillframe.demo.page.Browser.eventually;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import io.stillframe.internal.trust.Cluster;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the page says of the members, their lies and the epochs. */
interface StatusCases extends PageCases {
    @Test
    default void aVisitorSeesTheLieAndSeesItFail() throws Exception {
        visit(cluster().member(0), "lie");

        browser().sees(".lie h2", "Member 3 was caught lying");
        eventually(() -> {
            JsonObject proof = new JsonObject(get(0, "/v1/status"))
                    .getJsonArray("equivocations")
                    .getJsonObject(0);
            String timestamp = "timestamp " + proof.getLong("timestamp");
            String first = proof.getJsonObject("first").getString("hash");
            String second = proof.getJsonObject("second").getString("hash");
            assertNotEquals(first, second);
            assertEquals(List.of(timestamp, first, timestamp, second), browser().texts(".stamp :is(strong, .state)"));
        });
        browser().sees(".lie", "The lie failed.");
        browser().sees(".member:last-child", "two states are signed with one timestamp");

        browser().find("#scan").click();
        browser().sees("#scan-outcome", "Certified.");
    }

    @Test
    default void theChartAndItsTableFollowTheEpochs() throws Exception {
        visit(cluster().member(0), "climb");
        browser().find("#epoch-details summary").click();

        long version = new JsonObject(put(0, "climb", "1")).getLong("version");

        browser().sees("#epoch-rows tr:first-child", "[" + version + ", ");
        assertEquals(
                Long.toString(version),
                browser().texts("#chart .stairs + .figure").get(0));
        assertFalse(browser().texts("#chart .round").isEmpty());
    }

    @Test
    default void withoutAQuorumThePageSaysSoUntilItIsBack() throws Exception {
        visit(cluster().member(0), "quorum");
        try {
            cluster().member(1).pause();
            cluster().member(2).pause();
            browser().sees("h1", "No quorum");
            browser().sees(".member:nth-child(2)", "Down");
            browser().sees("#freshness", "Not live: stale, no quorum");
        } finally {
            cluster().member(1).resume();
            cluster().member(2).resume();
        }
        browser().sees("h1", "keeps working");
        browser().seesExactly("#freshness", "Live");
    }

    @Test
    default void aMemberThatIsHeldBackIsShownWithTheReasonAndNotAsALiar() {
        visit(cluster().member(0), "held");
        browser().sees(".member:nth-child(2) .work", "of work here");

        editStatus("""
                status.members.forEach((peer) => (peer.heldBack = []));
                Object.assign(status.members[1], {
                    health: 'up', workMillis: 2500, heldBack: [{reason: 'data', detail: 'it sends <b>more</b>'}]})""");
        browser()
                .seesExactly(
                        ".member:nth-child(2) :is(.health, .work, .held-back)",
                        "In step",
                        "Caused about 2.5 s of work here",
                        "Held back: it sends <b>more</b>");
        browser().sees("#held-back-note", "not a fault");

        editStatus("status.members.forEach((peer) => (peer.heldBack = []))");
        browser().seesExactly(".held-back, #held-back-note");
    }

    @Test
    default void eachHealthIsShownWithItsCauseAlsoOneThatThePageDoesNotKnow() throws Exception {
        visit(cluster().member(0), "health");
        browser().sees("#facts", "version " + new JsonObject(get(0, "/v1/status")).getString("version"));
        browser().sees("#facts", "frame format " + Cluster.FRAME_FORMAT);

        browser().run("""
                healths = ['recovering', 'catching-up', 'disk-failing', 'disk-stalled'];
                causes = healths.map((health, i) => `member ${i} is <b>${health}</b>`);
                margin = {quorum: false, canLose: 0}""");
        editStatus("""
                status.members.forEach((peer, i) => Object.assign(peer, {health: healths[i], cause: causes[i]}));
                Object.assign(status, margin)""");
        browser().seesExactly(".member .health", "Recovering", "Catching up", "Disk failing", "Disk stalled");
        browser().sees(".member:first-child", "Member 0 is <b>recovering</b>.");
        browser().sees("h1", "No quorum");
        browser().sees("#summary", "Member 2 is <b>disk-failing</b>.");
        browser().seesExactly("#freshness", "Not live: no quorum");

        browser().run("""
                healths = ['up', 'incompatible', 'constructor', 'on fire'];
                causes = [null, null, null, null];
                margin = {quorum: true, canLose: 1}""");
        askAgain();
        browser().seesExactly(".member .health", "In step", "Incompatible", "constructor", "on fire");
        browser().sees("#summary", "1 more member can be lost.");
    }

    /** Changes each status on its way to the page, for states that real members do not stay in on request. */
    private void editStatus(String script) {
        browser().run("""
                const real = fetch;
                window.fetch = async (path, options) => {
                    const answer = await real(path, options);
                    if (path !== '/v1/status') return answer;
                    const status = await answer.json();
                    %s;
                    return Response.json(status);
                }""".formatted(script));
        askAgain();
    }

    /** The page asks for the status at once when it is shown. */
    private void askAgain() {
        browser().run("document.dispatchEvent(new Event('visibilitychange'))");
    }
}
