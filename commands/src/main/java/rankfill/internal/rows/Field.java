package rankfill.internal.rows;

import java.io.Serializable;
import rankfill.core.internal.model.IdType;

/** A field of the rows that a command writes. A row is an array with a value for each field. */
public record Field(String name, Field.Type type) implements Serializable {
  /**
   * Values are Integers, Longs, Doubles, Strings or arrays of floats. Only an id may be null, for
   * none.
   */
  public enum Type {
    INT,
    LONG,
    DOUBLE,
    STRING,
    /** For Parquet and tables only. */
    FLOATS
  }

  public static Field ofIds(String name, IdType type) {
    return new Field(name, Type.valueOf(type.name()));
  }
}
