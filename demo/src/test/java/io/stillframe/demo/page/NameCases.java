package io.stillframe.demo.page;

import static io.stillframe.demo.page.Browser.eventually;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

/** How a visitor finds objects, whatever their names. */
interface NameCases extends PageCases {
    @Test
    default void aVisitorFindsAnObjectByHowItsNameStarts() throws Exception {
        put(1, "stock.apples", "12");
        put(1, "stock.pears", "7");
        visit(cluster().member(0), "elsewhere");

        browser().type("#object", "stock.");
        browser().seesExactly("#objects a", "elsewhere", "stock.apples", "stock.pears");
        browser().find("#objects a:last-of-type").click();
        browser().seesExactly(VALUES, "empty", "7", "empty", "empty");
        assertEquals("stock.pears", browser().find("#object").getDomProperty("value"));
        assertEquals(true, browser().run("""
                const lists = performance.getEntries().filter(({name}) => name.includes('prefix='));
                return lists.length > 0 && lists.every(({name}) => name.includes('values=false'))"""));
    }

    @Test
    default void anyNameCanBeWrittenWatchedListedAndDeletedOverOneWatch() throws Exception {
        visit(cluster().member(0), "names");
        browser().type("#value", "7");

        for (String name : List.of("t/../ö @%2F+#?&=😀", "<img src=x onerror=ran=1>", "שלום/1", "x/watch", ".", "..")) {
            browser().paste("#object", name);
            browser().run("document.getElementById('update').click()");
            browser().seesExactly("#watched .name, #objects [aria-current], " + OWN_VALUE, name, name, "7");
            assertTrue(holds(0, name), name);

            browser().run("document.getElementById('delete').click(); document.querySelector('.danger').click()");
            browser().seesExactly("#outcome .name, " + OWN_VALUE, "empty", name);
        }

        assertEquals(false, browser().run("return 'ran' in window"));
        eventually(() -> assertTrue(
                get(0, "/metrics").lines().anyMatch(line -> line.matches("stillframe_http_watches 1(\\.0)?"))));
    }

    @Test
    default void aNameCannotPassForAnotherAndItsLinkOpensIt() throws Exception {
        put(1, " odd\u202E%41+#", "1");
        put(1, " odd\\u202e%41+#", "2");
        visit(cluster().member(0), "plain ");

        browser().type("#object", " odd");
        browser().seesExactly("#objects a", "plain\\u0020", "\\u0020odd\\\\u202e%41+#", "\\u0020odd\\u202e%41+#");
        browser().find("#objects a:last-of-type").click();

        browser().seesExactly(VALUES, "empty", "1", "empty", "empty");
    }
}
