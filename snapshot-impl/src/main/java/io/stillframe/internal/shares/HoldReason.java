package io.stillframe.internal.shares;

/** Why a member is being held back. */
public enum HoldReason {
    /** It sends more frames than its share, so its connection is read more slowly. */
    FRAMES,
    /** Its data costs more than its share, so it is taken in more slowly. */
    DATA,
    /** It fetches more than its share, so it is served more slowly. */
    FETCHES,
    /** It has a large change that stays out of the rounds until enough members hold it. */
    STAGING
}
