package io.stillframe.server.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemoryReleaseTest {
    private static final long SECOND = 1_000_000_000L;
    private long now = -5 * SECOND;
    private long pause;
    private int collections;
    private final MemoryRelease release = new MemoryRelease(() -> now, () -> {
        collections++;
        now += pause;
    });

    @Test
    void aLargeDeletionIsCollectedOnceAfterItHasEnded() {
        hold(200, 60);
        hold(100, 2);
        hold(0, 10);
        assertEquals(0, collections);
        hold(0, 5);
        assertEquals(1, collections);
        hold(0, 600);
        assertEquals(1, collections);
    }

    @Test
    void deletionsThatNeverEndDoNotPutItOff() {
        hold(200, 1);
        for (int left = 100; left > 80; left--) {
            hold(left, 1);
        }
        assertEquals(1, collections);
        hold(81, 600);
        assertEquals(2, collections);
    }

    @Test
    void aSmallOrPassingFallCostsNoPause() {
        hold(15, 1);
        hold(0, 60);
        hold(1000, 1);
        hold(900, 60);
        hold(0, 2);
        hold(1000, 60);
        assertEquals(0, collections);
    }

    @Test
    void aPeerThatFillsAndEmptiesGetsAHundredthOfTheTime() {
        pause = 2 * SECOND;
        for (int i = 0; i < 50; i++) {
            hold(256, 1);
            hold(0, 19);
        }
        assertEquals(5, collections, "in 1,000 seconds");
    }

    @Test
    void shrinkingLeavesTheJvmsSettingsAsTheyWere() {
        HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        Supplier<List<String>> ratios = () -> Stream.of("MinHeapFreeRatio", "MaxHeapFreeRatio")
                .map(name -> jvm.getVMOption(name).getValue())
                .toList();
        List<String> before = ratios.get();
        WeakReference<Object> garbage = new WeakReference<>(new Object());

        JvmMemory.shrink();

        assertNull(garbage.get());
        assertEquals(before, ratios.get());
    }

    private void hold(long mebibytes, int seconds) {
        for (int i = 0; i < seconds; i++) {
            now += SECOND;
            release.observe(mebibytes << 20);
        }
    }
}
