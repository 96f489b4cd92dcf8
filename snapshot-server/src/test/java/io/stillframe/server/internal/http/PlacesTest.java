package io.stillframe.server.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PlacesTest {
    private final Places places = new Places(3, Duration.ZERO);
    private final Map<String, Places.Place> taken = new HashMap<>();

    private Places.Place take(String name) {
        taken.put(name, places.take(() -> taken.remove(name).release()));
        return taken.get(name);
    }

    @Test
    void thePlaceThatHasBeenIdleLongestGoesFirstAndABusyOneNever() {
        Places.Place a = take("a");
        Places.Place b = take("b");
        Places.Place c = take("c");
        a.setIdle();
        b.setIdle();
        c.setIdle();
        a.setBusy();
        a.setIdle();
        b.setIdle();
        take("d");
        assertEquals(Set.of("a", "c", "d"), taken.keySet());
        c.setBusy();
        take("e");
        assertEquals(Set.of("c", "d", "e"), taken.keySet());
        assertEquals(429, assertThrows(Problem.class, () -> take("f")).status());
        assertEquals(3, places.count());
    }
}
