package io.stillframe.internal.rogue;

/**
 * How a planned state is shown. With no tactic, it is named and announced to every victim, sent as a delta if that is
 * legal, and served correctly; and the next state follows when they have all admitted it.
 */
enum Tactic {
    /** Only one victim is shown the state and served. */
    FOR_ONE,
    /** Only f + 1 victims are: with the rogues, just enough for a quorum. */
    FOR_SOME,
    /** In each epoch the other victims get a higher state, as a tiny delta from this one. It is served without stubs. */
    DECOYS,
    /** The same, but each request for a decoy gets one node of its tree. */
    DRIPPED_DECOYS,
    /** No delta is sent and no chunk has a stub for what the victim holds, so the victim builds a second copy. */
    NO_STUBS,
    /** No delta is sent, and each request gets one node of the tree. */
    DRIP,
    /** It is only announced. The rogue takes no part in the rounds, so the quorum needs every victim. */
    SILENT,
    /** The rogue leaves the rounds as soon as one victim has admitted the state, until all have. */
    SILENT_ONCE_ADMITTED,
    /** The next state follows at once. */
    NO_WAIT,
    /** The next state follows as soon as this one is held, before it is admitted. */
    UNTIL_HELD,
    /** Each epoch has one more message, which names old states of the rogue and the first states of the others. */
    OLD_STATES,
    /** The victims' old states are kept alive: by fetches, and by messages that also name a state that never comes. */
    PIN
}
