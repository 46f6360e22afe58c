package rankfill.core.internal.data;

/** One of the two ways to walk the matrix, and the factor that belongs to it. */
public enum Side {
  /** By user, the rows of the matrix, with the factor X. */
  USERS,
  /** By item, with the factor Y. */
  ITEMS;

  /** What a message calls one id of this side. */
  public String noun() {
    return this == USERS ? "user" : "item";
  }

  public String plural() {
    return noun() + "s";
  }

  public Side other() {
    return this == USERS ? ITEMS : USERS;
  }
}
