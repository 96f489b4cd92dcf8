package io.stillframe.internal.packets;

/** Whether a member can do its part in a quorum, in its own words. */
public enum MemberCondition {
    WORKING,
    /** It lost its disk, and endorses nothing until it has its data again. */
    RECOVERING,
    /** It is fetching what it has missed. */
    CATCHING_UP,
    /** Its last save failed, or its disk has no space for the next. */
    DISK_FAILING,
    /** A save has been running for seconds. */
    DISK_STALLED,
    /** It is well, but has not heard the receiver lately. */
    NOT_HEARING
}
