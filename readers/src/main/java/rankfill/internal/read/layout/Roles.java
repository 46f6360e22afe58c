package rankfill.internal.read.layout;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;

/** Which field holds what, as {@link RoleChoice} has decided it. Fields count from 0. */
public final class Roles implements Serializable {
  public static final int NONE = -1;
  private static final long serialVersionUID = 1L;

  public final Advice advice = new Advice();
  private final Map<Role, Integer> fields = new EnumMap<>(Role.class);

  /** The field with a role, or {@link #NONE} if none is read for it. */
  public int field(Role role) {
    return fields.getOrDefault(role, NONE);
  }

  public boolean has(Role role) {
    return field(role) != NONE;
  }

  void give(Role role, int field) {
    fields.put(role, field);
  }

  /** The role of a field, or null. */
  @Nullable Role of(int field) {
    for (Role role : Role.values()) {
      if (field(role) == field) {
        return role;
      }
    }
    return null;
  }

  /** The fields that are read: the user's, the item's, and then the others. */
  public int[] used() {
    return fields.values().stream()
        .mapToInt(Integer::intValue)
        .filter(field -> field != NONE)
        .toArray();
  }

  public String describe(@Nullable List<String> header) {
    List<String> parts = new ArrayList<>();
    for (Role role : Role.values()) {
      if (has(role)) {
        String name = header == null ? "" : header.get(field(role));
        parts.add(
            role + " = " + (name.isEmpty() ? "column " + (field(role) + 1) : Excerpt.of(name)));
      }
    }
    return String.join(", ", parts);
  }
}
