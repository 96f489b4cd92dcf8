package io.stillframe.internal.state;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.StillframeException;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SelectedNamesTest {
    private static final List<String> LETTERS = List.of("a", "b", "/", "ö", "\uFFFD", "😀");

    private final Random random = new Random(1);

    @Test
    void listsAndChangesAreThoseOfAPlainModelInTheOrderOfBytes() {
        Set<String> all = new TreeSet<>(Comparator.comparing(Keys::of, Arrays::compareUnsigned));
        View before = View.initial(3);
        for (int version = 1; version <= 500; version++) {
            View after = before;
            for (int member = random.nextInt(3); member < 3; member++) {
                MemberState state = after.state(member);
                for (int changes = random.nextInt(12); changes > 0; changes--) {
                    String name = name(3);
                    all.add(name);
                    state = random.nextBoolean()
                            ? state.without(name)
                            : state.with(new Leaf(name, version, new byte[] {'1'}));
                }
                after = after.join(new Stamped(new Stamp(member, version, state.hash(), new byte[64]), state));
            }
            String prefix = version % 5 == 0 ? "" : name(2);
            Selection.Named named = Selection.Named.of(
                    Stream.generate(() -> name(3)).limit(1 + random.nextInt(80)).toList());
            check(
                    new Selection.Prefixed(prefix),
                    all.stream().filter(name -> name.startsWith(prefix)).toList(),
                    before,
                    after);
            check(named, all.stream().filter(named.names()::contains).toList(), before, after);
            before = after;
        }
    }

    private static void check(Selection selection, List<String> candidates, View before, View after) {
        List<String> changed = new ArrayList<>();
        SelectedNames.changed(selection, before, after).forEachRemaining(changed::add);
        assertEquals(
                candidates.stream()
                        .filter(name -> !segments(name, before).equals(segments(name, after)))
                        .toList(),
                changed);
        if (selection instanceof Selection.Prefixed prefixed) {
            assertEquals(!changed.isEmpty(), SelectedNames.differsUnder(prefixed.prefix(), before, after));
            List<String> listed = new ArrayList<>();
            SelectedNames.visit(selection, after, "b", listed::add);
            assertEquals(
                    candidates.stream()
                            .filter(name -> name.compareTo("b") >= 0
                                    && segments(name, after).stream().anyMatch(Objects::nonNull))
                            .toList(),
                    listed);
        }
    }

    @Test
    void aPeersNamesAreHeldToTheSameRule() {
        for (String legal : List.of("my key", "köln/😀", "ö".repeat(100))) {
            assertEquals(legal, new Leaf(Keys.checked(Keys.of(legal)), 1, new byte[0]).name());
        }
        for (String hex :
                List.of("", "00", "610a", "7f", "c29b", "c0af", "eda080", "e282", "f4908080", "61".repeat(201))) {
            assertThrows(
                    MalformedException.class, () -> Keys.checked(HexFormat.of().parseHex(hex)), hex);
        }
        assertThrows(StillframeException.class, () -> Names.check("a\uD83D"));
    }

    private static List<Leaf> segments(String name, View view) {
        return IntStream.range(0, view.size())
                .mapToObj(member -> view.state(member).get(name))
                .toList();
    }

    private String name(int most) {
        return random.ints(1 + random.nextInt(most), 0, LETTERS.size())
                .mapToObj(LETTERS::get)
                .collect(Collectors.joining());
    }
}
