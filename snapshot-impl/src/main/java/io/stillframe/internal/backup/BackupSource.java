package io.stillframe.internal.backup;

/**
 * Where a backup was taken. No one signs this: it informs the operator, and no check of the data rests on it.
 *
 * @param online whether it is a certified view from a running member, and not what a stopped member's disk held
 * @param recovering whether that member had lost its disk and not yet recovered
 * @param damaged whether that member would refuse to start from the disk
 */
public record BackupSource(int member, boolean online, boolean recovering, boolean damaged) {
    public static BackupSource online(int member) {
        return new BackupSource(member, true, false, false);
    }

    /** Whether it is a disk that holds all that its member has endorsed. */
    public boolean intactDisk() {
        return !online && !recovering && !damaged;
    }

    @Override
    public String toString() {
        return online
                ? "running member " + member
                : "member " + member + "'s " + (damaged ? "damaged " : "") + "disk"
                        + (recovering ? ", while it was recovering" : "");
    }
}
