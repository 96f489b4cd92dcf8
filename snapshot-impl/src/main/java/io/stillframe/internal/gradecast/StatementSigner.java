package io.stillframe.internal.gradecast;

/** Signs statements for one member in one instance of agreement, and checks those of the others. */
public interface StatementSigner<T> {
    Signature sign(Statement<T> statement);

    boolean verify(Statement<T> statement, Signature signature);
}
