package io.stillframe.internal.epoch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.internal.trust.Limits;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteLoadTest {
    private static final long WRITE = 900_000;
    private static final long SECOND = 1_000_000_000;

    private final WriteLoad load = new WriteLoad(Duration.ofSeconds(1));

    @ParameterizedTest
    @ValueSource(ints = {8, 40, 100})
    void endlessWritersKeepTheClusterBusyAndEachWriteIsInTime(int perSecond) {
        Deque<Long> begun = new ArrayDeque<>();
        for (long now = 0; now < 20 * SECOND; now += SECOND / perSecond) {
            if (now > 0) {
                assertTrue(now - begun.remove() < 0.7 * SECOND);
                load.answered(WRITE, now);
                assertTrue(begun.size() >= 3, "the next batch would not be full");
            }
            while (fits(load, WRITE, now)) {
                load.begin(WRITE, now);
                begun.add(now);
            }
        }
        assertTrue(begun.size() >= 0.35 * perSecond, "it did not learn the rate");
    }

    @Test
    void aBurstFitsTheUsualDeadlineAndTheLargestWriteFitsAnyWhenAlone() {
        WriteLoad usual = new WriteLoad(Settings.DEFAULT.deadline());
        usual.begin(20 * WRITE, 0);
        assertTrue(fits(usual, WRITE, 0));

        long largest = WriteLoad.work(Limits.BATCH_BYTES, Limits.BATCH_ENTRIES);
        assertTrue(fits(load, largest, 0));
        load.begin(largest, 0);
        assertFalse(fits(load, largest, 0));
        load.failed(largest);
        assertTrue(fits(load, largest, SECOND));
    }

    @Test
    void aClusterThatProvesSlowIsGivenOneBatchAtATime() {
        WriteLoad slow = new WriteLoad(Settings.DEFAULT.deadline());
        slow.begin(10 * WRITE, 0);
        slow.answered(5 * WRITE, 5 * SECOND);
        assertFalse(fits(slow, WRITE, 5 * SECOND));

        WriteLoad late = new WriteLoad(Settings.DEFAULT.deadline());
        late.begin(10 * WRITE, 0);
        late.failed(WRITE);
        assertFalse(fits(late, WRITE, 5 * SECOND));
    }

    private static boolean fits(WriteLoad load, long work, long now) {
        try {
            load.check(work, now);
            return true;
        } catch (StillframeException shed) {
            assertEquals(StillframeException.Reason.OVERLOADED, shed.reason());
            return false;
        }
    }

    @Test
    void aSecondBatchFitsAfterALongTimeOfSmallWrites() {
        WriteLoad usual = new WriteLoad(Settings.DEFAULT.deadline());
        long now = 0;
        for (; now < 20 * SECOND; now += SECOND / 100) {
            usual.begin(400, now);
            usual.answered(400, now + SECOND / 100);
        }
        long largest = WriteLoad.work(Limits.BATCH_BYTES, Limits.BATCH_ENTRIES);
        usual.begin(2 * largest, now);
        usual.answered(largest, now + SECOND);
        assertTrue(fits(usual, largest, now + SECOND));
    }
}
