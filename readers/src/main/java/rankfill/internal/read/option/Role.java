package rankfill.internal.read.option;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a field of entries can hold. */
public enum Role {
  USER,
  ITEM,
  RATING,
  WEIGHT,
  TIME,
  EVENT;

  /** The field that the user gave this role, or null. */
  public @Nullable String given(ReadOptions options) {
    return switch (this) {
      case USER -> options.userCol;
      case ITEM -> options.itemCol;
      case RATING -> options.ratingCol;
      case WEIGHT -> options.weightCol;
      case TIME -> options.timeCol;
      case EVENT -> options.eventCol;
    };
  }

  /** The role's name in messages and flags. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
