package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.simulation.SeedResult;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class SimulateServiceCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String options) {
        String[] args = ("simulate-service " + options).split(" ");
        return Main.commandLine(args)
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(args);
    }

    @Test
    void sumsUpEachSize() {
        assertEquals(0, run("--members 1,4 --runs 3 --json"));
        JsonObject report = new JsonObject(out.toString());
        assertEquals(0, report.getInteger("violations"));
        assertEquals(3, report.getJsonArray("sizes").getJsonObject(1).getInteger("seeds"));
    }

    @Test
    void aFailureNamesACommandThatReplaysIt() {
        SeedReport report = new SeedReport();
        report.add(new SeedResult(4, 17, "a scenario", "A scan is stuck.", 0, 0, null, 0));
        StringWriter printed = new StringWriter();
        report.print(new PrintWriter(printed));
        assertEquals(1, report.failures());
        assertEquals(0, run(printed.toString().replaceAll("(?s).*simulate-service (.*--trace).*", "$1")));
        assertTrue(out.toString().contains("the calm begins"));
    }

    @Test
    void countsAnEpochsTraffic() {
        assertEquals(0, run("--members 4 --traffic --json"));
        JsonObject fast = new JsonObject(out.toString()).getJsonArray("epochs").getJsonObject(0);
        assertEquals(2 * 4 * 3, fast.getInteger("frames"));
    }

    @Test
    void wrongUsageIsNamed() {
        assertEquals(2, run("--members 0"));
        assertEquals(2, run("--trace --runs 2"));
        assertTrue(err.toString().contains("--members must be from 1 to 100, not 0"));
    }
}
