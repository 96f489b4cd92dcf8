package io.stillframe.demo.page;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The form that updates and deletes. */
interface WriteCases extends PageCases {
    @Test
    default void theFormWritesAndDeletesByKeyboardAlone() throws Exception {
        String value = "{\"2\":123456789012345678901234567890,\"1\":[1.10,1e400,-0],\"value\":{\"value\":\"}\\\\\"}}";
        visit(cluster().member(0), "form");

        browser().type("#value", value, Keys.TAB, Keys.ENTER);
        browser().sees("#outcome", "Applied. Version");
        browser().seesExactly(OWN_VALUE, value);
        assertTrue(get(1, "/v1/objects/form").contains(value));

        browser().focused().sendKeys(Keys.TAB, Keys.ENTER);
        browser().sees("#confirm", "Delete form?");
        browser().focused().sendKeys(Keys.TAB, Keys.ENTER);
        browser().seesExactly(OWN_VALUE, "empty");
    }

    @Test
    default void theFormShowsWhyAValueWasRefusedAndKeepsIt() {
        visit(cluster().member(0), "refused");

        browser().type("#value", "<img src=x>", Keys.chord(Keys.CONTROL, Keys.ENTER));

        browser().sees("#outcome", "Not applied. HTTP 400:");
        assertEquals("<img src=x>", browser().find("#value").getDomProperty("value"));
        onlyRequestsFailed();
    }

    @Test
    default void updateAndDeleteActOnTheTypedNameAndNotOnTheOpenObject() throws Exception {
        put(0, "was-open", "\"keep\"");
        visit(cluster().member(0), "was-open");

        browser().type("#object", "typed");
        browser().seesExactly("#update-label", "Write member 0's segment of typed");
        browser().type("#value", "2", Keys.TAB, Keys.ENTER);
        browser().sees("#outcome", "of typed is on");
        browser().seesExactly(OWN_VALUE, "2");

        visit(cluster().member(0), "was-open");
        browser().type("#object", "typed");
        browser().find("#delete").click();
        browser().sees("#confirm", "Delete typed?");
        browser().find("#confirm .danger").click();
        browser().sees("#outcome", "segment of typed is empty");

        assertFalse(holds(0, "typed"));
        assertTrue(get(1, "/v1/objects/was-open").contains("keep"));
    }

    @Test
    default void nothingIsSentWithoutAGoodNameOrAfterACancelledQuestion() {
        visit(cluster().member(0), "spared");
        browser()
                .run(
                        "const real = fetch; window.writes = 0; window.fetch = (url, how) => (how.method && writes++, real(url, how))");
        browser().type("#value", "1");

        Map.of("#delete", Keys.ENTER, "#delete-prefix", Keys.ESCAPE).forEach((button, refusal) -> {
            browser().find(button).click();
            browser().sees("#confirm", "spared?");
            browser().focused().sendKeys(refusal);
            browser().seesExactly("#confirm");
        });
        Map.of("#update", "a\u0085", "#delete", "ö".repeat(101), "#delete-prefix", "")
                .forEach((button, name) -> {
                    browser().paste("#object", name);
                    browser().find(button).click();
                    browser().sees("#object-problem", "A name is 1 to 200 bytes");
                });
        browser().paste("#object", "..");
        browser().paste("#value", "1},{\"object\":\"other\",\"value\":2");
        browser().find("#update").click();
        browser().sees("#outcome", "Not applied. The value is not JSON.");

        assertEquals(0L, browser().run("return writes"));
    }

    @Test
    default void aDeleteByPrefixEmptiesOnlyThisMembersSegmentsUnderIt() throws Exception {
        for (String name : List.of("a+b &/1", "a+b &/2", "a+b")) {
            put(0, name, "1");
        }
        put(1, "a+b &/1", "1");
        visit(cluster().member(0), "a+b");

        browser().type("#object", "a+b &/");
        browser().find("#delete-prefix").click();
        browser().sees("#confirm", "starts with a+b &/?");
        browser().find("#confirm .danger").click();

        browser().sees("#outcome", "Emptied 2 segments");
        assertEquals(List.of(false, true, true), List.of(holds(0, "a+b &/1"), holds(1, "a+b &/1"), holds(0, "a+b")));
    }
}
