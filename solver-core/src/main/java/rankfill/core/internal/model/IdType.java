package rankfill.core.internal.model;

import java.util.Locale;

/** The type in which a side's ids are kept and given back. */
public enum IdType {
  INT,
  LONG,
  STRING;

  /** The narrowest type that holds the ids of both. */
  public IdType widen(IdType other) {
    return compareTo(other) >= 0 ? this : other;
  }

  /** An id, given as a Long or a String, as a value of this type. */
  public Object box(Object id) {
    return switch (this) {
      case INT -> Integer.valueOf(((Number) id).intValue());
      case LONG -> id;
      case STRING -> id.toString();
    };
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
