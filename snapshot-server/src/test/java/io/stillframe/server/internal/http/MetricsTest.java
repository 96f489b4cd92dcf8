package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MetricsTest {
    @AutoClose
    final ServerFixture served = new ServerFixture().start();

    /** These are the rules of {@code promtool check metrics} that Micrometer does not keep by itself. */
    @Test
    void everyMetricHasHelpAndANameThatFitsItsType() {
        served.put("x", "1");
        served.put("x", "{");
        await().until(() -> served.get("/metrics").body().contains("stillframe_failures_total"));
        String text = served.get("/metrics").body();
        List<MatchResult> metrics = Pattern.compile("(?m)^# TYPE (\\S+) (\\S+)$")
                .matcher(text)
                .results()
                .toList();
        assertTrue(metrics.size() > 20, text);
        for (MatchResult metric : metrics) {
            String name = metric.group(1);
            assertTrue(
                    Pattern.compile("(?m)^# HELP " + name + " +\\S")
                            .matcher(text)
                            .find(),
                    name + " has no help");
            assertEquals(metric.group(2).equals("counter"), name.endsWith("_total"), name);
            assertTrue(
                    name.matches("[a-z0-9_]+")
                            && !name.matches(
                                    ".*_(count|sum|bucket)|.*_(ms|millis|milliseconds|kb|mb|counter|gauge)(_.*)?"),
                    name);
        }
        assertEquals(0, served.metric("stillframe_can_lose"));
    }

    @Test
    void aLatencyCountsInOneBucketAndIsTheLongestForThreeMinutes() {
        RequestCounts counts = new RequestCounts(0);
        counts.record(200, 250_000);
        counts.record(200, 250_001);
        counts.record(200, 6_000_000_000L);
        counts.record(429, 7_000_000_000L);
        RequestCounts.Counted counted = counts.read();
        counted.buckets().values().removeIf(count -> count == 0);
        assertEquals(Map.of(0.00025, 1L, 0.0005, 1L, Double.POSITIVE_INFINITY, 1L), counted.buckets());
        assertEquals(6.000500001, counted.sum(), 1e-12);
        assertEquals(Map.of(429, 1L), counted.failures());
        for (int minute = 1; minute <= 3; minute++) {
            assertEquals(6, counts.read().longest());
            counts.age(Duration.ofMinutes(minute).toNanos());
        }
        assertEquals(0, counts.read().longest());
    }
}
