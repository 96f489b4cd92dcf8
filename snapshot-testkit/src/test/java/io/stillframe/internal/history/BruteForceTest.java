package io.stillframe.internal.history;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.history.Write.RecordedOutcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Compares the checker with a search through every order, on small histories of a store that sometimes makes mistakes.
 */
class BruteForceTest {
    private static final List<String> OBJECTS = List.of("x", "y");
    private static final int OPERATIONS = 6;

    private record Cell(long version, long value) {
        static final Cell EMPTY = new Cell(0, 0);
    }

    /** The sequential specification. Timestamps may skip. */
    private record State(List<Long> clock, Map<String, Cell> cells) {
        static final State EMPTY = new State(List.of(0L, 0L), Map.of());

        Cell cell(String object, int owner) {
            return cells.getOrDefault(object + owner, Cell.EMPTY);
        }

        boolean admits(Write write) {
            return write.entries.stream()
                    .allMatch(e ->
                            !e.conditional() || cell(e.object(), write.member).version() == e.ifVersion());
        }

        State after(Write write, long version) {
            Map<String, Cell> changed = new HashMap<>(cells);
            write.entries.forEach(e ->
                    changed.put(e.object() + write.member, e.deletes() ? Cell.EMPTY : new Cell(version, e.value())));
            List<Long> later = new ArrayList<>(clock);
            later.set(write.member, version);
            return new State(later, changed);
        }
    }

    private long now;

    @Test
    void theCheckerAgreesWithTheSearch() {
        int illegal = 0;
        int compared = 0;
        for (int seed = 0; seed < 10_000; seed++) {
            History history = new History(2, () -> now++);
            List<RecordedOperation> operations = play(history, new Random(seed));
            boolean legal = search(State.EMPTY, operations, List.of());
            Optional<Violation> verdict = history.check();
            if (legal || operations.stream().noneMatch(each -> inDoubt(each, operations))) {
                assertEquals(legal, verdict.isEmpty(), "seed " + seed + ": " + verdict + " of " + operations);
                compared++;
                illegal += legal ? 0 : 1;
            }
        }
        assertTrue(illegal > 1_500 && compared - illegal > 1_500, illegal + " of " + compared + " were illegal");
    }

    /** The checker is lenient, by design, where an unseen write of unknown outcome might explain something. */
    private static boolean inDoubt(RecordedOperation operation, List<RecordedOperation> all) {
        return operation instanceof Write write
                && write.outcome == RecordedOutcome.UNKNOWN
                && write.version == 0
                && (write.entries.stream().anyMatch(Entry::deletes)
                        || all.stream()
                                .anyMatch(each -> each instanceof Write other
                                        && other.member == write.member
                                        && other.entries.stream().anyMatch(Entry::conditional)));
    }

    /** Each operation takes three steps, interleaved at random: its call, its effect and its return. */
    private static List<RecordedOperation> play(History history, Random random) {
        List<Integer> steps = new ArrayList<>(
                IntStream.range(0, 3 * OPERATIONS).mapToObj(i -> i / 3).toList());
        for (int i = 0; i < 8; i++) {
            Collections.swap(steps, random.nextInt(steps.size()), random.nextInt(steps.size()));
        }
        List<State> states = new ArrayList<>(List.of(State.EMPTY));
        RecordedOperation[] operations = new RecordedOperation[OPERATIONS];
        Runnable[] returns = new Runnable[OPERATIONS];
        for (int id : steps) {
            if (operations[id] == null) {
                operations[id] = random.nextBoolean()
                        ? history.write(random.nextInt(4) / 3, entries(random, id))
                        : history.scan(0, OBJECTS.subList(0, 1 + random.nextInt(2)));
            } else if (returns[id] == null) {
                returns[id] = operations[id] instanceof Write write
                        ? apply(write, states, random)
                        : read((Scan) operations[id], states, random);
            } else {
                returns[id].run();
            }
        }
        return List.of(operations);
    }

    private static List<Entry> entries(Random random, int id) {
        return OBJECTS.subList(0, 1 + random.nextInt(2)).stream()
                .map(object -> random.nextInt(5) == 0 ? Entry.delete(object) : Entry.put(object, id + 1))
                .map(entry -> random.nextInt(4) == 0 ? entry.onlyIf(random.nextInt(3)) : entry)
                .toList();
    }

    private static Runnable apply(Write write, List<State> states, Random random) {
        if (!latestOrNot(states, random).admits(write)) {
            return write::versionMismatch;
        }
        State base = latestOrNot(states, random);
        long version = base.clock().get(write.member) + 1;
        State next = base.after(write, version);
        int luck = random.nextInt(30);
        if (luck > 3) {
            states.add(next);
        }
        if (luck <= 1 || luck == 4) {
            return write::notApplied;
        }
        return luck < 10 ? () -> {} : () -> write.acknowledged(version, next.clock());
    }

    private static Runnable read(Scan scan, List<State> states, Random random) {
        State state = latestOrNot(states, random);
        for (String object : scan.objects) {
            for (int owner = 0; owner < 2; owner++) {
                Cell cell = (random.nextInt(10) == 0 ? latestOrNot(states, random) : state).cell(object, owner);
                scan.saw(object, owner, cell.version(), cell.value());
            }
        }
        List<Long> clock = (random.nextBoolean() ? latestOrNot(states, random) : state).clock();
        return () -> scan.returned(clock);
    }

    private static State latestOrNot(List<State> states, Random random) {
        return states.get(random.nextInt(7) == 0 ? random.nextInt(states.size()) : states.size() - 1);
    }

    /** Tries each operation that may come next. An acknowledged write takes two turns: its effect, and its view. */
    private static boolean search(State state, List<RecordedOperation> left, List<RecordedOperation> applied) {
        if (left.stream().allMatch(each -> each.returned == RecordedOperation.NEVER)) {
            return true;
        }
        for (RecordedOperation next : left) {
            if (left.stream().anyMatch(other -> other.returned < next.called)) {
                continue;
            }
            List<RecordedOperation> rest =
                    left.stream().filter(each -> each != next).toList();
            boolean found = (next instanceof Write write && !applied.contains(write))
                    ? searchAfter(write, state, left, rest, applied)
                    : sees(next, state)
                            && search(new State(List.of(next.clock[0], next.clock[1]), state.cells()), rest, applied);
            if (found) {
                return true;
            }
        }
        return false;
    }

    private static boolean searchAfter(
            Write write,
            State state,
            List<RecordedOperation> left,
            List<RecordedOperation> rest,
            List<RecordedOperation> applied) {
        long timestamp = state.clock().get(write.member);
        return switch (write.outcome) {
            case NOT_APPLIED -> search(state, rest, applied);
            case VERSION_MISMATCH -> !state.admits(write) && search(state, rest, applied);
            case UNKNOWN ->
                state.admits(write)
                        && IntStream.rangeClosed((int) timestamp + 1, OPERATIONS)
                                .anyMatch(version -> search(state.after(write, version), rest, applied));
            case ACKNOWLEDGED ->
                state.admits(write)
                        && write.version > timestamp
                        && search(
                                state.after(write, write.version),
                                left,
                                Stream.concat(applied.stream(), Stream.of(write))
                                        .toList());
        };
    }

    private static boolean sees(RecordedOperation view, State state) {
        for (int owner = 0; owner < 2; owner++) {
            if (view.clock[owner] < state.clock().get(owner)) {
                return false;
            }
            for (int object = 0; view instanceof Scan scan && object < scan.objects.size(); object++) {
                Cell seen = new Cell(scan.version(object, owner), scan.value(object, owner));
                if (!seen.equals(state.cell(scan.objects.get(object), owner))) {
                    return false;
                }
            }
        }
        return true;
    }
}
