package io.stillframe.internal.gradecast;

import java.util.List;
import java.util.function.Function;

/**
 * One step of a protocol, which lets a state machine read from top to bottom like its figure.
 *
 * @param message what to send to all
 * @param next takes one message from each member, empty where none came, and gives the round that follows
 */
public record Round<T>(Message<T> message, Function<List<Message<T>>, Round<T>> next) {}
