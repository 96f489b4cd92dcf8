package io.stillframe.vertx;

import io.stillframe.internal.epoch.Status;
import java.time.Duration;

/**
 * One member's figures, for any metrics library. The first two are current values; the rest count from its start.
 *
 * @param waiting operations that are not yet answered
 * @param delta the bound on one delay that is in force
 * @param fastEpochs epochs that ended after two rounds
 * @param fullEpochs epochs that ran the whole agreement
 * @param abandonedEpochs epochs that it left for a later one
 * @param offers views certified between epochs
 * @param rounds the rounds of all epochs
 * @param syncs synced writes to its disk
 * @param syncTime the time in those writes
 * @param bytesSent bytes sent to members
 * @param bytesFetched bytes of state fetched to catch up
 * @param rejectedFrames frames that failed authentication
 */
public record MemberMetrics(
        int waiting,
        Duration delta,
        long fastEpochs,
        long fullEpochs,
        long abandonedEpochs,
        long offers,
        long rounds,
        long syncs,
        Duration syncTime,
        long bytesSent,
        long bytesFetched,
        long rejectedFrames) {
    static MemberMetrics of(Status status) {
        Status.Totals totals = status.totals();
        return new MemberMetrics(
                status.waiting(),
                status.delta(),
                totals.fastEpochs(),
                totals.fullEpochs(),
                totals.abandonedEpochs(),
                totals.offers(),
                totals.rounds(),
                totals.syncs(),
                totals.syncTime(),
                totals.bytesSent(),
                totals.bytesFetched(),
                totals.rejectedFrames());
    }
}
