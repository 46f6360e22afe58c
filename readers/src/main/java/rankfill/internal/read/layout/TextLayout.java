package rankfill.internal.read.layout;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.PlainLines;
import rankfill.internal.read.text.Times;

/** How one text's lines become entries. Detection makes it once; each split runs it. */
public interface TextLayout extends Serializable {
  /** Takes entries. A value of NaN is an empty one. */
  interface EntrySink {
    /**
     * Takes one entry. An id is a Long or a String, or null if the row has none.
     *
     * @param time NaN if no times are read
     */
    void entry(
        @Nullable Object user, @Nullable Object item, double value, double weight, double time);

    /** Takes an entry of a format that has neither weights nor times. */
    default void entry(@Nullable Object user, @Nullable Object item, double value) {
      entry(user, item, value, 1, Double.NaN);
    }

    /** Counts a row of totals that was passed over. */
    void total();

    /** The reader of this sink's times. */
    Times times();
  }

  /** Reads lines into a sink. */
  interface Parser {
    /**
     * Reads the current line, which is not blank, or throws {@link BadRow}.
     *
     * @return whether it was a row of data, as opposed to a comment or the like
     */
    boolean parse(EntrySink sink);

    /** A quicker way through the lines that need no care, or null. */
    default @Nullable PlainLines plain() {
      return null;
    }
  }

  Parser parser(Lines lines);

  /** What was detected, in words. */
  String describe();

  /** What the user is told about the layout. */
  default Advice advice() {
    return new Advice();
  }

  /** What all files of one input must have in common. */
  default String kind() {
    return getClass().getSimpleName();
  }

  /** The lines before the data. */
  long preamble();

  /** Whether the users are the lines themselves, numbered from 1. */
  default boolean numbersRows() {
    return false;
  }

  /** Whether a line can be read without those before it. */
  default boolean splittable() {
    return !numbersRows();
  }

  /** The rows of data that the text declares, or -1. */
  default long declaredRows() {
    return -1;
  }

  /** Whether the entries have values of their own. If not, each has the value 1. */
  default boolean hasValues() {
    return true;
  }

  /** About how many entries a line holds. */
  default double entriesPerLine() {
    return 1;
  }
}
