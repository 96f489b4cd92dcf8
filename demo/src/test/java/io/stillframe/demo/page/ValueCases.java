package io.stillframe.demo.page;

import static io.stillframe.demo.page.Browser.eventually;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** How the page follows an object and shows its values. */
interface ValueCases extends PageCases {
    @Test
    default void aWriteAtAnotherMemberAppearsAndNullIsNotEmpty() throws Exception {
        visit(cluster().member(0), "live");
        browser().seesExactly(VALUES, "empty", "empty", "empty", "empty");

        put(1, "live", "null");
        put(2, "live", "\"empty\"");

        browser().seesExactly(VALUES, "empty", "null", "\"empty\"", "empty");
        browser().seesExactly("#freshness", "Live");
    }

    @Test
    default void hostileValuesStayText() throws Exception {
        String script = "\"</code><script>window.ran=1</script>&amp;\"";
        String handler = "{\"<img src=x onerror=window.ran=1>\":\"<svg onload=window.ran=1>\"}";
        visit(cluster().member(0), "hostile");

        put(0, "hostile", script);
        put(1, "hostile", handler);
        put(2, "hostile", "\"\u202Egpj.exe\u2066\u200B\u007F\u009B\u2028\\u001b\\n\\ndata: 😀\"");

        String unmasked = "\"\\u202egpj.exe\\u2066\\u200b\\u007f\\u009b\\u2028\\u001b\\n\\ndata: 😀\"";
        browser().seesExactly(VALUES, script, handler, unmasked, "empty");
        assertEquals(false, browser().run("return 'ran' in window"));
        assertEquals(0L, browser().run("return document.querySelectorAll('#segments :is(script, img, svg)').length"));
    }

    @Test
    default void aHugeValueIsClippedToFitANarrowWindowAndShownWholeOnRequest() throws Exception {
        String huge = "\"" + "x".repeat((1 << 20) - 2) + "\"";
        String name = "n".repeat(200);
        put(0, name, huge);
        visit(cluster().member(0), name);
        browser().resize(500);

        browser().seesExactly(OWN_VALUE, huge.substring(0, 160) + "… Show all 1 MiB");
        assertEquals(
                true,
                browser().run("const root = document.documentElement; return root.scrollWidth <= root.clientWidth"));

        browser().find("#segments button").click();
        assertTrue(browser().texts("#whole-value").equals(List.of(huge)), "the dialog holds the whole value");
        browser().leave();
    }

    @Test
    default void aHiddenPageAsksForNothingAndCatchesUpWhenShown() throws Exception {
        visit(cluster().member(0), "hidden");
        browser().hide();
        eventually(() -> assertEquals(true, browser().run("return document.hidden")));
        browser().run("const real = fetch; window.asked = 0; window.fetch = (...all) => (asked++, real(...all))");

        put(1, "hidden", "1");
        await().during(Duration.ofMillis(1500))
                .atMost(Browser.TIMEOUT)
                .until(() -> browser().run("return asked").equals(0L));
        browser().seesExactly(VALUES, "empty", "empty", "empty", "empty");

        browser().resize(1280);
        browser().seesExactly(VALUES, "empty", "1", "empty", "empty");
    }

    @Test
    default void aStaleEventIsShownUntilTheNextScan() throws Exception {
        put(1, "aging", "1");
        visit(cluster().member(0), "fresh");
        // The test adds events to a real stream, to choose their text and where it is cut.
        browser().run("""
                const real = fetch;
                window.fetch = async (url, options) => {
                    const answer = await real(url, options);
                    if (!url.startsWith('/v1/watch')) return answer;
                    const start = (stream) => (window.add = (text) => stream.enqueue(new TextEncoder().encode(text)));
                    return new Response(answer.body.pipeThrough(new TransformStream({start})));
                }""");
        browser().type("#object", "aging", Keys.ENTER);
        browser().seesExactly(VALUES, "empty", "1", "empty", "empty");

        browser().run("add('event: st'); add(arguments[0])", "ale\ndata:{\"detail\":\"<b>why</b>\"}\n\n: beat\n\n");
        browser().seesExactly("#freshness", "Not live: stale, <b>why</b>");

        browser().run("add(arguments[0])", "data: {\"clock\":[0,1,0,0],\"objects\":[]}\n\n");
        browser().seesExactly("#freshness", "Live");
        browser().seesExactly(VALUES, "empty", "1", "empty", "empty");
    }
}
