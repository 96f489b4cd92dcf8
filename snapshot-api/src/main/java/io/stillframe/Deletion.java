package io.stillframe;

/**
 * The result of {@link Stillframe#deletePrefix}.
 *
 * @param deleted how many of this member's segments were emptied, which may be 0
 * @param receipt the one write that emptied them all
 */
public record Deletion(int deleted, Receipt receipt) {}
