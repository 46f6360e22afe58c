package rankfill.internal.read.layout;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;

/** Which field holds what, as {@link RoleChoice} has decided it. Fields count from 0. */
public final class Roles implements Serializable {
  public static final int NONE = -1;
  private static final long serialVersionUID = 1L;

  public final Advice advice = new Advice();
  private final Map<Role, Integer> fields = new EnumMap<>(Role.class);

  /** The lists of items, in the item's own field or beside it; null if there are none. */
  @Nullable ListField list;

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

  void warn(String warning) {
    advice.warnings().add(warning);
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
    Set<Integer> used = new LinkedHashSet<>(fields.values());
    used.add(list == null ? NONE : list.field());
    used.remove(NONE);
    // A stream would cost a new JVM more than all the rest of this class.
    int[] ordered = new int[used.size()];
    int place = 0;
    for (int field : used) {
      ordered[place++] = field;
    }
    return ordered;
  }

  public boolean hasLists() {
    return list != null;
  }

  public String describe(@Nullable List<String> header) {
    List<String> parts = new ArrayList<>();
    for (Role role : Role.values()) {
      if (has(role)) {
        parts.add(role + " = " + name(field(role), header));
      }
    }
    if (list != null) {
      parts.add("a list of items in each cell of " + name(list.field(), header));
    }
    return String.join(", ", parts);
  }

  private static String name(int field, @Nullable List<String> header) {
    return header == null || header.get(field).isEmpty()
        ? "column " + (field + 1)
        : Excerpt.of(header.get(field));
  }
}
