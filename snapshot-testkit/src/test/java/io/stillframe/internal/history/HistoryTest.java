package io.stillframe.internal.history;

import static io.stillframe.internal.history.Entry.delete;
import static io.stillframe.internal.history.Entry.put;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.internal.history.Violation.Kind;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
    private final AtomicLong ticks = new AtomicLong();
    private final History history = new History(2, () -> ticks.addAndGet(1_000_000));

    private Write write(int member, Entry... entries) {
        return history.write(member, List.of(entries));
    }

    private Scan scan(String... objects) {
        return history.scan(0, List.of(objects));
    }

    private static List<Long> clock(long first, long second) {
        return List.of(first, second);
    }

    private void expect(Kind kind) {
        assertEquals(Optional.of(kind), history.check().map(Violation::kind));
    }

    private void expectLegal() {
        assertEquals(Optional.empty(), history.check());
    }

    @Test
    void aScanThatMissesAnAcknowledgedWriteIsExplained() {
        write(1, put("x", 42)).acknowledged(1, clock(0, 1));
        scan("x").returned(clock(0, 0));
        assertEquals("""
                A view is older than one that was returned before it was asked for.
                  write [x=42] at member 1, called at 0.001000 s, returned at 0.002000 s with clock [0, 1]: \
                acknowledged, version 1
                  scan at member 0, called at 0.003000 s, returned at 0.004000 s with clock [0, 0]: x=[- -]""", history.check().orElseThrow().explanation());
    }

    @Test
    void aFreshClockDoesNotExcuseAStaleValue() {
        write(1, put("x", 41)).acknowledged(1, clock(0, 1));
        write(1, put("x", 42)).acknowledged(2, clock(0, 2));
        scan("x").saw("x", 1, 1, 41).returned(clock(0, 2));
        expect(Kind.LOST_WRITE);
    }

    @Test
    void aFreshValueDoesNotExcuseAStaleClock() {
        Write write = write(1, put("x", 42));
        scan("x").saw("x", 1, 1, 42).returned(clock(0, 0));
        write.acknowledged(1, clock(0, 1));
        expect(Kind.WRONG_CLOCK);
    }

    @Test
    void twoScansMayNotEachSeeADifferentOneOfTwoWrites() {
        write(0, put("x", 1));
        write(1, put("x", 2));
        Scan left = scan("x").saw("x", 0, 1, 1);
        Scan right = scan("x").saw("x", 1, 1, 2);
        left.returned(clock(1, 0));
        right.returned(clock(0, 1));
        expect(Kind.INCOMPARABLE_VIEWS);
    }

    @Test
    void noScanSeesHalfABatch() {
        write(1, put("x", 1), put("y", 2));
        scan("y", "x").saw("x", 1, 1, 1).returned(clock(0, 1));
        expect(Kind.LOST_WRITE);
    }

    @Test
    void noScanSeesTheFuture() {
        scan("x").saw("x", 1, 1, 42).returned(clock(0, 1));
        write(1, put("x", 42)).acknowledged(1, clock(0, 1));
        expect(Kind.FUTURE_WRITE);
    }

    @Test
    void noScanSeesWhatNobodyWrote() {
        write(1, put("x", 42)).acknowledged(1, clock(0, 1));
        scan("x").saw("x", 1, 1, 43).returned(clock(0, 1));
        expect(Kind.PHANTOM_VALUE);
    }

    @Test
    void aWriteThatWasNotAppliedIsNeverSeen() {
        write(1, put("x", 42)).notApplied();
        scan("x").saw("x", 1, 1, 42).returned(clock(0, 1));
        expect(Kind.REFUSED_WRITE_SEEN);
    }

    @Test
    void aWriteOfUnknownOutcomeMayTakeEffectLateButThenStays() {
        write(1, put("x", 42));
        write(1, put("y", 43)).acknowledged(1, clock(0, 1));
        scan("x").returned(clock(0, 1));
        scan("x").saw("x", 1, 2, 42).returned(clock(0, 2));
        expectLegal();
        scan("x").returned(clock(0, 9));
        expect(Kind.LOST_WRITE);
    }

    @Test
    void aDeleteOfUnknownOutcomeExplainsOneDisappearance() {
        write(1, put("x", 1)).acknowledged(1, clock(0, 1));
        write(1, delete("x"));
        scan("x").returned(clock(0, 2));
        expectLegal();
        write(1, put("x", 2)).acknowledged(3, clock(0, 3));
        scan("x").returned(clock(0, 4));
        expect(Kind.LOST_WRITE);
    }

    @Test
    void aVersionServesOneWriteEvenIfItWasNeverAcknowledged() {
        write(1, put("x", 1));
        scan("x").saw("x", 1, 1, 1).returned(clock(0, 1));
        write(1, put("y", 2)).acknowledged(1, clock(0, 1));
        expect(Kind.VERSION_REUSED);
    }

    @Test
    void onlyOneOfTwoRacingConditionalWritesWins() {
        Write first = write(0, put("x", 1).onlyIf(0));
        Write second = write(0, put("x", 2).onlyIf(0));
        Write third = write(0, put("x", 3).onlyIf(0));
        second.versionMismatch();
        first.acknowledged(1, clock(1, 0));
        expectLegal();
        third.acknowledged(2, clock(2, 0));
        expect(Kind.WRONG_CONDITION);
    }

    @Test
    void aConditionThatHoldsIsNotRefused() {
        write(0, put("x", 1)).acknowledged(1, clock(1, 0));
        write(0, put("x", 2).onlyIf(1)).versionMismatch();
        expect(Kind.WRONG_CONDITION);
    }

    @Test
    void aRefusalRevealsAWriteThatLaterScansMustShow() {
        Write slow = write(0, put("x", 1));
        write(0, put("x", 2).onlyIf(0)).versionMismatch();
        scan("x").returned(clock(0, 0));
        slow.acknowledged(1, clock(1, 0));
        expect(Kind.WRONG_CONDITION);
    }

    @Test
    void aRefusalMayRevealAWriteThatIsDeletedBeforeAnyScan() {
        write(0, put("x", 1));
        write(0, put("x", 2).onlyIf(0)).versionMismatch();
        write(1, put("y", 3)).acknowledged(1, clock(1, 1));
        write(0, delete("x"));
        scan("x").returned(clock(2, 1));
        expectLegal();
    }

    @Test
    void aRecoveryMayUndoOnlyWhatWasNeverAcknowledged() {
        write(1, put("x", 1)).acknowledged(1, clock(0, 1));
        write(1, put("x", 2));
        history.diskLost(1);
        scan("x").saw("x", 1, 2, 2).returned(clock(0, 2));
        scan("x").saw("x", 1, 1, 1).returned(clock(0, 1000));
        expectLegal();
        scan("x").returned(clock(0, 1001));
        expect(Kind.LOST_WRITE);
    }

    @Test
    void aByzantineSegmentMayChangeUnderOneTimestampButNotBack() {
        history.byzantine(1);
        history.scan(1, List.of("x")).returned(clock(99, 0));
        scan("x").saw("x", 1, 5, 1).returned(clock(0, 5));
        scan("x").saw("x", 1, 5, 2).returned(clock(0, 5));
        expectLegal();
        scan("x").saw("x", 1, 5, 1).returned(clock(0, 5));
        expect(Kind.FORKED_SEGMENT);
    }

    @Test
    void manyThreadsRecordAMillionOperations() {
        long[] last = {0};
        IntStream.range(0, 500_000).parallel().forEach(value -> {
            Write write = write(0, put("x", value));
            Scan scan = scan("x");
            long version;
            synchronized (last) {
                version = ++last[0];
            }
            scan.saw("x", 0, version, value).returned(clock(version, 0));
            write.acknowledged(version, clock(version, 0));
        });
        assertEquals(1_000_000, history.size());
        expectLegal();
        scan("x").returned(clock(last[0], 0));
        expect(Kind.LOST_WRITE);
    }
}
