package io.stillframe.demo.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class HeapUsageTest {
    @Test
    void onlyAFullCollectionShowsWhatIsLiveAndAnyShowsThePeak() {
        String log = """
                [0.004s][info][gc] Using Serial
                [3.120s][info][gc] GC(7) Pause Full (Allocation Failure) 410M->300M(680M) 91.201ms
                [4.512s][info][gc] GC(8) Pause Young (Normal) (G1 Evacuation Pause) 650M->630M(680M) 4.310ms
                [5.871s][info][gc] GC(9) Pause Full (System.gc()) 640M->120M(680M) 60.044ms
                """;

        assertEquals(new HeapUsage(300, 650), HeapUsage.parse(log));
    }
}
