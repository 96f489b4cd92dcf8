package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HazelcastIT {
    @Test
    void warehousesInFourJvmsSeeOneSnapshot(@TempDir Path dir) throws Exception {
        Ran ran = Launched.stillframe(dir, "example", "hazelcast").awaitExit();

        assertEquals(
                List.of(
                        "warehouse 0 sees [10, 20, 30, 40]: 100 crates",
                        "warehouse 1 sees [10, 20, 30, 40]: 100 crates",
                        "warehouse 2 sees [10, 20, 30, 40]: 100 crates",
                        "warehouse 3 sees [10, 20, 30, 40]: 100 crates"),
                ran.done().lines().filter(line -> line.startsWith("warehouse")).toList());
    }
}
